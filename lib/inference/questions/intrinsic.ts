/* Debiased intrinsic scores, and the test that all of them are zero. */
import { zeros } from '../../engine/matrix.js';
import { inSlices } from '../../support/control.js';
import type { Analysis } from '../analysis.js';
import { blockSystem, debiasingOf } from '../methods/debiased.js';
import { checkSolved } from '../methods/linear-system.js';
import type { Sampling } from '../options.js';
import type { GoodnessOfFit, IntrinsicScore } from '../results.js';
import { criticalValueOf, pValueOf } from '../uncertainty.js';

export async function intrinsicScores(
  analysis: Analysis,
  level: number,
): Promise<IntrinsicScore[]> {
  const { debiased, standardError } = await debiasingOf(analysis);
  const uncertainty = await analysis.uncertaintyAt(level);
  const { data, fit, task } = analysis;
  const rows: IntrinsicScore[] = [];
  await inSlices(task, debiased.length, 400, (begin, end) => {
    for (let i = begin; i < end; i++) {
      const estimate = { id: data.ids[i], alpha: fit.alpha[i], debiased: debiased[i] };
      rows.push(Object.assign(estimate, uncertainty(debiased[i], standardError[i])));
    }
  });
  return rows;
}

export async function goodnessOfFit(
  analysis: Analysis,
  sampling: Sampling,
  variance: 'residual' | 'model',
): Promise<GoodnessOfFit> {
  const { data, task, fitted, noColumns } = analysis;
  task.stage('goodness of fit');
  const { debiased, standardError, inverseDiagonal } = await debiasingOf(analysis);
  const statistic = debiased.reduce(
    (most, alpha, i) => Math.max(most, Math.abs(alpha) / standardError[i]),
    0,
  );

  if (!Number.isFinite(statistic)) checkSolved('notFinite');

  // Only each α's own noise: g*/D, in standard errors.
  const q = data.graph.contextCount;
  const diagonal = inverseDiagonal.map((value, i) => value / standardError[i]);
  const system = await blockSystem(analysis, 'intrinsic', noColumns, {
    diagonal,
    corner: zeros(q, q),
  });
  const values = await system.draw({
    estimator: { dense: true, rows: noColumns, independent: noColumns },
    noise:
      variance === 'model'
        ? await analysis.dispersedVariance(fitted.point)
        : analysis.residualVariance(),
    statistic: { kind: 'largest' },
    ...sampling,
  });
  const criticalValue = criticalValueOf(values, sampling.level);
  const pValue = pValueOf(statistic, values);
  return {
    statistic,
    criticalValue,
    pValue,
    reject: statistic > criticalValue,
    warnings: [...fitted.caveats],
  };
}
