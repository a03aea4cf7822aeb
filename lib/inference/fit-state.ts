import type { CrossValidationPoint, Summary } from './results.js';
import type { Warning } from '../support/errors.js';

/** What a fit adds to its data set. With a `DatasetState`, it is all that a Model knows. */
export interface FitState {
  alpha: Float64Array;
  /** In the user's units. */
  beta: Float64Array;
  gamma: Float64Array;
  /** May be Infinity. */
  lambda: number;
  tau: number;
  tolerance: number;
  summary: Summary;
  crossValidation: CrossValidationPoint[];
  /** The fit's own, without the data set's. */
  warnings: Warning[];
}
