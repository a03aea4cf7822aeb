/* What the pooled model knows of each score, and how that becomes a score at a given time. */
import type { TimeKind } from '../data/input.js';
import type { Interpolation, Matrix, Prior, Timeline } from '../engine/engine.js';
import { rowOf } from '../engine/matrix.js';
import { unfilled } from '../engine/private-arrays.js';
import { CareRankError } from '../support/errors.js';
import type { Design } from './design.js';
import { periodsOf, type Period } from './periods.js';
import { DEFAULT_TAU, priorOf } from './ridge.js';

/** Each item's nodes, from its last back to its first, whose index is the item's own. */
export type Chains = Pick<Timeline, 'period' | 'previous' | 'last'>;

export interface Time {
  kind: TimeKind;
  /** w: a score's variance grows by w² in a unit of time. */
  drift: number;
  period: Period;
  /** The time that the model speaks of. */
  asOf: number;
  /** Absent where the drift is 0, so that each item has one node. */
  chains?: Chains;
}

export interface Posterior {
  /** σ: the standard deviation of α. */
  spread: number;
  /** If so, it has an error of its own. */
  isSpreadLearnt: boolean;
  /** φ: the variance of the gradient, as a multiple of the Hessian. */
  dispersion: number;
  /** Per node. A variance takes the node's opponents as known. */
  scores: Float64Array;
  variances: Float64Array;
  time?: Time;
}

/** `call` names what needs times, in the error for a model without them. */
export function timeOf(
  posterior: Posterior | undefined,
  call: string,
): { posterior: Posterior; time: Time } {
  if (posterior?.time) return { posterior, time: posterior.time };
  const message = `${call} needs a model of scores over time: give the comparisons a time (--time), and fit again.`;
  throw new CareRankError('NO_TIMES', message);
}

/** One item's entries of an Interpolation, with the variance in place of its root. */
export interface Position {
  before: number;
  after: number;
  share: number;
  variance: number;
}

/** A score keeps its nearest node's value outside its chain, and is a Brownian bridge within it. */
export function positionFinder(time: Time | undefined): (item: number) => Position {
  if (!time?.chains) return (item) => ({ before: item, after: item, share: 0, variance: 0 });
  const { period, previous, last } = time.chains;
  const periods = periodsOf(time.kind, time.period);
  const now = periods.indexOf(time.asOf);
  const stepVariance = time.drift ** 2 * periods.length;
  return (item) => {
    let before = last[item];
    let after = before;
    while (period[before] > now && before >= last.length) {
      after = before;
      before = previous[before - last.length];
    }
    const since = now - period[before];
    if (since <= 0 || after === before) {
      return { before, after: before, share: 0, variance: stepVariance * Math.abs(since) };
    }
    const share = since / (period[after] - period[before]);
    return { before, after, share, variance: stepVariance * since * (1 - share) };
  };
}

export function valueAt({ before, after, share }: Position, values: Float64Array): number {
  return values[before] + share * (values[after] - values[before]);
}

/** Of an item's score, taking its opponents as known. */
export function varianceAt(position: Position, { variances }: Posterior): number {
  return valueAt(position, variances) + position.variance;
}

export function emptyInterpolation(count: number): Interpolation {
  return {
    before: new Uint32Array(count),
    after: new Uint32Array(count),
    share: new Float64Array(count),
    deviation: new Float64Array(count),
  };
}

/** The scaled covariates, with 0 for items never compared, so that those have no say in β. */
export function priorMeans({ covariates, compared }: Design): Matrix {
  if (compared.length === covariates.rows || covariates.columns === 0) return covariates;
  const means = { ...covariates, values: new Float64Array(covariates.values.length) };
  for (const item of compared) rowOf(means, item).set(rowOf(covariates, item));
  return means;
}

/** φ times the precisions of α ~ N(0, σ²) and of steps ~ N(0, w²·Δt). */
export function randomPrior(
  design: Design,
  means: Matrix,
  { spread, dispersion, time }: Pick<Posterior, 'spread' | 'dispersion' | 'time'>,
): Required<Prior> {
  const { previous = new Uint32Array(0), period = [] } = time?.chains ?? {};
  const stiffness = unfilled(Float64Array, previous.length);
  const perPeriod = time
    ? dispersion / time.drift ** 2 / periodsOf(time.kind, time.period).length
    : 0;
  for (let link = 0; link < previous.length; link++) {
    stiffness[link] = perPeriod / (period[means.rows + link] - period[previous[link]]);
  }
  // β has no penalty, but for what keeps a separating column's coefficient finite.
  const guard = priorOf(design, DEFAULT_TAU * design.meanWeight).ridge;
  const ridge = guard.map((value, k) => (design.profile.separating.includes(k) ? value : 0));
  return {
    precision: dispersion / spread ** 2,
    ridge,
    random: { means, previous, stiffness, dispersion },
  };
}
