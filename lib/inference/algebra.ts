/* Shorthand for the engine's dense operations. */
import type { Matrix } from '../engine/engine.js';
import { at, tabulate, zeros } from '../engine/matrix.js';
import type { Task } from '../engine/task.js';

/** `how` marks a transposed factor with a prime. */
export function product(
  task: Task,
  left: Matrix,
  right: Matrix,
  how: 'AB' | "A'B" | "AB'" = 'AB',
): Promise<Matrix> {
  const transposeLeft = how === "A'B";
  const transposeRight = how === "AB'";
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

/** F with F·F' = the leading `size` rows and columns of a covariance. */
export async function squareRoot(task: Task, covariance: Matrix, size: number): Promise<Matrix> {
  const matrix = await tabulate(task, size, size, (i, j) => at(covariance, i, j));
  const { inverseFactor } = await task.engine.invert({ matrix }, task);
  return product(task, matrix, inverseFactor, "AB'");
}
