/* The choice of λ and τ. */
import { CURVATURE, type FitStep, type Parameters } from '../engine/engine.js';
import { largestMagnitude, sumOf, times, zeros } from '../engine/matrix.js';
import { DEFAULT_TAU, defaultTau, solvePath, type Strengths } from '../fitted/ridge.js';
import { crossValidate, isLarge, type Search } from './cross-validation.js';
import type { Problem } from '../fitted/problem.js';
import type { CrossValidationPoint } from '../fitted/fit-state.js';

const LAMBDA_RATIO = 0.7;
const TAU_RATIO = 0.5;
/** For a comparison of weight 1. Below it every α is as good as free. */
const LEAST_LAMBDA = 0.02;
/** Where each step is dear, the path may start from a fit that is a standard error off. */
const ROUGH_TOLERANCE = 1;
const PATH_LENGTH = 20;
const PATH_DEPTH = 0.01;

export interface Tuned extends Strengths {
  crossValidation: CrossValidationPoint[];
  /** A fit made on the way, to start the real one from. */
  start?: Parameters;
}

function geometric(from: number, to: number, ratio: number): number[] {
  const length = 1 + Math.max(0, Math.floor(Math.log(to / from) / Math.log(ratio)));
  return Array.from({ length }, (_, k) => from * ratio ** k);
}

async function covariatesOnly(problem: Problem, tau: number, tolerance = 1e-7): Promise<FitStep> {
  problem.task.stage('fitting covariates');
  const accuracy = { tolerance, maxIterations: 100 };
  const [step] = await solvePath(problem, [{ lambda: Infinity, tau }], accuracy);
  return step;
}

/** The least λ at which every α is zero, and never 0 itself, which is another model. */
function lambdaMax({ largestGradient }: FitStep, unit: number): number {
  return Math.max(largestGradient * (1 + 1e-6), LEAST_LAMBDA * unit);
}

async function bestOf(problem: Problem, search: Search): Promise<Tuned> {
  const { points: crossValidation, start } = await crossValidate(problem, search);
  // Of equal losses, the strongest penalty.
  const { lambda, tau } = crossValidation.reduce((best, point) =>
    point.heldOutLoss < best.heldOutLoss - 1e-12 ? point : best,
  );
  return { lambda, tau, crossValidation, start };
}

/** Without covariates, sparsity would say that most items are equal, so τ is tuned in λ's place. */
async function tuneRidge(problem: Problem, seed: number, unit: number): Promise<Tuned> {
  const { graph, survey } = problem.data;
  const entrants = graph.rankings
    ? sumOf(survey.wins) + sumOf(survey.losses)
    : 2 * survey.comparisonCount;
  const perItem = entrants / problem.design.compared.length;
  const path = geometric(4 * perItem * unit, DEFAULT_TAU * unit, TAU_RATIO).map((tau) => ({
    lambda: 0,
    tau,
  }));
  return bestOf(problem, { path, seed, unit });
}

async function tuneLasso(
  problem: Problem,
  tau: number,
  seed: number,
  unit: number,
): Promise<Tuned> {
  const start = await covariatesOnly(problem, tau, isLarge(problem) ? ROUGH_TOLERANCE : undefined);
  const path = geometric(lambdaMax(start, unit), LEAST_LAMBDA * unit, LAMBDA_RATIO).map(
    (lambda) => ({ lambda, tau }),
  );
  return bestOf(problem, { path, start, seed, unit });
}

/** √(2·ln n) times the largest standard deviation of a gradient entry. */
async function theoryLambda(problem: Problem, tau: number): Promise<Tuned> {
  const { data, design, task } = problem;
  const start = await covariatesOnly(problem, tau);
  const scores = times(design.covariates, start.coefficients);
  const point = { scores, gamma: start.coefficients.slice(design.covariates.columns) };
  const information = { ...CURVATURE, kind: 'expected' } as const;
  const request = { graph: data.graph, point, information, directions: zeros(scores.length, 0) };
  const { diagonal } = await task.engine.assemble(request, task);
  const lambda = Math.sqrt(2 * Math.log(design.compared.length) * largestMagnitude(diagonal));
  return { lambda, tau, crossValidation: [], start };
}

export async function tune(
  problem: Problem,
  lambda: number | 'cv' | 'theory',
  tau: number | undefined,
  seed: number,
): Promise<Tuned> {
  if (typeof lambda === 'number')
    return { lambda, tau: tau ?? defaultTau(problem.design), crossValidation: [] };
  // A λ from the data grows with the weights. So must τ, or their unit would change the fit.
  const unit = problem.design.meanWeight;
  const ridge = tau ?? DEFAULT_TAU * unit;
  if (lambda === 'theory') return theoryLambda(problem, ridge);
  if (problem.design.covariates.columns > 0) return tuneLasso(problem, ridge, seed, unit);
  if (tau === undefined) return tuneRidge(problem, seed, unit);
  return { lambda: 0, tau, crossValidation: [] };
}

export async function defaultLambdas(problem: Problem, tau: number): Promise<number[]> {
  const largest = lambdaMax(await covariatesOnly(problem, tau), problem.design.meanWeight);
  return Array.from(
    { length: PATH_LENGTH },
    (_, k) => largest * PATH_DEPTH ** (k / (PATH_LENGTH - 1)),
  );
}
