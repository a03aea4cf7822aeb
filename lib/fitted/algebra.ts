/* Shorthand for the engine's operations, and the small algebra that fits and questions share. */
import { CURVATURE, type Assembly, type Matrix, type Point } from '../engine/engine.js';
import type { Graph } from '../engine/graph.js';
import { at, tabulate, times, zeros } from '../engine/matrix.js';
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

export async function inverseOf(task: Task, matrix: Matrix): Promise<Matrix> {
  return (await task.engine.invert({ matrix }, task)).inverse;
}

export function asColumn(values: Float64Array): Matrix {
  return { rows: values.length, columns: 1, values };
}

/** The coefficients of the regression of y on the terms. */
export async function leastSquares(
  task: Task,
  terms: Matrix,
  y: Float64Array,
): Promise<Float64Array> {
  const inverse = await inverseOf(task, await product(task, terms, terms, "A'B"));
  return times(inverse, (await product(task, terms, asColumn(y), "A'B")).values);
}

export function minus(task: Task, x: Matrix, y: Matrix): Promise<Matrix> {
  return tabulate(task, x.rows, x.columns, (i, k) => at(x, i, k) - at(y, i, k));
}

export function gather(values: Float64Array, items: Uint32Array): Float64Array {
  const chosen = new Float64Array(items.length);
  for (let k = 0; k < items.length; k++) chosen[k] = values[items[k]];
  return chosen;
}

export function meanOver(items: Uint32Array, valueOf: (item: number) => number): number {
  return items.reduce((sum, item) => sum + valueOf(item), 0) / items.length;
}

export function assemble(
  task: Task,
  graph: Graph,
  point: Point,
  information = CURVATURE,
  directions = zeros(graph.itemCount, 0),
): Promise<Assembly> {
  return task.engine.assemble({ graph, point, information, directions }, task);
}

/** The likelihood at equal scores. Its border is D times each value less its opponents' mean. */
export function atEqualScores(task: Task, graph: Graph, values?: Matrix): Promise<Assembly> {
  const scores = new Float64Array(graph.itemCount);
  const gamma = new Float64Array(graph.contextCount);
  return assemble(task, graph, { scores, gamma }, CURVATURE, values);
}

export function countNonZero(values: Float64Array): number {
  let count = 0;
  for (let k = 0; k < values.length; k++) count += Number(values[k] !== 0);
  return count;
}
