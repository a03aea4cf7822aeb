/* Shorthand for the engine's dense operations. */
import type { Form, Matrix, Point } from '../engine/engine.js';
import { zeros } from '../engine/matrix.js';
import type { Task } from '../engine/task.js';
import { inSlices, type Control } from '../support/control.js';

/** `how` marks a transposed factor with a prime. */
export function product(
  task: Task,
  left: Matrix,
  right: Matrix,
  how: 'AB' | "A'B" | "AB'" = 'AB',
): Promise<Matrix> {
  const [transposeLeft, transposeRight] = [how === "A'B", how === "AB'"];
  if (left.values.length === 0 || right.values.length === 0) {
    const rows = transposeLeft ? left.columns : left.rows;
    return Promise.resolve(zeros(rows, transposeRight ? right.rows : right.columns));
  }
  return task.engine.multiply({ left, right, transposeLeft, transposeRight }, task);
}

/** bread·meat·bread' */
export async function sandwich(task: Task, bread: Matrix, meat: Matrix): Promise<Matrix> {
  return product(task, await product(task, bread, meat), bread, "AB'");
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

export function at(matrix: Matrix, i: number, j: number): number {
  return matrix.values[i * matrix.columns + j];
}

export function selectRows(control: Control, matrix: Matrix, rows: Uint32Array): Promise<Matrix> {
  return tabulate(control, rows.length, matrix.columns, (i, j) => at(matrix, rows[i], j));
}

/** F with F·F' = matrix, for a small positive semi-definite matrix. */
export async function squareRoot(control: Control, matrix: Matrix): Promise<Matrix> {
  const n = matrix.rows;
  const factor = zeros(n, n);
  await inSlices(control, n, n * n, (begin, end) => {
    for (let i = begin; i < end; i++) {
      for (let j = 0; j <= i; j++) {
        let rest = at(matrix, i, j);
        for (let k = 0; k < j; k++) rest -= at(factor, i, k) * at(factor, j, k);
        if (j < i) factor.values[i * n + j] = at(factor, j, j) > 0 ? rest / at(factor, j, j) : 0;
        else if (rest > 1e-12 * at(matrix, i, i)) factor.values[i * n + i] = Math.sqrt(rest);
      }
    }
  });
  return factor;
}

export function formOf(kind: Form['kind'], point: Point, factor = 1): Form {
  return { kind, point, factor, minClusters: 0 };
}
