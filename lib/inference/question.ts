/* Turns the ids and new covariates in a call's options into indexes and rows. */
import type { Id } from '../data/input.js';
import { encodeRow } from '../data/items/covariates.js';
import type { DatasetState } from '../data/state.js';
import { toId } from '../data/values.js';
import type { Matrix } from '../engine/engine.js';
import { rowOf } from '../engine/matrix.js';
import { covariateScore, LARGEST_SCALED } from '../fitted/design.js';
import { inTurn, stepwise } from '../fitted/loops.js';
import { paced, type Steps } from '../support/control.js';
import { CareRankError, describe } from '../support/errors.js';
import { suggestion } from '../support/options.js';
import type { Analysis } from './analysis.js';

/** Past this many ids, looking for a near one would hold the event loop. */
const SUGGEST_UP_TO = 2_000;

/** `where` names the argument in any message. */
export function itemOf(data: DatasetState, id: unknown, where: string): number {
  const name = toId(id, () => where);
  const item = data.indexOf.get(name);
  const isUncompared = item !== undefined && data.survey.component[item] < 0;
  if (isUncompared && data.incomplete?.includes(item)) {
    const message = `${where}: ${describe(name)} lacks a covariate and was never compared, so it has no score.`;
    throw new CareRankError('MISSING_VALUE', message);
  }
  if (item !== undefined) return item;
  const hint = data.ids.length <= SUGGEST_UP_TO ? suggestion(name, data.ids) : '';
  throw new CareRankError('UNKNOWN_ITEM', `${where}: no item has the id ${describe(name)}.${hint}`);
}

export function* itemsOf(
  data: DatasetState,
  ids: Iterable<Id>,
  option: string,
): Steps<Uint32Array> {
  const list = [...ids];
  if (list.length === 0) throw new CareRankError('INVALID_OPTION', `${option} is an empty list.`);
  const items = new Uint32Array(list.length);
  const seen = new Uint8Array(data.ids.length);
  yield* stepwise(list.length, 100, (k) => {
    items[k] = itemOf(data, list[k], option);
    seen[items[k]]++;
    if (seen[items[k]] === 1) return;
    throw new CareRankError('INVALID_OPTION', `${option} has the id ${describe(list[k])} twice.`);
  });
  return items;
}

/** The items that an option lists, or else the usual ones. */
export async function listed(
  { data, design, options, task }: Analysis,
  option: 'among' | 'items',
  usual = design.compared,
): Promise<Uint32Array> {
  return options[option] ? paced(itemsOf(data, options[option], option), task) : usual;
}

/** Calls `visit` with each item that has new values, and its whole raw row. */
function forEachNewRow(
  { data, options, task }: Analysis,
  visit: (item: number, row: Float64Array, where: string) => void,
): Promise<void> {
  const entries = Object.entries(options.covariates ?? {});
  return inTurn(task, entries.length, 1000 + 100 * data.terms.length, (k) => {
    const [id, values] = entries[k];
    const item = itemOf(data, id, 'covariates');
    const where = `covariates[${describe(id)}]`;
    visit(item, encodeRow(data.terms, values, rowOf(data.covariates, item), where), where);
  });
}

/** The fitted scores, with any new values of covariates in place. */
export async function askedScores(analysis: Analysis): Promise<Float64Array> {
  const { fit, fitted } = analysis;
  const scores = fitted.point.scores.slice();
  await forEachNewRow(analysis, (item, row) => {
    scores[item] = fit.alpha[item] + covariateScore(row, 0, fit);
  });
  return scores;
}

/** Z: the scaled covariates, with any new values in place. */
export async function askedRows(analysis: Analysis): Promise<Matrix> {
  const { covariates: own, centre, scale } = analysis.design;
  let rows = own;
  await forEachNewRow(analysis, (item, raw, where) => {
    if (rows === own) rows = { ...own, values: own.values.slice() };
    const row = raw.map((value, k) => (value - centre[k]) * scale[k]);
    const far = row.findIndex((value) => !(Math.abs(value) <= LARGEST_SCALED));
    if (far >= 0) {
      throw new CareRankError(
        'INVALID_VALUE',
        `${where}: ${describe(analysis.data.covariateNames[far])} is ${raw[far]}, ` +
          'which is too far from the values that the model was fitted to.',
      );
    }
    rowOf(rows, item).set(row);
  });
  return rows;
}
