/* The likelihood near a point, as a noisy observation of each score. */
import type { Point } from '../../engine/engine.js';
import { dot, sumOf } from '../../engine/matrix.js';
import type { Analysis } from '../analysis.js';
import { dispersedVariance, LEAST_CLUSTERED } from '../variance.js';
import { freeSystem } from './free-scores.js';
import { LinearSystem, NO_PENALTY } from './linear-system.js';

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

async function spreadOf(system: LinearSystem, curvature: Float64Array): Promise<Float64Array> {
  const { point, variance } = system.given;
  if (variance.kind === 'curvature') return curvature.map((value) => variance.factor * value);
  const { diagonal } = await system.analysis.assemble(point, variance);
  if (variance.kind !== 'clustered') return diagonal;
  const least = LEAST_CLUSTERED * system.analysis.design.meanWeight;
  return diagonal.map((value, item) => Math.max(value, least * curvature[item]));
}

/** The free scores themselves. */
export async function freeWorking(analysis: Analysis): Promise<Working> {
  const system = await freeSystem(analysis);
  const { point } = system.given;
  const { diagonal: curvature } = await system.assembly();
  const spread = await spreadOf(system, curvature);
  return { system, observed: point.scores.slice(), gamma: point.gamma, curvature, spread };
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
export async function workingAt(
  analysis: Analysis,
  point: Required<Point>,
  dense: boolean,
): Promise<Working> {
  const { data, design, task, noColumns } = analysis;
  const first = (await freeSystem(analysis)).given.variance;
  // Only the allowance for ties depends on the point.
  const variance = first.factor < 1 ? await dispersedVariance(data.graph, point, task) : first;
  const parts = {
    point,
    covariates: noColumns,
    free: design.compared,
    penalty: NO_PENALTY,
    variance,
  };
  const system = await LinearSystem.create(analysis, 'working', parts);
  const { gradient, diagonal: curvature } = await system.assembly();
  const pull = await outwardPull(analysis, point, gradient);
  const values = gradient.map((slope, k) => slope + pull[k]);
  const { solutions } = await system.solve(
    { rows: 1, columns: values.length, values },
    dense,
    STEP_TOLERANCE,
  );
  const step = solutions.values;

  // The part that is due to an item's own luck stays: that luck also raises its c, which shrinks it.
  const { scores, variances } = point;
  const ofOpponents = dot(variances, curvature) / sumOf(curvature);
  const observed = scores.map((score, item) => score - step[item]);
  for (const item of design.compared) {
    const ownShare = variances[item] / (variances[item] + ofOpponents);
    observed[item] += (ownShare * pull[item]) / curvature[item] || 0;
  }
  const gamma = point.gamma.map((value, k) => value - step[scores.length + k]);
  return { system, observed, gamma, curvature, spread: await spreadOf(system, curvature) };
}
