import type { Control } from '../../support/control.js';
import { CareRankError, describe, listSome } from '../../support/errors.js';
import {
  marginColumn,
  outcomeOfMargin,
  storedMargin,
  toMargin,
  withoutMargin,
} from '../margins/column.js';
import { Lineup } from '../rankings/lineup.js';
import { ListReader, rankingWithContext } from '../rankings/lists.js';
import { type Entrant, toEntrant } from '../sides/teams.js';
import { blankComparison, type Collector, type Comparison } from './collector.js';
import { forEachRow, type Sequence } from './iterate.js';
import {
  invalidValue,
  isNegligible,
  isRecord,
  type Place,
  rowPlace,
  toContext,
  toCount,
  toId,
  toOutcome,
  toWeight,
} from '../values.js';

export const SHAPES =
  '{ winner, loser } or { a, b, outcome }, or { ranking } or { winner, unplaced }';

export const isGiven = (value: unknown): boolean => value !== undefined && value !== null;

function hasKeys(value: unknown): value is object {
  return isRecord(value) && !(Symbol.iterator in value) && Object.keys(value).length > 0;
}

/** A row that names both sides of a pair is one, whatever else it has. */
export function isRanking(row: Record<string, unknown>): boolean {
  if (!isGiven(row.ranking) && !isGiven(row.unplaced)) return false;
  return !isGiven(row.loser) && !(isGiven(row.a) && isGiven(row.b));
}

export function readRanking(row: Record<string, unknown>, lists: ListReader): void {
  const { ranking, winner, unplaced } = row;
  lists.lineup.clear();
  if (isGiven(ranking)) lists.addPlaced(ranking, 'ranking');
  else lists.add(Array.isArray(winner) ? { team: winner } : winner, 0, 'winner');
  if (isGiven(unplaced)) lists.addUnplaced(unplaced, 'unplaced');
}

/** Returns the two sides where either is a team, and otherwise puts their ids `into` the comparison. */
export function readPair(
  row: Record<string, unknown>,
  into: Pick<Comparison, 'a' | 'b' | 'outcome' | 'hasPositions'>,
  place: Place,
  margin?: number,
): Entrant[] | undefined {
  const hasWinner = row.winner !== undefined || row.loser !== undefined;
  const hasSides = row.a !== undefined || row.b !== undefined || row.outcome !== undefined;
  if (hasWinner === hasSides) {
    const fields = listSome(Object.keys(row), 10) || 'none';
    const message = `${place()}: expected either ${SHAPES}, but its fields are ${fields}.`;
    throw new CareRankError('INVALID_VALUE', message);
  }
  const a = toEntrant(hasWinner ? row.winner : row.a, toId, place, hasWinner ? 'winner' : 'a');
  const b = toEntrant(hasWinner ? row.loser : row.b, toId, place, hasWinner ? 'loser' : 'b');
  const outcome = margin === undefined ? row.outcome : (row.outcome ?? outcomeOfMargin(margin));
  into.outcome = hasWinner ? 1 : toOutcome(outcome, place, 'outcome');
  into.hasPositions = hasSides;
  if (typeof a !== 'string' || typeof b !== 'string') return [a, b];
  into.a = a;
  into.b = b;
  return undefined;
}

/** The first row with a context names the columns. Any later one has all of them or none. */
function readContext(
  context: unknown,
  into: Comparison,
  names: readonly string[],
  place: Place,
): void {
  if (!isRecord(context) || Symbol.iterator in context) {
    throw invalidValue(place('context'), 'a plain object of numbers', context);
  }
  const keys = Object.keys(context);
  if (keys.length === 0) return;
  if (keys.length !== names.length || !names.every((name) => Object.hasOwn(context, name))) {
    const earlier =
      names.length > 0 ? `earlier rows have ${listSome(names)}` : 'the first row had none';
    throw new CareRankError(
      'MIXED_CONTEXT',
      `${place()} has the context ${listSome(keys)}, but ${earlier}. ` +
        'Give the same names each time, with 0 for one that does not apply.',
    );
  }
  for (let k = 0; k < names.length; k++) {
    into.context[k] = toContext(context[names[k]], place, names[k]);
  }
}

/** `marginField` names the field of a's lead, if the rows have one. */
export async function collectRows(
  rows: Sequence,
  collector: Collector,
  control: Control,
  marginField?: string,
): Promise<void> {
  const comparison = blankComparison(collector.contextNames.length);
  const { times } = collector;
  const timeField = times?.form.field ?? 'time';
  const { category, rater } = collector.sides?.fields ?? {};
  let at = 0;
  // Appended rows may all lack one.
  let hasMargin = collector.contextNames.length > 0;
  const place: Place = (field) => rowPlace('comparisons', at, field);
  const lists = new ListReader(new Lineup(), toId, place);
  const visit = (row: unknown, index: number): void => {
    at = index;
    if (!isRecord(row)) throw invalidValue(place(), SHAPES, row);
    const { count, weight, cluster, context } = row;
    const isRanked = isRanking(row);
    if (isRanked && isGiven(context) && !(isRecord(context) && Object.keys(context).length === 0))
      throw rankingWithContext(place());
    if (isRanked) readRanking(row, lists);
    const margin =
      marginField && isGiven(row[marginField])
        ? toMargin(row[marginField], place, marginField)
        : undefined;
    hasMargin ||= margin !== undefined;
    const teams = isRanked ? undefined : readPair(row, comparison, place, margin);
    comparison.count = count === undefined ? 1 : toCount(count, place, 'count');
    comparison.weight = weight === undefined ? 1 : toWeight(weight, place, 'weight');
    if (isNegligible(weight)) collector.emptyRows++;
    comparison.cluster = cluster === undefined ? undefined : toId(cluster, place, 'cluster');
    if (category) comparison.category = toId(row[category], place, category);
    if (rater) comparison.rater = toId(row[rater], place, rater);
    if (times) {
      if (row[timeField] === undefined) {
        const message = `${place()} has no field ${describe(timeField)}. Give every row a time, and name its field in the option time.`;
        throw new CareRankError('MIXED_TIMES', message);
      }
      comparison.time = times.read(row[timeField], place, timeField);
    }
    if (comparison.context.length === 0 && (marginField || hasKeys(context))) {
      const keys = hasKeys(context) ? Object.keys(context).sort() : [];
      collector.setContext(marginField ? [...keys, marginColumn(marginField)] : keys);
      comparison.context = new Float64Array(collector.contextNames.length);
    }
    if (comparison.context.length > 0) comparison.context.fill(0);
    if (margin !== undefined)
      comparison.context[comparison.context.length - 1] = storedMargin(margin, comparison.outcome);
    if (isRanked) {
      collector.addRanking(lists.lineup, comparison, place);
      return;
    }
    if (context !== undefined)
      readContext(context, comparison, withoutMargin(collector.contextNames), place);
    if (teams) collector.addTeams(teams[0], teams[1], comparison, place);
    else collector.add(comparison, place);
  };
  await forEachRow(rows, visit, control, collector);
  if (marginField && !hasMargin)
    throw new CareRankError(
      'UNKNOWN_COLUMN',
      `No row has the field ${describe(marginField)}, for its margin.`,
    );
}
