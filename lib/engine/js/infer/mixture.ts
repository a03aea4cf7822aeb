import { inSlices, type Control } from '../../../support/control.js';
import type { Matrix, Mixture, MixtureFit, MixtureRequest } from '../../engine.js';
import { addRow, addScaled, dot, rowDot, rowOf, sumOf, times, zeros } from '../../matrix.js';
import { invert } from '../linalg/inverse.js';

const MAX_ITERATIONS = 500;
const TOLERANCE = 1e-3;
const LARGEST_FALL = 0.8;

/** The chance of each component, for an item with this residual and variance of noise. */
export function findResponsibilities(
  { variances, weights }: Mixture,
  residual: number,
  noise: number,
  chances: Float64Array,
): void {
  const widest = 1 / (variances[variances.length - 1] + noise);
  for (let k = 0; k < weights.length; k++) {
    const precision = 1 / (variances[k] + noise);
    const density =
      Math.sqrt(precision / widest) * Math.exp(((widest - precision) * residual * residual) / 2);
    chances[k] = weights[k] * (widest > 0 ? density : 1);
  }
  const sum = sumOf(chances);
  for (let k = 0; k < weights.length; k++) chances[k] /= sum;
}

/** R'R, X'WX and X'Wr, with responsibilities R and W = Σ_k R_k/(s_k + c). */
async function momentsAt(
  request: MixtureRequest,
  fit: MixtureFit,
  control: Control,
): Promise<{ overlaps: Matrix; normal: Matrix; gradient: Float64Array }> {
  const { observed, noise, covariates } = request;
  const { variances } = request.prior;
  const count = variances.length;
  const p = covariates.columns;
  const moments = {
    overlaps: zeros(count, count),
    normal: zeros(p, p),
    gradient: new Float64Array(p),
  };
  const mixture = { variances, weights: fit.weights };
  const chances = new Float64Array(count);
  const overlapRows = Array.from(chances, (_, k) => rowOf(moments.overlaps, k));
  const normalRows = Array.from(moments.gradient, (_, k) => rowOf(moments.normal, k));
  await inSlices(control, observed.length, count * (count + 40) + p * p, (begin, end) => {
    for (let item = begin; item < end; item++) {
      if (noise[item] === Infinity) continue;
      fit.residuals[item] = observed[item] - rowDot(covariates, item, fit.coefficients);
      findResponsibilities(mixture, fit.residuals[item], noise[item], chances);
      let precision = 0;
      fit.gains[item] = 0;
      for (let k = 0; k < count; k++) {
        const share = chances[k] / (variances[k] + noise[item]);
        precision += share;
        fit.gains[item] += share * variances[k];
        addScaled(overlapRows[k], chances[k], chances);
      }
      for (let k = 0; k < p; k++)
        addRow(normalRows[k], precision * covariates.values[item * p + k], covariates, item);
      addRow(moments.gradient, precision * fit.residuals[item], covariates, item);
    }
  });
  return moments;
}

/** Newton's step for the weights, and its squared length. */
async function stepWeights(
  hessian: Matrix,
  weights: Float64Array,
  control: Control,
): Promise<{ next: Float64Array; squaredLength: number }> {
  const pseudoCount = 1 / weights.length;
  const gradient = weights.map((_, k) => sumOf(rowOf(hessian, k)) + pseudoCount);
  addScaled(gradient, -sumOf(gradient), weights);
  for (let k = 0; k < weights.length; k++) hessian.values[k * weights.length + k] += pseudoCount;
  const step = times((await invert(hessian, control)).inverse, gradient);
  const share = LARGEST_FALL / Math.max(LARGEST_FALL, -Math.min(...step));
  const moved = weights.map((weight, k) => weight * (1 + share * step[k]));
  return { next: moved.map((weight) => weight / sumOf(moved)), squaredLength: dot(step, gradient) };
}

export async function fitMixture(request: MixtureRequest, control: Control): Promise<MixtureFit> {
  const fit: MixtureFit = {
    coefficients: request.start.slice(),
    weights: request.prior.weights.slice(),
    residuals: new Float64Array(request.observed.length),
    gains: new Float64Array(request.observed.length),
    covariance: zeros(0, 0),
    stop: 'iterationLimit',
  };
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const { overlaps, normal, gradient } = await momentsAt(request, fit, control);
    fit.covariance = (await invert(normal, control)).inverse;
    const step = times(fit.covariance, gradient);
    const { next, squaredLength } = await stepWeights(overlaps, fit.weights, control);
    const both = squaredLength + dot(step, gradient);
    if (!(both > TOLERANCE))
      return { ...fit, stop: Number.isNaN(both) ? 'notFinite' : 'converged' };
    fit.weights = next;
    addScaled(fit.coefficients, 1, step);
  }
  return fit;
}
