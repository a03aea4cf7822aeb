/* Arrays that the engine cannot fold as they are go the way of rows: rankings, teams and labels. */
import type { NumberArray } from '../../engine/engine.js';
import { UNPLACED } from '../../engine/graph.js';
import { type Control, forEachIndex, inSlices } from '../../support/control.js';
import { NOT_FOUND } from '../names/name-table.js';
import { checkLength, Lineup, NO_PLACE } from '../rankings/lineup.js';
import { blankComparison, type Collector, type Comparison } from '../rows/collector.js';
import { checkTeamSize, type Team } from '../sides/teams.js';
import {
  invalidValue,
  type Place,
  rowPlace,
  toContext,
  toCount,
  toOutcome,
  toWeight,
} from '../values.js';
import { type Arrays, type Column, LABELS, type Table } from './columns.js';
import type { Tables } from './tables.js';

const ROWS_PER_SLICE = 2048;

export function checkIndexes(
  { where }: Column,
  values: NumberArray,
  count: number,
  control: Control,
): Promise<void> {
  return inSlices(control, values.length, 2, (begin, end) => {
    for (let at = begin; at < end; at++) {
      const value = values[at];
      if (Number.isInteger(value) && value >= 0 && value < count) continue;
      throw invalidValue(where(at), `an index from 0 to ${count - 1}`, value);
    }
  });
}

/** Of rankings or teams, whose items are below `count`. */
async function checkLists(
  table: Table,
  { items, offsets }: Arrays,
  count: number,
  control: Control,
): Promise<void> {
  const last = Math.max(0, offsets.length - 1);
  await forEachIndex(control, last + 1, 4, (at) => {
    const least = at === last ? items.length : at && offsets[at - 1];
    const most = at && items.length;
    if (Number.isInteger(offsets[at]) && offsets[at] >= least && offsets[at] <= most) return;
    const expected = least < most ? `a whole number from ${least} to ${most}` : String(least);
    const hint = ' Each has items[offsets[r]] up to, but without, items[offsets[r + 1]].';
    throw invalidValue(table.offsets.where(at), expected, offsets[at], hint);
  });
  await checkIndexes(table.items, items, count, control);
}

/** Checks the numbers of a row, other than its indexes, and puts them `into` a comparison. */
export function readNumbers(
  { outcome, count, weight, time, context }: Arrays,
  at: number,
  contextNames: readonly string[],
  into: Comparison,
  place: Place,
): void {
  into.outcome = outcome ? toOutcome(outcome[at], place, 'outcome') : 1;
  if (count) into.count = toCount(count[at], place, 'count');
  if (weight) into.weight = toWeight(weight[at], place, 'weight');
  if (time) into.time = time[at];
  if (!Number.isFinite(into.time)) throw invalidValue(place('time'), 'a finite number', into.time);
  for (let k = 0; context && k < contextNames.length; k++) {
    into.context[k] = toContext(context[at * contextNames.length + k], place, contextNames[k]);
  }
}

export async function collectArrays(
  tables: Tables,
  [pairs, rankings, teams]: Arrays[],
  collector: Collector,
  control: Control,
): Promise<void> {
  if (teams.offsets) await checkLists(tables.teams, teams, collector.items.size, control);
  const count = teams.offsets ? teams.offsets.length - 1 : collector.items.size;
  const teamAt = (team: number): Team => {
    const { items, offsets } = teams;
    checkTeamSize(offsets[team + 1] - offsets[team], () => rowPlace('teams', team));
    const players: number[] = [];
    for (let at = offsets[team]; at < offsets[team + 1]; at++) players.push(items[at]);
    return players;
  };

  /** Calls `add` with each row of a table, once it has read what pairs and rankings both have. */
  const collect = async (
    name: string,
    table: Table,
    arrays: Arrays,
    add: (at: number, row: Comparison, place: Place) => void,
  ): Promise<void> => {
    const { contextNames, clusters } = collector;
    const [cluster, category, rater] = LABELS.map((field) => table[field]?.labels);
    // The collector registers a cluster when a row of it is kept, so that no unused one is counted.
    const registered = new Int32Array(cluster?.size ?? 0).fill(NOT_FOUND);
    const length = arrays.a?.length ?? arrays.offsets.length - 1;
    const row = { ...blankComparison(contextNames.length), hasPositions: 'outcome' in table };
    let at = 0;
    const place: Place = (field) => rowPlace(name, at, field);
    for (; at < length; at++) {
      readNumbers(arrays, at, contextNames, row, place);
      if (category) row.category = category.nameAt(arrays.category[at]);
      if (rater) row.rater = rater.nameAt(arrays.rater[at]);
      if (cluster) {
        const given = arrays.cluster[at];
        if (registered[given] === NOT_FOUND) {
          row.cluster = cluster.nameAt(given);
          registered[given] = clusters.find(row.cluster) ?? NOT_FOUND;
        }
        row.clusterIndex = registered[given];
      }
      add(at, row, place);
      if (at % ROWS_PER_SLICE === 0 || collector.isDue) await collector.pace();
    }
    collector.emptyRows += table.weight?.negligible ?? 0;
  };

  const { a, b } = pairs;
  if (a) {
    for (const side of ['a', 'b'])
      await checkIndexes(tables.pairs[side], pairs[side], count, control);
    await collect('comparisons', tables.pairs, pairs, (at, row, place) => {
      row.indexA = a[at];
      row.indexB = b[at];
      if (teams.offsets) collector.addTeams(teamAt(a[at]), teamAt(b[at]), row, place);
      else collector.add(row, place);
    });
  }

  const { items, offsets, places } = rankings;
  if (!offsets) return;
  await checkLists(tables.rankings, rankings, count, control);
  const lineup = new Lineup<Team | number>();
  await collect('rankings', tables.rankings, rankings, (at, row, place) => {
    checkLength(offsets[at + 1] - offsets[at], place);
    lineup.clear();
    for (let entry = offsets[at]; entry < offsets[at + 1]; entry++) {
      const given = places ? places[entry] : entry;
      if (!(given >= 0)) {
        const expected = 'a place of 0 or more, or Infinity for none,';
        throw invalidValue(`rankings.places[${entry}]`, expected, given);
      }
      const entrant = teams.offsets ? teamAt(items[entry]) : items[entry];
      lineup.add(entrant, given === UNPLACED ? NO_PLACE : given);
    }
    collector.addRanking(lineup, row, place);
  });
}
