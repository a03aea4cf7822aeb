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
  /** The nodes whose α is an unknown, in increasing order; or all of a hierarchy's parameters. */
  free: Uint32Array;
  penalty: Penalty;
  /** The variance of g in covariances. */
  variance: Information;
  /** Per node: its connected component if nothing fixes that one's level, and −1 otherwise. */
  floating: Int32Array;
  /** Stands in for H⁻¹. */
  blockInverse?: { diagonal: Float64Array; corner: Matrix };
  /** In the place of covariates and a penalty. Its prior adds noise of its own to g. */
  hierarchy?: Hierarchy;
}

export interface SolveRequest {
  /** Whether to invert H, rather than use conjugate gradients. */
  dense: boolean;
  /** Linear functions of y, one a row: an entry for each α or parameter, then for β and γ. */
  functions: Matrix;
  /** The share of the residual that conjugate gradients may leave; 1e-8 by default. */
  tolerance?: number;
}

export interface Solution {
  /** H⁻¹ times each function. */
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
  /** Per item. Group −1 stays, and the weights of any other add up to 1. */
  group: Int32Array;
  weights: Float64Array;
  /** Per group. */
  deviation: Float64Array;
}

/**
 * The noise in the items' scores: ξ = map·y + rows·y_β + independent·η + deviations∘ε, with η and ε
 * standard normal.
 */
export interface Estimator {
  dense: boolean;
  /** No columns to leave β's part out. */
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
  /** Infinite for an item that is left out. */
  noise: Float64Array;
  covariates: Matrix;
  prior: Mixture;
  coefficients: Float64Array;
}

export interface MixtureMoments {
  /** R'R and X'W·[X r], with responsibilities R and W = Σ_k R_k/(s_k + c). */
  overlaps: Matrix;
  normal: Matrix;
  /** Per item: r = observed − covariates·coefficients, and the share of r that is expected to be α. */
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
  /** Per item, and below n. Only items of one group are ordered, and group −1 never is. */
  group: Int32Array;
}

export interface Scales {
  /** Per item. Without `precision`, σ²_mk = v_m + v_k. */
  variance: Float64Array;
  /** asked × among: 1/σ_mk, or 0 to skip the pair. */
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
  /** The variance of the draws of g. Without it y is 0, and nothing is solved. */
  noise?: Information;
  statistic: Statistic;
  draws: number;
  /** A safe integer ≥ 0. Both engines make the same draws from it, to single precision. */
  seed: number;
  /** Takes from ξ what is due to each item's own results, and asks for the variances of that. */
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
  /** Per item. */
  scores: Float64Array;
  /** c ≥ 0, per item asked. */
  criticalValues: Float64Array;
}

/** Per item asked: how many of `among` score more than c·σ above it, and below it. */
export interface RankCounts {
  above: Uint32Array;
  below: Uint32Array;
}
