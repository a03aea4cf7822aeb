import type { Backend } from '../engine/engine.js';
import type { Warning } from '../support/errors.js';
import type { Posterior } from './posterior.js';

export interface Summary {
  converged: boolean;
  iterations: number;
  /** The loss with its penalties. */
  objective: number;
  /** The distance from the optimum, in standard errors. */
  kktResidual: number;
  backend: Backend;
}

export interface CrossValidationPoint {
  lambda: number;
  /** Varies instead of λ where there are no covariates. */
  tau: number;
  /** Log loss per held-out comparison. */
  heldOutLoss: number;
  /** The mean over the folds. */
  supportSize: number;
}

export type PriorName = 'field' | 'opponents' | 'mixture';

export interface Choice {
  prior: PriorName;
  /** Why, in a sentence that needs no statistics. */
  reason: string;
}

/** What a fit adds to its data set. With a `DatasetState`, it is all that a Model knows. */
export interface FitState {
  alpha: Float64Array;
  /** In the user's units. */
  beta: Float64Array;
  /** The raw covariates at which they add nothing to a score. */
  centre: Float64Array;
  gamma: Float64Array;
  /** May be Infinity. */
  lambda: number;
  tau: number;
  tolerance: number;
  summary: Summary;
  crossValidation: CrossValidationPoint[];
  /** The fit's own, without the data set's. */
  warnings: Warning[];
  /** Of the pooled model alone. α is then as of its time. */
  posterior?: Posterior;
  /** Of a model of margins: what the engines' scores were multiplied by, to be log-odds of winning. */
  slope?: number;
  /** Of a model from `rank`. */
  choice?: Choice;
}
