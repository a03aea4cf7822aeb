/* Turns the ids and new covariates in a call's options into indexes and rows. */
import { encodeRow } from '../data/items/covariates.js';
import type { DatasetState } from '../data/state.js';
import { isRecord, toId } from '../data/values.js';
import type { Matrix } from '../engine/engine.js';
import { rowOf } from '../engine/matrix.js';
import { covariateScore, LARGEST_SCALED } from '../fitted/design.js';
import { inSlices } from '../support/control.js';
import { CareRankError, describe } from '../support/errors.js';
import { invalidOption, suggestion } from '../support/options.js';
import type { Analysis } from './analysis.js';
import { isIterable } from './options.js';

/** Past this many ids, looking for a near one would hold the event loop. */
const SUGGEST_UP_TO = 2_000;

/** `where` names the argument in any message. */
export function itemOf(data: DatasetState, id: unknown, where: string): number {
  const name = toId(id, () => where);
  const item = data.indexOf.get(name);
  if (
    item !== undefined &&
    data.incomplete &&
    data.survey.component[item] < 0 &&
    data.incomplete.includes(item)
  ) {
    const message = `${where}: ${describe(name)} lacks a covariate and was never compared, so it has no score.`;
    throw new CareRankError('MISSING_VALUE', message);
  }
  if (item !== undefined) return item;
  const hint = data.ids.length <= SUGGEST_UP_TO ? suggestion(name, data.ids) : '';
  throw new CareRankError('UNKNOWN_ITEM', `${where}: no item has the id ${describe(name)}.${hint}`);
}

export async function itemsOf(
  { data, task }: Analysis,
  ids: unknown,
  option: string,
): Promise<Uint32Array> {
  if (!isIterable(ids)) throw invalidOption(option, 'a list of ids', ids);
  const list = [...ids];
  if (list.length === 0) throw new CareRankError('INVALID_OPTION', `${option} is an empty list.`);
  const items = new Uint32Array(list.length);
  const seen = new Uint8Array(data.ids.length);
  await inSlices(task, list.length, 100, (begin, end) => {
    for (let k = begin; k < end; k++) {
      items[k] = itemOf(data, list[k], option);
      seen[items[k]]++;
      if (seen[items[k]] === 1) continue;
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
  // A Map has no entries of its own, and would pass for no new values.
  if (!isRecord(covariates) || isIterable(covariates)) {
    throw invalidOption('covariates', 'a plain object of new values by id', covariates);
  }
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

/** The fitted scores, with any new values of covariates in place. */
export async function scoresAt(analysis: Analysis, covariates: unknown): Promise<Float64Array> {
  const { fit, fitted } = analysis;
  const scores = fitted.point.scores.slice();
  await forEachNewRow(analysis, covariates, (item, row) => {
    scores[item] = fit.alpha[item] + covariateScore(row, 0, fit);
  });
  return scores;
}

/** Z: the scaled covariates, with any new values in place. */
export async function rowsAt(analysis: Analysis, covariates: unknown): Promise<Matrix> {
  const { covariates: own, centre, scale } = analysis.design;
  let rows = own;
  await forEachNewRow(analysis, covariates, (item, raw) => {
    if (rows === own) rows = { ...own, values: own.values.slice() };
    const row = raw.map((value, k) => (value - centre[k]) * scale[k]);
    const far = row.findIndex((value) => !(Math.abs(value) <= LARGEST_SCALED));
    if (far >= 0) {
      const { ids, covariateNames } = analysis.data;
      throw new CareRankError(
        'INVALID_VALUE',
        `covariates[${describe(ids[item])}]: ${describe(covariateNames[far])} is ${raw[far]}, ` +
          'which is too far from the values that the model was fitted to.',
      );
    }
    rowOf(rows, item).set(row);
  });
  return rows;
}
