import { forEachIndex, type Control } from '../../../support/control.js';
import type { Inverse, Matrix } from '../../engine.js';
import { zeros } from '../../matrix.js';

const PIVOT_FLOOR = 1e-12;

/** Adds row i to F⁻¹, where A = F·F'. Says whether the rows above leave it a pivot. */
function addFactorRow(matrix: Matrix, factor: Float64Array, i: number): boolean {
  const { rows: n, values } = matrix;
  const factorRow = new Float64Array(i);
  let pivot = values[i * n + i];
  for (let j = 0; j < i; j++) {
    let sum = 0;
    for (let k = 0; k <= j; k++) sum += factor[j * n + k] * values[i * n + k];
    factorRow[j] = sum;
    pivot -= sum * sum;
  }
  if (!(pivot > Math.max(PIVOT_FLOOR * values[i * n + i], 1e-290))) return false;
  factor[i * n + i] = 1 / Math.sqrt(pivot);
  for (let j = 0; j < i; j++) {
    const scale = -factor[i * n + i] * factorRow[j];
    for (let k = 0; k <= j; k++) factor[i * n + k] += scale * factor[j * n + k];
  }
  return true;
}

export async function invert(matrix: Matrix, control: Control): Promise<Inverse> {
  const n = matrix.rows;
  const factor = new Float64Array(n * n);
  const dependent: number[] = [];
  await forEachIndex(control, n, n * n, (i) => {
    if (!addFactorRow(matrix, factor, i)) dependent.push(i);
  });
  const inverse = zeros(n, n);
  const { values } = inverse;
  await forEachIndex(control, n, (n * n) / 4, (i) => {
    for (let k = i; k < n; k++) {
      const scale = factor[k * n + i];
      for (let j = 0; j <= i; j++) values[i * n + j] += scale * factor[k * n + j];
    }
    for (let j = 0; j < i; j++) values[j * n + i] = values[i * n + j];
  });
  const inverseFactor = { rows: n, columns: n, values: factor };
  return { inverse, inverseFactor, dependent: Uint32Array.from(dependent) };
}
