/* The paper's fit: scores θ = α + x'β with a sparse α. */
import type { Accuracy, FitStep } from '../engine/engine.js';
import { covariateScore } from '../fitted/design.js';
import type { FitState } from '../fitted/fit-state.js';
import type { Problem } from '../fitted/problem.js';
import type { Fitted } from '../inference/analysis.js';
import { denseSplit } from './dense-split.js';
import { dominantRater } from './dominant-rater.js';
import { matchedOpponents } from './matched-opponents.js';
import { outcomeOf } from './outcome.js';
import { oneWayGroups, separatingColumns } from './separation.js';
import { tune, type Tuned } from './tuning.js';
import { solveFrom, warmStartFrom } from './warm-start.js';

export interface SparseSettings extends Accuracy {
  tau?: number;
  seed: number;
  earlier?: Fitted;
}

export const SPARSE_DEFAULTS = { tolerance: 1e-6, maxIterations: 200, seed: 1 };

export async function sparseState(
  problem: Problem,
  tuned: Tuned,
  step: FitStep,
  tolerance: number,
): Promise<FitState> {
  const { data, design, task } = problem;
  const { lambda, tau, crossValidation } = tuned;
  const { summary, warnings } = outcomeOf(step.summary, tolerance, task);
  const { alpha, coefficients } = lambda === 0 ? await denseSplit(problem, step, tau) : step;
  warnings.unshift(
    ...separatingColumns(problem),
    ...(await dominantRater(problem)),
    ...(lambda === 0 ? await oneWayGroups(problem) : []),
  );
  const beta = design.scale.map((scale, k) => scale * coefficients[k]);
  const estimates = { alpha, beta, centre: design.centre, gamma: coefficients.slice(beta.length) };
  const scoreOf = (item: number): number =>
    alpha[item] + covariateScore(data.covariates.values, item * beta.length, estimates);
  warnings.push(...matchedOpponents(data, scoreOf));
  return { ...estimates, lambda, tau, tolerance, summary, crossValidation, warnings };
}

export async function fitSparse(
  problem: Problem,
  lambda: number | 'cv' | 'theory',
  { tau, seed, earlier, ...accuracy }: SparseSettings,
): Promise<FitState> {
  const start = earlier && (await warmStartFrom(earlier, problem));
  const tuned = await tune(problem, lambda, tau, seed);
  problem.task.stage('fitting');
  const [step] = await solveFrom(problem, [tuned], { ...accuracy, start: start ?? tuned.start });
  return sparseState(problem, tuned, step, accuracy.tolerance);
}
