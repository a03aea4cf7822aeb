/* Fits observed ~ N(covariates·b + α, noise) by maximum likelihood, with α from a mixture. */
import type { Matrix, MixtureMoments, MixtureRequest, Stop } from '../engine.js';
import { addScaled, at, dot, rowOf, sumOf, tabulate, times } from '../matrix.js';
import type { Task } from '../task.js';

const MAX_ITERATIONS = 500;
/** On the squared length of a step, in standard errors. */
const TOLERANCE = 1e-3;
/** A weight falls by at most this share in one step, which keeps it positive. */
const LARGEST_FALL = 0.8;

export interface MixtureFit extends Pick<MixtureMoments, 'residuals' | 'gains'> {
  coefficients: Float64Array;
  weights: Float64Array;
  /** Of b. */
  covariance: Matrix;
  stop: Stop;
}

/**
 * Newton's step for the weights, each as a share of itself; EM would take thousands. Every component
 * has 1/K of a pseudo-item.
 */
async function stepWeights(
  hessian: Matrix,
  weights: Float64Array,
  task: Task,
): Promise<{ next: Float64Array; squaredLength: number }> {
  const pseudoCount = 1 / weights.length;
  const gradient = weights.map((_, k) => sumOf(rowOf(hessian, k)) + pseudoCount);
  addScaled(gradient, -sumOf(gradient), weights);
  for (let k = 0; k < weights.length; k++) hessian.values[k * weights.length + k] += pseudoCount;
  const step = times((await task.engine.invert({ matrix: hessian }, task)).inverse, gradient);
  const share = LARGEST_FALL / Math.max(LARGEST_FALL, -Math.min(...step));
  const moved = weights.map((weight, k) => weight * (1 + share * step[k]));
  return { next: moved.map((weight) => weight / sumOf(moved)), squaredLength: dot(step, gradient) };
}

/** It starts from the request's weights and coefficients. */
export async function fitMixture(request: MixtureRequest, task: Task): Promise<MixtureFit> {
  const coefficients = request.coefficients.slice();
  const p = coefficients.length;
  let { weights } = request.prior;
  for (let iteration = 1; ; iteration++) {
    const prior = { ...request.prior, weights };
    const { overlaps, normal, ...perItem } = await task.engine.mixtureMoments(
      { ...request, prior, coefficients },
      task,
    );
    const matrix = await tabulate(task, p, p, (i, j) => at(normal, i, j));
    const { inverse: covariance } = await task.engine.invert({ matrix }, task);
    const gradient = coefficients.map((_, k) => at(normal, k, p));
    const step = times(covariance, gradient);
    const { next, squaredLength } = await stepWeights(overlaps, weights, task);
    const length = squaredLength + dot(step, gradient);
    const fit = { ...perItem, coefficients, weights, covariance };
    if (!(length > TOLERANCE))
      return { ...fit, stop: Number.isNaN(length) ? 'notFinite' : 'converged' };
    if (iteration === MAX_ITERATIONS) return { ...fit, stop: 'iterationLimit' };
    weights = next;
    addScaled(coefficients, 1, step);
  }
}
