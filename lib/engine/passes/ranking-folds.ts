/* Deals a graph's rankings to the folds of a cross-validation. */
import type { Control } from '../../support/control.js';
import { hash, hashSeed, mix, PURPOSE } from '../../support/hash.js';
import type { Rankings } from '../graph.js';
import { forEachRanking, Places, recounted } from '../rankings.js';
import { type Dealing, rankOf, RANK_STRIDE, DEALT_ONE_BY_ONE, deal } from './dealing.js';

/** A sum over the entries, so that their order within a place does not matter. */
function keyOf(place: Places, ranking: number, seedKey: number, dealing: Dealing): number {
  const { items } = place.rankings;
  let key = seedKey;
  place.start(ranking);
  while (place.next()) {
    const label = mix(place.stages > 0 ? place.begin + 1 : 0);
    for (let entry = place.first + place.begin; entry < place.first + place.end; entry++) {
      const rank = rankOf(dealing, items[entry]);
      key = (key + mix((seedKey + Math.imul(rank, RANK_STRIDE) + label) | 0)) | 0;
    }
  }
  return mix(key);
}

/**
 * Each ranking's key, and how many copies of it came before. Equal rankings are not folded
 * together, so the copies of one are numbered across them: otherwise all would land in one fold.
 */
async function numberCopies(
  rankings: Rankings,
  dealing: Dealing,
  control: Control,
): Promise<{ keys: Int32Array; before: Uint32Array }> {
  const { count } = rankings;
  const seedKey = hashSeed(dealing.seed, PURPOSE.dealing);
  const place = new Places(rankings);
  const keys = new Int32Array(count.length);
  await forEachRanking(rankings, 10, control, (ranking) => {
    keys[ranking] = keyOf(place, ranking, seedKey, dealing);
  });
  // Keys and their copies, by open addressing, since a Map holds at most 2²⁴ keys.
  const table = new Int32Array(2 ** Math.ceil(Math.log2(3 * count.length)));
  const mask = table.length - 2;
  const before = new Uint32Array(count.length);
  await forEachRanking(rankings, 10, control, (ranking) => {
    let slot = keys[ranking] & mask;
    while (table[slot + 1] !== 0 && table[slot] !== keys[ranking]) slot = (slot + 2) & mask;
    before[ranking] = table[slot + 1];
    table[slot] = keys[ranking];
    table[slot + 1] += count[ranking] <= DEALT_ONE_BY_ONE ? count[ranking] : 1;
  });
  return { keys, before };
}

/** Gives a function that makes a fold's rankings for training, and those held out. */
export async function rankingFolds(
  rankings: Rankings,
  dealing: Dealing,
  control: Control,
): Promise<(fold: number) => Promise<(Rankings | undefined)[]>> {
  const { count, cluster } = rankings;
  const { keys, before } = await numberCopies(rankings, dealing, control);
  return async (fold) => {
    const held = new Float64Array(count.length);
    await forEachRanking(rankings, 10, control, (k) => {
      const clusterFold = cluster && dealing.clusterFolds?.[cluster[k]];
      const key = count[k] <= DEALT_ONE_BY_ONE ? keys[k] : hash(keys[k], before[k]);
      if (clusterFold === undefined) held[k] = deal(key, count[k], fold, dealing.folds, before[k]);
      else if (clusterFold === fold) held[k] = count[k];
    });
    const rest = count.map((all, k) => all - held[k]);
    return [await recounted(rankings, rest, control), await recounted(rankings, held, control)];
  };
}
