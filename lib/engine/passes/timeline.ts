/*
 * Lists the rows by period, gives each item a node in every period in which it played, and folds
 * the records again between those nodes. A row is a record, or an entry of a ranking.
 */
import { forEachIndex, inSlices, type Control } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { range } from '../../support/sort.js';
import { releaseArrays } from '../addon.js';
import type { Graph } from '../graph.js';
import { unfilled } from '../private-arrays.js';
import type { Task } from '../task.js';
import { firstAbove } from '../matrix.js';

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

interface Schedule {
  /** In increasing order, with where each one's rows end. */
  periods: { period: number; end: number }[];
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
  return firstAbove(request.starts, 0, request.starts.length, time) - 1;
}

/** A stable counting sort. */
async function scheduleOf(
  rowCount: number,
  periodAt: (row: number) => number,
  control: Control,
): Promise<Schedule> {
  // Until the rows are placed, this has the number of each one's period, in order of appearance.
  const places = unfilled(Uint32Array, rowCount);
  const numbers = new Map<number, number>();
  const cursors: number[] = [];
  await inSlices(control, rowCount, 16, (begin, end) => {
    for (let row = begin; row < end; row++) {
      const period = periodAt(row);
      places[row] = numbers.get(period) ?? numbers.size;
      if (places[row] === cursors.length) {
        if (!Number.isSafeInteger(period)) throw refusal('The times span more than 2^53 periods.');
        if (numbers.size === MOST_PERIODS) throw refusal('Results fall in more than 2^24 periods.');
        numbers.set(period, numbers.size);
        cursors.push(0);
      }
      cursors[places[row]]++;
    }
  });
  let placed = 0;
  const periods = Array.from(Float64Array.from(numbers.keys()).sort(), (period) => {
    const number = numbers.get(period) as number;
    placed += cursors[number];
    cursors[number] = placed - cursors[number];
    return { period, end: placed };
  });
  await inSlices(control, rowCount, 4, (begin, end) => {
    for (let row = begin; row < end; row++) places[row] = cursors[places[row]]++;
  });
  return { periods, places };
}

export async function inOrderOfPeriod(
  period: Float64Array,
  control: Control,
): Promise<Uint32Array> {
  const { places } = await scheduleOf(period.length, (node) => period[node], control);
  const order = new Uint32Array(places.length);
  await forEachIndex(control, places.length, 8, (node) => {
    order[places[node]] = node;
  });
  return order;
}

/** Puts nodes in the place of the items in `sides`, which has two for each row. */
async function makeNodes(
  itemCount: number,
  { periods }: Schedule,
  sides: Uint32Array,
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
  for (const { period, end: rowsEnd } of periods) {
    const to = 2 * rowsEnd;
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
  const { first, second } = records;
  const size = first.length;
  const items = rankings?.items ?? new Uint32Array(0);
  let ranking = 0;
  // The rows are asked for in order.
  const timeOf = (row: number): number => {
    if (row < size || !rankings) return time?.[row] ?? 0;
    if (row - size === rankings.offsets[ranking + 1]) ranking++;
    return rankings.time?.[ranking] ?? 0;
  };
  const rowCount = size + items.length;
  const schedule = await scheduleOf(rowCount, (row) => periodOf(request, timeOf(row)), task);
  const { places } = schedule;
  const sides = unfilled(Uint32Array, 2 * rowCount);
  await inSlices(task, rowCount, 8, (begin, end) => {
    for (let row = begin; row < end; row++) {
      sides[2 * places[row]] = row < size ? first[row] : items[row - size];
      sides[2 * places[row] + 1] = row < size ? second[row] : items[row - size];
    }
  });
  const nodes = await makeNodes(records.itemCount, schedule, sides, task);
  // The first sides' nodes overwrite the places.
  const [a, b] = [places, unfilled(Uint32Array, size)];
  await inSlices(task, a.length, 8, (begin, end) => {
    for (let row = begin; row < end; row++) {
      if (row < size) b[row] = sides[2 * a[row] + 1];
      a[row] = sides[2 * a[row]];
    }
  });
  releaseArrays([sides]);
  const count = nodes.item.length;
  const between = { first: a.subarray(0, size), second: b, itemCount: count };
  const graph = await task.engine.refold(
    { graphs: [{ ...records, ...between }], itemCount: count, clusterCount: records.clusterCount },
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
