/* Debiased intrinsic scores, and the test that all of them are zero. */
import { zeros } from '../../engine/matrix.js';
import { inSlices } from '../../support/control.js';
import { Analysis } from '../analysis.js';
import { Cache } from '../cache.js';
import { dispersedVariance, residualVariance } from '../variance.js';
import { blockSystem, debiasingOf } from '../methods/debiased.js';
import { sourceOf } from '../methods/draws.js';
import { checkSolved } from '../methods/linear-system.js';
import { kindOf } from '../methods/kinds.js';
import { checkLevel, type Inference, type Sampling } from '../options.js';
import type { GoodnessOfFit, IntrinsicScore } from '../results.js';
import { criticalValueOf, pValueOf } from '../uncertainty.js';

export async function intrinsicScores(
  analysis: Analysis,
  options: Inference,
): Promise<IntrinsicScore[]> {
  const { debiased, standardError } = await kindOf(analysis).intrinsic(options);
  const uncertainty = await analysis.uncertaintyAt(checkLevel(options.level));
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

/** Of each α's own noise g∗/D, in standard errors. */
async function drawLargestNoise(
  analysis: Analysis,
  sampling: Sampling,
  variance: 'residual' | 'model',
): Promise<Float64Array> {
  const {
    data: { graph },
    task,
    fitted,
    noColumns,
  } = analysis;
  const { inverseDiagonal, standardError } = await debiasingOf(analysis);
  const system = await blockSystem(analysis, 'intrinsic', noColumns, {
    diagonal: inverseDiagonal.map((value, item) => value / standardError[item]),
    corner: zeros(graph.contextCount, graph.contextCount),
  });
  const noise =
    variance === 'model'
      ? await dispersedVariance(graph, fitted.point, task)
      : residualVariance(graph);
  const estimator = { dense: true, rows: noColumns, independent: noColumns };
  const source = await sourceOf(system, { estimator, noise, ...sampling });
  return system.draw({ ...source, statistic: { kind: 'largest' }, ...sampling });
}

async function largestStatistic(analysis: Analysis): Promise<number> {
  const { debiased, standardError } = await debiasingOf(analysis);
  const statistic = debiased.reduce(
    (most, alpha, i) => Math.max(most, Math.abs(alpha) / standardError[i]),
    0,
  );
  if (!Number.isFinite(statistic)) checkSolved('notFinite');
  return statistic;
}

/** The same model with every score at 0. Its cache is its own, and the caller releases it. */
function atEqualScores({ fitted, fit, task, solver }: Analysis): Promise<Analysis> {
  const alpha = new Float64Array(fit.alpha.length);
  const point = { scores: alpha, gamma: fit.gamma };
  return Analysis.of(
    { ...fitted, fit: { ...fit, alpha }, point, cache: new Cache() },
    task,
    solver,
  );
}

/**
 * The paper's test takes α to be sparse. Without covariates it is not: two items share their gap, and
 * each shows only half of it. The statistic and its noise are then taken at equal scores. The fit's
 * own statistic still counts, since on a ladder only that one can see how the steps add up.
 */
export async function goodnessOfFit(
  analysis: Analysis,
  sampling: Sampling,
  variance: 'residual' | 'model',
): Promise<GoodnessOfFit> {
  const { task, fit, fitted } = analysis;
  analysis.refuseIfPooled(
    'goodnessOfFit',
    'it takes every item to have an intrinsic score, whose size is model.spread',
  );
  task.stage('goodness of fit');
  const tested = fit.beta.length > 0 ? analysis : await atEqualScores(analysis);
  try {
    const statistic = Math.max(await largestStatistic(analysis), await largestStatistic(tested));
    const values = await drawLargestNoise(tested, sampling, variance);
    const criticalValue = criticalValueOf(values, sampling.level);
    return {
      statistic,
      criticalValue,
      pValue: pValueOf(statistic, values),
      reject: statistic > criticalValue,
      warnings: [...fitted.caveats],
    };
  } finally {
    if (tested !== analysis) tested.fitted.cache.release();
  }
}
