/*
 * Checks one result at once, and puts it in a form that has only one reading. Whatever passes here
 * must pass `append` later, in any company, since by then its sender has been told that it counts.
 */
import type { TimeKind } from '../data/input.js';
import { marginFieldOf, toMargin } from '../data/margins/column.js';
import { Lineup, NO_PLACE } from '../data/rankings/lineup.js';
import { ListReader, rankingWithContext } from '../data/rankings/lists.js';
import { isGiven, isRanking, readPair, readRanking, SHAPES } from '../data/rows/comparisons.js';
import type { Labelled } from '../data/sides/table.js';
import { type Entrant, repeatedPlayer, toEntrant } from '../data/sides/teams.js';
import { TimeReader, type TimeForm } from '../data/times/times.js';
import {
  invalidValue,
  isRecord,
  type Place,
  toContext,
  toCount,
  toId,
  toWeight,
} from '../data/values.js';
import { CareRankError, describe, listSome } from '../support/errors.js';

/** What a model's results hold besides their sides. Other fields are passed over, as in any row. */
export interface Form extends Labelled {
  time?: TimeForm & { kind: TimeKind };
  /** The field that holds it, as with the category and the rater. */
  margin?: string;
  isClustered: boolean;
  contextNames: readonly string[];
}

export interface Result extends Labelled {
  /** Each side's players. A ranking's sides are best first. */
  sides: string[][];
  /** Of a ranking's sides. */
  places?: number[];
  /** Of a pair's first side. */
  outcome: number;
  /** The pair came as winner and loser, which says nothing of the side that each was shown on. */
  hasWinner?: boolean;
  count: number;
  weight: number;
  time?: number;
  context?: Record<string, number>;
  cluster?: string;
  margin?: number;
}

/** Thousands of results this large still add up to what a Dataset can count. */
const LARGEST_COUNT = 1e12;
/** A column of smaller values is constant, to a fit. */
const NEGLIGIBLE_CONTEXT = 1e-30;
/** The years 1 to 9999, and numbers whose periods can still be told apart. */
const TIME_RANGES = { date: [-62135596800000, 253402300799999], number: [-1e12, 1e12] };
/** Of a result that names no rater or category, where the others do. */
const UNNAMED = '(none)';

const playersIn = (side: Entrant): string[] =>
  typeof side === 'string' ? [side] : side.map(String);

/** An id, or a list of them. */
export function toSide(value: unknown, place: Place, field: string): string[] {
  return playersIn(toEntrant(value, toId, place, field));
}

function readSides(row: Record<string, unknown>, form: Form, place: Place): Result {
  if (isRanking(row)) {
    const lists = new ListReader(new Lineup(), toId, place);
    readRanking(row, lists);
    if (!lists.lineup.comparesAny()) throw comparesNothing(place);
    const { entrants, places } = lists.lineup;
    return { sides: entrants.map(playersIn), places, outcome: 1, count: 1, weight: 1 };
  }
  const lead = form.margin && (row[form.margin] ?? row.margin);
  const margin = isGiven(lead) ? toMargin(lead, place, 'margin') : undefined;
  const pair = { a: '', b: '', outcome: 1, hasPositions: false };
  const sides = readPair(row, pair, place, margin)?.map(playersIn) ?? [[pair.a], [pair.b]];
  const hasWinner = !pair.hasPositions;
  return { sides, outcome: pair.outcome, count: 1, weight: 1, hasWinner, margin };
}

function comparesNothing(place: Place): CareRankError {
  const needs = 'two different sides, and a count and a weight above 0';
  return new CareRankError('NO_COMPARISONS', `${place()} compares nothing: it needs ${needs}.`);
}

function checkDistinct({ sides, places }: Result, place: Place): void {
  if (!places && sides[0].length + sides[1].length === 2) {
    if (sides[0][0] === sides[1][0]) throw comparesNothing(place);
    return;
  }
  const seen = new Set<string>();
  for (const id of sides.flat()) {
    if (seen.has(id)) throw repeatedPlayer(place(), id);
    seen.add(id);
  }
}

/** Each time is read by itself, so that no earlier one can change what it means. */
function readTime(value: unknown, form: NonNullable<Form['time']>, place: Place): number {
  const { kind, order, unit, isGuessed } = form;
  const reader = new TimeReader({ order, unit: isGuessed ? undefined : unit }, kind);
  const time = reader.read(value, place, 'time');
  const [earliest, latest] = TIME_RANGES[kind];
  if (!reader.isInDoubt && time >= earliest && time <= latest) return time;
  const expected = kind === 'date' ? 'a date such as 2024-01-31' : 'a number within ±1e12';
  throw invalidValue(place('time'), expected, value);
}

/** Nothing for zeros, which say what no context says. */
function readContext(
  context: unknown,
  { contextNames, margin }: Form,
  place: Place,
): Result['context'] {
  if (!isRecord(context) || Symbol.iterator in context)
    throw invalidValue(place('context'), 'a plain object of numbers', context);
  const given = new Map(Object.entries(context));
  const sizeOf = (name: string): number => Math.abs(toContext(given.get(name), place, name));
  const names = [...given.keys()].filter((name) => sizeOf(name) > NEGLIGIBLE_CONTEXT);
  if (names.length === 0) return undefined;
  // Refits fail, and say so, for as long as several new columns cannot be told apart.
  const isOpen = contextNames.length === 0 && !margin && marginFieldOf(names) === undefined;
  const known = isOpen ? [...given.keys()] : contextNames;
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined)
    return Object.fromEntries(known.map((name) => [name, Number(given.get(name) ?? 0)]));
  const message =
    `${place()} has the context ${describe(unknown)}, but the model has ` +
    `${listSome(known) || 'none'}. Start from a model that was fitted with it.`;
  throw new CareRankError('MIXED_CONTEXT', message);
}

export function readResult(row: unknown, form: Form, place: Place): Result {
  if (!isRecord(row)) throw invalidValue(place(), SHAPES, row);
  const result = readSides(row, form, place);
  checkDistinct(result, place);
  if (form.margin && result.sides.length > 2)
    throw invalidValue(place(), 'two sides, as the model has margins,', result.sides.length);
  if (row.count !== undefined) result.count = toCount(row.count, place, 'count');
  if (result.count > LARGEST_COUNT)
    throw invalidValue(place('count'), 'a count of at most 1e12', row.count);
  if (row.weight !== undefined) result.weight = toWeight(row.weight, place, 'weight');
  if (result.count === 0 || result.weight === 0) throw comparesNothing(place);
  if (isGiven(row.context)) result.context = readContext(row.context, form, place);
  if (result.places && result.context) throw rankingWithContext(place());
  if ((row.cluster !== undefined) !== form.isClustered) {
    const has = form.isClustered ? 'no cluster' : 'a cluster';
    const message = `${place()} has ${has}, unlike the results that the ratings started from.`;
    throw new CareRankError('MIXED_CLUSTERS', message);
  }
  if (form.isClustered) result.cluster = toId(row.cluster, place, 'cluster');
  if (form.category)
    result.category = toId(row[form.category] ?? row.category ?? UNNAMED, place, form.category);
  if (form.rater) result.rater = toId(row[form.rater] ?? row.rater ?? UNNAMED, place, form.rater);
  const time = form.time && (row[form.time.field ?? 'time'] ?? row.time);
  if (form.time && isGiven(time)) result.time = readTime(time, form.time, place);
  return result;
}

/** Of a result that has passed. */
export function entrantsOf(row: unknown): string[] {
  const { winner, loser, a, b, ranking, unplaced } = row as Record<string, unknown>;
  const entries = [winner, loser, a, b, ranking, unplaced].flat(2).filter(isGiven);
  return entries.flatMap((entry) => (isRecord(entry) ? entry.team : entry)).map(String);
}

/** False for a row that a Dataset would pass over, such as one in which an item meets itself. */
export function comparesAny(row: unknown): boolean {
  try {
    readResult(row, { isClustered: false, contextNames: [] }, () => '');
    return true;
  } catch (error) {
    return (error as CareRankError).code !== 'NO_COMPARISONS';
  }
}

/** The result as a row for a Dataset, with its fields under their usual names. */
export function rowOf(result: Result, form: Form): Record<string, unknown> {
  const { sides, places, time, count, weight, context, cluster, category, rater, margin } = result;
  const row: Record<string, unknown> = { count, weight, context, cluster, category, rater, margin };
  row.time = time !== undefined && form.time?.kind === 'date' ? new Date(time) : time;
  if (!places) {
    const [a, b] = sides.map((side) => (side.length === 1 ? side[0] : side));
    const pair = result.hasWinner ? { winner: a, loser: b } : { a, b, outcome: result.outcome };
    return Object.assign(row, pair);
  }
  const groups = new Map<number, unknown[]>(places.map((at) => [at, []]));
  sides.forEach((team, k) => groups.get(places[k])?.push(team.length === 1 ? team[0] : { team }));
  row.unplaced = groups.get(NO_PLACE);
  groups.delete(NO_PLACE);
  row.ranking = [...groups.values()];
  return row;
}
