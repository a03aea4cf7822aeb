import type { Control } from '../../../support/control.js';

/** y = M·x for a symmetric positive semi-definite M, on `width` vectors side by side. */
export type Operator = (
  x: Float64Array,
  y: Float64Array,
  width: number,
  control: Control,
) => Promise<void> | void;

/** y = diag(scales)·x, which may be in place. */
export function scaleRows(
  scales: Float64Array,
  x: Float64Array,
  y: Float64Array,
  width: number,
): void {
  for (let row = 0; row < scales.length; row++) {
    for (let k = row * width; k < (row + 1) * width; k++) y[k] = scales[row] * x[k];
  }
}
