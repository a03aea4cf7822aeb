/* The engines fold and renumber pairs alone. Rankings get the same done to them here. */
import { type Graph, type Rankings, UNPLACED } from '../../engine/graph.js';
import { forEachRanking } from '../../engine/rankings.js';
import { LIMITS } from '../../support/limits.js';
import { checkLimit } from '../../support/options.js';
import { sortRange } from '../../support/sort.js';
import { NO_CLUSTER, type Result } from '../rows/held-rows.js';
import type { Numbering, Workspace } from '../workspace.js';
import { type Lineup, NO_PLACE } from './lineup.js';

const PART_ENTRIES = 200_000;

/** Weights are added when the first one comes that is not 1. */
function roomFor(
  count: number,
  entries: number,
  hasClusters: boolean,
  hasTimes: boolean,
): Rankings {
  return {
    offsets: new Uint32Array(count + 1),
    items: new Uint32Array(entries),
    places: new Uint32Array(entries),
    count: new Float64Array(count),
    ...(hasClusters && { cluster: new Uint32Array(count) }),
    ...(hasTimes && { time: new Float64Array(count) }),
  };
}

function setKeys(room: Rankings, r: number, weight: number, cluster: number, time: number): void {
  if (weight !== 1) room.weight ??= new Float64Array(room.count.length).fill(1);
  if (room.weight) room.weight[r] = weight;
  if (room.cluster) room.cluster[r] = cluster;
  if (room.time) room.time[r] = time + 0; // Turns −0 into 0.
}

/** Keeps rankings of three or more in parts, since to grow one array would hold the event loop. */
export class RankingStore {
  readonly #full: Rankings[] = [];
  #room = roomFor(0, 0, false, false);
  #length = 0;
  #entries = 0;

  constructor(readonly hasTimes: boolean) {}

  /** The lineup is sorted. */
  push({ entrants, places, length }: Lineup<number>, cluster: number, result: Result): void {
    this.#entries += length;
    checkLimit('entrants in all rankings', this.#entries, LIMITS.rankingEntries);
    if (this.#room.offsets[this.#length] + length > this.#room.items.length) {
      const entries = Math.min(this.#entries, PART_ENTRIES);
      this.#full.push(...this.#last());
      this.#room = roomFor(Math.floor(entries / 3), entries, cluster !== NO_CLUSTER, this.hasTimes);
      this.#length = 0;
    }
    const room = this.#room;
    const r = this.#length++;
    const begin = room.offsets[r];
    for (let k = 0, place = 0; k < length; k++) {
      if (k > 0 && places[k] !== places[k - 1]) place++;
      room.items[begin + k] = entrants[k];
      room.places[begin + k] = places[k] === NO_PLACE ? UNPLACED : place;
    }
    room.offsets[r + 1] = begin + length;
    room.count[r] = result.count;
    setKeys(room, r, result.weight, cluster, result.time);
  }

  /** For `withRankings` to join. All but their items and counts have room to spare at the end. */
  get parts(): Rankings[] {
    return [...this.#full, ...this.#last()];
  }

  #last(): Rankings[] {
    const { offsets, items, count } = this.#room;
    const used = {
      items: items.subarray(0, offsets[this.#length]),
      count: count.subarray(0, this.#length),
    };
    return this.#length > 0 ? [{ ...this.#room, ...used }] : [];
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

/** The graph's records, with a renumbered copy of the parts as its rankings if there are any. */
export async function withRankings(
  graph: Graph,
  given: (Rankings | undefined)[],
  { items, clusters }: Numbering,
  workspace: Workspace,
): Promise<Graph> {
  const parts = given.filter((part) => part !== undefined);
  if (parts.length === 0) return graph;
  const count = parts.reduce((sum, part) => sum + part.count.length, 0);
  const entries = parts.reduce((sum, part) => sum + part.items.length, 0);
  checkLimit('entrants in all rankings', entries, LIMITS.rankingEntries);
  const rankings = roomFor(count, entries, !!parts[0].cluster, !!parts[0].time);
  let at = 0;
  for (const part of parts) {
    const { weight, cluster, time } = part;
    await forEachRanking(part, 8, workspace.task, (r) => {
      copyRanking(part, r, rankings, at, items);
      rankings.count[at] = part.count[r];
      setKeys(rankings, at, weight?.[r] ?? 1, cluster ? clusters[cluster[r]] : 0, time?.[r] ?? 0);
      at++;
    });
  }
  // Where there are no records, nothing else says that they would have had these.
  return workspace.amend(graph, {
    rankings,
    ...(rankings.cluster && { cluster: graph.cluster ?? new Uint32Array(0) }),
    ...(rankings.time && { time: graph.time ?? new Float64Array(0) }),
  });
}
