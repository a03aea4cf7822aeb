/* Arrays with teams, categories or raters. Their sides must be numbered, so they go the way of rows. */
import type { NumberArray } from '../../engine/engine.js';
import { LIMITS } from '../../support/limits.js';
import { checkKeys } from '../../support/options.js';
import { range } from '../../support/sort.js';
import type { ArraysInput } from '../input.js';
import { type Indexed, Registry } from '../names/names.js';
import { withRankings } from '../rankings/join.js';
import { Lineup } from '../rankings/lineup.js';
import { checkRepeatPolicy } from '../rankings/store.js';
import { blankComparison, Collector } from '../rows/collector.js';
import { checkTeamSize, type Entrant, sideTableFor } from '../sides/teams.js';
import type { Collected } from '../survey.js';
import { invalidValue, isNegligible, type Place, rowPlace } from '../values.js';
import { toContext, toCount, toOutcome, toWeight } from '../values.js';
import type { Workspace } from '../workspace.js';
import type { ClusterColumn } from './clusters.js';
import { checkList, type Column, numberColumn, withConverted } from './columns.js';
import { checkEnds, LABEL_COLUMNS, readLineup } from './rankings.js';

const ROWS_PER_SLICE = 2048;

type Table = Partial<Record<string, Column>>;
type Arrays = Record<string, NumberArray>;

export function hasSides({ teams, category, rater, rankings }: ArraysInput): boolean {
  return (teams ?? category ?? rater ?? rankings?.category ?? rankings?.rater) !== undefined;
}

function teamColumns({ teams, borrow }: ArraysInput): Table {
  if (teams === undefined) return {};
  checkKeys(teams, ['items', 'offsets'], 'teams');
  const column = (field: 'items' | 'offsets'): Column =>
    numberColumn(
      checkList(`teams.${field}`, teams[field]),
      (at) => `teams.${field}[${at}]`,
      borrow,
    );
  return { items: column('items'), offsets: column('offsets') };
}

function toIndex(value: number, count: number, place: Place, field?: string): number {
  if (Number.isInteger(value) && value >= 0 && value < count) return value;
  throw invalidValue(place(field), `an index from 0 to ${count - 1}`, value);
}

function teamAt({ items, offsets }: Arrays, team: number, itemCount: number): number[] {
  const place: Place = () => rowPlace('teams', team);
  const begin = toIndex(offsets[team], items.length + 1, place);
  const end = toIndex(offsets[team + 1], items.length + 1, place);
  checkTeamSize(Math.max(0, end - begin), place);
  const players: number[] = [];
  for (let at = begin; at < end; at++) players.push(toIndex(items[at], itemCount, place));
  return players;
}

/** `tables` are the columns of the pairs and of the rankings, and `arrays` theirs and the teams' values. */
async function collect(
  tables: Table[],
  [pairs, rankings, teams]: Arrays[],
  ids: readonly string[],
  collector: Collector,
): Promise<void> {
  const { contextNames } = collector;
  const count = teams.offsets ? teams.offsets.length - 1 : ids.length;
  const entrantAt = (index: number): Entrant =>
    teams.offsets ? teamAt(teams, index, ids.length) : ids[index];
  const row = blankComparison(contextNames.length);
  const read = (table: Table, arrays: Arrays, at: number, place: Place): void => {
    row.count = arrays.count ? toCount(arrays.count[at], place, 'count') : 1;
    row.weight = arrays.weight ? toWeight(arrays.weight[at], place, 'weight') : 1;
    if (isNegligible(arrays.weight?.[at])) collector.emptyRows++;
    row.time = arrays.time?.[at] ?? 0;
    if (!Number.isFinite(row.time)) throw invalidValue(place('time'), 'a finite number', row.time);
    for (const field of LABEL_COLUMNS) {
      row[field] = (table[field] as ClusterColumn | undefined)?.labelOf(arrays[field][at]);
    }
    for (let k = 0; k < contextNames.length; k++) {
      const value = arrays.context?.[at * contextNames.length + k] ?? 0;
      row.context[k] = toContext(value, place, contextNames[k]);
    }
  };

  let at = 0;
  let place: Place = (field) => rowPlace('comparisons', at, field);
  row.hasPositions = pairs.outcome !== undefined;
  for (; at < pairs.a.length; at++) {
    read(tables[0], pairs, at, place);
    row.outcome = pairs.outcome ? toOutcome(pairs.outcome[at], place, 'outcome') : 1;
    const a = toIndex(pairs.a[at], count, place, 'a');
    const b = toIndex(pairs.b[at], count, place, 'b');
    if (teams.offsets) collector.addTeams(entrantAt(a), entrantAt(b), row, place);
    else collector.add(Object.assign(row, { a: ids[a], b: ids[b], indexA: a, indexB: b }), place);
    if (at % ROWS_PER_SLICE === 0) await collector.pace();
  }

  const { items, offsets, places } = rankings;
  if (!offsets) return;
  checkEnds({ items, offsets });
  const [indexes, lineup] = [new Lineup<number>(), new Lineup<Entrant>()];
  place = (field) => rowPlace('rankings', at, field);
  for (at = 0; at < offsets.length - 1; at++) {
    read(tables[1], rankings, at, place);
    readLineup({ items, offsets, places }, at, count, indexes);
    lineup.clear();
    for (let k = 0; k < indexes.length; k++)
      lineup.add(entrantAt(indexes.entrants[k]), indexes.places[k]);
    collector.addRanking(lineup, row, place);
    if (collector.isDue) await collector.pace();
  }
}

/** Copies the caller's typed arrays before it first waits. */
export function collectSides(
  input: ArraysInput,
  given: { pairs: Table; rankings: Table; contextNames: string[]; items: Promise<Indexed> },
  workspace: Workspace,
): Promise<Collected & { clusterLabels: readonly string[] }> {
  const tables = [given.pairs, given.rankings, teamColumns(input)];
  const columns = tables.flatMap((table) => Object.values(table) as Column[]);
  const named = (field: string) => (tables.some((table) => table[field]) ? field : undefined);
  return withConverted(columns, input.borrow ?? false, workspace.task, async (converted) => {
    const arrays = tables.map((table) =>
      Object.fromEntries(
        Object.keys(table).map((field) => [
          field,
          converted[columns.indexOf(table[field] as Column)],
        ]),
      ),
    );
    const known = await given.items;
    const clusters = new Registry('clusters', LIMITS.clusters);
    const setup = {
      items: new Registry('items', LIMITS.items, known),
      clusters,
      dropped: new Set<string>(),
      repeats: checkRepeatPolicy(input),
      hasTimes: named('time') !== undefined,
      sides: sideTableFor({ category: named('category'), rater: named('rater') }),
    };
    const collector = new Collector(setup, workspace);
    collector.setContext(given.contextNames);
    await collect(tables, arrays, known.ids, collector);

    const order = await clusters.sorted('after', workspace.task);
    const itemMap = range(known.ids.length);
    const numbering = collector.numbering(itemMap, order.map);
    const { pairs, rankings } = await collector.finish(numbering);
    const records = await withRankings(pairs, rankings, numbering, workspace);
    const { sides: table, repairs } = collector;
    return { records, table, itemMap, source: 'the arrays', repairs, clusterLabels: order.ids };
  });
}
