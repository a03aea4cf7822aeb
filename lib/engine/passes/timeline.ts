/*
 * Lists the rows by period, gives each item a node in every period in which it played, and folds
 * the records again between those nodes. A row is a record, or an entry of a ranking.
 */
import { inSlices, type Control } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { range } from '../../support/sort.js';
import { releaseArrays } from '../addon.js';
import type { Graph } from '../graph.js';
import { toOffsets } from '../js/records/fold.js';
import { unfilled } from '../private-arrays.js';
import { forEachRanking } from '../rankings.js';
import type { Task } from '../task.js';

/**
 * The graph has times. A record's period is floor((time − origin) / width), or the index of the
 * last of the increasing `starts` at or before its time, which is −1 if there is none.
 */
export type TimelineRequest =
  { graph: Graph; origin: number; width: number } | { graph: Graph; starts: Float64Array };

/**
 * A node is an item in a period in which it played. Node i, below the number of items n, is the
 * first of item i. The later nodes follow, by period and then by item.
 */
export interface Timeline {
  /** Between nodes, and without times. */
  graph: Graph;
  /** For each node. An item that was never compared has one node, in period 0. */
  item: Uint32Array;
  period: Float64Array;
}

interface Rows {
  a: Uint32Array;
  b: Uint32Array;
  periods: Float64Array;
}

const NONE = 0xffffffff;
/** The days of 179 years are sorted in one pass. */
const RADIX = 2 ** 16;
const ROWS_PER_TURN = 4096;
/** Once one item in this many plays in a period, a scan of all items is quicker than a sort. */
const SCAN_RATIO = 32;

function refusal(reason: string): CareRankError {
  return new CareRankError('LIMIT_EXCEEDED', `${reason} Use a coarser period.`);
}

function periodOf(request: TimelineRequest, time: number): number {
  // Adding 0 turns −0 into 0.
  if (!('starts' in request)) return Math.floor((time - request.origin) / request.width) + 0;
  let low = 0;
  let high = request.starts.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (request.starts[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

async function rowsOf(request: TimelineRequest, control: Control): Promise<Rows> {
  const { first, second, time, rankings } = request.graph;
  const size = first.length + (rankings?.items.length ?? 0);
  const [a, b] = [unfilled(Uint32Array, size), unfilled(Uint32Array, size)];
  const periods = unfilled(Float64Array, size);
  await inSlices(control, first.length, 16, (begin, end) => {
    a.set(first.subarray(begin, end), begin);
    b.set(second.subarray(begin, end), begin);
    for (let row = begin; row < end; row++) periods[row] = periodOf(request, time?.[row] ?? 0);
  });
  if (!rankings) return { a, b, periods };
  const { offsets, items } = rankings;
  await forEachRanking(rankings, 8, control, (ranking) => {
    const period = periodOf(request, rankings.time?.[ranking] ?? 0);
    for (let entry = offsets[ranking]; entry < offsets[ranking + 1]; entry++) {
      a[first.length + entry] = items[entry];
      b[first.length + entry] = items[entry];
      periods[first.length + entry] = period;
    }
  });
  return { a, b, periods };
}

/** The indexes in order of period, by a stable radix sort. */
export async function inOrderOfPeriod(
  periods: Float64Array,
  control: Control,
): Promise<Uint32Array> {
  let least = Infinity;
  let most = -Infinity;
  await inSlices(control, periods.length, 2, (begin, end) => {
    for (let index = begin; index < end; index++) {
      if (periods[index] < least) least = periods[index];
      if (periods[index] > most) most = periods[index];
    }
  });
  if (periods.length > 0 && ![least, most, most - least].every(Number.isSafeInteger)) {
    throw refusal('The times span more than 2^53 periods.');
  }
  let order: Uint32Array | undefined;
  for (let unit = 1; !order || unit <= most - least; unit *= RADIX) {
    const earlier = order;
    const sorted = unfilled(Uint32Array, periods.length);
    const digitOf = (index: number): number => ((periods[index] - least) / unit) & (RADIX - 1);
    const cursors = new Uint32Array(Math.min(RADIX, Math.max(0, most - least + 1)));
    await inSlices(control, periods.length, 4, (begin, end) => {
      for (let index = begin; index < end; index++) cursors[digitOf(index)]++;
    });
    toOffsets(cursors);
    await inSlices(control, periods.length, 8, (begin, end) => {
      for (let k = begin; k < end; k++) {
        const index = earlier ? earlier[k] : k;
        sorted[cursors[digitOf(index)]++] = index;
      }
    });
    order = sorted;
  }
  return order;
}

/** Grows a period at a time. */
class Nodes {
  readonly item: Uint32Array;
  readonly period: Float64Array;
  /** Each item's newest node. */
  readonly last: Uint32Array;
  count: number;

  constructor(itemCount: number, rowCount: number) {
    // Pages that are reserved but never written cost nothing.
    const most = Math.min(itemCount + 2 * rowCount, LIMITS.nodes);
    this.item = new Uint32Array(most);
    this.item.set(range(itemCount));
    this.period = new Float64Array(most);
    this.last = new Uint32Array(itemCount).fill(NONE);
    this.count = itemCount;
  }

  add(item: number, period: number): void {
    const node = this.last[item] === NONE ? item : this.count++;
    if (node === LIMITS.nodes) {
      throw refusal(
        `The limit on scores, one for each item and period in which it played, is ${LIMITS.nodes}.`,
      );
    }
    this.item[node] = item;
    this.period[node] = period;
    this.last[item] = node;
  }
}

/** Puts nodes in the place of the rows' items. */
async function makeNodes(
  itemCount: number,
  { a, b, periods }: Rows,
  control: Control,
): Promise<Nodes> {
  const order = await inOrderOfPeriod(periods, control);
  const nodes = new Nodes(itemCount, order.length);
  const isListed = new Uint8Array(itemCount);
  const players = new Uint32Array(itemCount);
  let playerCount = 0;
  const list = (item: number): void => {
    if (!isListed[item]) players[playerCount++] = item;
    isListed[item] = 1;
  };
  const sortPlayers = (): void => {
    if (playerCount * SCAN_RATIO < itemCount) return void players.subarray(0, playerCount).sort();
    for (let item = 0, k = 0; k < playerCount; item++) {
      players[k] = item;
      k += isListed[item];
    }
  };

  let end = 0;
  for (let begin = 0; begin < order.length; begin = end) {
    const period = periods[order[begin]];
    playerCount = 0;
    for (; end < order.length && periods[order[end]] === period; end++) {
      list(a[order[end]]);
      list(b[order[end]]);
      if (end % ROWS_PER_TURN === 0) await control.pace();
    }
    sortPlayers();
    for (let k = 0; k < playerCount; k++) {
      nodes.add(players[k], period);
      isListed[players[k]] = 0;
    }
    for (let k = begin; k < end; k++) {
      a[order[k]] = nodes.last[a[order[k]]];
      b[order[k]] = nodes.last[b[order[k]]];
      if (k % ROWS_PER_TURN === 0) await control.pace();
    }
  }
  releaseArrays([order, periods]);
  return nodes;
}

export async function makeTimeline(request: TimelineRequest, task: Task): Promise<Timeline> {
  const { rankings, time, ...records } = request.graph;
  const size = records.first.length;
  const { a, b, periods } = await rowsOf(request, task);
  const { item, period, count } = await makeNodes(records.itemCount, { a, b, periods }, task);
  const between = { first: a.subarray(0, size), second: b.subarray(0, size), itemCount: count };
  const graph = await task.engine.relabel(
    { graph: { ...records, ...between }, itemCount: count, clusterCount: records.clusterCount },
    task,
  );
  if (rankings) {
    // Copies, since a timeline is freed on its own.
    graph.rankings = {
      offsets: rankings.offsets.slice(),
      items: a.slice(size),
      places: rankings.places.slice(),
      count: rankings.count.slice(),
      ...(rankings.weight && { weight: rankings.weight.slice() }),
      ...(rankings.cluster && { cluster: rankings.cluster.slice() }),
    };
  }
  const nodes = { item: item.slice(0, count), period: period.slice(0, count) };
  releaseArrays([a, b, item, period]);
  return { graph, ...nodes };
}
