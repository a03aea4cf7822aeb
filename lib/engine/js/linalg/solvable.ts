import type { Control } from '../../../support/control.js';
import type { Operator } from './operator.js';

/** What one solve learns about a graph, for the next. */
export interface Conditioning {
  needsCoarseLevel?: boolean;
  cells?: Int32Array;
}

/** All that an iterative solver sees of a Hessian. It may pose a smaller system of its own. */
export interface Solvable {
  readonly coefficientCount: number;
  readonly apply: Operator;
  readonly cheapPreconditioner: Operator;
  strongPreconditioner(conditioning: Conditioning, control: Control): Promise<Operator>;
  /** A right-hand side with about the variance of the matrix. */
  probe(control: Control): Promise<Float64Array>;
  /** The largest slope of a score, or that of the coefficients together, over its curvature's root. */
  standardised(gradient: Float64Array, control: Control): Promise<number>;
  /** From the whole right-hand side to that of its own system. */
  pose(whole: Float64Array, width: number, control: Control): Promise<Float64Array>;
  /** Replaces the whole right-hand side by the whole solution, given that of its own system. */
  recover(
    solution: Float64Array,
    whole: Float64Array,
    width: number,
    control: Control,
  ): Promise<void>;
}
