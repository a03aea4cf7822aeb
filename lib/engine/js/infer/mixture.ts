import { forEachIndex, type Control } from '../../../support/control.js';
import { hash, mix } from '../../../support/hash.js';
import {
  LANES,
  type Mixture,
  type MixtureMoments,
  type MixtureRequest,
  type Shrinkage,
} from '../../engine.js';
import { addRow, addScaled, rowDot, rowOf, sumOf, zeros } from '../../matrix.js';
import { addProduct, productOf, transposedProductOf } from '../linalg/product.js';
import type { DrawBlock } from './sampler.js';

/** The chance of each component, for an item with this residual and variance of noise. */
function findResponsibilities(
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

export async function mixtureMoments(
  request: MixtureRequest,
  control: Control,
): Promise<MixtureMoments> {
  const { observed, noise, covariates, prior, coefficients } = request;
  const { variances } = prior;
  const count = variances.length;
  const p = covariates.columns;
  const [overlaps, normal] = [zeros(count, count), zeros(p, p + 1)];
  const [residuals, gains] = [0, 1].map(() => new Float64Array(observed.length));
  const chances = new Float64Array(count);
  const overlapRows = Array.from(chances, (_, k) => rowOf(overlaps, k));
  const normalRows = Array.from(coefficients, (_, k) => rowOf(normal, k));
  await forEachIndex(control, observed.length, count * (count + 40) + p * p, (item) => {
    if (noise[item] === Infinity) return;
    residuals[item] = observed[item] - rowDot(covariates, item, coefficients);
    findResponsibilities(prior, residuals[item], noise[item], chances);
    let precision = 0;
    for (let k = 0; k < count; k++) {
      const share = chances[k] / (variances[k] + noise[item]);
      precision += share;
      gains[item] += share * variances[k];
      addScaled(overlapRows[k], chances[k], chances);
    }
    for (let k = 0; k < p; k++) {
      const weighted = precision * covariates.values[item * p + k];
      addRow(normalRows[k], weighted, covariates, item);
      normalRows[k][p] += weighted * residuals[item];
    }
  });
  return { overlaps, normal, residuals, gains };
}

/** Leaves θ* − Zb in place of ξ. */
export async function shrink(
  given: Shrinkage,
  { noise, stream, key }: DrawBlock,
  control: Control,
): Promise<void> {
  const { prior, residuals, covariates } = given;
  const gains = new Float64Array(residuals.length * LANES);
  const pulls = new Float64Array(gains.length);
  const chances = new Float64Array(prior.weights.length);
  const normals = new Float64Array(LANES);
  await forEachIndex(control, residuals.length, 40 * LANES, (item) => {
    findResponsibilities(prior, residuals[item], given.noise[item], chances);
    stream.fill(normals, 1);
    const itemKey = hash(key, item);
    for (let lane = 0, at = item * LANES; lane < LANES; lane++, at++) {
      let left = (mix((itemKey + lane) | 0) >>> 8) / 2 ** 24;
      let component = 0;
      for (; component < chances.length - 1 && left >= chances[component]; component++)
        left -= chances[component];
      const variance = prior.variances[component];
      const precision = 1 / (variance + given.noise[item]);
      const own = Math.sqrt(variance) * normals[lane];
      const error = noise[at] + own;
      gains[at] = variance * precision;
      pulls[at] = error * precision;
      noise[at] = gains[at] * (residuals[item] + error) - own;
    }
  });
  const moments = await transposedProductOf(covariates, pulls, LANES, control);
  const shift = await productOf(given.covariance, moments, LANES, control);
  await addProduct(pulls.fill(0), covariates, shift, LANES, control);
  for (let at = 0; at < gains.length; at++) noise[at] -= gains[at] * pulls[at];
  await addProduct(noise, given.rows, shift, LANES, control);
}
