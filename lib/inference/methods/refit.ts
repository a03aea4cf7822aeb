/* The two-stage method: fit again without λ, with α free on the support alone. */
import type { FitStep, Matrix } from '../../engine/engine.js';
import { diagonalOf, scoresAt, zeros } from '../../engine/matrix.js';
import { penaltyOf } from '../../fitted/ridge.js';
import { inSlices } from '../../support/control.js';
import { CareRankError, counted, type Warning } from '../../support/errors.js';
import type { Analysis } from '../analysis.js';
import { modelVariance, residualVariance } from '../variance.js';
import type { Sampling } from '../options.js';
import { coefficientRows } from '../coefficient-rows.js';
import type { Refit } from '../results.js';
import { standardErrorOf } from '../uncertainty.js';
import { scaledBeta } from './debiased.js';
import { itemVariances } from './draws.js';
import { warningsFor } from './free-scores.js';
import { LinearSystem } from './linear-system.js';
import type { Procedure } from './procedure.js';

const MAX_ITERATIONS = 200;

export function supportOf({ design, fit }: Analysis): Uint32Array {
  return design.compared.filter((item) => fit.alpha[item] !== 0);
}

/** The paper's condition, under which α and β can be told apart. */
export function isSparseEnough({ design, fit }: Analysis, supportSize: number): boolean {
  return 2 * supportSize + fit.beta.length + 1 <= design.compared.length;
}

/** Plain Bradley–Terry selects nothing and has no β, so its refit is the fit itself. */
function freeItems(analysis: Analysis): Uint32Array {
  const { lambda, beta } = analysis.fit;
  const { compared } = analysis.design;
  if (lambda === 0 && beta.length === 0) return compared;
  const support = supportOf(analysis);
  if (isSparseEnough(analysis, support.length)) return support;
  throw new CareRankError(
    'SUPPORT_TOO_LARGE',
    `With ${counted(compared.length, 'compared item')} and ${counted(beta.length, 'covariate')}, a ` +
      `refit allows at most ${(compared.length - beta.length - 1) >> 1} intrinsic scores, but the ` +
      `fit has ${support.length}. Use a larger lambda, or the method 'full'.`,
  );
}

async function secondStage(
  analysis: Analysis,
): Promise<{ step: FitStep; system: LinearSystem; warnings: Warning[] }> {
  const { data, design, fit, task } = analysis;
  const { covariates } = design;
  const free = freeItems(analysis);
  const penalty = penaltyOf(design, fit.tau);
  const step = await analysis.cached('refit', async () => {
    task.stage('refitting');
    const start = {
      alpha: fit.alpha,
      coefficients: Float64Array.of(...scaledBeta(analysis), ...fit.gamma),
    };
    const penalties = {
      lambdas: Float64Array.of(0),
      taus: Float64Array.of(fit.tau),
      ridge: penalty.ridge,
    };
    const options = { tolerance: fit.tolerance, maxIterations: MAX_ITERATIONS };
    const request = { graph: data.graph, covariates, free, start, ...penalties, ...options };
    return (await task.engine.fit(request, task))[0];
  });
  const message =
    'The refit trusts that the items with an intrinsic score were picked without error. ' +
    'If any was missed, its intervals are too narrow.';
  const warnings = [
    { code: 'POST_SELECTION', message },
    ...warningsFor(step.summary.stop, 'The refit'),
  ];
  const system = await LinearSystem.of(analysis, 'refit', async () => {
    const point = {
      scores: scoresAt(step, covariates),
      gamma: step.coefficients.slice(covariates.columns),
    };
    return { point, covariates, free, penalty, variance: modelVariance(analysis.data.graph) };
  });
  return { step, system, warnings };
}

export async function refitProcedure(analysis: Analysis, rows: Matrix): Promise<Procedure> {
  const { step, system, warnings } = await secondStage(analysis);
  // Covariates place every item, except a component that is free as a whole.
  const placed = analysis.fit.lambda === 0 ? -1 : 0;
  return {
    scores: scoresAt(step, rows),
    group: system.given.floating.map((own) => (own >= 0 ? own + 1 : placed)),
    warnings,
    noise: residualVariance(analysis.data.graph),
    system,
    estimator: { dense: system.isDense, rows, independent: analysis.noColumns },
  };
}

export async function refit(analysis: Analysis, sampling: Sampling): Promise<Refit> {
  const { data, design, fitted, task } = analysis;
  analysis.refuseIfPooled('refit', 'it selects no items, so there is nothing to fit again');
  const { step, system, warnings } = await secondStage(analysis);
  const { free, point } = system.given;
  const { rows, columns } = design.covariates;
  const estimator = {
    dense: system.isDense,
    rows: zeros(rows, columns),
    independent: analysis.noColumns,
  };
  const variances = await itemVariances(system, estimator, sampling);
  const covariance = await system.coefficientCovariance(estimator.dense);
  const beta = design.scale.map((scale, k) => scale * step.coefficients[k]);
  const uncertainty = await analysis.uncertaintyAt(sampling.level);
  const intrinsicScores: Refit['intrinsicScores'] = [];
  await inSlices(task, free.length, 400, (begin, end) => {
    for (const item of free.subarray(begin, end)) {
      const estimate = step.alpha[item];
      const error = standardErrorOf(variances[item]);
      intrinsicScores.push({ id: data.ids[item], estimate, ...uncertainty(estimate, error) });
    }
  });
  const estimates = [...beta, ...point.gamma];
  return {
    support: intrinsicScores.map(({ id }) => id),
    alpha: step.alpha.slice(),
    scores: point.scores.slice(),
    beta,
    intrinsicScores,
    coefficients: await coefficientRows(
      analysis,
      estimates,
      diagonalOf(covariance),
      sampling.level,
    ),
    warnings: [...fitted.caveats, ...warnings],
  };
}
