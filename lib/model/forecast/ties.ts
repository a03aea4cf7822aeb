/* The chance of a tie, from one threshold c: win = logistic(t − c) and loss = logistic(−t − c). */
import type { Fitted } from '../../inference/analysis.js';
import type { Steps } from '../../support/control.js';
import { chanceFrom, sidesOf } from './leads.js';
import { leftOut, rootOf } from './left-out.js';
import { onShares } from './scale.js';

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
