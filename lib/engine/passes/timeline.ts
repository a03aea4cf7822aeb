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

/** The rows in order of period. */
interface Schedule {
  /** In increasing order, with where each one's sides end. */
  periods: { period: number; end: number }[];
  /** Two for each row: its items, which become nodes. */
  sides: Uint32Array;
  /** Each row's place in that order. */
  places: Uint32Array;
}

const NONE = 0xffffffff;
/** A Map holds no more. */
const MOST_PERIODS = 2 ** 24;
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

/** A counting sort. */
async function scheduleOf(request: TimelineRequest, control: Control): Promise<Schedule> {
  const { first, second, time, rankings } = request.graph;
  const size = first.length;
  // Until the rows are placed, this has the number of each one's period, in order of appearance.
  const places = unfilled(Uint32Array, size + (rankings?.items.length ?? 0));
  const numbers = new Map<number, number>();
  const cursors: number[] = [];
  const numberOf = (time: number, rows: number): number => {
    const period = periodOf(request, time);
    const number = numbers.get(period) ?? numbers.size;
    if (number === cursors.length) {
      if (!Number.isSafeInteger(period)) throw refusal('The times span more than 2^53 periods.');
      if (number === MOST_PERIODS) throw refusal('Results fall in more than 2^24 periods.');
      numbers.set(period, number);
      cursors.push(0);
    }
    cursors[number] += 2 * rows;
    return number;
  };
  await inSlices(control, size, 16, (begin, end) => {
    for (let row = begin; row < end; row++) places[row] = numberOf(time?.[row] ?? 0, 1);
  });
  if (rankings) {
    await forEachRanking(rankings, 8, control, (ranking) => {
      const begin = size + rankings.offsets[ranking];
      const end = size + rankings.offsets[ranking + 1];
      places.fill(numberOf(rankings.time?.[ranking] ?? 0, end - begin), begin, end);
    });
  }

  let sideCount = 0;
  const periods = Array.from(Float64Array.from(numbers.keys()).sort(), (period) => {
    const number = numbers.get(period) as number;
    const begin = sideCount;
    sideCount += cursors[number];
    cursors[number] = begin;
    return { period, end: sideCount };
  });
  const sides = unfilled(Uint32Array, sideCount);
  const items = rankings?.items ?? first;
  await inSlices(control, places.length, 8, (begin, end) => {
    for (let row = begin; row < end; row++) {
      const at = cursors[places[row]];
      cursors[places[row]] += 2;
      places[row] = at / 2;
      sides[at] = row < size ? first[row] : items[row - size];
      sides[at + 1] = row < size ? second[row] : items[row - size];
    }
  });
  return { periods, sides, places };
}

/** Puts nodes in the place of the items in `sides`, a period at a time. */
async function makeNodes(
  itemCount: number,
  { periods, sides }: Schedule,
  control: Control,
): Promise<Omit<Timeline, 'graph'>> {
  // Pages that are reserved but never written cost nothing.
  const most = Math.min(itemCount + sides.length, itemCount * (periods.length + 1), LIMITS.nodes);
  const itemOf = unfilled(Uint32Array, most);
  itemOf.set(range(itemCount));
  const periodAt = unfilled(Float64Array, most).fill(0, 0, itemCount);
  let count = itemCount;
  const newest = new Uint32Array(itemCount).fill(NONE);
  const isListed = new Uint8Array(itemCount);
  const players = new Uint32Array(itemCount + 1);
  let playerCount = 0;

  const list = (begin: number, end: number): void => {
    // Without a branch, which would be a coin toss.
    for (let k = begin; k < end; k++) {
      players[playerCount] = sides[k];
      playerCount += 1 - isListed[sides[k]];
      isListed[sides[k]] = 1;
    }
  };
  const sortPlayers = (): void => {
    if (playerCount * SCAN_RATIO < itemCount) return void players.subarray(0, playerCount).sort();
    for (let item = 0, k = 0; k < playerCount; item++) {
      players[k] = item;
      k += isListed[item];
    }
  };
  const addNodes = (period: number): void => {
    for (let k = 0; k < playerCount; k++) {
      const item = players[k];
      const node = newest[item] === NONE ? item : count++;
      if (node === LIMITS.nodes) {
        throw refusal(
          `The limit on scores, one for each item and period in which it played, is ${LIMITS.nodes}.`,
        );
      }
      itemOf[node] = item;
      periodAt[node] = period;
      newest[item] = node;
      isListed[item] = 0;
    }
  };

  let from = 0;
  for (const { period, end: to } of periods) {
    playerCount = 0;
    await inSlices(control, to - from, 4, (begin, end) => list(from + begin, from + end));
    sortPlayers();
    addNodes(period);
    await inSlices(control, to - from, 4, (begin, end) => {
      for (let k = from + begin; k < from + end; k++) sides[k] = newest[sides[k]];
    });
    from = to;
  }
  return { item: itemOf.subarray(0, count), period: periodAt.subarray(0, count) };
}

export async function makeTimeline(request: TimelineRequest, task: Task): Promise<Timeline> {
  const { rankings, time, ...records } = request.graph;
  const size = records.first.length;
  const schedule = await scheduleOf(request, task);
  const nodes = await makeNodes(records.itemCount, schedule, task);
  const { sides, places: a } = schedule;
  const b = unfilled(Uint32Array, size);
  await inSlices(task, a.length, 8, (begin, end) => {
    for (let row = begin; row < end; row++) {
      if (row < size) b[row] = sides[2 * a[row] + 1];
      a[row] = sides[2 * a[row]];
    }
  });
  releaseArrays([sides]);
  const count = nodes.item.length;
  const between = { first: a.subarray(0, size), second: b, itemCount: count };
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
  releaseArrays([a, b]);
  return { graph, ...nodes };
}
