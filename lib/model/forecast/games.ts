/* Folded records as games again, each with one outcome, which is what a forecast is judged on. */
import { UNPLACED, type Graph, type Rankings } from '../../engine/graph.js';
import { meanLength } from '../../engine/rankings.js';
import { stepwise } from '../../fitted/loops.js';
import type { Steps } from '../../support/control.js';

/** An entrant of a longer ranking is paired with about this many of the others. */
const MOST_RIVALS = 64;

export interface Game {
  /** Sides, as the graph numbers them. */
  a: number;
  b: number;
  outcome: number;
  count: number;
  /** Where the rest of it is. The graph's rankings are numbered after its pairs. */
  record: number;
}

export const recordCount = ({ first, rankings }: Graph): number =>
  first.length + (rankings?.count.length ?? 0);

export function timeOf({ first, time, rankings }: Graph, record: number): number | undefined {
  return record < first.length ? time?.[record] : rankings?.time?.[record - first.length];
}

function addPair(games: Game[], graph: Graph, record: number): void {
  const add = (outcome: number, count: number): void => {
    if (count > 0)
      games.push({ a: graph.first[record], b: graph.second[record], outcome, count, record });
  };
  const total = graph.total[record];
  const tied = 4 * (graph.wins[record] - graph.squares[record]);
  const won = graph.wins[record] - tied / 2;
  const counts = [total - won - tied, tied, won];
  const isWhole = counts.every((count) => count >= 0 && Number.isInteger(count));
  if (isWhole) counts.forEach((count, halves) => add(halves / 2, count));
  else add(Math.min(1, Math.max(0, graph.wins[record] / total)), total);
}

function addRanking(games: Game[], rankings: Rankings, ranking: number, record: number): void {
  const { offsets, items, places, count } = rankings;
  const [begin, end] = [offsets[ranking], offsets[ranking + 1]];
  const stride = Math.ceil((end - begin) / MOST_RIVALS);
  for (let x = begin; x < end; x++) {
    for (let y = x + 1 + (x % stride); y < end; y += stride) {
      if (places[x] === UNPLACED) break;
      const outcome = places[x] === places[y] ? 0.5 : 1;
      games.push({ a: items[x], b: items[y], outcome, count: count[ranking], record });
    }
  }
}

/** A ranking gives a game for each two entrants. With `most`, about so many from all over the graph. */
export function* gamesOf(graph: Graph, most = Infinity): Steps<Game[]> {
  const { first, rankings } = graph;
  const rivals = rankings ? Math.min(MOST_RIVALS, meanLength(rankings)) : 0;
  const size = first.length + (rivals * (rankings?.items.length ?? 0)) / 2;
  const stride = Math.max(1, Math.ceil(size / most));
  const games: Game[] = [];
  yield* stepwise(Math.ceil(recordCount(graph) / stride), 200 + 50 * rivals ** 2, (k) => {
    const record = k * stride;
    if (record < first.length) addPair(games, graph, record);
    else addRanking(games, rankings as Rankings, record - first.length, record);
  });
  return games;
}
