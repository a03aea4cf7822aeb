/*
 * The work that exists twice, in C++ and in JavaScript: whatever costs O(pairs), O(items × draws)
 * or a dense factorisation. Engines are stateless and hold no policy. Apart from `fold`, they read
 * a request's arrays in place until the promise settles, so those must be private to the library.
 *
 * Sizes: n items, d covariates, q context columns, b = d + q. A record's margin is
 * t = θ_first − θ_second + u'γ, and p = logistic(t).
 */
import type { Control } from '../support/control.js';
import type { HoldOut, RecordOperations } from './api/records.js';
import type { Graph } from './graph.js';

export * from './api/records.js';

export type Backend = 'native' | 'js';

/** Row-major. Either size may be 0. */
export interface Matrix {
  rows: number;
  columns: number;
  values: Float64Array;
}

export interface Parameters {
  alpha: Float64Array;
  /** β for the scaled covariates, then γ. */
  coefficients: Float64Array;
}

/** Minimises loss + λ‖α‖₁ + (τ/2)(‖α‖² + ‖β‖²) at each (λ, τ) in turn, each from the last. */
export interface FitRequest {
  graph: Graph;
  /** n × d, scaled. */
  covariates: Matrix;
  /** Each from 0 to Infinity. */
  lambdas: Float64Array;
  taus: Float64Array;
  start?: Parameters;
  /** Increasing. Where given, α is 0 on every other item. */
  free?: Uint32Array;
  tolerance: number;
  maxIterations: number;
  holdOut?: HoldOut;
}

export interface FitStep extends Parameters {
  converged: boolean;
  iterations: number;
  objective: number;
  kktResidual: number;
  /** max |g_i|. At λ = Infinity this is λ_max. */
  largestGradient: number;
  /** The weighted loss summed over the held-out fold, and its Σ w·N; 0 without one. */
  heldOutLoss: number;
  heldOutWeight: number;
}

export interface Point {
  /** θ. */
  scores: Float64Array;
  gamma: Float64Array;
}

/** Solves g + g_F = 0 for a free θ and γ. θ has an arbitrary shift per component. */
export interface FirthRequest {
  graph: Graph;
  /** By default 0. */
  start?: Point;
  tolerance: number;
  maxIterations: number;
}

export interface FirthFit extends Point {
  converged: boolean;
  iterations: number;
}

/**
 * A positive semi-definite matrix V over (θ, γ), times `factor`. With a_e a record's design row,
 * (+1 at first, −1 at second, u):
 * - curvature: Σ w·N·p(1 − p)·a a', the Hessian of the loss
 * - expected:  Σ w²·N·p(1 − p)·a a', the gradient's variance under the model
 * - observed:  Σ w²·(N·p² − 2·p·S + Q)·a a', its variance from the residuals
 * - clustered: Σ_c s_c s_c' with s_c = Σ_{e in c} w·(N·p − S)·a. The residuals of an item seen in
 *   fewer than `minClusters` clusters nearly cancel, so its records add their expected term too.
 */
export interface Form {
  kind: 'curvature' | 'expected' | 'observed' | 'clustered';
  point: Point;
  factor: number;
  minClusters: number;
}

export interface AssembleRequest {
  graph: Graph;
  form: Form;
  /** n × k: the covariates, or any directions in θ. With B = blockdiag(these, I_q): */
  directions: Matrix;
  /** Distinct items, in any order. */
  subset?: Uint32Array;
}

export interface Assembly {
  /** The loss and its gradient in θ at the form's point, whatever the form's kind. */
  loss: number;
  gradient: Float64Array;
  /** Σ w²·(S − Q), by which ties lower the expected variance. */
  tieVariance: number;
  /** V_ii over items; D for the curvature. */
  diagonal: Float64Array;
  /** n × (k + q): the item rows of V·B; LX for the curvature. */
  border: Matrix;
  /** (k + q) × (k + q): B'V·B; A for the curvature. */
  corner: Matrix;
  /** V on `subset`; 0 × 0 without one. */
  submatrix: Matrix;
}

/**
 * H = W'·curvature·W + ridge, in the unknowns (α on `free`, β, γ), in that order. W maps them to
 * (θ, γ), and the ridge is on α and β. H may be singular along a shift of a whole component.
 */
export interface System {
  point: Point;
  /** n × d; n × 0 where θ is free. */
  covariates: Matrix;
  /** Increasing. */
  free: Uint32Array;
  ridge: number;
}

export interface SolveRequest {
  graph: Graph;
  system: System;
  /** One right-hand side per row, of length free + b. */
  rightSides: Matrix;
}

export interface Solution {
  solutions: Matrix;
  converged: boolean;
}

/**
 * Turns a draw g* ~ N(0, V) over (θ, γ) into noise in the scores. With y = H⁻¹·W'g*,
 * ξ_i = direct_i·g*_i + y_α,i + z_i'y_β + independent_i'η, where η is standard normal.
 */
export interface Estimator {
  system: System;
  /** H⁻¹, or any matrix in its place. Without it, block conjugate gradients solve for y. */
  inverse?: Matrix;
  /** Z, n × d. */
  rows: Matrix;
  direct?: Float64Array;
  /** n × any. */
  independent?: Matrix;
}

/**
 * The differences ξ_k − ξ_m for m asked and k among, each divided by its scale σ_mk. Both lists
 * hold distinct items; they may overlap in any way.
 */
export interface Contrasts {
  asked: Uint32Array;
  among: Uint32Array;
  /** Per item. Only items of one group are ordered, and group −1 never is. Below n. */
  group: Int32Array;
  /** Per item, finite and positive within a group. Without `precision`, σ²_mk = v_m + v_k. */
  variance: Float64Array;
  /**
   * asked × among: 1/σ_mk, or 0 to skip the pair, as for k = m and across groups. `variance` then
   * only guides the search for the maximum, best when it is that of the centred ξ.
   */
  precision?: Matrix;
}

/**
 * What the draws are reduced to. With G_m = max(0, max_k (ξ_k − ξ_m)/σ_mk), or the same of the
 * absolute difference when two-sided:
 * - largest: max_i |ξ_i|, per draw
 * - simultaneous: max_m G_m, per draw
 * - marginal: the `keep`-th largest G_m over the draws, per item asked
 * - draws: ξ itself, draws × n, starting at draw 32·firstBlock
 */
export type Statistic =
  | { kind: 'largest' }
  | { kind: 'simultaneous'; contrasts: Contrasts; twoSided: boolean }
  | { kind: 'marginal'; contrasts: Contrasts; twoSided: boolean; keep: number }
  | { kind: 'draws'; firstBlock: number };

/** Draws come in blocks of this many, each block from its own stream of the seed. */
export const LANES = 32;

export interface BootstrapRequest {
  graph: Graph;
  noise: Form;
  estimator: Estimator;
  statistic: Statistic;
  draws: number;
  /** A safe integer ≥ 0. Both engines make the same draws from it, to single precision. */
  seed: number;
}

export interface Bootstrap {
  values: Float64Array;
  /** False if conjugate gradients gave up on a block. */
  converged: boolean;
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

export interface MultiplyRequest {
  left: Matrix;
  right: Matrix;
  transposeLeft: boolean;
  transposeRight: boolean;
}

export interface Inverse {
  /** Zero in the rows and columns of `dependent`. */
  inverse: Matrix;
  /** Columns whose Cholesky pivot fell below 1e-12 of their diagonal entry. */
  dependent: Uint32Array;
}

/** Every promise rejects with `control.signal.reason` once that aborts. */
export interface Engine extends RecordOperations {
  readonly name: Backend;
  fit(request: FitRequest, control: Control): Promise<FitStep[]>;
  firth(request: FirthRequest, control: Control): Promise<FirthFit>;
  assemble(request: AssembleRequest, control: Control): Promise<Assembly>;
  solve(request: SolveRequest, control: Control): Promise<Solution>;
  bootstrap(request: BootstrapRequest, control: Control): Promise<Bootstrap>;
  countRanks(request: RankCountRequest, control: Control): Promise<RankCounts>;
  multiply(request: MultiplyRequest, control: Control): Promise<Matrix>;
  /** Of a symmetric positive semi-definite matrix. */
  invert(request: { matrix: Matrix }, control: Control): Promise<Inverse>;
}
