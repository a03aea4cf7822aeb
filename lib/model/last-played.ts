import type { Graph } from '../engine/graph.js';

/** For each item, the time of its last result up to `asOf`; −∞ if it had none by then. */
export function lastTimes(graph: Graph, asOf: number): Float64Array {
  const { itemCount, first, second, time, rankings } = graph;
  const last = new Float64Array(itemCount).fill(-Infinity);
  const note = (item: number, played: number): void => {
    if (played <= asOf && played > last[item]) last[item] = played;
  };
  for (let record = 0; time && record < time.length; record++) {
    note(first[record], time[record]);
    note(second[record], time[record]);
  }
  if (!rankings?.time) return last;
  const { offsets, items } = rankings;
  for (let ranking = 0; ranking < rankings.time.length; ranking++) {
    for (let entry = offsets[ranking]; entry < offsets[ranking + 1]; entry++) {
      note(items[entry], rankings.time[ranking]);
    }
  }
  return last;
}
