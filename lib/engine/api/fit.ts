import type { Graph } from '../graph.js';
import type { Matrix } from './algebra.js';
import type { Hierarchy } from './hierarchy.js';
import type { Point, Stop } from './model.js';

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

/** Minimises loss + λ‖α‖₁ + penalty at each λ and precision τ in turn, each from the last. */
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
  /** The unknowns, and each node's variance. */
  start: Float64Array;
  startVariances: Float64Array;
  /** The blocks whose evidence is wanted, and how many solves, up to 32, to spend on that. */
  learnt: Uint32Array;
  probes: number;
}

export interface PooledFit {
  unknowns: Float64Array;
  summary: SolverSummary;
  /** Each as if all other items' were known. */
  nodeVariances: Float64Array;
  parameterVariances: Float64Array;
  /**
   * For each learnt block: precision·‖R·u‖², and how many of those values the data determine. Its
   * precision is right where the first is φ times the second.
   */
  energy: Float64Array;
  effective: Float64Array;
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
