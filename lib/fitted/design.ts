import type { DatasetState } from '../data/state.js';
import type { Matrix } from '../engine/engine.js';
import { zeros } from '../engine/matrix.js';
import { inSlices, type Control } from '../support/control.js';

/** A data set as the numerics see it. */
export interface Design {
  /** A scaled covariate is (x − mean)·scale, so β in the user's units is scale times the scaled β. */
  mean: Float64Array;
  scale: Float64Array;
  covariates: Matrix;
  /** The items that were compared, in order. */
  compared: Uint32Array;
}

type Scaling = Omit<Design, 'compared'>;

export function columnMeans({ rows, columns, values }: Matrix): Float64Array {
  const mean = new Float64Array(columns);
  const share = 1 / rows;
  for (let at = 0; at < values.length; at += columns) {
    for (let k = 0; k < columns; k++) mean[k] += values[at + k] * share;
  }
  return mean;
}

/** One over each column's standard deviation, or 0 for a constant one. */
async function inverseDeviations(
  raw: Matrix,
  mean: Float64Array,
  control: Control,
): Promise<Float64Array> {
  const { rows, columns, values } = raw;
  // Squares are summed in a unit that grows with the values, so that none overflows or vanishes.
  const [unit, squares] = [new Float64Array(columns), new Float64Array(columns)];
  await inSlices(control, rows, 2 * columns, (begin, end) => {
    for (let at = begin * columns; at < end * columns; at += columns) {
      for (let k = 0; k < columns; k++) {
        const size = Math.abs(values[at + k] - mean[k]);
        if (size > unit[k]) {
          squares[k] *= (unit[k] / size) ** 2;
          unit[k] = size;
        }
        if (size > 0) squares[k] += (size / unit[k]) * (size / unit[k]);
      }
    }
  });
  return unit.map((size, k) => (size > 0 ? 1 / size / Math.sqrt(squares[k] / rows) : 0));
}

/** Standardises the columns, then gives the longest row the norm √((d + 1)/n). */
async function scaleCovariates(given: Matrix, control: Control): Promise<Scaling> {
  const { rows, columns, values: raw } = given;
  const mean = columnMeans(given);
  const standard = await inverseDeviations(given, mean, control);
  const covariates = zeros(rows, columns);
  const { values } = covariates;
  let longest = 0;
  await inSlices(control, rows, 2 * columns, (begin, end) => {
    for (let at = begin * columns; at < end * columns; at += columns) {
      let squared = 0;
      for (let k = 0; k < columns; k++) {
        const value = (values[at + k] = (raw[at + k] - mean[k]) * standard[k]);
        squared += value * value;
      }
      if (squared > longest) longest = squared;
    }
  });
  const factor = longest > 0 ? Math.sqrt((columns + 1) / rows / longest) : 1;
  await inSlices(control, values.length, 1, (begin, end) => {
    for (let at = begin; at < end; at++) values[at] *= factor;
  });
  return { mean, scale: standard.map((value) => value * factor), covariates };
}

function comparedItems(component: Int32Array): Uint32Array {
  const items = new Uint32Array(component.length);
  let count = 0;
  for (let item = 0; item < component.length; item++)
    if (component[item] >= 0) items[count++] = item;
  return items.subarray(0, count);
}

/** By the raw covariates, which a data set shares with those made from it by appending rows. */
const scalings = new WeakMap<Matrix, Scaling>();

export async function designOf(
  { covariates, survey }: DatasetState,
  control: Control,
): Promise<Design> {
  const scaling = scalings.get(covariates) ?? (await scaleCovariates(covariates, control));
  scalings.set(covariates, scaling);
  return { ...scaling, compared: comparedItems(survey.component) };
}

/** (row − mean)'β for a row of raw covariates that starts at `at`. */
export function covariateScore(
  values: Float64Array,
  at: number,
  mean: Float64Array,
  beta: Float64Array,
): number {
  let sum = 0;
  for (let k = 0; k < beta.length; k++) sum += (values[at + k] - mean[k]) * beta[k];
  return sum;
}

/** θ = α + (x − mean)'β, with β in the user's units. */
export function scoresOf(
  covariates: Matrix,
  mean: Float64Array,
  alpha: Float64Array,
  beta: Float64Array,
): Float64Array {
  const scores = new Float64Array(alpha.length);
  for (let item = 0; item < scores.length; item++) {
    scores[item] = alpha[item] + covariateScore(covariates.values, item * beta.length, mean, beta);
  }
  return scores;
}
