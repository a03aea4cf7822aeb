/* β from the free scores: a weighted regression that assumes neither sparsity nor mixed opponents. */
import { at, diagonalOf, dot, rowOf, scaledRows, times, zeros } from '../../engine/matrix.js';
import { inverseOf, product } from '../../fitted/algebra.js';
import { componentSums } from '../../fitted/problem.js';
import { forEachIndex } from '../../support/control.js';
import type { Analysis } from '../analysis.js';
import { freeFitOf } from './full.js';
import { shrunkOf } from './shrinkage.js';

/** An item alone in its category has a leverage of 1, and no residual to scale up. */
const LEAST_UNEXPLAINED = 0.05;
/** Below this many degrees of freedom, Student's t has no variance. */
const LEAST_FREEDOM = 3;
/** A variance's error is about the square of this, unless the residual hides a slow direction. */
const TOLERANCE = 1e-4;

/** β in the user's units with its variances in the scaled coordinates, and γ from the free fit. */
type Regression = Record<'beta' | 'variances' | 'gamma', Float64Array>;

async function regress(analysis: Analysis) {
  const { design, task } = analysis;
  const { system, centring, covariates, noise, prior, residuals, coefficients } =
    await shrunkOf(analysis);
  const { rows: n, columns: p } = covariates;
  const alphaVariance = dot(prior.variances, prior.weights);
  const precisions = noise.map((variance) => 1 / (variance + alphaVariance));
  const weighted = await scaledRows(task, covariates, precisions);
  const inverse = await inverseOf(task, await product(task, covariates, weighted, "A'B"));
  // M, which takes working scores to coefficients.
  const map = await product(task, inverse, weighted, "AB'");
  const change = times(map, residuals);
  const explained = times(covariates, change);

  // What each squared error has beyond its noise.
  const excess = new Float64Array(n);
  await forEachIndex(task, design.compared.length, 10 + 2 * p, (m) => {
    const item = design.compared[m];
    // A residual is smaller than its error by the item's leverage (MacKinnon and White, 1985).
    let leverage = 0;
    for (let j = 0; j < p; j++) leverage += at(covariates, item, j) * at(map, j, item);
    const unexplained = Math.max(LEAST_UNEXPLAINED, 1 - leverage);
    excess[item] = (residuals[item] - explained[item]) ** 2 / unexplained - noise[item];
  });

  const { group, weights, deviation } = centring;
  const functions = zeros(p - 1, system.width);
  const ofAlpha = new Float64Array(p - 1);
  const ofGroups = new Float64Array(p - 1);
  for (let k = 0; k < p - 1; k++) {
    const row = rowOf(map, k);
    const sums = componentSums(analysis, (item) => row[item]);
    for (const item of design.compared) {
      ofAlpha[k] += row[item] ** 2 * excess[item];
      functions.values[k * system.width + item] = row[item] - weights[item] * sums[group[item]];
    }
    ofGroups[k] = sums.reduce((sum, own, g) => sum + (own * deviation[g]) ** 2, 0);
    await task.pace();
  }
  const { covariance } = await system.solve(functions, system.isDense, TOLERANCE);
  const ofNoise = diagonalOf(covariance);
  // From few items the spread of α is itself uncertain, so an error has the variance of Student's t.
  const freedom = Math.max(LEAST_FREEDOM, design.compared.length - p);
  const widening = freedom / (freedom - 2);
  return {
    beta: design.scale.map((scale, k) => scale * (coefficients[k] + change[k])),
    variances: ofNoise.map(
      (variance, k) => widening * (variance + ofGroups[k] + Math.max(0, ofAlpha[k])),
    ),
  };
}

export async function regressFreeScores(analysis: Analysis): Promise<Regression> {
  const { beta } = analysis.fit;
  const { gamma } = (await freeFitOf(analysis)).point;
  if (beta.length === 0) return { beta, variances: beta, gamma };
  return { ...(await analysis.cached('regression', () => regress(analysis))), gamma };
}
