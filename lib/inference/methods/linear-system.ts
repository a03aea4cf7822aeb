/* Variances of estimates that solve H·y = W'g, where y is (α on the free items, β, γ). */
import type { Assembly, Form, Matrix, System } from '../../engine/engine.js';
import { part, rowDot, rowOf, zeros } from '../../engine/matrix.js';
import { inSlices } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { at, formOf, sandwich, tabulate } from '../algebra.js';
import type { Analysis } from '../analysis.js';

export function unknownCount(analysis: Analysis, { free, covariates }: System): number {
  return free.length + covariates.columns + analysis.data.graph.contextCount;
}

/** Each item's position among the free ones, or −1. */
export function positionsOf({ free, covariates }: System): Int32Array {
  const positions = new Int32Array(covariates.rows).fill(-1);
  free.forEach((item, position) => (positions[item] = position));
  return positions;
}

/** Whether each component has all its items free, so that nothing but the ridge fixes its level. */
export function floatingComponents(analysis: Analysis, free: Uint32Array): boolean[] {
  const { component, componentCount } = analysis.data.survey;
  const fixed = new Int32Array(componentCount);
  for (const item of analysis.design.compared) fixed[component[item]]++;
  for (const item of free) fixed[component[item]]--;
  return Array.from(fixed, (count) => count === 0);
}

export function illConditioned(): CareRankError {
  return new CareRankError(
    'ILL_CONDITIONED',
    'The comparisons tie the items together too weakly for standard errors to be computed. ' +
      "Look for a long chain of items, or weights of very different sizes, or try solver: 'dense'.",
  );
}

/** The covariance of the linear functions of y in the rows of `functions`: C'·H⁻¹·V·H⁻¹·C. */
export async function covarianceOf(
  analysis: Analysis,
  system: System,
  variance: Form,
  functions: Matrix,
): Promise<Matrix> {
  const { task, data } = analysis;
  const { free, covariates } = system;
  const request = { graph: data.graph, system, rightSides: functions };
  const { solutions, converged } = await task.engine.solve(request, task);
  if (!converged) throw illConditioned();

  const [count, q] = [functions.rows, data.graph.contextCount];
  const directions = zeros(covariates.rows, count);
  for (let k = 0; k < count; k++) {
    const beta = rowOf(solutions, k).subarray(free.length);
    await inSlices(task, covariates.rows, 4 + beta.length, (begin, end) => {
      for (let i = begin; i < end; i++)
        directions.values[i * count + k] = rowDot(covariates, i, beta);
    });
    free.forEach(
      (item, position) => (directions.values[item * count + k] += at(solutions, k, position)),
    );
  }
  const { corner } = await analysis.assemble(variance, directions);
  const withContext = await tabulate(task, count, count + q, (k, j) =>
    j < count ? Number(j === k) : at(solutions, k, solutions.columns - q + j - count),
  );
  return sandwich(task, withContext, corner);
}

/** The covariance of (β, γ). */
export function blockCovariance(
  analysis: Analysis,
  system: System,
  variance: Form,
): Promise<Matrix> {
  const [size, f] = [unknownCount(analysis, system), system.free.length];
  const functions = zeros(size - f, size);
  for (let k = 0; k < functions.rows; k++) functions.values[k * size + f + k] = 1;
  if (functions.rows === 0) return Promise.resolve(zeros(0, 0));
  return covarianceOf(analysis, system, variance, functions);
}

/** W'·V·W as a dense matrix. */
async function denseForm(analysis: Analysis, system: System, form: Form): Promise<Matrix> {
  const { free, covariates } = system;
  const parts: Assembly = await analysis.assemble(form, covariates, free);
  const [size, f] = [unknownCount(analysis, system), free.length];
  if (size === f) return parts.submatrix;
  return tabulate(analysis.task, size, size, (row, column) => {
    const [i, j] = [Math.min(row, column), Math.max(row, column)];
    if (j < f) return at(parts.submatrix, row, column);
    return i < f ? at(parts.border, free[i], j - f) : at(parts.corner, i - f, j - f);
  });
}

/** Adds D·D'/ΣD on each floating component, which makes H regular and changes no difference. */
async function anchorComponents(
  analysis: Analysis,
  free: Uint32Array,
  matrix: Matrix,
): Promise<void> {
  const { component, componentCount } = analysis.data.survey;
  const floating = floatingComponents(analysis, free);
  const groups = Int32Array.from(free, (item) => component[item]);
  const diagonal = Float64Array.from(free, (_, i) => (floating[groups[i]] ? at(matrix, i, i) : 0));
  const totals = new Float64Array(componentCount);
  diagonal.forEach((value, i) => (totals[groups[i]] += value));
  await inSlices(analysis.task, free.length, 2 * free.length, (begin, end) => {
    for (let i = begin; i < end; i++) {
      const [share, row] = [diagonal[i] / totals[groups[i]], rowOf(matrix, i)];
      if (!(share > 0)) continue;
      for (let j = 0; j < free.length; j++)
        if (groups[j] === groups[i]) row[j] += share * diagonal[j];
    }
  });
}

export interface DenseSystem {
  /** H⁻¹ */
  inverse: Matrix;
  /** The covariance of y is `factor` times this. */
  covariance: Matrix;
  factor: number;
}

export async function denseSystem(
  analysis: Analysis,
  system: System,
  variance: Form,
): Promise<DenseSystem> {
  const { task } = analysis;
  const { free, covariates, ridge, point } = system;
  const matrix = await denseForm(analysis, system, formOf('curvature', point));
  if (ridge === 0) await anchorComponents(analysis, free, matrix);
  for (let k = 0; k < free.length + covariates.columns; k++)
    matrix.values[k * matrix.rows + k] += ridge;
  const { inverse, dependent } = await task.engine.invert({ matrix }, task);
  if (dependent.length > 0) throw illConditioned();
  if (variance.kind === 'curvature' && ridge === 0) {
    return { inverse, covariance: inverse, factor: variance.factor };
  }
  const meat = await denseForm(analysis, system, variance);
  return { inverse, covariance: await sandwich(task, inverse, meat), factor: 1 };
}

/** The block of a dense covariance that belongs to β. */
export function betaBlock({ covariance }: DenseSystem, { free, covariates }: System): Matrix {
  return part(covariance, free.length, free.length, covariates.columns, covariates.columns);
}
