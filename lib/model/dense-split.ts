import type { Parameters } from '../engine/engine.js';
import { addRow, at, scoresAt, tabulate, times } from '../engine/matrix.js';
import { product } from '../inference/algebra.js';
import { inSlices } from '../support/control.js';
import type { Problem } from '../fitted/problem.js';

function centreComponents({ data, design }: Problem, scores: Float64Array): void {
  const { component, componentCount } = data.survey;
  const sums = new Float64Array(componentCount);
  const sizes = new Float64Array(componentCount);
  for (const item of design.compared) {
    sums[component[item]] += scores[item];
    sizes[component[item]]++;
  }
  for (const item of design.compared)
    scores[item] -= sums[component[item]] / sizes[component[item]];
}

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
  if (tau === 0) centreComponents(problem, scores);
  await task.pace();

  const regressors = await tabulate(task, compared.length, d + 1, (i, k) =>
    k < d ? at(covariates, compared[i], k) : 1,
  );
  const moments = new Float64Array(d + 1);
  await inSlices(task, compared.length, 10 + d, (begin, end) => {
    for (let i = begin; i < end; i++) addRow(moments, scores[compared[i]], regressors, i);
  });
  const matrix = await product(task, regressors, regressors, "A'B");
  const slopes = times((await task.engine.invert({ matrix }, task)).inverse, moments);

  await task.pace();
  const explained = times(regressors, slopes);
  const alpha = new Float64Array(scores.length);
  for (let i = 0; i < compared.length; i++) alpha[compared[i]] = scores[compared[i]] - explained[i];
  const coefficients = fitted.coefficients.slice();
  coefficients.set(slopes.subarray(0, d));
  return { alpha, coefficients };
}
