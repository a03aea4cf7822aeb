import type { Id } from '../data/input.js';
import { isRecord } from '../data/values.js';
import { RUN_OPTIONS, type Run } from '../engine/task.js';
import { checkEnoughDraws, DEFAULT_DRAWS } from '../support/draws.js';
import { LIMITS } from '../support/limits.js';
import { checkChoice, checkInteger, checkNumber } from '../support/options.js';

export interface Inference extends Run {
  /** 0.95 by default. */
  level?: number;
  /** Of the bootstrap; 1,000 by default. */
  draws?: number;
  /** A whole number; 1 by default. */
  seed?: number;
}

/** Raw values by column of the items table. */
export type CovariateValues = Record<string, number | string | boolean>;

/** A known item at new covariates. What is left out stays, as do its intrinsic score and doubt. */
export interface ChangedItem {
  id: Id;
  covariates: CovariateValues;
}

export interface RankingOptions extends Inference {
  /** `'auto'` by default; docs/method.md says which to choose. */
  method?: 'auto' | 'debiased' | 'refit' | 'full' | 'pooled';
  /** New values by id. What is left out stays, and so does each item's intrinsic score. */
  covariates?: Record<string, CovariateValues>;
  /** Dense matrices and exact scales, or conjugate gradients; by default chosen from the data. */
  solver?: 'auto' | 'dense' | 'iterative';
}

export interface CoefficientOptions extends Inference {
  /** `'robust'`, the default, allows for intrinsic scores that the fit has missed. */
  variance?: 'robust' | 'model';
  /** `'full'` takes β from the free scores, which holds where α is dense or like meets like. */
  method?: 'auto' | 'debiased' | 'full' | 'pooled';
}

export interface GoodnessOfFitOptions extends Inference, Pick<RankingOptions, 'solver'> {
  /**
   * Where the draws get their variance. `'residual'`, the default, is the paper's; it rejects too
   * seldom when many items have few comparisons, and `'model'` does not.
   */
  variance?: 'residual' | 'model';
}

export interface DifferenceOptions extends RankingOptions {
  /** The items asked about; by default those of `among`. */
  items?: Iterable<Id>;
  /** The items that they are set against; by default all that were compared. */
  among?: Iterable<Id>;
}

export interface RankOptions extends DifferenceOptions {
  /** Whether the level holds for all intervals at once (the default), or for each on its own. */
  simultaneous?: boolean;
  /** `'lower'` gives only the best rank that an item could have. */
  sides?: 'both' | 'lower';
}

export interface TopKOptions extends RankingOptions {
  /** By default all the items that were compared. */
  among?: Iterable<Id>;
}

export interface LikelyOptions extends TopKOptions {
  /** Adds each item's chance of being among the best k. */
  k?: number;
}

export interface LeaderboardOptions extends TopKOptions {
  /** Return only this many rows. */
  top?: number;
  simultaneous?: boolean;
}

export const INFERENCE_OPTIONS = [...RUN_OPTIONS, 'level', 'draws', 'seed'];
export const RANKING_OPTIONS = [...INFERENCE_OPTIONS, 'method', 'covariates', 'solver'];

export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

/** A copy that shares no list or new values with the caller. What is invalid stays as it is. */
export function copyOptions<Given extends Run>(options: Given): Given {
  const copy: Given & Partial<Record<'items' | 'among' | 'exclude' | 'covariates', unknown>> = {
    ...options,
  };
  const { items, among, exclude, covariates } = copy;
  if (isIterable(items)) copy.items = [...items];
  if (isIterable(among)) copy.among = [...among];
  if (isIterable(exclude)) copy.exclude = [...exclude];
  if (isRecord(covariates) && !isIterable(covariates)) {
    copy.covariates = Object.fromEntries(
      Object.entries(covariates).map(([id, row]) => [id, isRecord(row) ? { ...row } : row]),
    );
  }
  return copy;
}

export function checkSeed(seed: unknown = 1): number {
  return checkInteger('seed', seed, 0);
}

export function checkLevel(level: unknown = 0.95): number {
  return checkNumber('level', level, 'a number between 0 and 1', (p) => p > 0 && p < 1);
}

export type Sampling = Required<Pick<Inference, 'level' | 'draws' | 'seed'>>;

export function checkInference(options: Inference): Sampling {
  const level = checkLevel(options.level);
  const { draws: given = DEFAULT_DRAWS } = options;
  const draws = checkInteger('draws', given, 1, LIMITS.draws);
  checkEnoughDraws(level, draws);
  return { level, draws, seed: checkSeed(options.seed) };
}

export function checkMethod(method: unknown = 'auto'): NonNullable<RankingOptions['method']> {
  return checkChoice('method', method, ['auto', 'debiased', 'refit', 'full', 'pooled'] as const);
}

export function checkSimultaneous(simultaneous: unknown = true): boolean {
  return checkChoice('simultaneous', simultaneous, [true, false]);
}

const DENSE_UP_TO = 2_000;

/** How one call solves its systems. */
export interface SolverPlan {
  /** The most unknowns for which it forms a dense matrix. */
  denseUpTo: number;
  /** Whether draws may take a shortcut. A solver that was asked for by name is always used. */
  isAutomatic: boolean;
}

export function solverPlanOf(options: object): SolverPlan {
  const { solver = 'auto' } = options as Pick<RankingOptions, 'solver'>;
  const choice = checkChoice('solver', solver, ['auto', 'dense', 'iterative'] as const);
  const denseUpTo = { auto: DENSE_UP_TO, dense: LIMITS.denseItems, iterative: 0 }[choice];
  return { denseUpTo, isAutomatic: choice === 'auto' };
}
