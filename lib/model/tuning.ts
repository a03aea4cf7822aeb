/* The choice of λ and τ. */
import { CURVATURE, type FitStep } from '../engine/engine.js';
import { largestMagnitude, sumOf, times } from '../engine/matrix.js';
import { assemble } from '../fitted/algebra.js';
import type { Problem } from '../fitted/problem.js';
import { DEFAULT_TAU, defaultTau, solvePath, type Strengths } from '../fitted/ridge.js';
import { range } from '../support/sort.js';
import { crossValidate, isLarge, type Tuned } from './cross-validation.js';

const LAMBDA_RATIO = 0.7;
const TAU_RATIO = 0.5;
/** For a comparison of weight 1. Below it every α is as good as free. */
const LEAST_LAMBDA = 0.02;
/** Where each step is dear, the path may start from a fit that is a standard error off. */
const ROUGH_TOLERANCE = 1;
const PATH_LENGTH = 20;
const PATH_DEPTH = 0.01;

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
function lambdaMax({ design }: Problem, { largestGradient }: FitStep): number {
  return Math.max(largestGradient * (1 + 1e-6), LEAST_LAMBDA * design.meanWeight);
}

/** Without covariates, sparsity would say that most items are equal, so τ is tuned in λ's place. */
function ridgePath({ data: { graph, survey }, design }: Problem): Strengths[] {
  const entrants = graph.rankings
    ? sumOf(survey.wins) + sumOf(survey.losses)
    : 2 * survey.comparisonCount;
  const largest = 4 * (entrants / design.compared.length) * design.meanWeight;
  const taus = geometric(largest, DEFAULT_TAU * design.meanWeight, TAU_RATIO);
  return taus.map((tau) => ({ lambda: 0, tau }));
}

async function tuneLasso(problem: Problem, tau: number, seed: number): Promise<Tuned> {
  const start = await covariatesOnly(problem, tau, isLarge(problem) ? ROUGH_TOLERANCE : undefined);
  const least = LEAST_LAMBDA * problem.design.meanWeight;
  const lambdas = geometric(lambdaMax(problem, start), least, LAMBDA_RATIO);
  const path = lambdas.map((lambda) => ({ lambda, tau }));
  return crossValidate(problem, path, seed, start);
}

/** √(2·ln n) times the largest standard deviation of a gradient entry. */
async function theoryLambda(problem: Problem, tau: number): Promise<Tuned> {
  const { data, design, task } = problem;
  const start = await covariatesOnly(problem, tau);
  const scores = times(design.covariates, start.coefficients);
  const point = { scores, gamma: start.coefficients.slice(design.covariates.columns) };
  const information = { ...CURVATURE, kind: 'expected' } as const;
  const { diagonal } = await assemble(task, data.graph, point, information);
  const lambda = Math.sqrt(2 * Math.log(design.compared.length) * largestMagnitude(diagonal));
  return { lambda, tau, start };
}

export async function tune(
  problem: Problem,
  lambda: number | 'cv' | 'theory',
  { tau, seed }: { tau?: number; seed: number },
): Promise<Tuned> {
  if (typeof lambda === 'number') return { lambda, tau: tau ?? defaultTau(problem.design) };
  // A λ from the data grows with the weights. So must τ, or their unit would change the fit.
  const ridge = tau ?? DEFAULT_TAU * problem.design.meanWeight;
  if (lambda === 'theory') return theoryLambda(problem, ridge);
  if (problem.design.covariates.columns > 0) return tuneLasso(problem, ridge, seed);
  return tau === undefined ? crossValidate(problem, ridgePath(problem), seed) : { lambda: 0, tau };
}

export async function defaultLambdas(problem: Problem, tau: number): Promise<number[]> {
  const largest = lambdaMax(problem, await covariatesOnly(problem, tau));
  return Array.from(range(PATH_LENGTH), (k) => largest * PATH_DEPTH ** (k / (PATH_LENGTH - 1)));
}
