/* Chance decides each comparison's fold, by a key that follows from the comparison alone. */
import { hash, toUnit } from '../../support/hash.js';

export interface Dealing {
  folds: number;
  seed: number;
  /** Where given, whole clusters are held out. */
  clusterFolds?: Uint32Array;
  /**
   * Each item's rank among the compared items; by default its index. Comparisons are known by these,
   * so that items which were never compared move none to another fold.
   */
  ranks?: Uint32Array;
}

/** Above this many comparisons, the normal approximation to the binomial serves. */
export const DEALT_ONE_BY_ONE = 64;

/** Odd, so that no two ranks have the same product with it: 2³² over the golden ratio. */
export const RANK_STRIDE = 0x9e3779b1;

export function rankOf({ ranks }: Dealing, item: number): number {
  return ranks ? ranks[item] : item;
}

export function foldOf(key: number, folds: number): number {
  return ((key >>> 0) * folds * 2 ** -32) | 0;
}

/**
 * How many of `count` comparisons fall in the fold. Dealing them in turn would make the folds alike,
 * and hide the overfitting that they are there to show.
 */
export function deal(
  key: number,
  count: number,
  fold: number,
  folds: number,
  dealtBefore = 0,
): number {
  let held = 0;
  if (count <= DEALT_ONE_BY_ONE) {
    for (let k = 0; k < count; k++) held += +(foldOf(hash(key, dealtBefore + k), folds) === fold);
    return held;
  }
  // Each fold takes a binomial share of what is left.
  for (let earlier = 0; earlier <= fold; earlier++) {
    count -= held;
    const chance = 1 / (folds - earlier);
    let normal = -6;
    for (let k = 0; k < 12; k++) normal += toUnit(hash(key, 12 * earlier + k));
    const share = count * chance + normal * Math.sqrt(count * chance * (1 - chance));
    held = Math.max(0, Math.min(count, Math.floor(share + 0.5)));
  }
  return held;
}
