/* Deals a graph's rankings to the folds of a cross-validation. The engines deal its records. */
import type { Control } from '../../support/control.js';
import { hash, hashSeed, mix, PURPOSE } from '../../support/hash.js';
import type { HoldOut } from '../engine.js';
import type { Graph, Rankings } from '../graph.js';
import { deal, DEALT_ONE_BY_ONE, RANK_STRIDE } from '../js/records/hold-out.js';
import { recounted } from '../js/records/rankings.js';
import { forEachRanking, Places } from '../rankings.js';

/** A sum over the entries, so that their order within a place does not matter. */
function keyOf(place: Places, ranking: number, seedKey: number, { ranks }: HoldOut): number {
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
 * How many of each ranking's count are held out. Equal rankings are not folded together, so the
 * copies of one are numbered across them: otherwise all would land in one fold.
 */
async function dealRankings(
  rankings: Rankings,
  holdOut: HoldOut,
  control: Control,
): Promise<Float64Array> {
  const { count, cluster } = rankings;
  const seedKey = hashSeed(holdOut.seed, PURPOSE.dealing);
  const held = new Float64Array(count.length);
  const place = new Places(rankings);
  // A table with open addressing, since a Map holds at most 2²⁴ keys.
  const keys = new Int32Array(2 * count.length + 1);
  const copies = new Uint32Array(keys.length);
  await forEachRanking(rankings, 30, control, (ranking) => {
    const clusterFold = cluster && holdOut.clusterFolds?.[cluster[ranking]];
    if (clusterFold !== undefined) {
      held[ranking] = clusterFold === holdOut.fold ? count[ranking] : 0;
      return;
    }
    const key = keyOf(place, ranking, seedKey, holdOut);
    let slot = (key >>> 0) % keys.length;
    while (copies[slot] > 0 && keys[slot] !== key) slot = (slot + 1) % keys.length;
    const isFew = count[ranking] <= DEALT_ONE_BY_ONE;
    held[ranking] = deal(
      isFew ? key : hash(key, copies[slot]),
      count[ranking],
      holdOut,
      copies[slot],
    );
    keys[slot] = key;
    copies[slot] += isFew ? count[ranking] : 1;
  });
  return held;
}

export async function withRankingsDealt(
  { rankings }: Graph,
  holdOut: HoldOut,
  control: Control,
): Promise<HoldOut> {
  if (!rankings) return holdOut;
  const counts = await dealRankings(rankings, holdOut, control);
  const heldOutRankings = await recounted(rankings, counts, control);
  for (let k = 0; k < counts.length; k++) counts[k] = rankings.count[k] - counts[k];
  const trainingRankings = await recounted(rankings, counts, control);
  return { ...holdOut, trainingRankings, heldOutRankings };
}
