/* Deals a graph's rankings to the folds of a cross-validation. The engines deal its records. */
import type { Control } from '../../support/control.js';
import { hash, hashSeed, mix, PURPOSE } from '../../support/hash.js';
import type { HoldOut } from '../engine.js';
import type { Graph, Rankings } from '../graph.js';
import { deal, DEALT_ONE_BY_ONE, RANK_STRIDE } from '../js/records/hold-out.js';
import { forEachRanking, Places, recounted } from '../rankings.js';

type Dealing = Omit<HoldOut, 'fold'>;

/** A sum over the entries, so that their order within a place does not matter. */
function keyOf(place: Places, ranking: number, seedKey: number, { ranks }: Dealing): number {
  const { items } = place.rankings;
  let key = seedKey;
  place.start(ranking);
  while (place.next()) {
    const label = mix(place.stages > 0 ? place.begin + 1 : 0);
    for (let entry = place.first + place.begin; entry < place.first + place.end; entry++) {
      const rank = ranks ? ranks[items[entry]] : items[entry];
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

/** Gives each fold's HoldOut. */
export async function foldsOf(
  { rankings }: Graph,
  dealing: Dealing,
  control: Control,
): Promise<(fold: number) => Promise<HoldOut>> {
  if (!rankings) return async (fold) => ({ ...dealing, fold });
  const { count, cluster } = rankings;
  const { keys, before } = await numberCopies(rankings, dealing, control);
  return async (fold) => {
    const holdOut = { ...dealing, fold };
    const held = new Float64Array(count.length);
    await forEachRanking(rankings, 10, control, (k) => {
      const clusterFold = cluster && dealing.clusterFolds?.[cluster[k]];
      const key = count[k] <= DEALT_ONE_BY_ONE ? keys[k] : hash(keys[k], before[k]);
      if (clusterFold === undefined) held[k] = deal(key, count[k], holdOut, before[k]);
      else if (clusterFold === fold) held[k] = count[k];
    });
    const heldOutRankings = await recounted(rankings, held, control);
    for (let k = 0; k < held.length; k++) held[k] = count[k] - held[k];
    const trainingRankings = await recounted(rankings, held, control);
    return { ...holdOut, trainingRankings, heldOutRankings };
  };
}
