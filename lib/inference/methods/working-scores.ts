/* The likelihood near a point, as a noisy observation of each score. */
import type { Point } from '../../engine/engine.js';
import { dot, sumOf } from '../../engine/matrix.js';
import type { Analysis } from '../analysis.js';
import { dispersedVariance, LEAST_CLUSTERED } from '../variance.js';
import { freeSystem } from './full.js';
import { LinearSystem } from './linear-system.js';

/** Of a Newton step, which the next round corrects. */
const STEP_TOLERANCE = 1e-5;
/** The relative step of a derivative by finite differences. */
const NUDGE = 0.01;

export interface Working {
  /** Gives the noise ξ in the working scores. */
  system: LinearSystem;
  observed: Float64Array;
  gamma: Float64Array;
  /** D, and the diagonal of the gradient's variance. */
  curvature: Float64Array;
  spread: Float64Array;
}

async function workingOf(
  system: LinearSystem,
  observed: Float64Array,
  gamma: Float64Array,
): Promise<Working> {
  const { diagonal: curvature } = await system.assembly();
  const isClustered = system.given.variance.kind === 'clustered';
  const least = isClustered ? LEAST_CLUSTERED * system.analysis.design.meanWeight : 0;
  const variances = await system.gradientVariances();
  const spread = variances.map((value, item) => Math.max(value, least * curvature[item]));
  return { system, observed, gamma, curvature, spread };
}

/** The free scores themselves. */
export async function freeWorking(analysis: Analysis): Promise<Working> {
  const system = await freeSystem(analysis);
  const { point } = system.given;
  return workingOf(system, point.scores.slice(), point.gamma);
}

/**
 * Luck that widens a margin also lowers that pair's weight, so a Newton step overshoots outward by
 * L⁺b, as maximum likelihood does. Here b = −Σ h′·(v_i + v_j), which is −2 times the gradient's
 * derivative in the scale of v.
 */
async function outwardPull(
  analysis: Analysis,
  point: Required<Point>,
  gradient: Float64Array,
): Promise<Float64Array> {
  const variances = point.variances.map((variance) => (1 - NUDGE) * variance);
  const nudged = await analysis.assemble({ ...point, variances });
  return gradient.map((slope, k) => (2 * (nudged.gradient[k] - slope)) / NUDGE);
}

/** One Newton step from shrunken scores, less the overshoot that shrinking will not take back. */
export async function workingAt(analysis: Analysis, point: Required<Point>): Promise<Working> {
  const { data, design, task } = analysis;
  const first = (await freeSystem(analysis)).given.variance;
  // Only the allowance for ties depends on the point.
  const variance = first.factor < 1 ? await dispersedVariance(data.graph, point, task) : first;
  const system = await LinearSystem.create(analysis, 'working', { point, variance });
  const { gradient, diagonal: curvature } = await system.assembly();
  const pull = await outwardPull(analysis, point, gradient);
  const values = gradient.map((slope, k) => slope + pull[k]);
  const slopes = { rows: 1, columns: values.length, values };
  const step = (await system.solve(slopes, system.isDense, STEP_TOLERANCE)).solutions.values;

  // The part that is due to an item's own luck stays: that luck also raises its c, which shrinks it.
  const { scores, variances } = point;
  const ofOpponents = dot(variances, curvature) / sumOf(curvature);
  const observed = scores.map((score, item) => score - step[item]);
  for (const item of design.compared) {
    const ownShare = variances[item] / (variances[item] + ofOpponents);
    observed[item] += (ownShare * pull[item]) / curvature[item] || 0;
  }
  const gamma = point.gamma.map((value, k) => value - step[scores.length + k]);
  return workingOf(system, observed, gamma);
}
