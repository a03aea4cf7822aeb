import type { Matrix } from '../../engine/engine.js';
import { zeros } from '../../engine/matrix.js';
import { type Control, forEachIndex, inSlices } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkInteger, checkLimit } from '../../support/options.js';
import { checkList, type Column, convertAtOnce } from './columns.js';
import type { ArraysInput } from '../input.js';
import { indexItems } from '../items/items.js';
import type { Indexed } from '../names/names.js';
import { tooFewItems } from '../survey.js';
import { invalidValue } from '../values.js';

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

/** Copies before it first waits. */
export async function copyCovariates(
  column: Column,
  rows: number,
  control: Control,
): Promise<Matrix> {
  const columns = column.list.length / rows;
  const { values } = zeros(rows, columns);
  values.set(convertAtOnce(column));
  await inSlices(control, values.length, 1, (begin, end) => {
    for (let at = begin; at < end; at++) {
      if (!Number.isFinite(values[at]))
        throw invalidValue(column.where(at), 'a finite number', values[at]);
    }
  });
  return { rows, columns, values };
}

/** Copies before it first waits. */
export async function nameItems(
  input: ArraysInput,
  count: number,
  control: Control,
): Promise<Indexed> {
  if (input.ids) return indexItems(Array.from(input.ids), (index) => `ids[${index}]`, control);
  // '0', '1', … need no Map, since each says its own index.
  const ids: string[] = [];
  await forEachIndex(control, count, 30, (i) => ids.push(String(i)));
  return { ids, indexOf: { get: (id) => (ids[Number(id)] === id ? Number(id) : undefined) } };
}
