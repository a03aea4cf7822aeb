import type { Matrix } from '../../engine/engine.js';
import { type Control, inSlices } from '../../support/control.js';
import { CareRankError, describe, listSome, type Warning } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkLimit } from '../../support/options.js';
import { type CategoryTerm, columnNamesOf, unknownLevel } from './covariates.js';
import type { ItemColumn } from './columns.js';
import { checkGaps, type Items } from './items.js';
import { lookAlikes } from '../names/near-names.js';
import type { DatasetState, Term } from '../state.js';
import { checkNames } from '../values.js';
import { someItems } from '../warnings.js';

export type Encoding = Pick<DatasetState, 'terms' | 'covariateNames' | 'covariates' | 'incomplete'>;

export function newCovariates(rows: number, columns: number): Matrix {
  checkLimit('covariate columns', columns, LIMITS.covariates);
  checkLimit('covariate values', rows * columns, LIMITS.covariateCells);
  return { rows, columns, values: new Float64Array(rows * columns) };
}

/** Encodes rows of the table. A value that is missing, or a level that the term lacks, is NaN. */
export function rowEncoder(
  terms: readonly Term[],
  columns: readonly ItemColumn[],
): (row: number, into: Float64Array, offset: number) => void {
  // Per level of the table: 0 for the reference, 1 + its column, or −1 if the term lacks it.
  const positions = terms.map((term, k) => {
    const known = term.kind === 'category' ? [term.reference, ...term.levels] : [];
    return columns[k].levels.map((level) => known.indexOf(level));
  });
  return (row, into, offset) => {
    let at = offset;
    for (let k = 0; k < terms.length; k++) {
      const term = terms[k];
      const value = columns[k].values[row];
      if (term.kind !== 'category') {
        into[at++] = value;
        continue;
      }
      const position = Number.isNaN(value) ? -1 : positions[k][value];
      into.fill(position < 0 ? NaN : 0, at, at + term.levels.length);
      if (position > 0) into[at + position - 1] = 1;
      at += term.levels.length;
    }
  };
}

/**
 * Replaces each NaN by its column's mean over the compared items, as the others must have no say in
 * any estimate. `component` is negative for those.
 */
export async function fillWithMeans(
  { rows, columns, values }: Matrix,
  names: readonly string[],
  component: Int32Array,
  control: Control,
): Promise<void> {
  const means = new Float64Array(columns);
  const counts = new Float64Array(columns);
  let hasGaps = false;
  await inSlices(control, rows, 4 * columns, (begin, end) => {
    for (let item = begin; item < end; item++) {
      for (let k = 0; k < columns; k++) {
        const value = values[item * columns + k];
        if (Number.isNaN(value)) {
          hasGaps = true;
        } else if (component[item] >= 0) {
          counts[k]++;
          means[k] += value / counts[k] - means[k] / counts[k]; // A sum could overflow.
        }
      }
    }
  });
  if (!hasGaps) return;
  const empty = names.filter((_, k) => counts[k] === 0);
  if (empty.length > 0) {
    throw new CareRankError(
      'MISSING_VALUE',
      `No compared item has a value for ${listSome(empty)}.`,
    );
  }
  await inSlices(control, rows, 2 * columns, (begin, end) => {
    for (let at = begin * columns; at < end * columns; at++) {
      if (Number.isNaN(values[at])) values[at] = means[at % columns];
    }
  });
}

/** Only levels that a compared item has get a column, as no other effect can be estimated. */
function categoryTerm(column: ItemColumn, items: Items, component: Int32Array): CategoryTerm {
  const { source, values } = column;
  const isCompared = new Uint8Array(column.levels.length);
  items.rows.forEach((row, item) => {
    if (component[item] >= 0 && !Number.isNaN(values[row])) isCompared[values[row]] = 1;
  });
  const levels = column.levels.filter((_, k) => isCompared[k]).sort();
  if (levels.length < 2) {
    throw new CareRankError(
      'CONSTANT_COVARIATE',
      `The covariate ${describe(source)} is ${listSome(levels) || 'missing'} for every compared ` +
        'item, so it cannot explain any result. Leave it out.',
    );
  }
  const { reference = levels[0] } = column;
  if (!levels.includes(reference)) {
    throw unknownLevel(`The reference of ${describe(source)}`, reference, levels);
  }
  return { kind: 'category', source, reference, levels: levels.filter((l) => l !== reference) };
}

async function levelWarnings(
  term: CategoryTerm,
  column: ItemColumn,
  items: Items,
  control: Control,
): Promise<Warning[]> {
  const warnings: Warning[] = [];
  const name = describe(term.source);
  const known = new Set([term.reference, ...term.levels]);
  const isUnseen = column.levels.map((level) => !known.has(level));
  const codeOf = (item: number): number => column.values[items.rows[item]];
  const ids = isUnseen.includes(true) ? items.ids.filter((_, item) => isUnseen[codeOf(item)]) : [];
  if (ids.length > 0) {
    const unseen = column.levels.filter((_, k) => isUnseen[k]).sort();
    const message =
      `No compared item has ${listSome(unseen)} for ${name}, ` +
      `so the average effect of ${name} stands in for ${someItems(ids)}.`;
    warnings.push({ code: 'UNCOMPARED_LEVEL', message, ids });
  }
  const alike = await lookAlikes([...column.levels].sort(), control);
  if (alike) {
    const message = `Some levels of ${name} look alike but count as different: ${alike.example}`;
    warnings.push({ code: 'SIMILAR_LEVELS', message });
  }
  return warnings;
}

/** `component` is negative for the items that were never compared. */
export async function encodeItems(
  items: Items,
  component: Int32Array,
  control: Control,
): Promise<{ encoding: Encoding; warnings: Warning[] }> {
  checkGaps(items, component);
  const terms: Term[] = [];
  const warnings: Warning[] = [];
  for (const column of items.columns) {
    const { kind, source } = column;
    if (kind === 'category') {
      const term = categoryTerm(column, items, component);
      terms.push(term);
      warnings.push(...(await levelWarnings(term, column, items, control)));
    } else {
      terms.push({ kind, source, name: kind === 'log' ? `log(${source})` : source });
    }
  }
  const covariateNames = checkNames('covariates', terms.flatMap(columnNamesOf));
  const covariates = newCovariates(items.ids.length, covariateNames.length);
  const encode = rowEncoder(terms, items.columns);
  await inSlices(control, covariates.rows, 8 * covariates.columns, (begin, end) => {
    for (let item = begin; item < end; item++) {
      encode(items.rows[item], covariates.values, item * covariates.columns);
    }
  });
  await fillWithMeans(covariates, covariateNames, component, control);
  const incomplete = items.gaps.length > 0 && { incomplete: Uint32Array.from(items.gaps) };
  return { encoding: { terms, covariateNames, covariates, ...incomplete }, warnings };
}
