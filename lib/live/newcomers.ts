/* Players that the last fit did not know, or knew without their covariates. */
import { encodeRow, toNumeric } from '../data/items/covariates.js';
import { NumberReader } from '../data/numbers.js';
import { invalidValue, isRecord, type Place, toId } from '../data/values.js';
import { rowOf } from '../engine/matrix.js';
import { covariateScore } from '../fitted/problem.js';
import type { Fitted } from '../inference/analysis.js';
import { CareRankError, describe } from '../support/errors.js';

export interface Newcomer {
  /** For `append`. */
  row: { id: string; [column: string]: unknown };
  covariates?: Float64Array;
}

/** In log-odds. Past this a covariate is a slip, and would swamp its column. */
const FARTHEST_SCORE = 100;

/** The covariates that a model has for an item, unless it lacks any. */
export function covariatesIn(fitted: Fitted | undefined, id: string): Float64Array | undefined {
  const item = fitted?.data.indexOf.get(id);
  if (!fitted || item === undefined || fitted.data.incomplete?.includes(item)) return undefined;
  return rowOf(fitted.data.covariates, item);
}

/** `known` gives the covariates of a player who was listed before, and which may not change. */
export function readItem(
  item: unknown,
  fitted: Fitted | undefined,
  known: (id: string) => Float64Array | undefined,
  place: Place,
): Newcomer {
  if (!isRecord(item)) throw invalidValue(place(), '{ id, …columns }', item);
  const id = toId(item.id, place, 'id');
  if (!fitted || fitted.data.terms.length === 0) return { row: { id } };
  const { data, fit } = fitted;
  const values: Record<string, unknown> = {};
  for (const { kind, source } of data.terms) {
    const value = item[source] === '' ? undefined : (item[source] ?? undefined);
    const isNumber = value !== undefined && (kind === 'number' || kind === 'log');
    // As text, a number might read differently beside those of other items.
    values[source] = isNumber
      ? toNumeric('number', value, new NumberReader(), place, source)
      : value;
  }
  const before = known(id);
  const gaps = before ?? (data.missing === 'mean' ? fit.centre : undefined);
  const covariates = encodeRow(data.terms, values, gaps, place());
  if (before?.some((value, k) => value !== covariates[k]))
    throw new CareRankError('ITEM_CHANGED', `${place()}: ${describe(id)} has other covariates.`);
  if (!before && !(Math.abs(covariateScore(covariates, 0, fit)) <= FARTHEST_SCORE))
    throw new CareRankError('INVALID_VALUE', `${place()}: these covariates are too large.`);
  return { row: { ...values, id }, covariates };
}
