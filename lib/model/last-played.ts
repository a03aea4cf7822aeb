import type { Graph } from '../engine/graph.js';

/** For each item, the time of its last result up to `asOf`; −∞ if it had none by then. */
export function lastTimes({ itemCount, first, second, time }: Graph, asOf: number): Float64Array {
  const last = new Float64Array(itemCount).fill(-Infinity);
  if (!time) return last;
  for (let record = 0; record < time.length; record++) {
    const played = time[record];
    if (played > asOf) continue;
    if (played > last[first[record]]) last[first[record]] = played;
    if (played > last[second[record]]) last[second[record]] = played;
  }
  return last;
}
