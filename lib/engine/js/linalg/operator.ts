import type { Control } from '../../../support/control.js';

/** y = M·x for a symmetric positive semi-definite M, on `width` vectors side by side. */
export type Operator = (
  x: Float64Array,
  y: Float64Array,
  width: number,
  control: Control,
) => Promise<void> | void;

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
  /** From the whole right-hand side to that of its own system, if that is another. */
  pose?(whole: Float64Array, width: number, control: Control): Promise<Float64Array>;
  /** From its own solution to the whole, which replaces the whole right-hand side. */
  recover?: Operator;
}

/** Keeps what `make` first gives. Calls that overlap each make their own, and so share no abort. */
export function lazy<Args extends unknown[], Value>(
  make: (...args: Args) => Promise<Value>,
): (...args: Args) => Promise<Value> {
  let value: Value | undefined;
  return async (...args) => {
    value ??= await make(...args);
    return value;
  };
}
