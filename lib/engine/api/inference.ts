/* To first order a fit's error is y = H⁻¹·W'g, where W maps the unknowns to (θ, γ). */
import type { Control } from '../../support/control.js';
import type { Graph } from '../graph.js';
import type { Matrix } from './algebra.js';
import type { Hierarchy, Sparse } from './hierarchy.js';
import type { Information, Penalty, Point, Stop } from './model.js';

export interface System {
  graph: Graph;
  point: Point;
  /** n × 0 where θ is free. */
  covariates: Matrix;
  free: Uint32Array;
  penalty: Penalty;
  variance: Information;
  floating: Int32Array;
  blockInverse?: { diagonal: Float64Array; corner: Matrix };
  hierarchy?: Hierarchy;
}

export interface SolveRequest {
  dense: boolean;
  functions: Matrix;
  tolerance?: number;
}

export interface Solution {
  solutions: Matrix;
  covariance: Matrix;
  stop: Stop;
}

export interface Covariance {
  matrix: Matrix;
  stop: Stop;
}

/** Moves each group's weighted mean to 0, and then by noise of the group's own. */
export interface Centring {
  group: Int32Array;
  weights: Float64Array;
  deviation: Float64Array;
}

/**
 * The noise in the items' scores: ξ = map·y + rows·y_β + independent·η + deviations∘ε, with η and ε
 * standard normal.
 */
export interface Estimator {
  dense: boolean;
  rows: Matrix;
  independent: Matrix;
  /** By default the identity, which exact scales need. */
  map?: Sparse;
  deviations?: Float64Array;
  /** For draws only. */
  centring?: Centring;
}

/** Σ weights_k·N(0, variances_k), with the variances in increasing order. */
export interface Mixture {
  variances: Float64Array;
  weights: Float64Array;
}

/** One pass of fitting observed ~ N(covariates·coefficients + α, noise), with α from a mixture. */
export interface MixtureRequest {
  observed: Float64Array;
  noise: Float64Array;
  covariates: Matrix;
  prior: Mixture;
  coefficients: Float64Array;
}

export interface MixtureMoments {
  overlaps: Matrix;
  normal: Matrix;
  residuals: Float64Array;
  gains: Float64Array;
}

/** A fitted mixture, the covariance of its coefficients, and the `rows` at which scores are wanted. */
export interface Shrinkage extends Pick<MixtureRequest, 'prior' | 'noise' | 'covariates'> {
  residuals: Float64Array;
  covariance: Matrix;
  rows: Matrix;
}

/** Ranks `scores` plus ξ, or plus a shrinkage of ξ, measured from their mean over `among`. */
export interface RankStatistic {
  kind: 'ranks';
  among: Uint32Array;
  scores: Float64Array;
  keep: number;
  top: number;
  shrinkage?: Shrinkage;
}

/** The columns of a RankStatistic's values. The first four are each the `keep`-th most extreme. */
export const RANK_COLUMNS = {
  bestRank: 0,
  worstRank: 1,
  lower: 2,
  upper: 3,
  mean: 4,
  meanSquare: 5,
  topShare: 6,
  count: 7,
} as const;

/** The differences ξ_k − ξ_m for m asked and k among. Each list holds distinct items. */
export interface Differences {
  asked: Uint32Array;
  among: Uint32Array;
  group: Int32Array;
}

export interface Scales {
  variance: Float64Array;
  precision?: Matrix;
}

/** Variances must be finite and positive within a group. */
export type Contrasts = Differences & Scales;

/**
 * What the draws are reduced to. With G_m = max(0, max_k (ξ_k − ξ_m)/σ_mk), or the same of the
 * absolute difference when two-sided:
 * - largest: max_i |ξ_i|, per draw
 * - simultaneous: max_m G_m, per draw
 * - marginal: the `keep`-th largest G_m over the draws, per item asked
 * - draws: ξ itself, a row for each draw
 * - variances: the mean of ξ² for each item
 * - ranks: a row of RANK_COLUMNS for each of `among`
 */
export type Statistic =
  | { kind: 'largest' | 'draws' | 'variances' }
  | RankStatistic
  | { kind: 'simultaneous'; contrasts: Contrasts; twoSided: boolean }
  | { kind: 'marginal'; contrasts: Contrasts; twoSided: boolean; keep: number };

/** Draws come in blocks of this many, each block from its own stream of the seed. */
export const LANES = 32;

export interface BootstrapRequest {
  estimator: Estimator;
  noise?: Information;
  statistic: Statistic;
  draws: number;
  /** A safe integer ≥ 0. Both engines make the same draws from it, to single precision. */
  seed: number;
  withoutOwn?: boolean;
}

export interface Bootstrap {
  values: Float64Array;
  /** Per item; empty unless asked for. */
  ownVariances: Float64Array;
  /** Other than 'converged' if the solve for any block of draws failed. */
  stop: Stop;
}

/** Keeps its Hessian, preconditioner and inverse from call to call. Many may run at once. */
export interface PreparedSystem {
  solve(request: SolveRequest, control: Control): Promise<Solution>;
  /** Of y over α on increasing nodes, then β and γ. Without a block inverse those are the free ones. */
  covariance(request: { nodes: Uint32Array }, control: Control): Promise<Covariance>;
  bootstrap(request: BootstrapRequest, control: Control): Promise<Bootstrap>;
  /** Frees its memory now rather than at the next collection. */
  release(): void;
}

export interface RankCountRequest {
  contrasts: Contrasts;
  scores: Float64Array;
  criticalValues: Float64Array;
}

/** Per item asked: how many of `among` score more than c·σ above it, and below it. */
export interface RankCounts {
  above: Uint32Array;
  below: Uint32Array;
}
