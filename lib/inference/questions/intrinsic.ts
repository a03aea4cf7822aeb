/* Debiased intrinsic scores, and the test that all of them are zero. */
import { zeros } from '../../engine/matrix.js';
import { listOf } from '../../support/control.js';
import { checkChoice } from '../../support/options.js';
import type { Analysis, Fitted } from '../analysis.js';
import { Cache } from '../cache.js';
import { kindOf } from '../methods/choice.js';
import { blockSystem, debiasingOf } from '../methods/debiased.js';
import { drawsFor } from '../methods/draws.js';
import { checkSolved } from '../methods/linear-system.js';
import type { GoodnessOfFit, IntrinsicScore } from '../results.js';
import {
  criticalValueOf,
  dispersedVariance,
  pValueOf,
  residualVariance,
  uncertaintyOf,
} from '../uncertainty.js';

export async function intrinsicScores(analysis: Analysis): Promise<IntrinsicScore[]> {
  const { data, fit, task } = analysis;
  const { debiased, standardError } = await kindOf(analysis).intrinsic();
  const uncertainty = await uncertaintyOf(analysis);
  return listOf(task, debiased.length, 400, (i) => {
    const estimate = { id: data.ids[i], alpha: fit.alpha[i], debiased: debiased[i] };
    return Object.assign(estimate, uncertainty(debiased[i], standardError[i]));
  });
}

/** Of each α's own noise g∗/D, in standard errors. */
async function drawLargestNoise(analysis: Analysis, isResidual: boolean): Promise<Float64Array> {
  const { task, fitted, noColumns } = analysis;
  const { graph } = analysis.data;
  const { inverseDiagonal, standardError } = await debiasingOf(analysis);
  const system = await blockSystem(analysis, 'intrinsic', noColumns, {
    diagonal: inverseDiagonal.map((value, item) => value / standardError[item]),
    corner: zeros(graph.contextCount, graph.contextCount),
  });
  const noise = isResidual
    ? residualVariance(graph)
    : await dispersedVariance(graph, fitted.point, task);
  const request = await drawsFor({ system, estimator: system.estimator(), noise });
  return (await system.bootstrap({ ...request, statistic: { kind: 'largest' } })).values;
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

/** The same model with every score at 0. */
async function withEqualScores({ fit, ...fitted }: Fitted): Promise<Fitted> {
  const alpha = new Float64Array(fit.alpha.length);
  const point = { scores: alpha, gamma: fit.gamma };
  return { ...fitted, fit: { ...fit, alpha }, point, cache: new Cache() };
}

/**
 * The paper's test takes α to be sparse. Without covariates it is not: two items share their gap, and
 * each shows only half of it. The statistic and its noise are then taken at equal scores. The fit's
 * own statistic still counts, since on a ladder only that one can see how the steps add up.
 */
export async function goodnessOfFit(analysis: Analysis): Promise<GoodnessOfFit> {
  const { task, fit, fitted, sampling } = analysis;
  const { variance = 'residual' } = analysis.options;
  const isResidual = checkChoice('variance', variance, ['residual', 'model']) === 'residual';
  analysis.refuseIfPooled(
    'goodnessOfFit',
    'it takes every item to have an intrinsic score, whose size is model.spread',
  );
  task.stage('goodness of fit');
  const tested =
    fit.beta.length > 0 ? analysis : await analysis.on('equal', () => withEqualScores(fitted));
  const statistic = Math.max(await largestStatistic(analysis), await largestStatistic(tested));
  const values = await drawLargestNoise(tested, isResidual);
  const criticalValue = criticalValueOf(values, sampling.level);
  const pValue = pValueOf(statistic, values);
  const reject = statistic > criticalValue;
  return { statistic, criticalValue, pValue, reject, warnings: analysis.caveats };
}
