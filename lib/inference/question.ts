/* Turns the ids and new covariates in a call's options into indexes and rows. */
import { encodeRow } from '../data/covariates.js';
import type { DatasetState } from '../data/state.js';
import { isRecord, toId } from '../data/values.js';
import type { Matrix } from '../engine/engine.js';
import { rowOf } from '../engine/matrix.js';
import { inSlices } from '../support/control.js';
import { CareRankError, describe } from '../support/errors.js';
import { invalidOption, suggestion } from '../support/options.js';
import type { Analysis } from './analysis.js';

/** Past this many ids, looking for a near one would hold the event loop. */
const SUGGEST_UP_TO = 2_000;

/** `where` names the argument in any message. */
export function itemOf(data: DatasetState, id: unknown, where: string): number {
  const name = toId(id, () => where);
  const item = data.indexOf.get(name);
  if (item !== undefined) return item;
  const hint = data.ids.length <= SUGGEST_UP_TO ? suggestion(name, data.ids) : '';
  throw new CareRankError('UNKNOWN_ITEM', `${where}: no item has the id ${describe(name)}.${hint}`);
}

export async function itemsOf(
  { data, task }: Analysis,
  ids: unknown,
  option: string,
): Promise<Uint32Array> {
  if (typeof ids !== 'object' || ids === null || !(Symbol.iterator in ids)) {
    throw invalidOption(option, 'a list of ids', ids);
  }
  const list = [...(ids as Iterable<unknown>)];
  if (list.length === 0) throw new CareRankError('INVALID_OPTION', `${option} is an empty list.`);
  const items = new Uint32Array(list.length);
  const seen = new Uint8Array(data.ids.length);
  await inSlices(task, list.length, 100, (begin, end) => {
    for (let k = begin; k < end; k++) {
      items[k] = itemOf(data, list[k], option);
      if (seen[items[k]]++ === 0) continue;
      throw new CareRankError('INVALID_OPTION', `${option} has the id ${describe(list[k])} twice.`);
    }
  });
  return items;
}

export async function amongOf(analysis: Analysis, ids: unknown): Promise<Uint32Array> {
  return ids === undefined ? analysis.design.compared : itemsOf(analysis, ids, 'among');
}

/** Calls `visit` with each item that has new values, and its whole raw row. */
export async function forEachNewRow(
  { data, task }: Analysis,
  covariates: unknown,
  visit: (item: number, row: Float64Array) => void,
): Promise<void> {
  if (covariates === undefined) return;
  if (!isRecord(covariates)) throw invalidOption('covariates', 'new values by id', covariates);
  const entries = Object.entries(covariates as Record<string, Record<string, unknown>>);
  await inSlices(task, entries.length, 1000 + 100 * data.terms.length, (begin, end) => {
    for (const [id, values] of entries.slice(begin, end)) {
      const item = itemOf(data, id, 'covariates');
      visit(
        item,
        encodeRow(data.terms, values, rowOf(data.covariates, item), `covariates[${describe(id)}]`),
      );
    }
  });
}

/** Z: the scaled covariates, with any new values in place. */
export async function rowsAt(analysis: Analysis, covariates: unknown): Promise<Matrix> {
  const { covariates: own, mean, scale } = analysis.design;
  let rows = own;
  await forEachNewRow(analysis, covariates, (item, raw) => {
    if (rows === own) rows = { ...own, values: own.values.slice() };
    rowOf(rows, item).set(raw.map((value, k) => (value - mean[k]) * scale[k]));
  });
  return rows;
}
