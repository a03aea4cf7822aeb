import type { Control } from '../../../support/control.js';

/** y = M·x for a symmetric positive semi-definite M, on `width` vectors side by side. */
export type Operator = (
  x: Float64Array,
  y: Float64Array,
  width: number,
  control: Control,
) => Promise<void> | void;
