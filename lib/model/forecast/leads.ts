/* What a model expects of a game, in that game's own circumstances. */
import type { DatasetState } from '../../data/state.js';
import { ScoreReader } from '../../effects/reading.js';
import { worthOfPlayer } from '../../effects/teams.js';
import { attenuationOf } from '../../engine/engine.js';
import { forEachEntry } from '../../engine/sparse.js';
import { sidesOf } from '../../fitted/columns.js';
import { stepwise } from '../../fitted/loops.js';
import type { View } from '../../fitted/posterior.js';
import type { Fitted } from '../../inference/analysis.js';
import type { Steps } from '../../support/control.js';
import { timeOf, type Game } from './games.js';

/** By how much a's score exceeds b's. */
export interface Lead {
  mean: number;
  variance: number;
}

export const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

/** That a wins, a tie counting half. */
export const chanceFrom = ({ mean, variance }: Lead, slope = 1): number =>
  logistic(attenuationOf(slope ** 2 * variance) * slope * mean);

function viewOf(source: DatasetState, { a, record }: Game): View {
  const { categories, raters } = source.sides ?? {};
  const time = timeOf(sidesOf(source).graph, record);
  return {
    ...(time !== undefined && { time }),
    ...(categories && { category: categories.labels[categories.of[a]] }),
    ...(raters && { rater: raters.labels[raters.of[a]] }),
  };
}

/** The games are those of `source`, which has the model's items and at least its context. */
export function* leadsOf(fitted: Fitted, source: DatasetState, games: Game[]): Steps<Lead[]> {
  const { data, fit, point } = fitted;
  const { posterior, gamma } = fit;
  const { graph, members } = sidesOf(source);
  const reader = posterior && (yield* ScoreReader.of(data, posterior));
  const ofPlayer = worthOfPlayer(posterior) ?? 0;
  const columns = data.contextNames.map((name) => source.contextNames.indexOf(name));

  function leadOf(game: Game): Lead {
    const lead = { mean: 0, variance: 0 };
    const view = { ...posterior?.view, ...viewOf(source, game) };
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
  yield* stepwise(games.length, 500 + 4 * (reader?.cost ?? 0), (k) => leads.push(leadOf(games[k])));
  return leads;
}
