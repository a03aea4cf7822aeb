import { inSlices, type Control } from '../../../support/control.js';
import { hash, mix } from '../../../support/hash.js';
import { LANES, type Shrinkage } from '../../engine.js';
import { addProduct, addTransposedProduct, productOf } from '../linalg/product.js';
import { findResponsibilities } from './mixture.js';
import type { DrawBlock } from './sampler.js';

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
  await inSlices(control, residuals.length, 40 * LANES, (begin, end) => {
    for (let item = begin; item < end; item++) {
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
    }
  });
  const moments = new Float64Array(covariates.columns * LANES);
  await addTransposedProduct(moments, covariates, pulls, LANES, control);
  const shift = await productOf(given.covariance, moments, LANES, control);
  await addProduct(pulls.fill(0), covariates, shift, LANES, control);
  for (let at = 0; at < gains.length; at++) noise[at] -= gains[at] * pulls[at];
  await addProduct(noise, given.rows, shift, LANES, control);
}
