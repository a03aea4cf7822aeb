/* What the refit and full methods share: ξ = W_z·H⁻¹·W'g∗, plus any independent part. */
import type { Form, Matrix, System } from '../../engine/engine.js';
import { addRow, dot, part, rowOf, zeros } from '../../engine/matrix.js';
import { inSlices } from '../../support/control.js';
import { at, formOf, product, selectRows, tabulate } from '../algebra.js';
import type { Analysis } from '../analysis.js';
import {
  betaBlock,
  blockCovariance,
  covarianceOf,
  denseSystem,
  positionsOf,
  unknownCount,
  type DenseSystem,
} from './linear-system.js';
import type { Procedure } from './procedure.js';

export interface Solved {
  /** Names the system in the model's cache. */
  name: string;
  system: System;
  /** Of the gradient, for standard errors. */
  variance: Form;
  /** Z, with as many columns as the system's covariates. */
  rows: Matrix;
  /** E, where the scores have the further, independent noise E·η. */
  independent?: Matrix;
  denseLimit: number;
}

export function denseOf(analysis: Analysis, solved: Solved): Promise<DenseSystem> | undefined {
  const { name, system, variance } = solved;
  if (system.free.length > solved.denseLimit) return undefined;
  return analysis.cached(`${name} dense`, () => denseSystem(analysis, system, variance));
}

/** W_z·Σ·W_z' on the items: their α, their α with β, and β with itself. */
async function denseCovariance(
  analysis: Analysis,
  { system, rows, independent }: Solved,
  dense: DenseSystem,
  items: Uint32Array,
): Promise<Matrix> {
  const { task } = analysis;
  const [size, f, d] = [items.length, system.free.length, rows.columns];
  const positions = positionsOf(system);
  const slots = Int32Array.from(items, (item) => positions[item]);
  const z = await selectRows(task, rows, items);
  const half = await product(task, z, betaBlock(dense, system));
  const p = await tabulate(
    task,
    size,
    d,
    (i, k) => at(half, i, k) / 2 + (slots[i] < 0 ? 0 : at(dense.covariance, slots[i], f + k)),
  );
  const cross = d > 0 ? await product(task, p, z, "AB'") : undefined;
  const own = await selectRows(task, independent ?? zeros(rows.rows, 0), items);
  const result = await product(task, own, own, "AB'");
  await inSlices(task, size, 6 * size, (begin, end) => {
    for (let i = begin; i < end; i++) {
      for (let j = 0; j < size; j++) {
        let sum = cross ? at(cross, i, j) + at(cross, j, i) : 0;
        if (slots[i] >= 0 && slots[j] >= 0) sum += at(dense.covariance, slots[i], slots[j]);
        result.values[i * size + j] += dense.factor * sum;
      }
    }
  });
  return result;
}

/** As if the free α were independent of each other and of β. */
async function roughVariances(analysis: Analysis, solved: Solved): Promise<Float64Array> {
  const { system, variance, rows, independent } = solved;
  const { task } = analysis;
  const { diagonal: curvature } = await analysis.assemble(formOf('curvature', system.point));
  const spread =
    variance.kind === 'curvature'
      ? curvature.map((value) => variance.factor * value)
      : (await analysis.assemble(variance)).diagonal;
  const variances = new Float64Array(rows.rows);
  for (const item of system.free)
    variances[item] = spread[item] / (curvature[item] + system.ridge) ** 2;

  const addRowProducts = (left: Matrix, right: Matrix): Promise<void> =>
    inSlices(task, left.rows, 100 + left.columns, (begin, end) => {
      for (let i = begin; i < end; i++) variances[i] += dot(rowOf(left, i), rowOf(right, i));
    });
  if (rows.columns > 0) {
    const block = await blockCovariance(analysis, system, variance);
    await addRowProducts(
      rows,
      await product(task, rows, part(block, 0, 0, rows.columns, rows.columns)),
    );
  }
  if (independent) await addRowProducts(independent, independent);
  return variances;
}

async function differenceVariance(
  analysis: Analysis,
  solved: Solved,
  a: number,
  b: number,
): Promise<number> {
  const { system, variance, rows, independent = zeros(rows.rows, 0) } = solved;
  const difference = zeros(1, unknownCount(analysis, system));
  const apart = new Float64Array(independent.columns);
  for (const [item, sign] of [
    [a, 1],
    [b, -1],
  ]) {
    const position = system.free.indexOf(item);
    if (position >= 0) difference.values[position] = sign;
    addRow(difference.values.subarray(system.free.length), sign, rows, item);
    addRow(apart, sign, independent, item);
  }
  return (await covarianceOf(analysis, system, variance, difference)).values[0] + dot(apart, apart);
}

export function solvedParts(
  analysis: Analysis,
  solved: Solved,
): Pick<Procedure, 'estimator' | 'covariance' | 'roughVariances' | 'differenceVariance'> {
  const { system, rows, independent } = solved;
  return {
    estimator: async () => ({
      system,
      rows,
      independent,
      inverse: (await denseOf(analysis, solved))?.inverse,
    }),
    async covariance(items) {
      const dense = items.length <= solved.denseLimit ? await denseOf(analysis, solved) : undefined;
      return dense && denseCovariance(analysis, solved, dense, items);
    },
    roughVariances: () => roughVariances(analysis, solved),
    differenceVariance: (a, b) => differenceVariance(analysis, solved, a, b),
  };
}
