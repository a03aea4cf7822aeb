/* The two-stage method: fit again without λ, with α free on the support alone. */
import { LANES, type FitStep } from '../../engine/engine.js';
import { diagonalOf, scoresAt, zeros } from '../../engine/matrix.js';
import type { Refit } from '../results.js';
import { inSlices } from '../../support/control.js';
import { CareRankError, counted, type Warning } from '../../support/errors.js';
import type { Analysis } from '../analysis.js';
import { coefficientRows } from '../questions/coefficients.js';
import { scaledBeta } from './debiased.js';
import { scoresOf } from '../../fitted/design.js';
import { notConverged } from './full.js';
import { blockCovariance, floatingComponents, illConditioned } from './linear-system.js';
import { denseLimit, type Sampling } from '../options.js';
import type { Procedure, Question } from './procedure.js';
import { denseOf, solvedParts, type Solved } from './solved.js';
import { standardErrorOf, uncertaintyAt } from '../uncertainty.js';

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
  question: Question,
): Promise<{ step: FitStep; solved: Solved }> {
  const { data, design, fit, task } = analysis;
  const { covariates } = design;
  const free = freeItems(analysis);
  const step = await analysis.cached('refit', async () => {
    task.stage('refitting');
    const start = {
      alpha: fit.alpha,
      coefficients: Float64Array.of(...scaledBeta(analysis), ...fit.gamma),
    };
    const penalties = { lambdas: Float64Array.of(0), taus: Float64Array.of(fit.tau) };
    const options = { tolerance: fit.tolerance, maxIterations: MAX_ITERATIONS };
    const request = { graph: data.graph, covariates, free, start, ...penalties, ...options };
    return (await task.engine.fit(request, task))[0];
  });
  const scores = scoresAt(step, covariates);
  const point = { scores, gamma: step.coefficients.slice(covariates.columns) };
  const system = { point, covariates, free, ridge: fit.tau };
  return {
    step,
    solved: { name: 'refit', system, variance: analysis.varianceForm(point), ...question },
  };
}

function warningsOf(step: FitStep): Warning[] {
  const message =
    'The refit trusts that the items with an intrinsic score were picked without error. ' +
    'If any was missed, its intervals are too narrow.';
  return [
    { code: 'POST_SELECTION', message },
    ...(step.converged ? [] : [notConverged('The refit')]),
  ];
}

export async function refitProcedure(analysis: Analysis, question: Question): Promise<Procedure> {
  const { step, solved } = await secondStage(analysis, question);
  const scores = scoresAt(step, question.rows);
  // Covariates place every item, except a component that is free as a whole.
  const floating = floatingComponents(analysis, solved.system.free);
  const placed = analysis.fit.lambda === 0 ? -1 : 0;
  return {
    scores,
    group: analysis.data.survey.component.map((own) => (floating[own] ? own + 1 : placed)),
    warnings: warningsOf(step),
    noise: analysis.residualForm(solved.system.point),
    ...solvedParts(analysis, solved),
  };
}

/** The variance of each free α, from draws. */
async function sampledVariances(
  analysis: Analysis,
  solved: Solved,
  sampling: Sampling,
): Promise<Float64Array> {
  const { task, data } = analysis;
  const { system, variance: noise } = solved;
  const n = data.graph.itemCount;
  const estimator = { system, rows: zeros(n, system.covariates.columns) };
  const variances = new Float64Array(system.free.length);
  const batch = LANES * Math.max(2, Math.floor(2 ** 18 / n));
  for (let first = 0; first < sampling.draws; first += batch) {
    const draws = Math.min(batch, sampling.draws - first);
    const statistic = { kind: 'draws', firstBlock: first / LANES } as const;
    const request = { graph: data.graph, noise, estimator, statistic, draws, seed: sampling.seed };
    const { values, converged } = await task.engine.bootstrap(request, task);
    if (!converged) throw illConditioned();
    await inSlices(task, draws, 4 * variances.length, (begin, end) => {
      for (let draw = begin; draw < end; draw++) {
        system.free.forEach(
          (item, k) => (variances[k] += values[draw * n + item] ** 2 / sampling.draws),
        );
      }
    });
  }
  return variances;
}

async function variancesOf(
  analysis: Analysis,
  solved: Solved,
  sampling: Sampling,
): Promise<Float64Array[]> {
  const dense = await denseOf(analysis, solved);
  if (dense) {
    const all = diagonalOf(dense.covariance).map((value) => value * dense.factor);
    return [all.slice(0, solved.system.free.length), all.slice(solved.system.free.length)];
  }
  const block = await blockCovariance(analysis, solved.system, solved.variance);
  return [await sampledVariances(analysis, solved, sampling), diagonalOf(block)];
}

export async function refit(
  analysis: Analysis,
  sampling: Sampling,
  solver: unknown,
): Promise<Refit> {
  const { data, design, fitted, task } = analysis;
  const { step, solved } = await secondStage(analysis, {
    rows: design.covariates,
    denseLimit: denseLimit(solver),
  });
  const { free, point } = solved.system;
  const [alphaVariances, blockVariances] = await variancesOf(analysis, solved, sampling);
  const beta = design.scale.map((scale, k) => scale * step.coefficients[k]);
  const uncertainty = uncertaintyAt(sampling.level, await analysis.freedom());
  const intrinsicScores: Refit['intrinsicScores'] = [];
  await inSlices(task, free.length, 400, (begin, end) => {
    for (let k = begin; k < end; k++) {
      const [id, estimate] = [data.ids[free[k]], step.alpha[free[k]]];
      intrinsicScores.push({
        id,
        estimate,
        ...uncertainty(estimate, standardErrorOf(alphaVariances[k])),
      });
    }
  });
  return {
    support: intrinsicScores.map(({ id }) => id),
    alpha: step.alpha.slice(),
    scores: scoresOf(data.covariates, design.mean, step.alpha, beta),
    beta,
    intrinsicScores,
    coefficients: await coefficientRows(
      analysis,
      [...beta, ...point.gamma],
      blockVariances,
      sampling.level,
    ),
    warnings: [...fitted.caveats, ...warningsOf(step)],
  };
}
