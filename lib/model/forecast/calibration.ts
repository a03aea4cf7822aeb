/* Learns the slope of margins and the threshold of ties from a model's own games, each forecast as if unseen. */
import { sharesIn } from '../../data/margins/shares.js';
import { sparseDot } from '../../engine/sparse.js';
import { sidesOf } from '../../fitted/columns.js';
import { fittedFrom, type Fitted } from '../../inference/analysis.js';
import type { Saved } from '../../store/index.js';
import { paced, type Control, type Steps } from '../../support/control.js';
import { chanceFrom, gamesOf, leadsOf, type Game, type Lead } from './games.js';
import { onShares, scaledFit } from './scale.js';

/** Enough to learn one number to about a hundredth. */
const SAMPLE_SIZE = 40_000;
/** A game that is nearly all that is known of an item cannot be undone in one step. */
const MOST_LEVERAGE = 0.8;
/** A typical p·(1 − p). */
const INFORMATION = 0.2;

/** Takes one Newton step back from the fit as the engines made it, for each of a sample of its games. */
function* leftOut(fitted: Fitted): Steps<(Game & Lead)[]> {
  const { data, fit } = fitted;
  const source = data.withMargins ?? data;
  const shareOf = data.withMargins && sharesIn(source);
  const { graph, members } = sidesOf(source);
  const { wins, losses } = data.survey;
  // Of a score, per unit of the gradient, in a fit without a posterior. An α of 0 does not move.
  const gives = fit.alpha.map((alpha, item) =>
    alpha === 0 ? 0 : 1 / (INFORMATION * (wins[item] + losses[item]) + fit.tau),
  );
  const games = yield* gamesOf(graph, SAMPLE_SIZE);
  const leads = yield* leadsOf(fitted, source, games);
  return games.map((game, k) => {
    const { mean, variance } = leads[k];
    const chance = chanceFrom(leads[k]);
    const information = chance * (1 - chance);
    const weight = graph.weight?.[game.record] ?? 1;
    const whole = fit.posterior
      ? (weight * variance) / fit.posterior.dispersion
      : sparseDot(members, game.a, gives) + sparseDot(members, game.b, gives);
    const give = Math.min(whole, MOST_LEVERAGE / information);
    const seen = shareOf?.(graph, game.record, game.outcome) ?? game.outcome;
    const kept = 1 - give * information;
    return { ...game, mean: mean - (give * (seen - chance)) / kept, variance: variance / kept };
  });
}

/** Where an increasing function crosses 0, or the nearer end. */
function* rootOf(increasing: (x: number) => number, least: number, most: number): Steps<number> {
  let [low, high] = [least, most];
  for (let halvings = 0; halvings < 24; halvings++) {
    const middle = (low + high) / 2;
    if (increasing(middle) < 0) low = middle;
    else high = middle;
    yield;
  }
  return (low + high) / 2;
}

/** A log-normal prior, which decides where there are few games. Logistic margins have about 1.5. */
export const SLOPE = { usual: 1.6, logDeviation: 0.3, least: 0.5, most: 10 };

/** Of a fit to margins, by regressing its games' real results on their left-out leads. */
export function* slopeOf(fitted: Fitted): Steps<number> {
  const games = yield* leftOut(fitted);
  function gradient(slope: number): number {
    let sum = Math.log(slope / SLOPE.usual) / SLOPE.logDeviation ** 2 / slope;
    for (const game of games)
      sum += game.count * game.mean * (chanceFrom(game, slope) - game.outcome);
    return sum;
  }
  return yield* rootOf(gradient, SLOPE.least, SLOPE.most);
}

/** A new fit to margins, in log-odds of winning. Any other is returned as it is. */
export async function forWinning(saved: Saved, control: Control): Promise<Saved> {
  const { data, fit } = saved;
  if (!data.withMargins || fit.slope !== undefined) return saved;
  const slope = await paced(slopeOf(await fittedFrom(saved, control)), control);
  return { data, fit: { ...scaledFit(fit, slope), slope } };
}

/** They add up to 1, and win + tie/2 is the `winProbability`. */
export interface Chances {
  win: number;
  tie: number;
  loss: number;
}

/** Two equals then tie in all but about one game in a million. */
const LARGEST_THRESHOLD = 15;

/** By β, which the views of one fit share. */
const THRESHOLDS = new WeakMap<Float64Array, number>();

/** With a threshold c, win = logistic(t − c) and loss = logistic(−t − c). */
export function splitChance(chance: number, threshold: number): Chances {
  const weaker = Math.min(chance, 1 - chance);
  // The weaker side's exp(t) is the positive root of (1 − p)·u² + cosh(c)·(1 − 2p)·u − p.
  const middle = Math.cosh(threshold) * (1 - 2 * weaker);
  const u = (2 * weaker) / (middle + Math.sqrt(middle ** 2 + 4 * weaker * (1 - weaker)));
  const tie = (2 * u * Math.sinh(threshold)) / (u ** 2 + 2 * u * Math.cosh(threshold) + 1);
  return { win: Math.max(0, chance - tie / 2), tie, loss: Math.max(0, 1 - chance - tie / 2) };
}

/** The threshold at which the model expects as many ties as there were. */
export function* tieThreshold(fitted: Fitted): Steps<number> {
  const known = THRESHOLDS.get(fitted.fit.beta);
  if (known !== undefined) return known;
  const { wins, squares, rankings } = sidesOf(fitted.data.withMargins ?? fitted.data).graph;
  const mayHaveTies = rankings !== undefined || wins.some((won, record) => won !== squares[record]);
  const games = !mayHaveTies ? [] : yield* leftOut(onShares(fitted));
  const chances = games.map((game) => chanceFrom(game, fitted.fit.slope));
  const ties = games.reduce((sum, { outcome, count }) => sum + (outcome === 0.5 ? count : 0), 0);
  const excess = (threshold: number): number =>
    games.reduce(
      (sum, { count }, k) => sum + count * splitChance(chances[k], threshold).tie,
      -ties,
    );
  const threshold = ties > 0 ? yield* rootOf(excess, 0, LARGEST_THRESHOLD) : 0;
  THRESHOLDS.set(fitted.fit.beta, threshold);
  return threshold;
}
