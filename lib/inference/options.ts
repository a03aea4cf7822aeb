import type { Id } from '../data/input.js';
import { isRecord } from '../data/values.js';
import { RUN_OPTIONS, type Run } from '../engine/task.js';
import { DEFAULT_DRAWS } from '../support/draws.js';
import { LIMITS } from '../support/limits.js';
import { checkChoice, checkInteger, checkNumber, invalidOption } from '../support/options.js';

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

export function checkSeed(seed: unknown = 1): number {
  return checkInteger('seed', seed, 0);
}

const DEFAULTS = {
  level: 0.95,
  draws: DEFAULT_DRAWS,
  seed: 1,
  method: 'auto',
  solver: 'auto',
  simultaneous: true,
  sides: 'both',
};

type AnyOptions = RankOptions &
  LikelyOptions &
  LeaderboardOptions &
  Pick<CoefficientOptions, 'variance'>;
/** The options of any question, checked and with their defaults. */
export type Question = AnyOptions & Required<Pick<AnyOptions, keyof typeof DEFAULTS>>;

/** Returns what a call keeps of an option: a copy, where the caller could change it later. */
type Check = (name: string, value: unknown) => unknown;

const isFlag: Check = (name, value) => checkChoice(name, value, [true, false]);
const isCount: Check = (name, value) => checkInteger(name, value, 1);

function areIds(name: string, ids: unknown): unknown[] {
  if (isIterable(ids)) return [...ids];
  throw invalidOption(name, 'a list of ids', ids);
}

function areNewValues(name: string, values: unknown): object {
  // A Map has no entries of its own, and would pass for no new values.
  if (!isRecord(values) || isIterable(values))
    throw invalidOption(name, 'a plain object of new values by id', values);
  const rows = Object.entries(values);
  return Object.fromEntries(rows.map(([id, row]) => [id, isRecord(row) ? { ...row } : row]));
}

const CHECKS: Record<string, Check | undefined> = {
  level: (name, value) =>
    checkNumber(name, value, 'a number between 0 and 1', (p) => p > 0 && p < 1),
  draws: (name, value) => checkInteger(name, value, 1, LIMITS.draws),
  seed: (_name, value) => checkSeed(value),
  method: (name, value) =>
    checkChoice(name, value, ['auto', 'debiased', 'refit', 'full', 'pooled']),
  solver: (name, value) => checkChoice(name, value, ['auto', 'dense', 'iterative']),
  sides: (name, value) => checkChoice(name, value, ['both', 'lower']),
  minComparisons: (name, value) => checkInteger(name, value, 0),
  k: isCount,
  top: isCount,
  simultaneous: isFlag,
  likely: isFlag,
  allItems: isFlag,
  uncompared: isFlag,
  test: isFlag,
  items: areIds,
  among: areIds,
  covariates: areNewValues,
  exclude: (_name, pairs) => (isIterable(pairs) ? [...pairs] : pairs),
};

/** All that can be checked without the data, whichever call the options are for. */
export function checkQuestion<Given extends object>(options: Given): Given & Question {
  const checked = Object.entries(options)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, CHECKS[name]?.(name, value) ?? (value as unknown)]);
  return { ...DEFAULTS, ...Object.fromEntries(checked) } as Given & Question;
}
