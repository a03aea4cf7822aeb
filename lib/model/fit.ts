import { leaseDataset, type Dataset } from '../data/dataset.js';
import type { DatasetState } from '../data/state.js';
import { RUN_OPTIONS, Task, type Run } from '../engine/task.js';
import { designOf, type Problem } from '../fitted/problem.js';
import { defaultTau } from '../fitted/ridge.js';
import { checkSeed } from '../inference/options.js';
import { LIMITS } from '../support/limits.js';
import {
  checkInteger,
  checkKeys,
  checkLimit,
  checkNumber,
  invalidOption,
} from '../support/options.js';
import { onShares } from './forecast/scale.js';
import { fittedOf, modelOf, type Model } from './model.js';
import { fitPooled } from './pooled/fit.js';
import { checkPooling, POOLED_OPTIONS, refuseTeams, type PooledOptions } from './pooled/options.js';
import { fitSparse, SPARSE_DEFAULTS, type SparseSettings } from './sparse.js';
import { defaultLambdas, tune } from './tuning.js';

export interface SolverOptions extends Run {
  /**
   * The ridge penalty; 0.001 by default, times the mean weight where λ is `'cv'` or `'theory'`.
   * Without covariates it is cross-validated.
   */
  tau?: number;
  /** On the distance from the optimum, in standard errors; 1e-6 by default. */
  tolerance?: number;
  /** Newton steps; 200 by default. */
  maxIterations?: number;
  /** Deals the comparisons to folds; 1 by default. */
  seed?: number;
  /** An earlier model to start from. Its items and columns may differ. */
  warmStart?: Model;
}

export interface FitOptions extends SolverOptions, PooledOptions {
  /** The penalty on intrinsic scores, from 0 to Infinity; `'cv'` by default. */
  lambda?: number | 'cv' | 'theory';
}

export interface PathOptions extends SolverOptions {
  /** By default 20, from the least λ at which every α is zero down to a hundredth of that. */
  lambdas?: ArrayLike<number>;
}

const SOLVER_OPTIONS = [...RUN_OPTIONS, 'tau', 'tolerance', 'maxIterations', 'seed', 'warmStart'];

const isPenalty = (lambda: number): boolean => lambda >= 0;

/** Keeps the data alive for one call, even if their Dataset is disposed meanwhile. */
export async function withData<T>(
  dataset: Dataset,
  run: Run,
  body: (data: DatasetState, task: Task) => Promise<T>,
): Promise<T> {
  const held = leaseDataset(dataset);
  return Task.run(run, (task) => body(held.state, task)).finally(() => held.release());
}

export async function withProblem<T>(
  dataset: Dataset,
  options: SolverOptions,
  body: (problem: Problem, settings: SparseSettings) => Promise<T>,
): Promise<T> {
  const { tau, warmStart, tolerance = SPARSE_DEFAULTS.tolerance } = options;
  const { maxIterations = SPARSE_DEFAULTS.maxIterations } = options;
  if (tau !== undefined)
    checkNumber('tau', tau, 'a finite number ≥ 0', (x) => x >= 0 && x < Infinity);
  checkNumber('tolerance', tolerance, 'a finite positive number', (x) => x > 0 && x < Infinity);
  checkInteger('maxIterations', maxIterations, 1);
  const seed = checkSeed(options.seed);
  const earlier = warmStart === undefined ? undefined : onShares(fittedOf(warmStart, 'warmStart'));
  return withData(dataset, options, async (data, task) => {
    const problem = { data, design: await designOf(data, task), task };
    return body(problem, { tau, seed, earlier, tolerance, maxIterations });
  });
}

/** Fits scores θ = α + x'β, with an α that is sparse, or pooled and perhaps drifting. */
export async function fit(dataset: Dataset, options: FitOptions = {}): Promise<Model> {
  checkKeys(options, [...SOLVER_OPTIONS, ...POOLED_OPTIONS, 'lambda'], 'fit');
  const { lambda = 'cv' } = options;
  if (lambda !== 'cv' && lambda !== 'theory')
    checkNumber('lambda', lambda, "a number ≥ 0, 'cv' or 'theory'", isPenalty);
  const given = { ...options };
  return withProblem(dataset, options, async (problem, settings) => {
    const { data, task } = problem;
    const pooling = checkPooling(given, data);
    const [state] = pooling
      ? [await fitPooled(problem, { ...settings, ...pooling })]
      : await fitSparse(problem, [await tune(problem, lambda, settings)], settings);
    return modelOf({ data, fit: state }, task);
  });
}

function checkLambdas(lambdas: unknown): number[] {
  const isList = Array.isArray(lambdas) || (ArrayBuffer.isView(lambdas) && 'length' in lambdas);
  const list = isList ? Array.from(lambdas as ArrayLike<unknown>) : [];
  if (list.length === 0) throw invalidOption('lambdas', 'a list of at least one number', lambdas);
  checkLimit('lambdas', list.length, LIMITS.pathLength);
  return list.map((lambda, k) => checkNumber(`lambdas[${k}]`, lambda, 'a number ≥ 0', isPenalty));
}

/** One model for each λ, in the order given. Each starts from the last, and ignores times. */
export async function fitPath(dataset: Dataset, options: PathOptions = {}): Promise<Model[]> {
  checkKeys(options, [...SOLVER_OPTIONS, 'lambdas'], 'fitPath');
  const given = options.lambdas === undefined ? undefined : checkLambdas(options.lambdas);
  return withProblem(dataset, options, async (problem, settings) => {
    const { data, design, task } = problem;
    refuseTeams(data);
    const { tau = defaultTau(design) } = settings;
    const lambdas = given ?? (await defaultLambdas(problem, tau));
    const path = lambdas.map((lambda) => ({ lambda, tau }));
    const models: Model[] = [];
    for (const state of await fitSparse(problem, path, settings))
      models.push(await modelOf({ data, fit: state }, task));
    return models;
  });
}
