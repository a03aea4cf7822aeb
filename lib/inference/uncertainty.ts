/* Which variance of the gradient is used, and how standard errors and draws give intervals and p-values. */
import { CURVATURE, type Information, type Point } from '../engine/engine.js';
import type { Graph } from '../engine/graph.js';
import { sumOf } from '../engine/matrix.js';
import { totalsOf } from '../engine/passes/totals.js';
import { isWeighted } from '../engine/rankings.js';
import type { Task } from '../engine/task.js';
import { assemble } from '../fitted/algebra.js';
import type { FitState } from '../fitted/fit-state.js';
import { forEachIndex, type Control } from '../support/control.js';
import { drawsBeyond } from '../support/draws.js';
import type { Analysis } from './analysis.js';
import { NORMAL, studentT, type Distribution } from './distributions.js';
import type { Coefficient, Uncertainty } from './results.js';

/** Below this many clusters, an item's own residuals say too little about its variance. */
const MIN_CLUSTERS_PER_ITEM = 5;
/**
 * Even if every comparison is a tie, their variance is not taken for less than this share, or than so
 * many decisive results among them would give.
 */
const LEAST_DISPERSION = { share: 0.25, decisive: 3 };
/** The same for clusters, whose residuals may cancel exactly; for a weight of 1. */
export const LEAST_CLUSTERED = 0.01;

/** The model's own, times `factor`; or with clusters, their sandwich. */
export function modelVariance(graph: Graph, factor = 1): Information {
  const count = graph.clusterCount;
  if (count === 0)
    return { kind: isWeighted(graph) ? 'expected' : 'curvature', factor, minClusters: 0 };
  const minClusters = Math.min(MIN_CLUSTERS_PER_ITEM, Math.ceil(count / 2));
  return { kind: 'clustered', factor: count / (count - 1), minClusters };
}

/** The same, lowered to allow for ties. */
export async function dispersedVariance(
  graph: Graph,
  point: Point,
  task: Task,
): Promise<Information> {
  if (graph.clusterCount > 0) return modelVariance(graph);
  const information = { ...CURVATURE, kind: 'expected' } as const;
  const { tieVariance } = await totalsOf(graph, task);
  if (tieVariance === 0) return modelVariance(graph);
  const { diagonal } = await assemble(task, graph, point, information);
  const dispersion = 1 - tieVariance / (sumOf(diagonal) / 2);
  if (dispersion >= LEAST_DISPERSION.share) return modelVariance(graph, dispersion);
  const rankings = graph.rankings && { ...graph.rankings, weight: undefined };
  const { weight: count } = await totalsOf({ ...graph, weight: undefined, rankings }, task);
  const least = Math.min(LEAST_DISPERSION.share, LEAST_DISPERSION.decisive / count);
  return modelVariance(graph, Math.max(least, dispersion));
}

/** That of the paper's multiplier bootstrap. */
export function residualVariance(graph: Graph): Information {
  return graph.clusterCount > 0 ? modelVariance(graph) : { ...CURVATURE, kind: 'observed' };
}

/** Where one cluster is nearly all the data, the inflation stops at about √10. */
const LEAST_KEPT = 0.1;

/** A cluster sandwich is itself an estimate, from few and perhaps unequal clusters. */
export interface ClusterAllowance {
  /** t on Kish's effective number of clusters, less one; the normal without clusters. */
  distribution: Distribution;
  /**
   * For critical values. A large cluster pulls the fit toward itself, which shrinks the sandwich
   * by more than the usual (G − 1)/G. It is 1 for clusters of one size.
   */
  inflation: number;
}

export async function clusterAllowance(
  sizes: Float64Array,
  control: Control,
): Promise<ClusterAllowance> {
  if (sizes.length === 0) return { distribution: NORMAL, inflation: 1 };
  const all = sumOf(sizes);
  let squares = 0;
  let cubes = 0;
  await forEachIndex(control, sizes.length, 10, (k) => {
    squares += (sizes[k] / all) ** 2;
    cubes += (sizes[k] / all) ** 3;
  });
  const kept = Math.max(LEAST_KEPT, 1 - (2 * cubes) / squares + squares);
  const inflation = Math.max(1, Math.sqrt((1 - 1 / sizes.length) / kept));
  return { distribution: await studentT(Math.max(1, 1 / squares - 1)), inflation };
}

/** Zero is what a singular information matrix leaves, and less is what rounding makes of that. */
export function standardErrorOf(variance: number): number {
  return variance > 0 ? Math.sqrt(variance) : Infinity;
}

export function allowanceOf(analysis: Analysis): Promise<ClusterAllowance> {
  const { design, task } = analysis;
  return analysis.cached('clusters', () => clusterAllowance(design.profile.clusterSizes, task));
}

/** Makes intervals and p-values at the question's level. A standard error may be 0 or infinite. */
export async function uncertaintyOf(
  analysis: Analysis,
): Promise<(estimate: number, standardError: number) => Uncertainty> {
  const { distribution } = await allowanceOf(analysis);
  const quantile = distribution.quantile(analysis.options.level);
  return (estimate, standardError) => ({
    standardError,
    lower: estimate - quantile * standardError,
    upper: estimate + quantile * standardError,
    pValue: estimate === 0 ? 1 : distribution.tail(estimate / standardError),
  });
}

/** β in the user's units and then γ, given their variances in the scaled coordinates. */
export async function coefficientRows(
  analysis: Analysis,
  variances: ArrayLike<number>,
  { beta, gamma }: Pick<FitState, 'beta' | 'gamma'> = analysis.fit,
): Promise<Coefficient[]> {
  const { data, design } = analysis;
  const names = [...data.covariateNames, ...data.contextNames];
  const uncertainty = await uncertaintyOf(analysis);
  return [...beta, ...gamma].map((estimate, k) => {
    const error = standardErrorOf(variances[k]) * (design.scale.at(k) ?? 1);
    return { name: names[k], estimate, ...uncertainty(estimate, error) };
  });
}

export function criticalValueOf(draws: Float64Array, level: number): number {
  return draws.slice().sort()[draws.length - drawsBeyond(level, draws.length)];
}

export function pValueOf(statistic: number, draws: Float64Array): number {
  return (1 + draws.filter((draw) => draw >= statistic).length) / (draws.length + 1);
}
