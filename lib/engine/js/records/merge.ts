/* Merging and relabelling both list the records as rows and fold them again. */
import { LIMITS } from '../../../support/limits.js';
import { inSlices, type Control } from '../../../support/control.js';
import { CareRankError } from '../../../support/errors.js';
import type { RelabelRequest } from '../../engine.js';
import type { Graph } from '../../graph.js';
import { fold } from './fold.js';

async function refold(
  graphs: Graph[],
  labels: Omit<RelabelRequest, 'graph'>,
  control: Control,
): Promise<Graph> {
  const { itemCount, itemMap, clusterCount, clusterMap } = labels;
  const size = graphs.reduce((sum, graph) => sum + graph.first.length, 0);
  const q = graphs[0].contextCount;
  if (size * q > LIMITS.contextValues) {
    const message = `The limit on records times context columns is ${LIMITS.contextValues}.`;
    throw new CareRankError('LIMIT_EXCEEDED', message);
  }
  const a = new Uint32Array(size);
  const b = new Uint32Array(size);
  const counts = new Float64Array(3 * size);
  const weight = graphs.some((graph) => graph.weight) ? new Float64Array(size) : undefined;
  const cluster = clusterCount > 0 ? new Uint32Array(size) : undefined;
  const time = graphs.some((graph) => graph.time?.length) ? new Float64Array(size) : undefined;
  const context = q > 0 ? new Float64Array(size * q) : undefined;
  let row = 0;
  for (const graph of graphs) {
    await inSlices(control, graph.first.length, 16 + q, (begin, end) => {
      time?.set(graph.time?.subarray(begin, end) ?? [], row);
      context?.set(graph.context?.subarray(begin * q, end * q) ?? [], row * q);
      for (let record = begin; record < end; record++, row++) {
        a[row] = itemMap ? itemMap[graph.first[record]] : graph.first[record];
        b[row] = itemMap ? itemMap[graph.second[record]] : graph.second[record];
        if (weight) weight[row] = graph.weight?.[record] ?? 1;
        counts[3 * row] = graph.total[record];
        counts[3 * row + 1] = graph.wins[record];
        counts[3 * row + 2] = graph.squares[record];
        if (cluster && graph.cluster) {
          cluster[row] = clusterMap?.[graph.cluster[record]] ?? graph.cluster[record];
        }
      }
    });
  }
  const columns = { a, b, counts, weight, cluster, time, context };
  return fold({ itemCount, clusterCount, contextCount: q, ...columns }, control);
}

export function merge(request: { left: Graph; right: Graph }, control: Control): Promise<Graph> {
  const { left, right } = request;
  const itemCount = Math.max(left.itemCount, right.itemCount);
  const clusterCount = Math.max(left.clusterCount, right.clusterCount);
  return refold([left, right], { itemCount, clusterCount }, control);
}

export function relabel(request: RelabelRequest, control: Control): Promise<Graph> {
  return refold([request.graph], request, control);
}
