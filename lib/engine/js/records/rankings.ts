/* Passes over the rankings of a graph, and stand-ins for them in what knows only of pairs. */
import { inSlices, type Control } from '../../../support/control.js';
import { UNPLACED, type Graph, type Rankings } from '../../graph.js';
import { isWeighted, meanLength, weightOf } from '../../rankings.js';
import { allocateGraph } from './graph-data.js';

/** `cost` is per entry. */
export function forEachRanking(
  rankings: Rankings,
  cost: number,
  control: Control,
  visit: (ranking: number) => void,
): Promise<void> {
  return inSlices(control, rankings.count.length, cost * meanLength(rankings), (begin, end) => {
    for (let ranking = begin; ranking < end; ranking++) visit(ranking);
  });
}

/** A copy of a graph's records, to which those that stand for its rankings are added. */
class Extension {
  readonly graph: Graph;
  #next: number;

  constructor(
    source: Graph,
    readonly rankings: Rankings,
    added: number,
  ) {
    const timed = rankings.time !== undefined;
    const shape = { ...source, weighted: isWeighted(source), wide: true, timed };
    this.#next = source.first.length;
    this.graph = allocateGraph(shape, this.#next + added);
    this.graph.weight?.fill(1);
    for (const name of ['first', 'second', 'total', 'wins', 'squares'] as const) {
      this.graph[name].set(source[name]);
    }
    for (const name of ['weight', 'cluster', 'time', 'context'] as const) {
      this.graph[name]?.set(source[name] ?? []);
    }
  }

  add(ranking: number, first: number, second: number, outcome: number): void {
    const { graph, rankings } = this;
    const record = this.#next;
    graph.first[record] = first;
    graph.second[record] = second;
    graph.total[record] = rankings.count[ranking];
    graph.wins[record] = rankings.count[ranking] * outcome;
    graph.squares[record] = rankings.count[ranking] * outcome * outcome;
    if (graph.weight) graph.weight[record] = weightOf(rankings, ranking);
    if (graph.cluster && rankings.cluster) graph.cluster[record] = rankings.cluster[ranking];
    if (graph.time && rankings.time) graph.time[record] = rankings.time[ranking];
    this.#next++;
  }
}

/**
 * The graph's records, and then a record from each entry to the nearest placed one ahead of it.
 * These have the same chains of wins as the rankings, but are no likelihood, and have no order.
 */
export async function withLinks(graph: Graph, control: Control): Promise<Graph> {
  const { rankings } = graph;
  if (!rankings) return graph;
  const { offsets, items, places, count } = rankings;
  const links = new Extension(graph, rankings, items.length - count.length);
  await forEachRanking(rankings, 20, control, (ranking) => {
    let ahead = offsets[ranking];
    for (let entry = ahead + 1; entry < offsets[ranking + 1]; entry++) {
      links.add(ranking, items[ahead], items[entry], places[entry] === places[ahead] ? 0.5 : 1);
      if (places[entry] !== UNPLACED) ahead = entry;
    }
  });
  return links.graph;
}

/** The graph's records, and then for each entry a record of its item against itself, at its time. */
export async function withEntries(graph: Graph, control: Control): Promise<Graph> {
  const { rankings } = graph;
  if (!rankings) return graph;
  const { offsets, items } = rankings;
  const entries = new Extension(graph, rankings, items.length);
  await forEachRanking(rankings, 20, control, (ranking) => {
    for (let entry = offsets[ranking]; entry < offsets[ranking + 1]; entry++) {
      entries.add(ranking, items[entry], items[entry], 1);
    }
  });
  return entries.graph;
}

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
