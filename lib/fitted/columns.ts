/* Refuses covariate and context columns whose effects the comparisons cannot tell apart. */
import { hasTeams, type DatasetState } from '../data/state.js';
import type { Matrix, Sparse } from '../engine/engine.js';
import type { Graph, Rankings } from '../engine/graph.js';
import { at, diagonalOf, tabulate } from '../engine/matrix.js';
import { meanLength } from '../engine/rankings.js';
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

/** As many as have about `entries` entries in all. */
function firstRankings(rankings: Rankings, entries: number): Rankings {
  const count = Math.min(rankings.count.length, Math.ceil(entries / meanLength(rankings)));
  return {
    offsets: rankings.offsets.subarray(0, count + 1),
    items: rankings.items.subarray(0, rankings.offsets[count]),
    places: rankings.places.subarray(0, rankings.offsets[count]),
    count: rankings.count.subarray(0, count),
    weight: rankings.weight?.subarray(0, count),
    cluster: rankings.cluster?.subarray(0, count),
    time: rankings.time?.subarray(0, count),
  };
}

function firstRecords(graph: Graph, count: number): Graph {
  return {
    ...graph,
    rankings: graph.rankings && firstRankings(graph.rankings, count),
    first: graph.first.subarray(0, count),
    second: graph.second.subarray(0, count),
    total: graph.total.subarray(0, count),
    wins: graph.wins.subarray(0, count),
    squares: graph.squares.subarray(0, count),
    weight: graph.weight?.subarray(0, count),
    cluster: graph.cluster?.subarray(0, count),
    time: graph.time?.subarray(0, count),
    context: graph.context?.subarray(0, count * graph.contextCount),
  };
}

/** Each column's variance inflation, or why it has none. */
async function inflationOn(
  data: DatasetState,
  graph: Graph,
  directions: Matrix,
  task: Task,
): Promise<Float64Array | CareRankError> {
  const names = [...data.covariateNames, ...data.contextNames];
  const { corner } = await atEqualScores(task, graph, directions);
  const sizes = diagonalOf(corner).map(Math.sqrt);
  const constant = names.filter((_, k) => !(sizes[k] > 0));
  if (constant.length > 0) {
    return new CareRankError(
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
  return new CareRankError(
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
  if (isLarge) {
    const quick = await inflationOn(data, firstRecords(graph, QUICK_RECORDS), covariates, task);
    if (quick instanceof Float64Array) return quick;
  }
  const inflation = await inflationOn(data, graph, covariates, task);
  if (inflation instanceof CareRankError) throw inflation;
  return inflation;
}
