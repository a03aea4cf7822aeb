/* How good some forecasts were. */
import type { Game } from '../model/forecast/games.js';

const BINS = 10;
/** No one game costs more than about 28, however sure the forecast. */
const LEAST_CHANCE = 1e-12;

export interface Skill {
  /** Per game, a tie counting as half a win. A coin scores ln 2, or 0.693; less is better. */
  logLoss: number;
  /** The share of the games with a winner that the favourite won. */
  accuracy: number;
}

export interface Baseline extends Skill {
  name: string;
  /** Its log loss less the model's, and the standard error of that, game for game. */
  behindBy: number;
  standardError: number;
}

/** Games in which the favourite had about the same chance. */
export interface CalibrationBin {
  count: number;
  /** The favourite's mean chance, and its mean result. */
  forecast: number;
  observed: number;
}

export const surpriseAt = (chance: number): number => -Math.log(Math.max(LEAST_CHANCE, chance));

export function lossOf(outcome: number, chance: number): number {
  return outcome * surpriseAt(chance) + (1 - outcome) * surpriseAt(1 - chance);
}

type Measure = (game: Game, index: number) => number;

function meanOver(games: readonly Game[], measure: Measure): number {
  const total = games.reduce((sum, game, k) => sum + game.count * measure(game, k), 0);
  return total / countOf(games);
}

export const countOf = (games: readonly Game[]): number =>
  games.reduce((sum, { count }) => sum + count, 0);

/** The games of one ranking are not independent, so their errors are added before squaring. */
export function estimate(
  games: readonly Game[],
  measure: Measure,
): { mean: number; standardError: number } {
  const mean = meanOver(games, measure);
  let squares = 0;
  let error = 0;
  games.forEach((game, k) => {
    error += measure(game, k) - mean;
    const next = games.at(k + 1);
    if (next?.record === game.record && (next.a !== game.a || next.b !== game.b)) return;
    squares += game.count * error ** 2;
    error = 0;
  });
  return { mean, standardError: Math.sqrt(squares) / countOf(games) };
}

export function skillOf(games: readonly Game[], chances: ArrayLike<number>): Skill {
  const decided = meanOver(games, ({ outcome }) => Number(outcome !== 0.5));
  const edge = meanOver(games, ({ outcome }, k) => Math.sign((outcome - 0.5) * (chances[k] - 0.5)));
  return {
    logLoss: meanOver(games, ({ outcome }, k) => lossOf(outcome, chances[k])),
    accuracy: decided > 0 ? (1 + edge / decided) / 2 : 0.5,
  };
}

export function baselineOf(
  name: string,
  games: readonly Game[],
  chances: ArrayLike<number>,
  ours: ArrayLike<number>,
): Baseline {
  const gap: Measure = ({ outcome }, k) => lossOf(outcome, chances[k]) - lossOf(outcome, ours[k]);
  const { mean, standardError } = estimate(games, gap);
  return { name, ...skillOf(games, chances), behindBy: mean, standardError };
}

export function calibrationOf(
  games: readonly Game[],
  chances: ArrayLike<number>,
): CalibrationBin[] {
  const bins = Array.from({ length: BINS }, () => ({ count: 0, forecast: 0, observed: 0 }));
  games.forEach(({ outcome, count }, k) => {
    const lean = chances[k] - 0.5;
    const bin = bins[Math.min(BINS - 1, Math.floor(2 * BINS * Math.abs(lean)))];
    bin.count += count;
    bin.forecast += count * (0.5 + Math.abs(lean));
    bin.observed += count * (0.5 + Math.sign(lean) * (outcome - 0.5));
  });
  for (const bin of bins) {
    bin.forecast /= bin.count;
    bin.observed /= bin.count;
  }
  return bins.filter(({ count }) => count > 0);
}
