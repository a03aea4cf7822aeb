/* Picks the comparisons that would most cut the variance of the scores that matter. */
import FlatQueue from 'flatqueue';
import { attenuationOf } from '../../engine/engine.js';
import type { Task } from '../../engine/task.js';
import { NORMAL } from '../../inference/distributions.js';
import { hash, hashSeed, PURPOSE, toUnit } from '../../support/hash.js';
import { positionsIn, range, sortIndexes } from '../../support/sort.js';
import { UnionFind } from '../../support/union-find.js';

/** How many neighbours in score are tried on each side. Further ones tell little more. */
const REACH = 16;
/** Added to P·(1 − P), so that an item wrongly thought safe is looked at again in the end. */
const LEAST_WEIGHT = 0.002;
/** P·(1 − P) at its largest, which an item never compared is given. */
const FULL_WEIGHT = 0.25;

/** The items that may be paired. All arrays are by position among them. */
export interface Field {
  scores: Float64Array;
  variances: Float64Array;
  /** The connected component, or −1 for an item that was never compared. */
  group: Int32Array;
}

export interface Wishes {
  count: number;
  /** Aims at the best so many, rather than the whole ranking. */
  top?: number;
  /** A pair with the position −1 could not be picked anyway. */
  excluded: number[][];
  maxPerItem: number;
  seed: number;
}

/**
 * P·(1 − P)/v for each item's chance P of the top, whose edge lies between two of the scores.
 * An item's side of the edge is settled by the share of its variance that goes, not by the amount.
 */
function weightsFor(
  { scores, variances, group }: Field,
  order: Uint32Array,
  top = Infinity,
): Float64Array {
  if (top >= order.length) return scores.map(() => 1);
  const cut = (scores[order[top - 1]] + scores[order[top]]) / 2;
  return scores.map((score, m) => {
    const chance = NORMAL.tail((score - cut) / Math.sqrt(variances[m])) / 2;
    const doubt = group[m] < 0 ? FULL_WEIGHT : chance * (1 - chance);
    return (LEAST_WEIGHT + doubt) / variances[m];
  });
}

/** Keeps track of the variances as pairs are taken. `order` lists the positions from the best score down. */
function pickerFor(field: Field, { top, excluded, maxPerItem }: Wishes, order: Uint32Array) {
  const weights = weightsFor(field, order, top);
  const variances = field.variances.slice();
  const turns = new Uint32Array(order.length);
  const placeOf = positionsIn(order, order.length);
  const keyOf = (a: number, b: number): number => Math.min(a, b) * order.length + Math.max(a, b);
  const taken = new Set(excluded.map(([a, b]) => keyOf(a, b)));
  const pairs: [number, number][] = [];
  const stake = (m: number): number => weights[m] * variances[m] ** 2;
  /** What a game against its equal would tell about an item. */
  const need = (m: number): number => stake(m) / (4 + 2 * variances[m]);

  /** h/(1 + h·(v_a + v_b)): a game cuts each side's variance v by this times v². */
  function rateOf(a: number, b: number): number {
    const variance = variances[a] + variances[b];
    const margin = attenuationOf(variance) * (field.scores[a] - field.scores[b]);
    const information = 1 / (2 + 2 * Math.cosh(margin));
    return information / (1 + information * variance);
  }

  /** The best allowed partner near in score, or failing that the nearest; −1 if there is none. */
  function partnerFor(m: number, accepts: (other: number) => boolean): number {
    let best = -1;
    let bestGain = -1;
    if (turns[m] >= maxPerItem) return best;
    for (let distance = 1; distance < order.length && (distance <= REACH || best < 0); distance++) {
      for (const place of [placeOf[m] - distance, placeOf[m] + distance]) {
        if (place < 0 || place >= order.length) continue;
        const other = order[place];
        if (turns[other] >= maxPerItem || !accepts(other) || taken.has(keyOf(m, other))) continue;
        const gain = rateOf(m, other) * (stake(m) + stake(other));
        if (gain <= bestGain) continue;
        best = other;
        bestGain = gain;
      }
    }
    return best;
  }

  /** Takes an item and its partner, if it has one, whom it returns. */
  function pairUp(a: number, accepts: (other: number) => boolean = () => true): number {
    const b = partnerFor(a, accepts);
    if (b < 0) return b;
    const rate = rateOf(a, b);
    for (const m of [a, b]) {
      variances[m] -= rate * variances[m] ** 2;
      turns[m]++;
    }
    taken.add(keyOf(a, b));
    pairs.push([a, b]);
    return b;
  }
  return { pairs, need, pairUp };
}

type Picker = ReturnType<typeof pickerFor>;

/** Spends up to half of the batch on pairs from groups that have not met. */
async function linkGroups(picker: Picker, { group }: Field, { count }: Wishes, task: Task) {
  const neediest = new Map<number, number>();
  group.forEach((own, m) => {
    if (own >= 0 && picker.need(m) >= picker.need(neediest.get(own) ?? m)) neediest.set(own, m);
  });
  const linked = new UnionFind(group.reduce((size, own) => Math.max(size, own + 1), 0));
  const wanted = Math.min(neediest.size - 1, Math.ceil(count / 2));
  for (const [own, m] of neediest) {
    if (picker.pairs.length >= wanted) return;
    const partner = picker.pairUp(
      m,
      (other) => group[other] >= 0 && linked.find(group[other]) !== linked.find(own),
    );
    await task.pace();
    if (partner >= 0) linked.join(own, group[partner]);
  }
}

/** Positions in the field, with the sides in random order. */
export async function pickPairs(
  field: Field,
  wishes: Wishes,
  task: Task,
): Promise<[number, number][]> {
  const { scores } = field;
  const key = hashSeed(wishes.seed, PURPOSE.pairing);
  const luck = scores.map((_, m) => toUnit(hash(key, m)));
  const order = await sortIndexes(
    range(scores.length),
    (a, b) => scores[b] - scores[a] || luck[a] - luck[b],
    task,
  );
  const picker = pickerFor(field, wishes, order);
  await linkGroups(picker, field, wishes, task);

  // The seed breaks ties. Needs only fall, so an entry is checked when it comes up.
  const priorityOf = (m: number): number => -picker.need(m) * (1 + 1e-6 * luck[m]);
  const queue = new FlatQueue<number>();
  for (let m = 0; m < scores.length; m++) queue.push(m, priorityOf(m));
  while (picker.pairs.length < wishes.count && queue.length > 0) {
    const listed = queue.peekValue();
    const m = queue.pop() as number;
    if (listed === priorityOf(m)) {
      await task.pace();
      if (picker.pairUp(m) < 0) continue;
    }
    queue.push(m, priorityOf(m));
  }
  return picker.pairs.map(([a, b], k) =>
    hash(key + 1, hash(k, Math.min(a, b))) & 1 ? [a, b] : [b, a],
  );
}
