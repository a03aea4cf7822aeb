/*
 * Lists the records by period, gives each item a node in every period in which it played, and
 * folds the records again between those nodes.
 */
import { LIMITS } from '../../../support/limits.js';
import { inSlices, type Control } from '../../../support/control.js';
import { CareRankError } from '../../../support/errors.js';
import { sortIndexes } from '../../../support/sort.js';
import type { Timeline, TimelineRequest } from '../../api/records.js';
import { fold } from './fold.js';
import { withEntries } from './rankings.js';

const NONE = 0xffffffff;
/** Records between two turns of the event loop, where periods are short. */
const RECORDS_PER_TURN = 4096;
/** The longest list that the built-in sort orders within a turn. */
const SORTED_AT_ONCE = 1 << 17;

function refusal(reason: string): CareRankError {
  return new CareRankError('LIMIT_EXCEEDED', `${reason} Use a coarser period.`);
}

function periodOf(request: TimelineRequest, time: number): number {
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

/** Each record's period, and the records in order of period. */
async function scheduleOf(
  request: TimelineRequest,
  control: Control,
): Promise<{ periods: Float64Array; order: Uint32Array }> {
  const { first, time } = request.graph;
  if (!time && first.length > 0) {
    throw new CareRankError('INVALID_REQUEST', 'Invalid engine request: the graph has no times.');
  }
  const periods = new Float64Array(first.length);
  const order = new Uint32Array(first.length);
  await inSlices(control, first.length, 16, (begin, end) => {
    for (let record = begin; time && record < end; record++) {
      periods[record] = periodOf(request, time[record]);
      order[record] = record;
      if (!Number.isSafeInteger(periods[record])) {
        throw refusal('The times span more than 2^53 periods.');
      }
    }
  });
  return { periods, order: await sortIndexes(order, (x, y) => periods[x] - periods[y], control) };
}

/** Grows a period at a time. */
class Nodes {
  readonly #item: Uint32Array;
  readonly #period: Float64Array;
  /** Each item's newest node. */
  readonly last: Uint32Array;
  count: number;

  constructor(itemCount: number, recordCount: number) {
    const most = Math.min(itemCount + 2 * recordCount, LIMITS.nodes);
    this.#item = new Uint32Array(most);
    this.#period = new Float64Array(most);
    this.last = new Uint32Array(itemCount).fill(NONE);
    this.count = itemCount;
  }

  add(item: number, period: number): void {
    if (this.last[item] === NONE) {
      this.last[item] = item;
      this.#period[item] = period;
      return;
    }
    if (this.count === LIMITS.nodes) {
      throw refusal(
        `The limit on scores, one for each item and period in which it played, is ${LIMITS.nodes}.`,
      );
    }
    this.#item[this.count] = item;
    this.#period[this.count] = period;
    this.last[item] = this.count;
    this.count++;
  }

  finish(): Omit<Timeline, 'graph'> {
    const { last, count } = this;
    for (let item = 0; item < last.length; item++) this.#item[item] = item;
    return { item: this.#item.slice(0, count), period: this.#period.slice(0, count) };
  }
}

/** An entry of a ranking stands as a row of its item against itself, which `fold` passes over. */
export async function timeline(given: TimelineRequest, control: Control): Promise<Timeline> {
  const request = { ...given, graph: await withEntries(given.graph, control) };
  const { itemCount, first, second, total, wins, squares } = request.graph;
  const size = first.length;
  const { periods, order } = await scheduleOf(request, control);
  const nodes = new Nodes(itemCount, size);
  const a = new Uint32Array(size);
  const b = new Uint32Array(size);
  const counts = new Float64Array(3 * size);
  const listedIn = new Float64Array(itemCount).fill(NaN);
  const players = new Uint32Array(itemCount);

  for (let begin = 0, end = 0; begin < size; begin = end) {
    const period = periods[order[begin]];
    let playerCount = 0;
    const list = (item: number): void => {
      if (listedIn[item] !== period) players[playerCount++] = item;
      listedIn[item] = period;
    };
    for (; end < size && periods[order[end]] === period; end++) {
      list(first[order[end]]);
      list(second[order[end]]);
      if (end % RECORDS_PER_TURN === 0) await control.pace();
    }
    const listed = players.subarray(0, playerCount);
    const sorted =
      playerCount > SORTED_AT_ONCE
        ? await sortIndexes(listed, (x, y) => x - y, control)
        : listed.sort();
    for (const item of sorted) nodes.add(item, period);
    for (let k = begin; k < end; k++) {
      const record = order[k];
      a[record] = nodes.last[first[record]];
      b[record] = nodes.last[second[record]];
      if (k % RECORDS_PER_TURN === 0) await control.pace();
    }
  }

  await inSlices(control, size, 6, (begin, end) => {
    for (let record = begin; record < end; record++) {
      counts[3 * record] = total[record];
      counts[3 * record + 1] = wins[record];
      counts[3 * record + 2] = squares[record];
    }
  });
  const { clusterCount, contextCount, weight, cluster, context } = request.graph;
  const { rankings } = given.graph;
  // Copies, since a timeline is freed on its own.
  const moved = rankings && {
    offsets: rankings.offsets.slice(),
    items: a.slice(given.graph.first.length),
    places: rankings.places.slice(),
    count: rankings.count.slice(),
    ...(rankings.weight && { weight: rankings.weight.slice() }),
    ...(rankings.cluster && { cluster: rankings.cluster.slice() }),
  };
  const columns = { a, b, counts, weight, cluster, context };
  const graph = await fold(
    { itemCount: nodes.count, clusterCount, contextCount, ...columns },
    control,
  );
  return { graph: moved ? { ...graph, rankings: moved } : graph, ...nodes.finish() };
}
