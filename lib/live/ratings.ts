/* Ratings between refits: a model's means and variances, moved by each later result. */
import { NO_PLACE } from '../data/rankings/lineup.js';
import { timeIn, type Time } from '../effects/drift.js';
import { ofNewcomer } from '../effects/experience.js';
import { worthOfPlayer } from '../effects/teams.js';
import { attenuationOf } from '../engine/engine.js';
import { covariateScore } from '../fitted/problem.js';
import { inDriftUnits } from '../fitted/periods.js';
import type { Fitted } from '../inference/analysis.js';
import { chanceFrom, logistic } from '../model/forecast/games.js';
import { contextMargin, varianceFinder } from '../model/predict.js';
import { eachIndex, type Steps } from '../support/control.js';
import { Ladder } from './ladder.js';
import type { Newcomer } from './newcomers.js';
import type { Result } from './results.js';

export interface Rating {
  id: string;
  /** In log-odds, as a model's scores are. */
  score: number;
  /** Taking its opponents' scores as known, so a little less than the board's. */
  standardError: number;
  /** Among all who have a result. For one who has none, where it would come. */
  rank: number;
  comparisons: number;
}

interface Player extends Pick<Rating, 'id' | 'score' | 'comparisons'> {
  variance: number;
  /** The time that the variance is for. */
  time: number;
}

/** Of the log-likelihood in a side's score: its slope, and its curvature negated. */
interface Pull {
  slope: number;
  curvature: number;
}

/** A heavy result goes in steps of about one game, as one long step would overshoot. */
const STEPS = { most: 64, heaviest: 1.5 };

function total(side: readonly Player[], field: 'score' | 'variance'): number {
  let sum = 0;
  for (const player of side) sum += player[field];
  return sum;
}

/** Plackett–Luce: each place is a choice from those left, and those who tie share theirs. */
function rankingPulls(scores: number[], places: number[]): Pull[] {
  const best = scores.reduce((highest, score) => Math.max(highest, score));
  const strengths = scores.map((score) => Math.exp(Math.max(score - best, -200)));
  const left = strengths.slice();
  for (let k = left.length - 2; k >= 0; k--) left[k] += left[k + 1];
  const pulls: Pull[] = [];
  let shares = 0;
  let squares = 0;
  for (let begin = 0, end = 0; begin < places.length; begin = end) {
    while (places[end] === places[begin]) end++;
    const chosen = places[begin] === NO_PLACE ? 0 : 1;
    shares += (chosen * (end - begin)) / left[begin];
    squares += (chosen * (end - begin)) / left[begin] ** 2;
    for (const strength of strengths.slice(begin, end)) {
      const curvature = Math.max(0, strength * shares - strength ** 2 * squares);
      pulls.push({ slope: chosen - strength * shares, curvature });
    }
  }
  return pulls;
}

function pairPulls(margin: number, outcome: number): Pull[] {
  const chance = logistic(margin);
  const curvature = chance * (1 - chance);
  return [
    { slope: outcome - chance, curvature },
    { slope: chance - outcome, curvature },
  ];
}

export class Ratings {
  /** The latest time of any result. */
  now: number;
  readonly #time: Time | undefined;
  readonly #varianceOf: (item: number) => number;
  /** Only those with a result since the fit. */
  readonly #moved = new Map<string, Player>();
  readonly #ladder = new Ladder();
  /** Of a score that no result bears on. */
  #priorVariance = 1;
  readonly #priorScore: number;
  readonly #worthOfPlayer: number;

  private constructor(
    readonly fitted: Fitted | undefined,
    readonly newcomers: ReadonlyMap<string, Newcomer>,
  ) {
    this.#time = fitted && timeIn(fitted.data, fitted.fit.posterior);
    this.#priorScore = fitted ? ofNewcomer(fitted.data, fitted.fit.posterior) : 0;
    this.#worthOfPlayer = worthOfPlayer(fitted?.fit.posterior) ?? 0;
    this.now = this.#time?.asOf ?? -Infinity;
    // A model without a posterior knows only how often each item played.
    this.#varianceOf = fitted?.fit.posterior
      ? varianceFinder(fitted)
      : (item): number => 1 / (1 + this.#comparisonsOf(item) / 4);
  }

  static *of(fitted: Fitted | undefined, newcomers: ReadonlyMap<string, Newcomer>): Steps<Ratings> {
    const ratings = new Ratings(fitted, newcomers);
    if (!fitted) return ratings;
    // The field's own variance serves under any prior. It starts with one item's worth of 1.
    let squares = 1;
    let count = 1;
    yield* eachIndex(fitted.data.ids.length, 400, (item) => {
      if (ratings.#comparisonsOf(item) === 0) return;
      ratings.#ladder.add(fitted.point.scores[item]);
      squares += fitted.fit.alpha[item] ** 2 + ratings.#varianceOf(item);
      count++;
    });
    ratings.#priorVariance = squares / count;
    return ratings;
  }

  /** As of now. One never seen has the prior. */
  player(id: string): Player {
    const player = this.#moved.get(id) ?? this.#fittedPlayer(id);
    if (this.#time?.drift && player.comparisons > 0)
      player.variance +=
        this.#time.drift ** 2 * inDriftUnits(this.#time.kind, this.now - player.time);
    player.time = this.now;
    return player;
  }

  rating({ id, score, variance, comparisons }: Player): Rating {
    const rank = this.#ladder.rankOf(score);
    return { id, score, standardError: Math.sqrt(variance), rank, comparisons };
  }

  winProbability(a: string[], b: string[], context: unknown): number {
    const [first, second] = [a, b].map((side) => side.map((id) => this.player(id)));
    const tilt = this.fitted ? contextMargin(this.fitted, context) : 0;
    const margin = this.#scoreOf(first) - this.#scoreOf(second) + tilt;
    return chanceFrom({
      mean: margin,
      variance: total(first, 'variance') + total(second, 'variance'),
    });
  }

  /** Returns the entrants. */
  apply(result: Result): Player[] {
    this.now = Math.max(this.now, result.time ?? -Infinity);
    const entrants: Player[] = [];
    const sides = result.sides.map((side) =>
      side.map((id) => {
        const player = this.player(id);
        if (player.comparisons > 0) this.#ladder.remove(player.score);
        entrants.push(player);
        return player;
      }),
    );
    // With margins, φ is that of their shares, and only the outcome is used here.
    const { posterior, slope } = this.fitted?.fit ?? {};
    const weight = (result.count * result.weight) / (slope ? 1 : (posterior?.dispersion ?? 1));
    const steps = Math.min(STEPS.most, Math.max(1, Math.round(weight)));
    for (let step = 0; step < steps; step++)
      this.#step(sides, result, Math.min(STEPS.heaviest, weight / steps));
    for (const player of entrants) {
      player.comparisons += result.count;
      this.#ladder.add(player.score);
      this.#moved.set(player.id, player);
    }
    return entrants;
  }

  /** One Newton step on the result, in which each player's share is that of its variance. */
  #step(sides: Player[][], { places, outcome, context }: Result, weight: number): void {
    const variances = sides.map((side) => total(side, 'variance'));
    const whole = variances.reduce((sum, variance) => sum + variance);
    const attenuation = attenuationOf((2 * whole) / sides.length);
    const { fitted } = this;
    // A context that the fit has not met has no effect yet.
    const tilt = context && fitted?.data.contextNames.length ? contextMargin(fitted, context) : 0;
    const scores = sides.map((side) => attenuation * this.#scoreOf(side));
    const lead = scores[0] - scores[1] + attenuation * tilt;
    const pulls = places ? rankingPulls(scores, places) : pairPulls(lead, outcome);
    pulls.forEach(({ slope, curvature }, k) => {
      const information = weight * attenuation ** 2 * curvature;
      const ofOthers = (whole - variances[k]) / (sides.length - 1) ** 2;
      const damping = 1 + information * (variances[k] + ofOthers);
      for (const player of sides[k]) {
        player.score += (player.variance * weight * attenuation * slope) / damping;
        player.variance -= (player.variance ** 2 * information) / damping;
      }
    });
  }

  #scoreOf(side: Player[]): number {
    return total(side, 'score') + side.length * this.#worthOfPlayer;
  }

  #comparisonsOf(item: number): number {
    const { wins, losses } = (this.fitted as Fitted).data.survey;
    return Math.round(wins[item] + losses[item]);
  }

  #fittedPlayer(id: string): Player {
    const { fitted } = this;
    const time = this.#time?.asOf ?? this.now;
    const variance = this.#priorVariance;
    const player = { id, score: this.#priorScore, variance, time, comparisons: 0 };
    if (!fitted) return player;
    const item = fitted.data.indexOf.get(id);
    if (item !== undefined) {
      player.score = fitted.point.scores[item];
      player.comparisons = this.#comparisonsOf(item);
      if (player.comparisons > 0) player.variance = this.#varianceOf(item);
    }
    const covariates = player.comparisons === 0 && this.newcomers.get(id)?.covariates;
    if (covariates) player.score = this.#priorScore + covariateScore(covariates, 0, fitted.fit);
    return player;
  }
}
