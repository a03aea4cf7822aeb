/* The two-stage method: fit again without λ, with α free on the support alone. */
import { diagonalOf, scoresAt, zeros } from '../../engine/matrix.js';
import { coefficientsOf } from '../../fitted/problem.js';
import { penaltyOf, solvePath } from '../../fitted/ridge.js';
import { listOf } from '../../support/control.js';
import { CareRankError, counted } from '../../support/errors.js';
import type { Analysis } from '../analysis.js';
import type { Refit } from '../results.js';
import {
  coefficientRows,
  residualVariance,
  standardErrorOf,
  uncertaintyOf,
} from '../uncertainty.js';
import { itemVariances } from './draws.js';
import { LinearSystem, warningsFor, type Procedure } from './linear-system.js';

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

async function secondStage(analysis: Analysis) {
  const { design, fit, task } = analysis;
  const { covariates } = design;
  const free = freeItems(analysis);
  const penalty = penaltyOf(design, fit.tau);
  const step = await analysis.cached('refit', async () => {
    task.stage('refitting');
    const coefficients = Float64Array.of(...analysis.scaledBeta, ...fit.gamma);
    const start = { alpha: fit.alpha, coefficients };
    const options = { free, start, tolerance: fit.tolerance, maxIterations: MAX_ITERATIONS };
    return (await solvePath(analysis, [{ lambda: 0, tau: fit.tau }], options))[0];
  });
  const message =
    'The refit trusts that the items with an intrinsic score were picked without error. ' +
    'If any was missed, its intervals are too narrow.';
  const warnings = [
    { code: 'POST_SELECTION', message },
    ...warningsFor(step.summary.stop, 'The refit'),
  ];
  const system = await LinearSystem.of(analysis, 'refit', async () => {
    const { gamma } = coefficientsOf(design, step.coefficients);
    return { point: { scores: scoresAt(step, covariates), gamma }, covariates, free, penalty };
  });
  return { step, system, warnings };
}

export async function refitProcedure(analysis: Analysis): Promise<Procedure> {
  const { step, system, warnings } = await secondStage(analysis);
  // Covariates place every item, except a component that is free as a whole.
  const placed = analysis.fit.lambda === 0 ? -1 : 0;
  return {
    scores: scoresAt(step, analysis.rows),
    group: system.given.floating.map((own) => (own >= 0 ? own + 1 : placed)),
    warnings,
    noise: residualVariance(analysis.data.graph),
    system,
    estimator: system.estimator({ rows: analysis.rows }),
  };
}

export async function refit(analysis: Analysis): Promise<Refit> {
  const { data, design, task } = analysis;
  analysis.refuseIfPooled('refit', 'it selects no items, so there is nothing to fit again');
  const { step, system, warnings } = await secondStage(analysis);
  const { free, point } = system.given;
  const { rows, columns } = design.covariates;
  const variances = await itemVariances(system, system.estimator({ rows: zeros(rows, columns) }));
  const covariance = await system.coefficientCovariance(system.isDense);
  const estimates = coefficientsOf(design, step.coefficients);
  const uncertainty = await uncertaintyOf(analysis);
  const intrinsicScores = await listOf(task, free.length, 400, (k) => {
    const estimate = step.alpha[free[k]];
    const error = standardErrorOf(variances[free[k]]);
    return { id: data.ids[free[k]], estimate, ...uncertainty(estimate, error) };
  });
  return {
    support: intrinsicScores.map(({ id }) => id),
    alpha: step.alpha.slice(),
    scores: point.scores.slice(),
    beta: estimates.beta,
    intrinsicScores,
    coefficients: await coefficientRows(analysis, diagonalOf(covariance), estimates),
    warnings: [...analysis.caveats, ...warnings],
  };
}
