import type { Control } from '../../../support/control.js';
import type { Rankings } from '../../graph.js';
import { forEachRanking, weightOf } from '../../rankings.js';

/** The rankings with other counts, less those whose count is then 0. No times or clusters. */
export async function recounted(
  rankings: Rankings,
  counts: Float64Array,
  control: Control,
): Promise<Rankings | undefined> {
  const { offsets } = rankings;
  let size = 0;
  let entries = 0;
  await forEachRanking(rankings, 1, control, (ranking) => {
    if (counts[ranking] === 0) return;
    size++;
    entries += offsets[ranking + 1] - offsets[ranking];
  });
  if (size === 0) return undefined;
  const kept: Rankings = {
    offsets: new Uint32Array(size + 1),
    items: new Uint32Array(entries),
    places: new Uint32Array(entries),
    count: new Float64Array(size),
    ...(rankings.weight && { weight: new Float64Array(size) }),
  };
  let next = 0;
  await forEachRanking(rankings, 4, control, (ranking) => {
    if (counts[ranking] === 0) return;
    let at = kept.offsets[next];
    for (let entry = offsets[ranking]; entry < offsets[ranking + 1]; entry++, at++) {
      kept.items[at] = rankings.items[entry];
      kept.places[at] = rankings.places[entry];
    }
    kept.count[next] = counts[ranking];
    if (kept.weight) kept.weight[next] = weightOf(rankings, ranking);
    next++;
    kept.offsets[next] = at;
  });
  return kept;
}
