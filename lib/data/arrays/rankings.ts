import type { NumberArray } from '../../engine/engine.js';
import { type Graph, type Rankings, UNPLACED } from '../../engine/graph.js';
import { CareRankError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkKeys, checkLimit } from '../../support/options.js';
import { range } from '../../support/sort.js';
import type { ArraysInput, RankingArrays } from '../input.js';
import { type Indexed, indexNames, Registry } from '../names/names.js';
import { withRankings } from '../rankings/join.js';
import { checkLength, Lineup, NO_PLACE } from '../rankings/lineup.js';
import { checkRepeatPolicy, RankingStore } from '../rankings/store.js';
import { Batches, withContext } from '../rows/batches.js';
import { NO_CLUSTER } from '../rows/held-rows.js';
import { blankComparison } from '../rows/collector.js';
import { invalidValue, isNegligible, type Place, rowPlace, toCount, toWeight } from '../values.js';
import type { Repairs } from '../warnings.js';
import type { Workspace } from '../workspace.js';
import { type ClusterColumn, clusterColumn } from './clusters.js';
import { checkList, type Column, numberColumn, withConverted } from './columns.js';

const PER_RANKING = ['count', 'weight', 'time'] as const;
export const LABEL_COLUMNS = ['cluster', 'category', 'rater'] as const;
const ENTRIES_PER_SLICE = 1 << 14;

type Fields<Value> = Record<'items' | 'offsets', Value> &
  Partial<Record<keyof RankingArrays, Value>>;

export type RankingColumns = Fields<Column> & { cluster?: ClusterColumn };

/** A graph whose clusters are in their final order. */
export interface Part {
  graph: Graph;
  clusterLabels: readonly string[];
  repairs: Repairs;
}

/** Pairs and rankings both have clusters, or neither has; and so for times and labels. */
function checkAgreement(input: ArraysInput, rankings: RankingArrays): void {
  if (input.a === undefined || input.a.length === 0) return;
  const codes: Record<string, string> = { cluster: 'MIXED_CLUSTERS', time: 'MIXED_TIMES' };
  for (const field of [...LABEL_COLUMNS, 'time'] as const) {
    if ((input[field] === undefined) === (rankings[field] === undefined)) continue;
    throw new CareRankError(
      codes[field] ?? 'INVALID_OPTION',
      `Give both ${field} and rankings.${field}, or neither.`,
    );
  }
}

export function checkRankings(input: ArraysInput, borrow: boolean): RankingColumns | undefined {
  const { rankings } = input;
  if (rankings === undefined) return undefined;
  checkKeys(rankings, ['items', 'offsets', 'places', ...LABEL_COLUMNS, ...PER_RANKING], 'rankings');
  checkAgreement(input, rankings);
  const numbers = (field: keyof RankingArrays, length?: number, why?: string): Column => {
    const list = checkList(`rankings.${field}`, rankings[field], length, why);
    return numberColumn(list, (index) => `rankings.${field}[${index}]`, borrow);
  };
  const columns: RankingColumns = { items: numbers('items'), offsets: numbers('offsets') };
  const entries = columns.items.list.length;
  checkLimit('entrants in all rankings', entries, LIMITS.rankingEntries);
  if (rankings.places !== undefined) {
    columns.places = numbers('places', entries, 'one for each of rankings.items');
  }
  const count = Math.max(0, columns.offsets.list.length - 1);
  const why = 'one for each ranking';
  for (const field of PER_RANKING) {
    if (rankings[field] !== undefined) columns[field] = numbers(field, count, why);
  }
  for (const field of LABEL_COLUMNS) {
    if (rankings[field] === undefined) continue;
    const list = checkList(`rankings.${field}`, rankings[field], count, why);
    columns[field] = clusterColumn(list, borrow, 'rankings', field);
  }
  return columns;
}

function badOffset(offsets: NumberArray, index: number, expected: string): CareRankError {
  const hint = ' Ranking r is items[offsets[r]] up to, but without, items[offsets[r + 1]].';
  return invalidValue(`rankings.offsets[${index}]`, expected, offsets[index], hint);
}

export function checkEnds({ offsets, items }: Fields<NumberArray>): void {
  const last = offsets.length - 1;
  if (offsets[0] !== 0) throw badOffset(offsets, 0, '0');
  if (offsets[last] === items.length) return;
  throw badOffset(offsets, last, `${items.length}, the length of rankings.items,`);
}

export function readLineup(
  { items, offsets, places }: Fields<NumberArray>,
  r: number,
  itemCount: number,
  into: Lineup<number>,
): void {
  const begin = offsets[r];
  const end = offsets[r + 1];
  if (!Number.isInteger(end) || end < begin || end > items.length) {
    throw badOffset(offsets, r + 1, `a whole number from ${begin} to ${items.length}`);
  }
  checkLength(end - begin, () => rowPlace('rankings', r));
  into.clear();
  for (let entry = begin; entry < end; entry++) {
    const item = items[entry];
    if (!Number.isInteger(item) || item < 0 || item >= itemCount) {
      const expected = `an item index from 0 to ${itemCount - 1}`;
      throw invalidValue(`rankings.items[${entry}]`, expected, item);
    }
    const place = places ? places[entry] : entry;
    if (!(place >= 0)) {
      const expected = 'a place of 0 or more, or Infinity for none,';
      throw invalidValue(`rankings.places[${entry}]`, expected, place);
    }
    into.add(item, place === UNPLACED ? NO_PLACE : place);
  }
}

interface Stored {
  /** The rankings of two. */
  pairs: Graph;
  rankings: Rankings[];
  repairs: Repairs;
}

async function storeAll(
  arrays: Fields<NumberArray>,
  input: ArraysInput,
  ids: readonly string[],
  clusters: { registry: Registry; indexOf(given: number): number },
  workspace: Workspace,
): Promise<Stored> {
  const { offsets, count, weight, cluster, time } = arrays;
  const { registry } = clusters;
  const batches = new Batches(workspace, time !== undefined);
  const store = new RankingStore(batches, checkRepeatPolicy(input), (item) => ids[item]);
  const lineup = new Lineup<number>();
  const result = blankComparison(0);
  let emptyRows = 0;
  let r = 0;
  const place: Place = (field) => rowPlace('rankings', r, field);
  const storeNext = (): void => {
    readLineup(arrays, r, ids.length, lineup);
    if (count) result.count = toCount(count[r], place, 'count');
    if (weight) result.weight = toWeight(weight[r], place, 'weight');
    if (weight && isNegligible(weight[r])) emptyRows++;
    if (time) result.time = time[r];
    if (!Number.isFinite(result.time))
      throw invalidValue(place('time'), 'a finite number', result.time);
    if (!store.check(lineup, place, result.count) || result.count === 0 || result.weight === 0)
      return;
    store.push(lineup, cluster ? clusters.indexOf(cluster[r]) : NO_CLUSTER, result);
  };

  checkEnds(arrays);
  while (r < offsets.length - 1) {
    for (let work = 0; work < ENTRIES_PER_SLICE && r < offsets.length - 1; r++) {
      storeNext();
      work += 1 + lineup.length;
    }
    await workspace.task.pace();
    if (batches.isReady) await batches.flush(ids.length, registry.size);
  }
  const { shortRankings, repeatedEntrants } = store;
  return {
    pairs: await batches.finish({ items: range(ids.length), clusters: range(registry.size) }),
    rankings: store.rankings({ cluster: cluster !== undefined, time: time !== undefined }),
    repairs: { shortRankings, repeatedEntrants, emptyRows },
  };
}

/** Registers a column's cluster when it is first used, so that no unused one is counted. */
function clusterIndexer(registry: Registry, column?: ClusterColumn): (given: number) => number {
  const indexes = new Int32Array(column?.count() ?? 0).fill(-1);
  return (given) => {
    if (column && indexes[given] < 0) indexes[given] = registry.intern(column.labelOf(given));
    return indexes[given];
  };
}

/** Adds the rankings to the pairs. Copies the caller's typed arrays before it first waits. */
export function addRankings(
  columns: RankingColumns,
  input: ArraysInput,
  earlier: { items: Promise<Indexed>; pairs: Promise<Part> },
  workspace: Workspace,
): Promise<Part> {
  const { task } = workspace;
  return withConverted(Object.values(columns), input.borrow ?? false, task, async (converted) => {
    const entries = Object.keys(columns).map((field, k) => [field, converted[k]]);
    const arrays = Object.fromEntries(entries) as Fields<NumberArray>;
    const [{ ids }, pairs] = await Promise.all([earlier.items, earlier.pairs]);
    const known = await indexNames(pairs.clusterLabels, task);
    const registry = new Registry('clusters', LIMITS.clusters, known);
    const indexOf = clusterIndexer(registry, columns.cluster);
    const stored = await storeAll(arrays, input, ids, { registry, indexOf }, workspace);

    const order = await registry.sorted('among', task);
    const items = range(ids.length);
    const twos = withContext(stored.pairs, pairs.graph.contextCount, workspace);
    const all = pairs.graph.first.length > 0 ? await workspace.merge(pairs.graph, twos) : twos;
    const records = await workspace.renumber(all, items, order.map);
    const numbering = { items, clusters: order.map };
    const emptyRows = (pairs.repairs.emptyRows ?? 0) + (stored.repairs.emptyRows ?? 0);
    return {
      graph: await withRankings(records, stored.rankings, numbering, workspace),
      clusterLabels: order.ids,
      repairs: { ...pairs.repairs, ...stored.repairs, emptyRows },
    };
  });
}
