/* The engines fold, merge and relabel pairs alone. Rankings get the same done to them here. */
import type { Graph, Rankings } from '../../engine/graph.js';
import type { Control } from '../../support/control.js';
import { LIMITS } from '../../support/limits.js';
import { checkLimit } from '../../support/options.js';
import type { Numbering, Workspace } from '../workspace.js';

const ENTRIES_PER_SLICE = 1 << 15;
/** Up to here, insertion is quicker than a call of the built-in sort. */
const SHORT_TIE = 16;

export function sortRange(items: Uint32Array, begin: number, end: number): void {
  if (end - begin > SHORT_TIE) {
    items.subarray(begin, end).sort();
    return;
  }
  for (let next = begin + 1; next < end; next++) {
    const item = items[next];
    let at = next;
    for (; at > begin && items[at - 1] > item; at--) items[at] = items[at - 1];
    items[at] = item;
  }
}

/** Entrants that share a place go by index, so that equal rankings look equal. */
function copyRanking(from: Rankings, r: number, to: Rankings, at: number, map: Uint32Array): void {
  const { items, places } = to;
  const begin = to.offsets[at];
  const shift = from.offsets[r] - begin;
  const end = from.offsets[r + 1] - shift;
  let tieBegin = begin;
  for (let entry = begin; entry < end; entry++) {
    items[entry] = map[from.items[entry + shift]];
    places[entry] = from.places[entry + shift];
    if (places[entry] === places[tieBegin]) continue;
    sortRange(items, tieBegin, entry);
    tieBegin = entry;
  }
  sortRange(items, tieBegin, end);
  to.offsets[at + 1] = end;
}

function roomFor(parts: Rankings[]): Rankings {
  const count = parts.reduce((sum, part) => sum + part.count.length, 0);
  const entries = parts.reduce((sum, part) => sum + part.items.length, 0);
  checkLimit('entrants in all rankings', entries, LIMITS.rankingEntries);
  return {
    offsets: new Uint32Array(count + 1),
    items: new Uint32Array(entries),
    places: new Uint32Array(entries),
    count: new Float64Array(count),
    ...(parts.some(({ weight }) => weight) && { weight: new Float64Array(count) }),
    ...(parts[0].cluster && { cluster: new Uint32Array(count) }),
    ...(parts[0].time && { time: new Float64Array(count) }),
  };
}

/** A renumbered copy of the parts, end to end. */
async function joinRankings(
  given: (Rankings | undefined)[],
  { items, clusters }: Numbering,
  control: Control,
): Promise<Rankings | undefined> {
  const parts = given.filter((part) => part !== undefined);
  if (parts.length === 0) return undefined;
  const joined = roomFor(parts);
  let at = 0;
  let pacedAt = 0;
  for (const part of parts) {
    for (let r = 0; r < part.count.length; r++, at++) {
      copyRanking(part, r, joined, at, items);
      joined.count[at] = part.count[r];
      if (joined.weight) joined.weight[at] = part.weight?.[r] ?? 1;
      if (joined.cluster && part.cluster) joined.cluster[at] = clusters[part.cluster[r]];
      if (joined.time && part.time) joined.time[at] = part.time[r];
      if (joined.offsets[at + 1] - pacedAt < ENTRIES_PER_SLICE) continue;
      pacedAt = joined.offsets[at + 1];
      await control.pace();
    }
  }
  return joined;
}

/** The graph's records with the parts as its rankings, if there are any. */
export async function withRankings(
  graph: Graph,
  parts: (Rankings | undefined)[],
  numbering: Numbering,
  workspace: Workspace,
): Promise<Graph> {
  const rankings = await joinRankings(parts, numbering, workspace.task);
  if (!rankings) return graph;
  // Where there are no records, nothing else says that they would have had these.
  return workspace.amend(graph, {
    rankings,
    ...(rankings.cluster && { cluster: graph.cluster ?? new Uint32Array(0) }),
    ...(rankings.time && { time: graph.time ?? new Float64Array(0) }),
  });
}

/** With repeats counted. */
export function countRankings({ rankings }: Graph): number {
  let sum = 0;
  for (let r = 0; rankings && r < rankings.count.length; r++) sum += rankings.count[r];
  return sum;
}
