import type { Estimator, Form, Matrix } from '../../engine/engine.js';
import type { Warning } from '../../support/errors.js';

/** A method of inference, applied to one model at the covariates of one question. */
export interface Procedure {
  /** θ̂, per item. */
  scores: Float64Array;
  /** An order is claimed only between items of one group, and never for group −1. */
  group: Int32Array;
  warnings: Warning[];
  /** The bootstrap draws g* from `noise`, and the estimator turns it into noise in the scores. */
  noise: Form;
  estimator(): Promise<Estimator>;
  /** The covariance of these items' scores, or nothing if the problem is too large for that. */
  covariance(items: Uint32Array): Promise<Matrix | undefined>;
  /** About each score's variance. It only scales the differences, which the bootstrap calibrates. */
  roughVariances(): Promise<Float64Array>;
  /** Of θ̂_a − θ̂_b, for two items of one group. */
  differenceVariance(a: number, b: number): Promise<number>;
}

/** The covariates that a question is asked at. */
export interface Question {
  /** Z, scaled like the design's; the very same matrix where no value is new. */
  rows: Matrix;
  /** The most items for which to form a dense matrix. */
  denseLimit: number;
}
