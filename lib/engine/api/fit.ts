import type { Control } from '../../support/control.js';
import type { Graph } from '../graph.js';
import type { Matrix } from './algebra.js';
import type { Point, Stop } from './model.js';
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

export interface FitOperations {
  fit(request: FitRequest, control: Control): Promise<FitStep[]>;
  /** Free scores, kept finite by Firth's correction, with an arbitrary shift per component. */
  firth(request: FirthRequest, control: Control): Promise<ScoreFit>;
}
