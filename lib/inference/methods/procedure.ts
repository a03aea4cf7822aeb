import type { Estimator, Information, Matrix } from '../../engine/engine.js';
import { addRow, dot, rowOf, zeros } from '../../engine/matrix.js';
import { forEachEntry } from '../../engine/sparse.js';
import { inSlices } from '../../support/control.js';
import type { Warning } from '../../support/errors.js';
import { product, squareRoot } from '../algebra.js';
import type { LinearSystem } from './linear-system.js';

/** A method of inference, applied to one model at the covariates of one question. */
export interface Procedure {
  /** θ̂, per item. */
  scores: Float64Array;
  /** An order is claimed only between items of one group, and never for group −1. */
  group: Int32Array;
  warnings: Warning[];
  /** The bootstrap draws g* from `noise`; the system and estimator turn it into noise in θ̂. */
  noise: Information;
  system: LinearSystem;
  estimator: Estimator;
  /** What `roughVariances` needs, where the method has it already. */
  localVariances?: Float64Array;
  coefficientCovariance?: Matrix;
}

/** Of θ̂_a − θ̂_b, for two items of one group. */
export async function differenceVariance(
  { system, estimator }: Procedure,
  a: number,
  b: number,
): Promise<number> {
  const { rows, independent, map = { rows: rows.rows }, deviations } = estimator;
  const difference = zeros(1, system.width);
  const apart = new Float64Array(independent.columns);
  const add = (item: number, sign: number): void => {
    forEachEntry(map, item, (unknown, value) => {
      difference.values[unknown] += sign * value;
    });
    addRow(difference.values.subarray(system.scoreCount), sign, rows, item);
    addRow(apart, sign, independent, item);
  };
  add(a, 1);
  add(b, -1);
  const own = deviations ? deviations[a] ** 2 + deviations[b] ** 2 : 0;
  return (await system.solve(difference)).covariance.values[0] + dot(apart, apart) + own;
}

/** About each score's variance: as if its α, β and the independent part were all independent. */
export async function roughVariances({
  system,
  estimator,
  localVariances,
  coefficientCovariance,
}: Procedure): Promise<Float64Array> {
  const { task } = system.analysis;
  const { rows, independent } = estimator;
  const shared = [independent];
  if (rows.columns > 0) {
    const root = await squareRoot(
      task,
      coefficientCovariance ?? (await system.coefficientCovariance()),
      rows.columns,
    );
    shared.push(await product(task, rows, root));
  }
  const variances = (localVariances ?? (await system.localVariances())).slice();
  for (const part of shared.filter(({ columns }) => columns > 0)) {
    await inSlices(task, part.rows, 100 + part.columns, (begin, end) => {
      for (let i = begin; i < end; i++) variances[i] += dot(rowOf(part, i), rowOf(part, i));
    });
  }
  return variances;
}
