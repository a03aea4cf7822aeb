/* A data set as the numerics see it. Items that were never compared have no say in any of it. */
import { isDeepStrictEqual } from 'node:util';
import type { DatasetState } from '../data/state.js';
import type { Matrix } from '../engine/engine.js';
import { zeros } from '../engine/matrix.js';
import { profileOf, type Profile } from '../engine/passes/profile.js';
import type { Task } from '../engine/task.js';
import { paced, sliced } from '../support/control.js';
import { atEqualScores } from './algebra.js';
import { checkColumns, recordsWith } from './columns.js';
import type { FitState } from './fit-state.js';

/** In standard deviations. Far past this, draws would overflow single precision. */
export const LARGEST_SCALED = 1e9;

interface Scaling {
  /** The items that were compared, in order. */
  compared: Uint32Array;
  /** A scaled covariate is (x − centre)·scale, so β in the user's units is scale times its own. */
  centre: Float64Array;
  scale: Float64Array;
  covariates: Matrix;
  /** The largest squared norm of a compared item's scaled row. */
  longestRow: number;
}

export interface Design extends Scaling {
  profile: Profile;
  /** Per column: how many times its coefficient's variance is what it would be alone. */
  inflation: Float64Array;
  meanWeight: number;
}

/** A data set that is known to be fit for fitting, in one call. */
export interface Problem {
  data: DatasetState;
  design: Design;
  task: Task;
}

function comparedItems({ survey: { component } }: DatasetState): Uint32Array {
  const items = new Uint32Array(component.length);
  let count = 0;
  for (let item = 0; item < component.length; item++) {
    if (component[item] >= 0) items[count++] = item;
  }
  return items.subarray(0, count);
}

export function columnMeans({ columns, values }: Matrix, items: Uint32Array): Float64Array {
  const mean = new Float64Array(columns);
  const share = 1 / items.length;
  for (let i = 0; i < items.length; i++) {
    for (let k = 0, at = items[i] * columns; k < columns; k++) mean[k] += values[at + k] * share;
  }
  return mean;
}

/** One over each column's root mean square about the centre, or 0 for a constant one. */
function* inverseDeviations({ columns, values }: Matrix, items: Uint32Array, centre: Float64Array) {
  // Squares are summed in a unit that grows with the values, so that none overflows or vanishes.
  const unit = new Float64Array(columns);
  const squares = new Float64Array(columns);
  yield* sliced(items.length, 2 * columns, (begin, end) => {
    for (let i = begin; i < end; i++) {
      for (let k = 0, at = items[i] * columns; k < columns; k++) {
        const size = Math.abs(values[at + k] - centre[k]);
        if (size > unit[k]) {
          squares[k] *= (unit[k] / size) ** 2;
          unit[k] = size;
        }
        if (size > 0) squares[k] += (size / unit[k]) * (size / unit[k]);
      }
    }
  });
  return unit.map((size, k) => (size > 0 ? 1 / size / Math.sqrt(squares[k] / items.length) : 0));
}

function* standardise(data: DatasetState, compared: Uint32Array, centre: Float64Array) {
  const { rows, columns, values: raw } = data.covariates;
  const { component } = data.survey;
  const scale = yield* inverseDeviations(data.covariates, compared, centre);
  const covariates = zeros(rows, columns);
  const { values } = covariates;
  let longestRow = 0;
  yield* sliced(rows, 2 * columns, (begin, end) => {
    for (let item = begin; item < end; item++) {
      let squared = 0;
      for (let k = 0, at = item * columns; k < columns; k++) {
        const value = (raw[at + k] - centre[k]) * scale[k];
        values[at + k] =
          Math.abs(value) < LARGEST_SCALED ? value : Math.sign(value) * LARGEST_SCALED || 0;
        squared += value * value;
      }
      if (component[item] >= 0 && squared > longestRow) longestRow = squared;
    }
  });
  return { compared, centre, scale, covariates, longestRow };
}

/** By the raw covariates, which a data set shares with those made from it by appending rows. */
const scalings = new WeakMap<Matrix, Scaling>();
const surveys = new WeakMap<DatasetState, Pick<Design, 'profile' | 'inflation'>>();

/** `centre` is by default the mean of the compared items. Refuses columns that cannot be fitted. */
export async function designOf(
  data: DatasetState,
  task: Task,
  centre?: Float64Array,
): Promise<Design> {
  const compared = comparedItems(data);
  const about = centre ?? columnMeans(data.covariates, compared);
  let scaling = scalings.get(data.covariates);
  if (!scaling || !isDeepStrictEqual([scaling.compared, scaling.centre], [compared, about])) {
    scaling = await paced(standardise(data, compared, about), task);
    scalings.set(data.covariates, scaling);
  }
  const { profile, inflation } = surveys.get(data) ?? {
    profile: await profileOf(recordsWith(data, data.covariates), task),
    inflation: await checkColumns(data, scaling, task),
  };
  surveys.set(data, { profile, inflation });
  const meanWeight = profile.totalWeight / data.survey.comparisonCount;
  return { ...scaling, profile, inflation, meanWeight };
}

/** (row − centre)'β for a row of raw covariates that starts at `at`. */
export function covariateScore(
  values: Float64Array,
  at: number,
  { centre, beta }: { centre: Float64Array; beta: Float64Array },
): number {
  let sum = 0;
  for (let k = 0; k < beta.length; k++) sum += (values[at + k] - centre[k]) * beta[k];
  return sum;
}

/** From the engines' coefficients, which are the scaled β and then γ. */
export function coefficientsOf(
  { scale, centre }: Design,
  values: Float64Array,
): Pick<FitState, 'beta' | 'centre' | 'gamma'> {
  const beta = scale.map((own, k) => own * values[k]);
  return { beta, centre, gamma: values.slice(beta.length) };
}

/** The loss at equal scores: ln 2 for a pair, and more for a longer ranking. */
export async function nullLoss({ data: { graph }, design, task }: Problem): Promise<number> {
  if (!graph.rankings) return Math.LN2 * design.profile.totalWeight;
  return (await atEqualScores(task, graph)).loss;
}

type OfItem = (item: number) => number;

/** Over the compared items of each connected component. */
export function componentSums({ data, design }: Problem, valueOf: OfItem): Float64Array {
  const { component, componentCount } = data.survey;
  const sums = new Float64Array(componentCount);
  for (const item of design.compared) sums[component[item]] += valueOf(item);
  return sums;
}

/** Gives a compared item the weighted mean of its component. */
export function componentMeans(
  problem: Problem,
  values: Float64Array,
  weights?: Float64Array,
): OfItem {
  const { component } = problem.data.survey;
  const sums = componentSums(problem, (item) => (weights?.[item] ?? 1) * values[item]);
  const totals = componentSums(problem, (item) => weights?.[item] ?? 1);
  return (item) => sums[component[item]] / totals[component[item]];
}
