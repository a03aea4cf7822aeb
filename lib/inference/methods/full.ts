/* The method that assumes no sparsity: the free scores, and ξ = L⁺·g∗. */
import type { Matrix } from '../../engine/engine.js';
import { addScaled, at, tabulate, times } from '../../engine/matrix.js';
import { product, squareRoot } from '../algebra.js';
import type { Analysis } from '../analysis.js';
import { robustCovariance, scaledBeta } from './debiased.js';
import { freeFitOf, freeSystem } from './free-scores.js';
import type { Procedure } from './procedure.js';

export async function fullProcedure(analysis: Analysis, rows: Matrix): Promise<Procedure> {
  const { task, design, data, noColumns } = analysis;
  const { point, warnings } = await freeFitOf(analysis);
  const system = await freeSystem(analysis);
  const scores = point.scores.slice();
  const estimator = { dense: system.isDense, rows: noColumns, independent: noColumns };
  if (rows !== design.covariates) {
    const change = await tabulate(
      task,
      rows.rows,
      rows.columns,
      (i, k) => at(rows, i, k) - at(design.covariates, i, k),
    );
    addScaled(scores, 1, times(change, scaledBeta(analysis)));
    const root = await squareRoot(task, await robustCovariance(analysis), rows.columns);
    estimator.independent = await product(task, change, root);
  }
  return {
    scores,
    group: data.survey.component,
    warnings,
    noise: system.given.variance,
    system,
    estimator,
  };
}
