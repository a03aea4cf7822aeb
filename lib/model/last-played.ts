import type { Graph } from '../engine/graph.js';

/** Visits each entrant of each record that has a time, in pairs and in rankings. */
export function forEachAppearance(graph: Graph, visit: (item: number, time: number) => void): void {
  const { first, second, time, rankings } = graph;
  for (let record = 0; time && record < time.length; record++) {
    visit(first[record], time[record]);
    visit(second[record], time[record]);
  }
  if (!rankings?.time) return;
  const { offsets, items } = rankings;
  for (let ranking = 0; ranking < rankings.time.length; ranking++) {
    for (let entry = offsets[ranking]; entry < offsets[ranking + 1]; entry++) {
      visit(items[entry], rankings.time[ranking]);
    }
  }
}

/** For each item, the time of its last result up to `asOf`; −∞ if it had none by then. */
export function lastTimes(graph: Graph, asOf: number): Float64Array {
  const last = new Float64Array(graph.itemCount).fill(-Infinity);
  forEachAppearance(graph, (item, played) => {
    if (played <= asOf && played > last[item]) last[item] = played;
  });
  return last;
}
