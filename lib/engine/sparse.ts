/* Sparse rows: reading them, multiplying by them and building them. */
import type { Entries, Sparse } from './api/hierarchy.js';

export function forEachEntry(
  matrix: Sparse,
  row: number,
  visit: (column: number, value: number) => void,
): void {
  if (!matrix.offsets) return visit(row, 1);
  const { offsets, columns, values } = matrix;
  for (let at = offsets[row]; at < offsets[row + 1]; at++) visit(columns[at], values[at]);
}

/** One row times a vector. */
export function sparseDot(matrix: Sparse, row: number, x: Float64Array): number {
  if (!matrix.offsets) return x[row];
  const { offsets, columns, values } = matrix;
  let sum = 0;
  for (let at = offsets[row]; at < offsets[row + 1]; at++) sum += values[at] * x[columns[at]];
  return sum;
}

/** matrix·x, for `width` vectors side by side. */
export function sparseTimes(matrix: Sparse, x: Float64Array, width = 1): Float64Array {
  if (!matrix.offsets) return x.slice(0, matrix.rows * width);
  const { rows, offsets, columns, values } = matrix;
  const y = new Float64Array(rows * width);
  for (let row = 0; row < rows; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      for (let k = 0; k < width; k++) y[row * width + k] += values[at] * x[columns[at] * width + k];
    }
  }
  return y;
}

/** y += matrix'·x, likewise. */
export function addSparseTransposed(
  y: Float64Array,
  matrix: Sparse,
  x: Float64Array,
  width = 1,
): void {
  if (!matrix.offsets) {
    for (let k = 0; k < matrix.rows * width; k++) y[k] += x[k];
    return;
  }
  const { rows, offsets, columns, values } = matrix;
  for (let row = 0; row < rows; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      for (let k = 0; k < width; k++) y[columns[at] * width + k] += values[at] * x[row * width + k];
    }
  }
}

/** Replaces each size by the sum of those before it. */
export function toOffsets(sizes: Uint32Array): void {
  for (let k = 0, sum = 0; k < sizes.length; k++) {
    const size = sizes[k];
    sizes[k] = sum;
    sum += size;
  }
}

/** The same values with room for as many again. */
export function doubled<Values extends Uint32Array | Float64Array>(values: Values): Values {
  const Type = values.constructor as new (length: number) => Values;
  const longer = new Type(2 * values.length + 16);
  longer.set(values);
  return longer;
}

/** Builds a matrix of a known number of rows, one row after another. */
export class RowBuilder {
  readonly #offsets: Uint32Array;
  #columns: Uint32Array;
  #values: Float64Array;
  #row = 0;
  #size = 0;

  constructor(rows: number, expectedEntries = rows) {
    this.#offsets = new Uint32Array(rows + 1);
    this.#columns = new Uint32Array(expectedEntries);
    this.#values = new Float64Array(expectedEntries);
  }

  readonly add = (column: number, value: number): void => {
    if (this.#size === this.#columns.length) {
      this.#columns = doubled(this.#columns);
      this.#values = doubled(this.#values);
    }
    this.#columns[this.#size] = column;
    this.#values[this.#size] = value;
    this.#size++;
  };

  /** Adds to the row's entry in this column, if it has one already. */
  merge(column: number, value: number): void {
    for (let at = this.#offsets[this.#row]; at < this.#size; at++) {
      if (this.#columns[at] !== column) continue;
      this.#values[at] += value;
      return;
    }
    this.add(column, value);
  }

  endRow(): void {
    this.#row++;
    this.#offsets[this.#row] = this.#size;
  }

  finish(): Entries {
    return {
      rows: this.#row,
      offsets: this.#offsets.subarray(0, this.#row + 1),
      columns: this.#columns.subarray(0, this.#size),
      values: this.#values.subarray(0, this.#size),
    };
  }
}
