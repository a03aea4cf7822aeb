import type { Matrix } from '../../engine/engine.js';
import { zeros } from '../../engine/matrix.js';
import { type Control, inSlices } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkInteger, checkKeys, checkLimit } from '../../support/options.js';
import { checkList, convertAtOnce, type List, numberColumn } from './columns.js';
import type { ArraysInput, NamedColumns } from '../input.js';
import { indexItems } from '../items/ids.js';
import type { Indexed } from '../names/names.js';
import { tooFewItems } from '../survey.js';
import { checkNames, invalidValue, rowPlace } from '../values.js';

export function countItems({ ids, itemCount }: ArraysInput): number {
  if (ids === undefined && itemCount === undefined) {
    throw new CareRankError('INVALID_OPTION', 'Dataset.fromArrays needs ids or itemCount.');
  }
  const stated = itemCount === undefined ? undefined : checkInteger('itemCount', itemCount, 0);
  const count =
    ids === undefined ? (stated ?? 0) : checkList('ids', ids, stated, 'itemCount').length;
  checkLimit('items', count, LIMITS.items);
  if (count < 2) throw tooFewItems(count, 'the arrays');
  return count;
}

export interface NamedList {
  names: string[];
  values: List;
}

export function checkNamedColumns(
  option: 'covariates' | 'context',
  columns: NamedColumns | undefined,
  rows: number,
): NamedList {
  if (columns === undefined) return { names: [], values: [] };
  checkKeys(columns, ['names', 'values'], option);
  const names = checkNames(`${option}.names`, columns.names);
  const isContext = option === 'context';
  const limit = isContext ? LIMITS.contextColumns : LIMITS.covariates;
  checkLimit(`${option} columns`, names.length, limit);
  const size = rows * names.length;
  if (!isContext) checkLimit('covariate values', size, LIMITS.covariateCells);
  const why = `${names.length} for each of ${rows} ${isContext ? 'rows' : 'items'}`;
  return { names, values: checkList(`${option}.values`, columns.values, size, why) };
}

/** Copies before it first waits. */
export async function copyCovariates(
  { names, values: list }: NamedList,
  rows: number,
  control: Control,
): Promise<Matrix> {
  const columns = names.length;
  const where = (at: number): string =>
    rowPlace('covariates', Math.floor(at / columns), names[at % columns]);
  const { values } = zeros(rows, columns);
  values.set(convertAtOnce(numberColumn(list, where)));
  await inSlices(control, values.length, 1, (begin, end) => {
    for (let at = begin; at < end; at++) {
      if (!Number.isFinite(values[at]))
        throw invalidValue(where(at), 'a finite number', values[at]);
    }
  });
  return { rows, columns, values };
}

/** Copies before it first waits. */
export function copyIds(ids: ArrayLike<unknown>, control: Control): Promise<Indexed> {
  const copy = Array.isArray(ids) ? (ids as unknown[]).slice() : Array.from(ids);
  return indexItems(copy, (index) => `ids[${index}]`, control);
}

/** '0', '1', … They need no Map, since each says its own index. */
export async function defaultIds(count: number, control: Control): Promise<Indexed> {
  const ids: string[] = [];
  await inSlices(control, count, 30, (begin, end) => {
    for (let i = begin; i < end; i++) ids.push(String(i));
  });
  return { ids, indexOf: { get: (id) => (ids[Number(id)] === id ? Number(id) : undefined) } };
}
