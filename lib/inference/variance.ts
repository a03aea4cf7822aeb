/* Which variance of the gradient standard errors and draws use. */
import { CURVATURE, type Information, type Point } from '../engine/engine.js';
import type { Graph } from '../engine/graph.js';
import { sumOf } from '../engine/matrix.js';
import { isWeighted } from '../engine/rankings.js';
import type { Task } from '../engine/task.js';
import { totalsOf } from '../engine/passes/totals.js';
import { assemble } from '../fitted/algebra.js';
import { inSlices } from '../support/control.js';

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
  let count = sumOf(graph.rankings?.count ?? new Float64Array());
  await inSlices(task, graph.total.length, 2, (begin, end) => {
    for (let record = begin; record < end; record++) count += graph.total[record];
  });
  const least = Math.min(LEAST_DISPERSION.share, LEAST_DISPERSION.decisive / count);
  return modelVariance(graph, Math.max(least, dispersion));
}

/** That of the paper's multiplier bootstrap. */
export function residualVariance(graph: Graph): Information {
  return graph.clusterCount > 0 ? modelVariance(graph) : { ...CURVATURE, kind: 'observed' };
}
