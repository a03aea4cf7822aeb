import type { Parameters } from '../engine/engine.js';
import { at, scoresAt, tabulate, times } from '../engine/matrix.js';
import { gather, leastSquares } from '../fitted/algebra.js';
import { componentMeans, type Problem } from '../fitted/problem.js';

/**
 * At λ = 0 the data fix only α + Xβ. This takes the split with [1, X]'α = 0: β is the regression
 * of the scores on the covariates, and α is what that leaves.
 */
export async function denseSplit(
  problem: Problem,
  fitted: Parameters,
  tau: number,
): Promise<Parameters> {
  const { task, design } = problem;
  const { compared, covariates } = design;
  const d = covariates.columns;
  const scores = scoresAt(fitted, covariates);
  // Without a ridge, nothing else says where one component lies against another.
  if (tau === 0) {
    const meanOf = componentMeans(
      problem,
      (item) => scores[item],
      () => 1,
    );
    for (const item of compared) scores[item] -= meanOf(item);
  }
  await task.pace();

  const regressors = await tabulate(task, compared.length, d + 1, (i, k) =>
    k < d ? at(covariates, compared[i], k) : 1,
  );
  const slopes = await leastSquares(task, regressors, gather(scores, compared));

  await task.pace();
  const explained = times(regressors, slopes);
  const alpha = new Float64Array(scores.length);
  for (let i = 0; i < compared.length; i++) alpha[compared[i]] = scores[compared[i]] - explained[i];
  const coefficients = fitted.coefficients.slice();
  coefficients.set(slopes.subarray(0, d));
  return { alpha, coefficients };
}
