import { inSlices, type Control } from '../support/control.js';
import { fromAddon } from './addon.js';
import type { Matrix, Parameters } from './engine.js';

/**
 * V8's arrays fault in a small page at a time, which in a virtual machine can take longer than
 * filling them. The addon's do not, but are cleared at once, so the very largest are left to V8.
 */
const NATIVE_SIZES = { least: 1 << 16, most: 1 << 24 };

export function zeros(rows: number, columns: number): Matrix {
  const size = rows * columns;
  const isLarge = size >= NATIVE_SIZES.least && size <= NATIVE_SIZES.most;
  const bytes = size * Float64Array.BYTES_PER_ELEMENT;
  const native = isLarge ? fromAddon((addon) => addon.allocate(bytes)) : undefined;
  const values = native ? new Float64Array(native).fill(0) : new Float64Array(size);
  return { rows, columns, values };
}

export function at(matrix: Matrix, i: number, j: number): number {
  return matrix.values[i * matrix.columns + j];
}

/** A matrix with entry(i, j) in each place, built without holding the event loop. */
export async function tabulate(
  control: Control,
  rows: number,
  columns: number,
  entry: (i: number, j: number) => number,
): Promise<Matrix> {
  const matrix = zeros(rows, columns);
  await inSlices(control, columns > 0 ? rows : 0, 10 * columns, (begin, end) => {
    for (let i = begin; i < end; i++) {
      for (let j = 0; j < columns; j++) matrix.values[i * columns + j] = entry(i, j);
    }
  });
  return matrix;
}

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

/** diag(scales)·matrix, made without holding the event loop. */
export async function scaledRows(
  control: Control,
  { rows, columns, values }: Matrix,
  scales: Float64Array,
): Promise<Matrix> {
  const scaled = zeros(rows, columns);
  await inSlices(control, rows, 2 * columns, (begin, end) => {
    const part = (array: Float64Array): Float64Array =>
      array.subarray(begin * columns, end * columns);
    scaleRows(scales.subarray(begin, end), part(values), part(scaled.values), columns);
  });
  return scaled;
}

export function selectRows(control: Control, matrix: Matrix, rows: Uint32Array): Promise<Matrix> {
  return tabulate(control, rows.length, matrix.columns, (i, j) => at(matrix, rows[i], j));
}

/** A view, not a copy. */
export function rowOf(matrix: Matrix, row: number): Float64Array {
  return matrix.values.subarray(row * matrix.columns, (row + 1) * matrix.columns);
}

export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < x.length; k++) sum += x[k] * y[k];
  return sum;
}

/** A row of the matrix times the first entries of `vector`. */
export function rowDot(matrix: Matrix, row: number, vector: Float64Array): number {
  const { columns, values } = matrix;
  let sum = 0;
  for (let k = 0, at = row * columns; k < columns; k++) sum += values[at + k] * vector[k];
  return sum;
}

/** y += scale·x, over the length of x. */
export function addScaled(y: Float64Array, scale: number, x: Float64Array): void {
  for (let k = 0; k < x.length; k++) y[k] += scale * x[k];
}

/** y += scale times a row of the matrix. */
export function addRow(y: Float64Array, scale: number, matrix: Matrix, row: number): void {
  const { columns, values } = matrix;
  for (let k = 0, at = row * columns; k < columns; k++) y[k] += scale * values[at + k];
}

export function times(matrix: Matrix, vector: Float64Array): Float64Array {
  const product = new Float64Array(matrix.rows);
  for (let row = 0; row < matrix.rows; row++) product[row] = rowDot(matrix, row, vector);
  return product;
}

/** α + Xβ */
export function scoresAt({ alpha, coefficients }: Parameters, covariates: Matrix): Float64Array {
  const scores = times(covariates, coefficients);
  addScaled(scores, 1, alpha);
  return scores;
}

export function diagonalOf(matrix: Matrix): Float64Array {
  return new Float64Array(matrix.rows).map((_, k) => at(matrix, k, k));
}

export function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k];
  return sum;
}

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  return largest;
}

/** The first index in [low, high) with a larger value, or `high`. */
export function firstAbove(
  increasing: Float64Array,
  low: number,
  high: number,
  value: number,
): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (increasing[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}
