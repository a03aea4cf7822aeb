/* Folded records as games again, each with one outcome, and what a model expects of each. */
import type { DatasetState } from '../../data/state.js';
import { ScoreReader } from '../../effects/reading.js';
import { worthOfPlayer } from '../../effects/teams.js';
import { attenuationOf } from '../../engine/engine.js';
import { UNPLACED, type Graph, type Rankings } from '../../engine/graph.js';
import { meanLength } from '../../engine/rankings.js';
import { forEachEntry } from '../../engine/sparse.js';
import { sidesOf } from '../../fitted/columns.js';
import type { Fitted } from '../../inference/analysis.js';
import { eachIndex, type Steps } from '../../support/control.js';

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

const recordCount = ({ first, rankings }: Graph): number =>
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
  yield* eachIndex(Math.ceil(recordCount(graph) / stride), 200 + 50 * rivals ** 2, (k) => {
    const record = k * stride;
    if (record < first.length) addPair(games, graph, record);
    else addRanking(games, rankings as Rankings, record - first.length, record);
  });
  return games;
}

/** By how much a's score exceeds b's. */
export interface Lead {
  mean: number;
  variance: number;
}

export const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

/** That a wins, a tie counting half. */
export const chanceFrom = ({ mean, variance }: Lead, slope = 1): number =>
  logistic(attenuationOf(slope ** 2 * variance) * slope * mean);

/** The games are those of `source`, which has the model's items and at least its context. */
export function* leadsOf(fitted: Fitted, source: DatasetState, games: Game[]): Steps<Lead[]> {
  const { data, fit, point } = fitted;
  const { posterior, gamma } = fit;
  const { graph, members } = sidesOf(source);
  const categories = source.sides?.categories;
  const reader = posterior && (yield* ScoreReader.of(data, posterior));
  const ofPlayer = worthOfPlayer(posterior) ?? 0;
  const columns = data.contextNames.map((name) => source.contextNames.indexOf(name));

  function leadOf(game: Game): Lead {
    const lead = { mean: 0, variance: 0 };
    const view = { ...posterior?.view };
    view.time = timeOf(graph, game.record) ?? view.time;
    if (categories) view.category = categories.labels[categories.of[game.a]];
    const add = (item: number, sign: number): void => {
      lead.mean += sign * (point.scores[item] + ofPlayer);
      if (!reader) return;
      // The score holds the covariates too, so only its change with the circumstances is read.
      lead.mean -= sign * reader.read(item).mean;
      lead.mean += sign * reader.read(item, view).mean;
      lead.variance += reader.localVariance;
    };
    forEachEntry(members, game.a, (item) => add(item, 1));
    forEachEntry(members, game.b, (item) => add(item, -1));
    columns.forEach((column, k) => {
      lead.mean += gamma[k] * (graph.context?.[game.record * graph.contextCount + column] ?? 0);
    });
    return lead;
  }

  const leads: Lead[] = [];
  yield* eachIndex(games.length, 500 + 4 * (reader?.cost ?? 0), (k) =>
    leads.push(leadOf(games[k])),
  );
  return leads;
}
