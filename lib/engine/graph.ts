/** Single precision where that is exact for the whole graph, as it is for ordinary counts. */
export type Counts = Float32Array | Float64Array;

/** The place of an entrant that is behind every placed one, in no known order. */
export const UNPLACED = 0xffffffff;

/** Rankings of three or more entrants (those of two are stored as pairs), in the order given. Never empty. */
export interface Rankings {
  /** Ranking r has the entries [offsets[r], offsets[r + 1]). */
  offsets: Uint32Array;
  /** Best first, and distinct within a ranking. */
  items: Uint32Array;
  /** Per entry: non-decreasing from 0. Equal places tie, and UNPLACED is last. At least one is placed. */
  places: Uint32Array;
  /** Per ranking: a whole number ≥ 1. */
  count: Float64Array;
  /** Per ranking. Absent where every weight is 1. */
  weight?: Float64Array;
  /** Per ranking; present exactly when the graph's clusters are. */
  cluster?: Uint32Array;
  /** Per ranking; present exactly when the graph's times are. */
  time?: Float64Array;
}

/**
 * Comparisons folded into records: one per pair, or, where there are clusters, weights, times or
 * context, one per pair and distinct value of those. Columns are parallel, and results and context
 * are seen from `first`. No record is empty.
 *
 * Records are in one canonical order, whatever the order of the rows: by tile, first, second,
 * cluster, weight, time, then context column by column. The arrays never reach a user, and
 * nothing writes to them, so jobs on other threads read them in place.
 */
export interface Graph {
  itemCount: number;
  first: Uint32Array;
  second: Uint32Array;
  /** N = Σ count. The three count columns have one type. */
  total: Counts;
  /** S = Σ count·y. */
  wins: Counts;
  /** Q = Σ count·y². */
  squares: Counts;
  /** Absent where every weight is 1. The counts are not multiplied by it. */
  weight?: Float64Array;
  /** Present exactly when `clusterCount` is positive. */
  cluster?: Uint32Array;
  clusterCount: number;
  /** Absent where the rows had no times. Finite, and never −0. */
  time?: Float64Array;
  /** Row-major, records × `contextCount`; present exactly when that is positive. Never −0. */
  context?: Float64Array;
  contextCount: number;
  /** With these, there may be no records at all. A ranking has no context. */
  rankings?: Rankings;
}

/*
 * Items are dealt to 15 blocks in runs of 16, and a tile holds the records between two blocks.
 * The 8 tiles of a round share no block, so threads work on them without locks and each item's
 * sum is still taken in one fixed order. A tile's items also fit in cache.
 * native/core/api/graph.h states the same layout.
 */
export const BLOCK_COUNT = 15;
export const RUN_BITS = 4;
const TILES_PER_ROUND = 8;
export const TILE_COUNT = BLOCK_COUNT * TILES_PER_ROUND;

function blockOf(item: number): number {
  return (item >>> RUN_BITS) % BLOCK_COUNT;
}

function blockDistance(from: number, to: number): number {
  return (blockOf(to) + BLOCK_COUNT - blockOf(from)) % BLOCK_COUNT;
}

/** Whether `a` is `first` in the record of two different items. */
export function comesFirst(a: number, b: number): boolean {
  const distance = blockDistance(a, b);
  return distance === 0 ? a < b : distance < TILES_PER_ROUND;
}

/** The canonical order of two records of one pair: negative, zero or positive. */
export function orderWithinPair(graph: Graph, x: number, y: number): number {
  const { cluster, weight, time, context, contextCount: q } = graph;
  let order = cluster ? cluster[x] - cluster[y] : 0;
  if (order === 0 && weight) order = weight[x] - weight[y];
  if (order === 0 && time) order = time[x] - time[y];
  for (let k = 0; order === 0 && context && k < q; k++) {
    order = context[x * q + k] - context[y * q + k];
  }
  return order;
}

export function tileOf(first: number, second: number): number {
  const round = (blockOf(first) + blockOf(second)) % BLOCK_COUNT;
  return round * TILES_PER_ROUND + blockDistance(first, second);
}
