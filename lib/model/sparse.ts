/* The paper's fit: scores θ = α + x'β with a sparse α. */
import type { Accuracy, FitStep, Parameters } from '../engine/engine.js';
import { at, scoresAt, tabulate, times } from '../engine/matrix.js';
import { gather, leastSquares } from '../fitted/algebra.js';
import type { FitState } from '../fitted/fit-state.js';
import { coefficientsOf, componentMeans, covariateScore, nullLoss } from '../fitted/problem.js';
import type { Problem } from '../fitted/problem.js';
import { solvePath } from '../fitted/ridge.js';
import { fittedFrom, type Analysis, type Fitted } from '../inference/analysis.js';
import { paced } from '../support/control.js';
import { CareRankError } from '../support/errors.js';
import { refuseTeams } from './pooled/options.js';
import { sparseStart } from './start.js';
import { tune, type Tuned } from './tuning.js';
import {
  dominantRater,
  matchedOpponents,
  oneWayGroups,
  outcomeOf,
  separatingColumns,
} from './warnings.js';

export interface SparseSettings extends Accuracy {
  tau?: number;
  seed: number;
  earlier?: Fitted;
}

export const SPARSE_DEFAULTS = { tolerance: 1e-6, maxIterations: 200, seed: 1 };

/**
 * At λ = 0 the data fix only α + Xβ. This takes the split with [1, X]'α = 0: β is the regression
 * of the scores on the covariates, and α is what that leaves.
 */
async function denseSplit(problem: Problem, fitted: Parameters, tau: number): Promise<Parameters> {
  const { task, design } = problem;
  const { compared, covariates } = design;
  const d = covariates.columns;
  const scores = scoresAt(fitted, covariates);
  // Without a ridge, nothing else says where one component lies against another.
  if (tau === 0) {
    const meanOf = componentMeans(problem, scores);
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

async function sparseState(problem: Problem, tuned: Tuned, step: FitStep, tolerance: number) {
  const { data, design, task } = problem;
  const { lambda, tau, crossValidation = [] } = tuned;
  const { summary, warnings: ofSolver } = outcomeOf(step.summary, tolerance, task);
  const { alpha, coefficients } = lambda === 0 ? await denseSplit(problem, step, tau) : step;
  const estimates = { alpha, ...coefficientsOf(design, coefficients) };
  const { columns, values } = data.covariates;
  const scoreOf = (item: number): number =>
    alpha[item] + covariateScore(values, item * columns, estimates);
  const warnings = [
    ...separatingColumns(problem),
    ...(await dominantRater(problem)),
    ...(lambda === 0 ? await oneWayGroups(problem) : []),
    ...ofSolver,
    ...matchedOpponents(data, scoreOf),
  ];
  return { ...estimates, lambda, tau, tolerance, summary, crossValidation, warnings };
}

/** A fit for each penalty, each from the last. */
export async function fitSparse(
  problem: Problem,
  path: Tuned[],
  settings: SparseSettings,
): Promise<FitState[]> {
  problem.task.stage('fitting');
  const { earlier, tolerance, maxIterations } = settings;
  const start = earlier ? await paced(sparseStart(problem, earlier), problem.task) : path[0].start;
  let steps = await solvePath(problem, path, { start, tolerance, maxIterations });
  // A start in other units can lie so far out that the loss has no curvature to steer by. A fit that
  // ends worse than equal scores is therefore made again from those.
  const worst = start ? (1 + 1e-9) * (await nullLoss(problem)) : undefined;
  if (worst && !steps.every(({ summary }) => summary.objective <= worst))
    steps = await solvePath(problem, path, { tolerance, maxIterations });
  const states: FitState[] = [];
  for (const [k, step] of steps.entries())
    states.push(await sparseState(problem, path[k], step, tolerance));
  return states;
}

const PAPERS_CALLS = ['goodnessOfFit', 'intrinsicScores', 'refit'];
const PAPERS_METHODS = ['debiased', 'refit', 'full'];

/** With `fit`'s defaults, so that it follows from the data alone and need not be saved. */
export async function paperFit(problem: Problem): Promise<Fitted> {
  const { data, task } = problem;
  refuseTeams(data);
  const tuned = await tune(problem, 'cv', SPARSE_DEFAULTS);
  const [fit] = await fitSparse(problem, [tuned], SPARSE_DEFAULTS);
  return fittedFrom({ data, fit }, task);
}

/** The analysis that answers a call. A model from `rank` makes the paper's fit for the paper's questions. */
export async function answering(analysis: Analysis, call: string): Promise<Analysis> {
  const { fit, options } = analysis;
  const isPapers = PAPERS_CALLS.includes(call) || PAPERS_METHODS.includes(options.method);
  if (!fit.choice || !(isPapers || fit.choice.prior === 'mixture')) return analysis;
  if (fit.posterior?.view.category !== undefined) {
    const message = "The paper's fit has no categories: ask the overall model.";
    throw new CareRankError('WRONG_MODEL', message);
  }
  const paper = await analysis.on('paper', () => paperFit(analysis));
  if (isPapers) return paper;
  analysis.paper = paper;
  return analysis;
}
