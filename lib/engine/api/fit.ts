import type { Graph } from '../graph.js';
import type { Matrix } from './algebra.js';
import type { Hierarchy } from './hierarchy.js';
import type { Point, Stop } from './model.js';

export interface Accuracy {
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
  coefficients: Float64Array;
}

/** Minimises loss + λ‖α‖₁ + penalty at each λ and precision τ in turn, each from the last. */
export interface FitRequest extends Accuracy {
  graph: Graph;
  covariates: Matrix;
  /** Each from 0 to Infinity. */
  lambdas: Float64Array;
  taus: Float64Array;
  ridge: Float64Array;
  start?: Parameters;
  free?: Uint32Array;
  heldOut?: Graph;
}

export interface FitStep extends Parameters {
  summary: SolverSummary;
  /** max |g_i|. At λ = Infinity this is λ_max. */
  largestGradient: number;
  /** 0 without a held-out graph. */
  heldOutLoss: number;
}

export interface FirthRequest extends Accuracy {
  graph: Graph;
  start: Point;
}

export interface ScoreFit extends Point {
  summary: SolverSummary;
}

export interface PooledRequest extends Accuracy {
  graph: Graph;
  hierarchy: Hierarchy;
  start: Float64Array;
  startVariances: Float64Array;
  learnt: Uint32Array;
  probes: number;
}

export interface PooledFit {
  unknowns: Float64Array;
  summary: SolverSummary;
  nodeVariances: Float64Array;
  parameterVariances: Float64Array;
  energy: Float64Array;
  effective: Float64Array;
}

/** A chain that moves from each loser to the winner of a stage. The tolerance is on its balance. */
export interface StationaryRequest extends Accuracy {
  graph: Graph;
  items: Uint32Array;
  restart: number;
}

export interface Stationary {
  mass: Float64Array;
  stop: Stop;
}
