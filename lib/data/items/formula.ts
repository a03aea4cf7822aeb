import { CareRankError, describe, listSome } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkChoice, checkLimit, suggestion } from '../../support/options.js';
import type { CovariateOptions, MissingPolicy } from '../input.js';
import type { ItemTable } from './table.js';
import type { Term } from '../state.js';
import { checkNames } from '../values.js';

/** One covariate as asked for. Without a kind, the values decide. */
export interface Request {
  source: string;
  kind?: Term['kind'];
  reference?: string;
}

export function checkCovariateOptions(
  options: CovariateOptions,
  otherwise: MissingPolicy = 'error',
): { formulas: string[]; missing: MissingPolicy } {
  const { covariates = [], missing = otherwise } = options;
  const formulas = checkNames('covariates', covariates);
  checkLimit('covariates', formulas.length, LIMITS.covariates);
  return { formulas, missing: checkChoice('missing', missing, ['error', 'mean', 'drop']) };
}

export function needsItems(): CareRankError {
  const message =
    'Covariates and labels are columns of an items table; give one as items (--items).';
  return new CareRankError('INVALID_OPTION', message);
}

export function parseFormula(formula: string): Request {
  const call = /^(log|category)\((.+)\)$/s.exec(formula);
  if (call) return { source: call[2].trim(), kind: call[1] === 'log' ? 'log' : 'category' };
  const stated = /^(.+?)\(ref ?=(.+)\)$/s.exec(formula);
  if (!stated) return { source: formula };
  return { source: stated[1].trim(), kind: 'category', reference: stated[2].trim() };
}

/** Every column that the formulas might mean. */
export function possibleSources(formulas: readonly string[]): string[] {
  return formulas.flatMap((formula) => [formula, parseFormula(formula).source]);
}

export function unknownColumn(table: string, name: string, all: readonly string[]): CareRankError {
  const hint = suggestion(name, all) || ` Its columns are ${listSome(all, 30)}.`;
  const message = `There is no column ${describe(name)} in ${table}.${hint}`;
  return new CareRankError('UNKNOWN_COLUMN', message);
}

/** A column whose own name looks like a formula is taken as it is. */
export function resolveFormula(formula: string, table: ItemTable): Request {
  if (table.column(formula)) return { source: formula };
  const request = parseFormula(formula);
  if (table.column(request.source)) return request;
  throw unknownColumn(table.name, request.source, table.columnNames);
}
