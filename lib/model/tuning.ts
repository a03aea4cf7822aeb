/* The choice of λ and τ. */
import { CURVATURE, type FitStep, type Parameters } from '../engine/engine.js';
import { largestMagnitude, sumOf, times } from '../engine/matrix.js';
import { foldsOf } from '../engine/passes/folds.js';
import { totalsOf } from '../engine/passes/totals.js';
import { assemble, countNonZero } from '../fitted/algebra.js';
import type { CrossValidationPoint } from '../fitted/fit-state.js';
import type { Problem } from '../fitted/problem.js';
import { DEFAULT_TAU, defaultTau, solvePath, type Strengths } from '../fitted/ridge.js';
import { hash, hashSeed, PURPOSE } from '../support/hash.js';
import { positionsIn, range, sortIndexes } from '../support/sort.js';

const FOLDS = 5;
/** How many penalties are tried before each look at the curve. Every look splits the data again. */
const STRIDES = { first: 9, later: 4 };
/** `tolerance` bounds the worst item, in standard errors, and is too small to move the held-out loss. */
const PLANS = {
  small: { foldsUsed: FOLDS, tolerance: 0.01, maxIterations: 50 },
  large: { foldsUsed: 1, tolerance: 0.5, maxIterations: 50 },
};
/** From this size on, one fold tells neighbouring penalties apart as well as is any use. */
const LARGE = { records: 2_000_000, items: 10_000, clusters: 10_000 };
const LAMBDA_RATIO = 0.7;
const TAU_RATIO = 0.5;
/** For a comparison of weight 1. Below it every α is as good as free. */
const LEAST_LAMBDA = 0.02;
/** Where each step is dear, the path may start from a fit that is a standard error off. */
const ROUGH_TOLERANCE = 1;
const PATH_LENGTH = 20;
const PATH_DEPTH = 0.01;

export interface Tuned extends Strengths {
  crossValidation?: CrossValidationPoint[];
  /** A fit made on the way, to start the real one from. */
  start?: Parameters;
}

interface Curve {
  losses: number[];
  supportSizes: number[];
}

function isLarge({ data: { graph }, design }: Problem): boolean {
  const hasFewClusters = graph.clusterCount > 0 && graph.clusterCount < LARGE.clusters;
  const size = graph.first.length + (graph.rankings?.items.length ?? 0);
  return size >= LARGE.records && design.compared.length >= LARGE.items && !hasFewClusters;
}

/** Whole clusters, shuffled and dealt in turn. */
async function dealClusters({ data, task }: Problem, seed: number) {
  const { clusterCount } = data.graph;
  if (clusterCount === 0) return undefined;
  const key = hashSeed(seed, PURPOSE.clusters);
  const keys = range(clusterCount).map((cluster) => hash(key, cluster));
  const folds = new Uint32Array(clusterCount);
  const order = await sortIndexes(range(clusterCount), (a, b) => keys[a] - keys[b], task);
  for (let turn = 0; turn < clusterCount; turn++) folds[order[turn]] = turn % FOLDS;
  return folds;
}

/** Each item's place among those compared, so that the others do not change how folds are dealt. */
function comparedRanks({ data, design: { compared } }: Problem): Uint32Array | undefined {
  if (compared.at(-1) === compared.length - 1) return undefined;
  return new Uint32Array(positionsIn(compared, data.ids.length));
}

/**
 * How many points of the curve it takes to see that no later one will be better, or Infinity.
 * A spurious α costs about one unit of held-out loss, so a rise counts once it is that of a
 * hundredth of the items; a curve that has gone flat with every α free is over too.
 */
function enoughPoints({ losses, supportSizes }: Curve, itemCount: number, unit: number): number {
  for (let k = 2, best = losses[1] < losses[0] ? 1 : 0; k < losses.length; k++) {
    if (losses[k] < losses[best]) best = k;
    const turned = k >= best + 2 && losses[k] - losses[best] > Math.max(3, itemCount / 100) * unit;
    const change = Math.abs(losses[k] - losses[k - 2]);
    if (turned || (supportSizes[k] > 0.95 * itemCount && change < 1e-4 * itemCount * unit))
      return k + 1;
  }
  return Infinity;
}

/**
 * The penalty with the least held-out loss, on a path from the strongest down, as far as that is worth
 * following. The first fold's best fit is near the final one, and so is its start.
 */
async function crossValidate(
  problem: Problem,
  path: Strengths[],
  seed: number,
  start?: Parameters,
): Promise<Tuned> {
  const unit = problem.design.meanWeight;
  const { foldsUsed, ...accuracy } = isLarge(problem) ? PLANS.large : PLANS.small;
  const itemCount = problem.design.compared.length;
  const clusterFolds = await dealClusters(problem, seed);
  const ranks = comparedRanks(problem);
  const dealing = { folds: FOLDS, seed, clusterFolds, ranks };
  const splitOf = await foldsOf(problem.data.graph, dealing, problem.task);
  const folds = Array.from({ length: foldsUsed }, () => ({
    losses: [] as number[],
    supportSizes: [] as number[],
    last: undefined as FitStep | undefined,
    weight: 0,
  }));
  let best: FitStep | undefined;

  // One fold at a time, so that only one copy of the data exists at once.
  async function extend(fold: number, length: number): Promise<void> {
    const curve = folds[fold];
    if (curve.losses.length >= length) return;
    problem.task.stage('cross-validation', { index: fold, count: foldsUsed });
    const { training, heldOut } = await splitOf(fold);
    const options = { ...accuracy, start: curve.last ?? start, graph: training, heldOut };

    curve.weight ||= (await totalsOf(heldOut, problem.task)).weight;
    for (const step of await solvePath(problem, path.slice(curve.losses.length, length), options)) {
      curve.losses.push(step.heldOutLoss);
      curve.supportSizes.push(countNonZero(step.alpha));
      curve.last = step;
      if (fold === 0 && step.heldOutLoss < (best?.heldOutLoss ?? Infinity)) best = step;
    }
  }
  const total = (field: keyof Curve, length: number): number[] =>
    Array.from({ length }, (_, k) => folds.reduce((sum, curve) => sum + curve[field][k], 0));

  // The first fold scouts how far to go, and all go further if their sum has not yet turned.
  let length = Infinity;
  while (length === Infinity) {
    await extend(0, folds[0].last ? folds[0].losses.length + STRIDES.later : STRIDES.first);
    length = enoughPoints(folds[0], itemCount, unit / FOLDS);
    if (folds[0].losses.length === path.length) length = Math.min(length, path.length);
  }
  for (; ; length = Math.min(path.length, length + STRIDES.later)) {
    for (let fold = 0; fold < foldsUsed; fold++) await extend(fold, length);
    const losses = total('losses', length);
    const supportSizes = total('supportSizes', length).map((size) => size / foldsUsed);
    const needed = enoughPoints({ losses, supportSizes }, itemCount, (unit * foldsUsed) / FOLDS);
    if (length < path.length && needed > length) continue;
    const weight = folds.reduce((sum, curve) => sum + curve.weight, 0);
    const points = losses.map((loss, k) => ({
      ...path[k],
      heldOutLoss: loss / weight,
      supportSize: supportSizes[k],
    }));
    // Of equal losses, the strongest penalty.
    const { lambda, tau } = points.reduce((least, point) =>
      point.heldOutLoss < least.heldOutLoss - 1e-12 ? point : least,
    );
    return { lambda, tau, crossValidation: points, start: best };
  }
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
  if (problem.design.covariates.columns === 0)
    return tau === undefined
      ? crossValidate(problem, ridgePath(problem), seed)
      : { lambda: 0, tau };
  const start = await covariatesOnly(
    problem,
    ridge,
    isLarge(problem) ? ROUGH_TOLERANCE : undefined,
  );
  const least = LEAST_LAMBDA * problem.design.meanWeight;
  const lambdas = geometric(lambdaMax(problem, start), least, LAMBDA_RATIO);
  const path = lambdas.map((lambda) => ({ lambda, tau: ridge }));
  return crossValidate(problem, path, seed, start);
}

export async function defaultLambdas(problem: Problem, tau: number): Promise<number[]> {
  const largest = lambdaMax(problem, await covariatesOnly(problem, tau));
  return Array.from(range(PATH_LENGTH), (k) => largest * PATH_DEPTH ** (k / (PATH_LENGTH - 1)));
}
