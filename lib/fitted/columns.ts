/* Refuses covariate and context columns whose effects the comparisons cannot tell apart. */
import { hasTeams, type DatasetState } from '../data/state.js';
import type { Matrix, Sparse } from '../engine/engine.js';
import type { Graph } from '../engine/graph.js';
import { at, diagonalOf, tabulate } from '../engine/matrix.js';
import { firstRecords } from '../engine/records.js';
import { sparseTimes } from '../engine/sparse.js';
import type { Task } from '../engine/task.js';
import { CareRankError, counted, listSome } from '../support/errors.js';
import { atEqualScores } from './algebra.js';

/** Columns that are independent on these first records are so on all, and most data stops there. */
const QUICK_RECORDS = 20_000;
/** A ridge this small leaves an exact dependence with a variance inflation near its inverse. */
const RIDGE = 1e-11;
const DEPENDENT = 1e9;
const INVOLVED = 1e5;

/** The records between sides, and the items on each. Without teams or labels, a side is an item. */
export function sidesOf(data: DatasetState): { graph: Graph; members: Sparse } {
  return data.sides ?? { graph: data.graph, members: { rows: data.ids.length } };
}

/** The records that were played, with each side's covariates: for a team, the sum of its members'. */
export function recordsWith(
  { graph, sides }: DatasetState,
  covariates: Matrix,
): { graph: Graph; covariates: Matrix } {
  if (!sides || !hasTeams(sides)) return { graph, covariates };
  const { columns } = covariates;
  const values =
    columns > 0 ? sparseTimes(sides.members, covariates.values, columns) : covariates.values;
  return { graph: sides.graph, covariates: { rows: sides.members.rows, columns, values } };
}

/** Each column's variance inflation. Throws if one has none. */
async function inflationOn(
  data: DatasetState,
  graph: Graph,
  directions: Matrix,
  task: Task,
): Promise<Float64Array> {
  const names = [...data.covariateNames, ...data.contextNames];
  const { corner } = await atEqualScores(task, graph, directions);
  const sizes = diagonalOf(corner).map(Math.sqrt);
  const constant = names.filter((_, k) => !(sizes[k] > 0));
  if (constant.length > 0) {
    throw new CareRankError(
      'CONSTANT_COVARIATE',
      `${listSome(constant, 20)}: the two sides never differ in this, so the comparisons say ` +
        'nothing about its effect. A constant column must be left out.',
    );
  }
  const matrix = await tabulate(task, names.length, names.length, (i, j) =>
    i === j ? 1 + RIDGE : at(corner, i, j) / sizes[i] / sizes[j],
  );
  const { inverse, dependent } = await task.engine.invert({ matrix }, task);
  const inflation = diagonalOf(inverse).map((value, k) =>
    dependent.includes(k) ? Infinity : value,
  );
  if (inflation.every((value) => value < DEPENDENT)) return inflation;
  const involved = names.filter((_, k) => inflation[k] > INVOLVED);
  throw new CareRankError(
    'COLLINEAR_COVARIATES',
    `Of ${listSome(involved, 20)}, one is a copy or a combination of the others, so their ` +
      'effects cannot be told apart. Leave one out.',
  );
}

/** Returns the variance inflation of each covariate, and then of each context column. */
export async function checkColumns(
  data: DatasetState,
  { covariates: ofItems, compared }: { covariates: Matrix; compared: Uint32Array },
  task: Task,
): Promise<Float64Array> {
  const { covariateNames } = data;
  const { graph, covariates } = recordsWith(data, ofItems);
  if (covariates.columns + graph.contextCount === 0) return new Float64Array(0);
  if (covariates.columns >= compared.length) {
    throw new CareRankError(
      'TOO_MANY_COVARIATES',
      `${counted(covariates.columns, 'covariate column')} (${listSome(covariateNames, 20)}) need ` +
        `more than the ${counted(compared.length, 'item')} compared. Leave some out.`,
    );
  }
  const isLarge = graph.first.length + (graph.rankings?.items.length ?? 0) > 2 * QUICK_RECORDS;
  const on = (records: Graph) => inflationOn(data, records, covariates, task);
  return isLarge ? on(firstRecords(graph, QUICK_RECORDS)).catch(() => on(graph)) : on(graph);
}
