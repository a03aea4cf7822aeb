import type { Control } from '../../support/control.js';
import type { Graph } from '../graph.js';
import type { Matrix } from './algebra.js';
import type { Point, Prior, Stop } from './model.js';
import type { HoldOut } from './records.js';

export interface Accuracy {
  /** On the distance from the optimum, in standard errors. */
  tolerance: number;
  maxIterations: number;
}

export interface SolverSummary {
  stop: Stop;
  iterations: number;
  objective: number;
  kktResidual: number;
}

export interface Parameters {
  alpha: Float64Array;
  /** β, then γ. */
  coefficients: Float64Array;
}

/** Minimises loss + λ‖α‖₁ + prior at each λ and precision τ in turn, each from the last. */
export interface FitRequest extends Accuracy {
  graph: Graph;
  covariates: Matrix;
  /** Each from 0 to Infinity. */
  lambdas: Float64Array;
  taus: Float64Array;
  ridge: Float64Array;
  start?: Parameters;
  /** Increasing. Where given, α is 0 on every other node. */
  free?: Uint32Array;
  holdOut?: HoldOut;
}

export interface FitStep extends Parameters {
  summary: SolverSummary;
  /** max |g_i|. At λ = Infinity this is λ_max. */
  largestGradient: number;
  /** The loss on the held-out fold, and that fold's Σ w·N; 0 without one. */
  heldOutLoss: number;
  heldOutWeight: number;
}

export interface FirthRequest extends Accuracy {
  graph: Graph;
  start: Point;
  /** The compared nodes less the connected components. */
  spanningLinks: number;
}

export interface ScoreFit extends Point {
  summary: SolverSummary;
}

export interface PooledRequest extends Accuracy {
  graph: Graph;
  prior: Required<Prior>;
  start: Point;
  /** How many solves, up to 32, to spend on the effective counts. */
  probes: number;
}

/** One of a prior's variances is right where the energy is φ times the effective count. */
export interface Evidence {
  /** Σ precision·value², over the α or the steps. */
  energy: number;
  /** How many of those values the data determine. */
  effective: number;
}

export interface PooledFit {
  mode: ScoreFit;
  beta: Float64Array;
  /** Of each node's score, given those of its opponents. */
  variances: Float64Array;
  spread: Evidence;
  drift: Evidence;
}

/** A chain that moves from each loser to the winner of a stage. The tolerance is on its balance. */
export interface StationaryRequest extends Accuracy {
  graph: Graph;
  /** The compared items, in increasing order. */
  items: Uint32Array;
  /** The rate at which it also moves to any of them at random. With 0 it must be irreducible. */
  restart: number;
}

export interface Stationary {
  /** In proportion to the stationary distribution. */
  mass: Float64Array;
  stop: Stop;
}

export interface FitOperations {
  stationary(request: StationaryRequest, control: Control): Promise<Stationary>;
  /** The posterior mode under a random prior. */
  fitPooled(request: PooledRequest, control: Control): Promise<PooledFit>;
  fit(request: FitRequest, control: Control): Promise<FitStep[]>;
  /** Free scores, kept finite by Firth's correction, with an arbitrary shift per component. */
  firth(request: FirthRequest, control: Control): Promise<ScoreFit>;
}
