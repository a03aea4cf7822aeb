/* What a method gives the questions. */
import type { Estimator, Information, Matrix, Shrinkage } from '../../engine/engine.js';
import type { Warning } from '../../support/errors.js';
import type { Coefficient, Inferred } from '../results.js';
import type { LinearSystem } from './linear-system.js';

/** A method of inference, applied to one model at the covariates of one question. */
export interface Procedure {
  /** θ̂, per item. */
  scores: Float64Array;
  /** An order is claimed only between items of one group, and never for group −1. */
  group: Int32Array;
  warnings?: Warning[];
  /** The bootstrap draws g* from this, or the system's variance; the estimator makes that noise in θ̂. */
  noise?: Information;
  system: LinearSystem;
  estimator: Estimator;
  /** What `roughVariances` needs, where the method has it already. */
  localVariances?: Float64Array;
  coefficientCovariance?: Matrix;
}

/** With what a result must say about it. */
export type ChosenProcedure = Procedure & { inferred: Inferred };

/** What draws of the scores are made from. */
export interface LikelySource extends Pick<
  ChosenProcedure,
  'system' | 'estimator' | 'scores' | 'inferred'
> {
  shrinkage?: Shrinkage;
  /** The posterior means, where those are not the scores. */
  means?: Float64Array;
}

/** What the questions need of a model, whichever kind it is. */
export interface Kind {
  /** For differences and the ranks that follow from them. */
  procedure(): Promise<ChosenProcedure>;
  likelySource(): Promise<LikelySource>;
  coefficients(): Promise<Coefficient[]>;
  intrinsic(): Promise<{ debiased: Float64Array; standardError: Float64Array }>;
}
