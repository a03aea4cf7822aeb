/* Who meets whom in a simulation. */
import { firstAbove } from '../engine/matrix.js';
import { forEachIndex, inSlices, type Control } from '../support/control.js';
import { positionsIn, range, sortIndexes } from '../support/sort.js';
import type { Random } from './random.js';

export const GRAPHS = ['uniform', 'zipf', 'matchmaking'] as const;
export type GraphKind = (typeof GRAPHS)[number];

const ZIPF_EXPONENT = 0.9;
const MATCHMAKING_REACH = 0.01;

export interface Sides {
  a: Uint32Array;
  b: Uint32Array;
}

/** Picks side a, or given that a side b for it, which may be the same item or out of range. */
type Picker = (first?: number) => number | undefined;

function zipfPicker(itemCount: number, random: Random): Picker {
  const cumulative = new Float64Array(itemCount);
  for (let item = 0; item < itemCount; item++)
    cumulative[item] = (cumulative[item - 1] ?? 0) + (item + 1) ** -ZIPF_EXPONENT;
  return () =>
    firstAbove(cumulative, 0, itemCount - 1, random.uniform() * cumulative[itemCount - 1]);
}

async function matchmaker(scores: Float64Array, random: Random, control: Control): Promise<Picker> {
  const n = scores.length;
  const order = await sortIndexes(range(n), (a, b) => scores[a] - scores[b], control);
  const place = positionsIn(order, n);
  const reach = Math.ceil(MATCHMAKING_REACH * n);
  return (first) =>
    first === undefined
      ? random.below(n)
      : order[place[first] - reach + random.below(2 * reach + 1)];
}

export async function drawPairs(
  kind: GraphKind,
  count: number,
  scores: Float64Array,
  random: Random,
  control: Control,
): Promise<Sides> {
  let pick: Picker = () => random.below(scores.length);
  if (kind === 'zipf') pick = zipfPicker(scores.length, random);
  if (kind === 'matchmaking') pick = await matchmaker(scores, random, control);
  const [a, b] = [new Uint32Array(count), new Uint32Array(count)];
  await inSlices(control, count, 100, (begin, end) => {
    for (let row = begin; row < end; row++) {
      const first = pick() as number;
      let second = pick(first);
      while (second === undefined || second === first) second = pick(first);
      a[row] = first;
      b[row] = second;
    }
    control.progress(end, 2 * count);
  });
  return { a, b };
}

/** Each pair meets `repeats` times with the given chance, and otherwise never. */
export async function drawEdges(
  itemCount: number,
  chance: number,
  repeats: number,
  random: Random,
  control: Control,
): Promise<Sides> {
  // The gaps between chosen pairs are geometric, so the work follows the pairs that meet.
  const gap = (): number => 1 + Math.floor(Math.log(random.uniform()) / Math.log1p(-chance));
  const opponents: Uint32Array[] = [];
  await forEachIndex(control, itemCount, 100 + 50 * chance * itemCount, (item) => {
    const own: number[] = [];
    for (let other = item + gap(); other < itemCount; other += gap()) own.push(other);
    opponents.push(Uint32Array.from(own));
  });
  const count = repeats * opponents.reduce((sum, own) => sum + own.length, 0);
  const [a, b] = [new Uint32Array(count), new Uint32Array(count)];
  let row = 0;
  await forEachIndex(control, itemCount, 100 + (50 * count) / itemCount, (item) => {
    a.fill(item, row, row + repeats * opponents[item].length);
    for (const other of opponents[item]) {
      b.fill(other, row, row + repeats);
      row += repeats;
    }
  });
  return { a, b };
}
