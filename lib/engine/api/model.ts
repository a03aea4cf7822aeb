/* Sizes: n nodes, d covariates, q context columns. */
import type { Graph } from '../graph.js';
import type { Matrix } from './algebra.js';

/** θ and γ. */
export interface Point {
  scores: Float64Array;
  gamma: Float64Array;
  /** Of each score. Where given, chances are drawn toward ½ by them. */
  variances?: Float64Array;
}

/** k, by which a margin of this variance is drawn toward 0 to give the mean chance (MacKay, 1992). */
export function attenuationOf(variance: number): number {
  return 1 / Math.sqrt(1 + (Math.PI / 8) * variance);
}

/** ½·precision·‖α‖² + ½·Σ ridge_k·β_k² */
export interface Penalty {
  precision: number;
  ridge: Float64Array;
}

/** Names a matrix V over (θ, γ): the loss's Hessian, or a variance of its gradient. */
export interface Information {
  kind: 'curvature' | 'expected' | 'observed' | 'clustered';
  factor: number;
  minClusters: number;
}

export const CURVATURE: Information = { kind: 'curvature', factor: 1, minClusters: 0 };

/** Why a solver stopped. */
export type Stop = 'converged' | 'iterationLimit' | 'noProgress' | 'singular' | 'notFinite';

export interface AssembleRequest {
  graph: Graph;
  point: Point;
  information: Information;
  /** n × k: the covariates, or any directions in θ. */
  directions: Matrix;
}

/** With B = blockdiag(directions, I_q): the nodes' rows of V·B, and B'·V·B. */
export interface Projection {
  border: Matrix;
  corner: Matrix;
}

export interface Assembly extends Projection {
  /** The loss and its gradient in θ, then γ, whatever V is. */
  loss: number;
  gradient: Float64Array;
  diagonal: Float64Array;
}
