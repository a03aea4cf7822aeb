/* Picks the comparisons that would most cut the variance of the scores that matter. */
import { attenuationOf } from '../../engine/engine.js';
import type { Task } from '../../engine/task.js';
import { NORMAL } from '../../inference/distributions.js';
import { hash, hashSeed, PURPOSE, toUnit } from '../../support/hash.js';
import { range, sortIndexes } from '../../support/sort.js';
import { UnionFind } from '../../support/union-find.js';
import FlatQueue from 'flatqueue';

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
  excluded: [number, number][];
  maxPerItem: number;
  seed: number;
}

/** The chance that a score is above `cut`. */
function chanceAbove(score: number, variance: number, cut: number): number {
  const half = NORMAL.tail((score - cut) / Math.sqrt(variance)) / 2;
  return score > cut ? 1 - half : half;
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
    const chance = chanceAbove(score, variances[m], cut);
    const doubt = group[m] < 0 ? FULL_WEIGHT : chance * (1 - chance);
    return (LEAST_WEIGHT + doubt) / variances[m];
  });
}

class Picker {
  readonly pairs: [number, number][] = [];
  readonly #variances: Float64Array;
  readonly #placeOf: Uint32Array;
  readonly #turns: Uint32Array;
  readonly #taken = new Set<number>();

  /** `order` lists the positions from the best score down. */
  constructor(
    readonly field: Field,
    readonly wishes: Wishes,
    readonly order: Uint32Array,
    readonly weights: Float64Array,
  ) {
    this.#variances = field.variances.slice();
    this.#turns = new Uint32Array(order.length);
    this.#placeOf = new Uint32Array(order.length);
    for (let place = 0; place < order.length; place++) this.#placeOf[order[place]] = place;
    for (const [a, b] of wishes.excluded) this.#taken.add(this.#keyOf(a, b));
  }

  /** What a game against its equal would tell about an item. */
  need(m: number): number {
    const variance = this.#variances[m];
    return (this.weights[m] * variance ** 2) / (4 + 2 * variance);
  }

  /** The best allowed partner near in score, or failing that the nearest; −1 if there is none. */
  partnerFor(m: number, accepts: (other: number) => boolean = () => true): number {
    const { order } = this;
    let best = -1;
    let bestGain = -1;
    if (!this.#isOpen(m)) return best;
    for (let distance = 1; distance < order.length && (distance <= REACH || best < 0); distance++) {
      for (const place of [this.#placeOf[m] - distance, this.#placeOf[m] + distance]) {
        if (place < 0 || place >= order.length) continue;
        const other = order[place];
        if (!this.#isOpen(other) || !accepts(other) || this.#taken.has(this.#keyOf(m, other)))
          continue;
        const gain = this.#rate(m, other) * (this.#stake(m) + this.#stake(other));
        if (gain <= bestGain) continue;
        best = other;
        bestGain = gain;
      }
    }
    return best;
  }

  take(a: number, b: number): void {
    const rate = this.#rate(a, b);
    for (const m of [a, b]) {
      this.#variances[m] -= rate * this.#variances[m] ** 2;
      this.#turns[m]++;
    }
    this.#taken.add(this.#keyOf(a, b));
    this.pairs.push([a, b]);
  }

  #isOpen(m: number): boolean {
    return this.#turns[m] < this.wishes.maxPerItem;
  }

  #stake(m: number): number {
    return this.weights[m] * this.#variances[m] ** 2;
  }

  /** h/(1 + h·(v_a + v_b)): a game cuts each side's variance v by this times v². */
  #rate(a: number, b: number): number {
    const variance = this.#variances[a] + this.#variances[b];
    const margin = attenuationOf(variance) * (this.field.scores[a] - this.field.scores[b]);
    const information = 1 / (2 + 2 * Math.cosh(margin));
    return information / (1 + information * variance);
  }

  #keyOf(a: number, b: number): number {
    return Math.min(a, b) * this.order.length + Math.max(a, b);
  }
}

/** Spends up to half of the batch on pairs from groups that have not met. */
async function linkGroups(picker: Picker, task: Task): Promise<void> {
  const { group } = picker.field;
  const neediest = new Map<number, number>();
  group.forEach((own, m) => {
    if (own >= 0 && picker.need(m) >= picker.need(neediest.get(own) ?? m)) neediest.set(own, m);
  });
  const linked = new UnionFind(group.reduce((count, own) => Math.max(count, own + 1), 0));
  const wanted = Math.min(neediest.size - 1, Math.ceil(picker.wishes.count / 2));
  for (const [own, m] of neediest) {
    if (picker.pairs.length >= wanted) return;
    const partner = picker.partnerFor(
      m,
      (other) => group[other] >= 0 && linked.find(group[other]) !== linked.find(own),
    );
    await task.pace();
    if (partner < 0) continue;
    picker.take(m, partner);
    linked.join(own, group[partner]);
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
  const picker = new Picker(field, wishes, order, weightsFor(field, order, wishes.top));
  await linkGroups(picker, task);

  // The seed breaks ties. Needs only fall, so an entry is checked when it comes up.
  const priorityOf = (m: number): number => -picker.need(m) * (1 + 1e-6 * luck[m]);
  const queue = new FlatQueue<number>();
  for (let m = 0; m < scores.length; m++) queue.push(m, priorityOf(m));
  while (picker.pairs.length < wishes.count && queue.length > 0) {
    const listed = queue.peekValue();
    const m = queue.pop() as number;
    if (listed === priorityOf(m)) {
      const partner = picker.partnerFor(m);
      await task.pace();
      if (partner < 0) continue;
      picker.take(m, partner);
    }
    queue.push(m, priorityOf(m));
  }
  return picker.pairs.map(([a, b], k) =>
    hash(key + 1, hash(k, Math.min(a, b))) & 1 ? [a, b] : [b, a],
  );
}
