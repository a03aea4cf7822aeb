/* The paper's fit: scores θ = α + x'β with a sparse α. */
import type { Accuracy, FitStep, Parameters } from '../engine/engine.js';
import { at, scoresAt, tabulate, times } from '../engine/matrix.js';
import { gather, leastSquares } from '../fitted/algebra.js';
import type { FitState } from '../fitted/fit-state.js';
import { coefficientsOf, componentMeans, covariateScore, nullLoss } from '../fitted/problem.js';
import type { Problem } from '../fitted/problem.js';
import { solvePath } from '../fitted/ridge.js';
import type { Fitted } from '../inference/analysis.js';
import { forEachIndex } from '../support/control.js';
import type { Tuned } from './tuning.js';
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

/** An earlier model's estimates, matched by id and by column name. What is new starts at 0. */
async function warmStartFrom(earlier: Fitted, problem: Problem): Promise<Parameters> {
  const { data, design, task } = problem;
  const { data: old, fit } = earlier;
  const alpha = new Float64Array(data.ids.length);
  await forEachIndex(task, design.compared.length, 20, (k) => {
    const item = design.compared[k];
    const before = old.ids[item] === data.ids[item] ? item : old.indexOf.get(data.ids[item]);
    if (before !== undefined) alpha[item] = fit.alpha[before];
  });
  return { alpha, coefficients: coefficientsFrom(earlier, problem) };
}

/** The scaled β, and then γ. */
export function coefficientsFrom(
  { data: old, fit }: Pick<Fitted, 'data' | 'fit'>,
  { data, design }: Problem,
): Float64Array {
  return Float64Array.from([
    ...data.covariateNames.map(
      (name, k) => (fit.beta[old.covariateNames.indexOf(name)] ?? 0) / design.scale[k],
    ),
    ...data.contextNames.map((name) => fit.gamma[old.contextNames.indexOf(name)] ?? 0),
  ]);
}

/**
 * A start in other units can lie so far out that the loss has no curvature to steer by. A fit that
 * ends worse than equal scores is therefore made again from those.
 */
async function solveFrom(problem: Problem, path: Tuned[], settings: SparseSettings) {
  const { earlier, tolerance, maxIterations } = settings;
  const solve = (start?: Parameters): Promise<FitStep[]> =>
    solvePath(problem, path, { start, tolerance, maxIterations });
  const start = earlier ? await warmStartFrom(earlier, problem) : path[0].start;
  const steps = await solve(start);
  if (!start) return steps;
  const atZero = await nullLoss(problem);
  return steps.every(({ summary }) => summary.objective <= atZero * (1 + 1e-9)) ? steps : solve();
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
  const states: FitState[] = [];
  for (const [k, step] of (await solveFrom(problem, path, settings)).entries())
    states.push(await sparseState(problem, path[k], step, settings.tolerance));
  return states;
}
