import { inSlices, type Control } from '../../../support/control.js';
import { sortIndexes } from '../../../support/sort.js';
import type { NumberArray } from '../../engine.js';
import { BLOCK_COUNT, comesFirst, RUN_BITS, TILE_COUNT, tileOf, type Graph } from '../../graph.js';
import { allocateGraph, shapeOf } from '../../records.js';
import { toOffsets } from '../../sparse.js';

/** Checked rows. A row's result is in `counts` (N, S, Q) if that is present. */
export interface Unfolded extends Omit<Graph, 'first' | 'second' | 'total' | 'wins' | 'squares'> {
  a: Uint32Array;
  b: Uint32Array;
  counts?: Float64Array;
  outcome?: Float64Array;
  count?: Float64Array;
}

/* An entry is three words: first, second, and 2·row plus 1 if the sides were swapped. */
const WORDS = 3;
const LONG_RUN = 4096;

function placeInBlock(item: number): number {
  return (((item >>> RUN_BITS) / BLOCK_COUNT) << RUN_BITS) | (item & ((1 << RUN_BITS) - 1));
}

async function dealToTiles(rows: Unfolded, control: Control): Promise<Uint32Array[]> {
  const { a, b, count, weight } = rows;
  const routes = new Uint8Array(a.length);
  const cursors = new Uint32Array(TILE_COUNT + 1);
  await inSlices(control, a.length, 8, (begin, end) => {
    for (let row = begin; row < end; row++) {
      const skipped = a[row] === b[row] || count?.[row] === 0 || weight?.[row] === 0;
      const kept = comesFirst(a[row], b[row]);
      const tile = skipped ? TILE_COUNT : kept ? tileOf(a[row], b[row]) : tileOf(b[row], a[row]);
      routes[row] = 2 * tile + (kept ? 0 : 1);
      cursors[tile]++;
    }
  });
  toOffsets(cursors);
  const offsets = cursors.slice();
  const entries = new Uint32Array(a.length * WORDS);
  await inSlices(control, a.length, 8, (begin, end) => {
    for (let row = begin; row < end; row++) {
      const swapped = routes[row] & 1;
      const at = cursors[routes[row] >>> 1]++ * WORDS;
      entries[at + swapped] = a[row];
      entries[at + 1 - swapped] = b[row];
      entries[at + 2] = 2 * row + swapped;
    }
  });
  return Array.from({ length: TILE_COUNT }, (_, tile) =>
    entries.subarray(offsets[tile] * WORDS, offsets[tile + 1] * WORDS),
  ).filter((tile) => tile.length > 0);
}

/** A stable counting sort by the item in word `side`. */
async function sortBySide(
  source: Uint32Array,
  target: Uint32Array,
  side: number,
  cursors: Uint32Array,
  control: Control,
): Promise<void> {
  cursors.fill(0);
  await inSlices(control, source.length / WORDS, 2, (begin, end) => {
    for (let k = begin; k < end; k++) cursors[placeInBlock(source[k * WORDS + side])]++;
  });
  toOffsets(cursors);
  await inSlices(control, source.length / WORDS, 4, (begin, end) => {
    for (let from = begin * WORDS; from < end * WORDS; from += WORDS) {
      const to = cursors[placeInBlock(source[from + side])]++ * WORDS;
      target[to] = source[from];
      target[to + 1] = source[from + 1];
      target[to + 2] = source[from + 2];
    }
  });
}

function contextOf({ context, contextCount }: Unfolded, tag: number, column: number): number {
  const value = context ? context[(tag >>> 1) * contextCount + column] : 0;
  return (tag & 1 ? -value : value) + 0; // Adding 0 turns −0 into 0.
}

function compareKeys(rows: Unfolded, x: number, y: number): number {
  const { cluster, weight, time } = rows;
  let order = cluster ? cluster[x >>> 1] - cluster[y >>> 1] : 0;
  if (order === 0 && weight) order = weight[x >>> 1] - weight[y >>> 1];
  if (order === 0 && time) order = time[x >>> 1] - time[y >>> 1];
  for (let k = 0; order === 0 && k < rows.contextCount; k++) {
    order = contextOf(rows, x, k) - contextOf(rows, y, k);
  }
  return order;
}

function samePair(tile: Uint32Array, x: number, y: number): boolean {
  return tile[x] === tile[y] && tile[x + 1] === tile[y + 1];
}

async function sortWithinPairs(rows: Unfolded, tile: Uint32Array, control: Control): Promise<void> {
  const compare = (x: number, y: number): number => compareKeys(rows, x, y);
  for (let begin = 0, end = 0, sorted = 0; begin < tile.length; begin = end) {
    while (end < tile.length && samePair(tile, begin, end)) end += WORDS;
    if (end - begin === WORDS) continue;
    let tags: Uint32Array = new Uint32Array((end - begin) / WORDS);
    for (let k = 0; k < tags.length; k++) tags[k] = tile[begin + k * WORDS + 2];
    tags = tags.length > LONG_RUN ? await sortIndexes(tags, compare, control) : tags.sort(compare);
    for (let k = 0; k < tags.length; k++) tile[begin + k * WORDS + 2] = tags[k];
    sorted += tags.length;
    if (sorted < LONG_RUN) continue;
    sorted = 0;
    await control.pace();
  }
}

function addCounts(rows: Unfolded, tag: number, graph: Graph, record: number): void {
  const { counts, outcome } = rows;
  const row = tag >>> 1;
  if (counts) {
    const total = counts[3 * row];
    const wins = counts[3 * row + 1];
    const squares = counts[3 * row + 2];
    graph.total[record] += total;
    graph.wins[record] += tag & 1 ? total - wins : wins;
    graph.squares[record] += tag & 1 ? total - 2 * wins + squares : squares;
    return;
  }
  const own = outcome ? outcome[row] : 1;
  const y = (tag & 1) + (1 - 2 * (tag & 1)) * own;
  const count = rows.count ? rows.count[row] : 1;
  graph.total[record] += count;
  graph.wins[record] += count * y;
  graph.squares[record] += count * y * y;
}

/** Cuts the columns to `size` records, with the counts in single precision where that is exact. */
async function trim(graph: Graph, size: number, control: Control): Promise<Graph> {
  let wide = false;
  await inSlices(control, size, 4, (begin, end) => {
    for (const column of [graph.total, graph.wins, graph.squares]) {
      for (let k = begin; k < end; k++) wide ||= Math.fround(column[k]) !== column[k];
    }
  });
  const trimmed = allocateGraph({ ...shapeOf(graph), wide }, size);
  for (const [name, column] of Object.entries(trimmed) as [string, NumberArray | number][]) {
    if (typeof column === 'number') continue;
    const whole = Reflect.get(graph, name) as NumberArray;
    await inSlices(control, column.length, 1, (begin, end) => {
      column.set(whole.subarray(begin, end), begin);
    });
  }
  return trimmed;
}

export async function fold(given: Unfolded, control: Control): Promise<Graph> {
  const tiles = await dealToTiles(given, control);
  const weighted = given.weight?.some((weight) => weight !== 1 && weight !== 0) ?? false;
  const rows = weighted ? given : { ...given, weight: undefined };
  const q = rows.contextCount;
  const timed = rows.time !== undefined && rows.time.length > 0;
  const hasKeys = weighted || timed || rows.clusterCount > 0 || q > 0;

  const spare = new Uint32Array(Math.max(0, ...tiles.map((tile) => tile.length)));
  const cursors = new Uint32Array(placeInBlock(rows.itemCount) + (1 << RUN_BITS));
  const room = hasKeys ? Infinity : (rows.itemCount * (rows.itemCount - 1)) / 2;
  const graph = allocateGraph(
    { ...rows, weighted, timed, wide: true },
    Math.min(room, rows.a.length),
  );
  let record = -1;
  for (const tile of tiles) {
    await sortBySide(tile, spare, 1, cursors, control);
    await sortBySide(spare.subarray(0, tile.length), tile, 0, cursors, control);
    if (hasKeys) await sortWithinPairs(rows, tile, control);
    await inSlices(control, tile.length / WORDS, 20 + 4 * q, (begin, end) => {
      for (let at = begin * WORDS; at < end * WORDS; at += WORDS) {
        const tag = tile[at + 2];
        const repeats =
          at > 0 &&
          samePair(tile, at, at - WORDS) &&
          !(hasKeys && compareKeys(rows, tag, tile[at - 1]));
        if (!repeats) {
          record++;
          graph.first[record] = tile[at];
          graph.second[record] = tile[at + 1];
          if (graph.weight && rows.weight) graph.weight[record] = rows.weight[tag >>> 1];
          if (graph.cluster && rows.cluster) graph.cluster[record] = rows.cluster[tag >>> 1];
          if (graph.time && rows.time) graph.time[record] = rows.time[tag >>> 1] + 0; // Never −0.
          for (let k = 0; graph.context && k < q; k++) {
            graph.context[record * q + k] = contextOf(rows, tag, k);
          }
        }
        addCounts(rows, tag, graph, record);
      }
    });
  }
  return trim(graph, record + 1, control);
}
