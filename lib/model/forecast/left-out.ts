/* Forecasts of a model's own games, each as if that game had not been seen. */
import { sharesIn } from '../../data/margins/shares.js';
import type { Fitted } from '../../inference/analysis.js';
import { forEachEntry } from '../../engine/sparse.js';
import type { Steps } from '../../support/control.js';
import { gamesOf, type Game } from './games.js';
import { chanceFrom, leadsOf, sidesOf, type Lead } from './leads.js';

/** Enough to learn one number to about a hundredth. */
const SAMPLE_SIZE = 40_000;
/** A game that is nearly all that is known of an item cannot be undone in one step. */
const MOST_LEVERAGE = 0.8;
/** A typical p·(1 − p). */
const INFORMATION = 0.2;

/** Of the lead, per unit of the gradient, in a fit without a posterior. An α of 0 does not move. */
function sparseGive({ data, fit }: Fitted, { a, b }: Game): number {
  const { wins, losses } = data.survey;
  let give = 0;
  for (const side of [a, b]) {
    forEachEntry(sidesOf(data).members, side, (item) => {
      if (fit.alpha[item] !== 0) give += 1 / (INFORMATION * (wins[item] + losses[item]) + fit.tau);
    });
  }
  return give;
}

/** Takes one Newton step back from the fit as the engines made it, for each of a sample of its games. */
export function* leftOut(fitted: Fitted): Steps<(Game & Lead)[]> {
  const { data, fit } = fitted;
  const source = data.withMargins ?? data;
  const shareOf = data.withMargins && sharesIn(source);
  const { graph } = sidesOf(source);
  const games = yield* gamesOf(graph, SAMPLE_SIZE);
  const leads = yield* leadsOf(fitted, source, games);
  return games.map((game, k) => {
    const { mean, variance } = leads[k];
    const chance = chanceFrom(leads[k]);
    const information = chance * (1 - chance);
    const weight = graph.weight?.[game.record] ?? 1;
    const whole = fit.posterior
      ? (weight * variance) / fit.posterior.dispersion
      : sparseGive(fitted, game);
    const give = Math.min(whole, MOST_LEVERAGE / information);
    const seen = shareOf?.(graph, game.record, game.outcome) ?? game.outcome;
    const kept = 1 - give * information;
    return {
      ...game,
      mean: mean - (give * (seen - chance)) / kept,
      variance: variance / kept,
    };
  });
}

/** Where an increasing function crosses 0, or the nearer end. */
export function* rootOf(
  increasing: (x: number) => number,
  least: number,
  most: number,
): Steps<number> {
  let [low, high] = [least, most];
  for (let halvings = 0; halvings < 24; halvings++) {
    const middle = (low + high) / 2;
    if (increasing(middle) < 0) low = middle;
    else high = middle;
    yield;
  }
  return (low + high) / 2;
}
