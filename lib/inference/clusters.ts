/* A cluster sandwich is itself an estimate, from few and perhaps unequal clusters. */
import type { Graph } from '../engine/graph.js';
import { sumOf } from '../engine/matrix.js';
import { inSlices, type Control } from '../support/control.js';

/** Where one cluster is nearly all the data, the stretch stops at about √10. */
const LEAST_KEPT = 0.1;

export interface ClusterAllowance {
  /** Of t: the effective number of clusters less one, or infinite without clusters. */
  freedom: number;
  /**
   * For critical values. A large cluster pulls the fit toward itself, which shrinks the sandwich
   * by more than the usual (G − 1)/G. It is 1 for clusters of one size.
   */
  stretch: number;
}

export async function clusterAllowance(graph: Graph, control: Control): Promise<ClusterAllowance> {
  const { cluster, clusterCount, total, weight } = graph;
  if (!cluster) return { freedom: Infinity, stretch: 1 };
  const sizes = new Float64Array(clusterCount);
  await inSlices(control, cluster.length, 4, (begin, end) => {
    for (let k = begin; k < end; k++) sizes[cluster[k]] += total[k] * (weight ? weight[k] ** 2 : 1);
  });
  const all = sumOf(sizes);
  let [squares, cubes] = [0, 0];
  await inSlices(control, clusterCount, 10, (begin, end) => {
    for (let k = begin; k < end; k++) {
      squares += (sizes[k] / all) ** 2;
      cubes += (sizes[k] / all) ** 3;
    }
  });
  const kept = Math.max(LEAST_KEPT, 1 - (2 * cubes) / squares + squares);
  const stretch = Math.max(1, Math.sqrt((1 - 1 / clusterCount) / kept));
  return { freedom: Math.max(1, 1 / squares - 1), stretch };
}
