/* What a ranking's places mean, for the engines and for whatever checks their results. */
import { forEachIndex, sliced, type Control, type Steps } from '../support/control.js';
import { UNPLACED, type Graph, type Rankings } from './graph.js';

/** Steps through the groups of entries that share a place, in one ranking after another. */
export class Places {
  /** The group is the entries [begin, end), counted from the ranking's first. */
  begin = 0;
  end = 0;
  /**
   * How many times a winner is picked from these entries and all behind them. A tie of g items is
   * g stages, or g − 1 if nothing is behind it. The unplaced have none.
   */
  stages = 0;
  /** Each entry's share of those wins. */
  wins = 0;
  /** The ranking's first entry, and how many it has. */
  first = 0;
  length = 0;

  constructor(readonly rankings: Rankings) {}

  /** Moves to just before a ranking's best place. */
  start(ranking: number): void {
    this.first = this.rankings.offsets[ranking];
    this.length = this.rankings.offsets[ranking + 1] - this.first;
    this.end = 0;
  }

  next(): boolean {
    const { first, length, end: begin } = this;
    if (begin === length) return false;
    const { places } = this.rankings;
    const place = places[first + begin];
    let end = begin + 1;
    while (end < length && places[first + end] === place) end++;
    this.begin = begin;
    this.end = end;
    this.stages = place === UNPLACED ? 0 : end - begin - Number(end === length);
    this.wins = this.stages / (end - begin);
    return true;
  }
}

export function isWeighted({ weight, rankings }: Graph): boolean {
  return weight !== undefined || rankings?.weight !== undefined;
}

export function weightOf({ weight }: Rankings, ranking: number): number {
  return weight ? weight[ranking] : 1;
}

/** The mean number of entries, which is the cost of a ranking in a pass. */
export function meanLength({ items, count }: Rankings): number {
  return items.length / count.length;
}

/** `cost` is per entry. */
export function forEachRanking(
  rankings: Rankings,
  cost: number,
  control: Control,
  visit: (ranking: number) => void,
): Promise<void> {
  return forEachIndex(control, rankings.count.length, cost * meanLength(rankings), visit);
}

export type Links = Pick<Graph, 'first' | 'second' | 'total' | 'wins' | 'weight' | 'context'>;

/** A link to each entry from the nearest placed one ahead of it, in the rankings [begin, end). */
function linksOf(rankings: Rankings, begin: number, end: number): Links {
  const { offsets, items, places, count } = rankings;
  const size = offsets[end] - offsets[begin] - (end - begin);
  const [first, second] = [new Uint32Array(size), new Uint32Array(size)];
  const [total, wins] = [new Float64Array(size), new Float64Array(size)];
  const weight = rankings.weight && new Float64Array(size);
  for (let ranking = begin, link = 0; ranking < end; ranking++) {
    let ahead = offsets[ranking];
    for (let entry = ahead + 1; entry < offsets[ranking + 1]; entry++, link++) {
      first[link] = items[ahead];
      second[link] = items[entry];
      total[link] = count[ranking];
      wins[link] = count[ranking] * (places[entry] === places[ahead] ? 0.5 : 1);
      if (weight) weight[link] = weightOf(rankings, ranking);
      if (places[entry] !== UNPLACED) ahead = entry;
    }
  }
  return { first, second, total, wins, weight };
}

export type LinkVisitor = (links: Links, begin: number, end: number) => void;

/**
 * Visits the records, and then links with the same chains of wins as the rankings, a slice at a
 * time until `isDone`.
 */
export async function forLinks(
  graph: Graph,
  cost: number,
  control: Control,
  visit: LinkVisitor,
  isDone = (): boolean => false,
): Promise<void> {
  const { rankings } = graph;
  function* steps(): Steps {
    yield* sliced(graph.first.length, cost, (begin, end) => visit(graph, begin, end));
    if (!rankings) return;
    yield* sliced(rankings.count.length, (cost + 8) * meanLength(rankings), (begin, end) => {
      const links = linksOf(rankings, begin, end);
      visit(links, 0, links.first.length);
    });
  }
  const slices = steps();
  while (!isDone() && !slices.next().done) await control.pace();
}

/** Every field of a graph and of its rankings, among which are all their arrays. */
export function fieldsOf(graph: Graph): unknown[] {
  return [...Object.values(graph), ...Object.values(graph.rankings ?? {})];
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
