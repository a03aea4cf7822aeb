import { inSlices, type Control } from '../../../support/control.js';
import { LIMITS } from '../../../support/limits.js';
import type { Folded, NumberArray, RefoldRequest, Rows } from '../../engine.js';
import { fold } from './fold.js';
import type { Graph } from '../../graph.js';

/** Returns the first row that is no index. Each is read once, as another thread may be writing. */
function copyIndexes(source: NumberArray, target: Uint32Array, limit: number): number {
  for (let k = 0; k < target.length; k++) {
    const value = source[k];
    if (!(value >= 0 && value < limit && value === (value | 0))) return k;
    target[k] = value;
  }
  return Infinity;
}

function firstOutside(values: Float64Array | undefined, least: number, most: number): number {
  for (let k = 0; values && k < values.length; k++) {
    if (!(values[k] >= least && values[k] <= most)) return k;
  }
  return Infinity;
}

function firstRefused(values: Float64Array | undefined, valid: (x: number) => boolean): number {
  const index = values?.findIndex((value) => !valid(value)) ?? -1;
  return index < 0 ? Infinity : index;
}

/** Checks the rows and copies them, in one go, before the caller can change them. */
export async function foldRows(rows: Rows, control: Control): Promise<Folded> {
  const { itemCount, clusterCount, contextCount } = rows;
  const outcome = rows.outcome && new Float64Array(rows.outcome);
  const count = rows.count && new Float64Array(rows.count);
  const weight = rows.weight && new Float64Array(rows.weight);
  const time = rows.time && new Float64Array(rows.time);
  const context = rows.context && new Float64Array(rows.context);
  const a = new Uint32Array(rows.a.length);
  const b = new Uint32Array(rows.a.length);
  const cluster = rows.cluster && new Uint32Array(a.length);
  const invalidRow = Math.min(
    copyIndexes(rows.a, a, itemCount),
    copyIndexes(rows.b, b, itemCount),
    rows.cluster && cluster ? copyIndexes(rows.cluster, cluster, clusterCount) : Infinity,
    firstOutside(outcome, 0, 1),
    firstRefused(count, (x) => x >= 0 && Number.isSafeInteger(x)),
    firstRefused(weight, (w) => w === 0 || (w >= 1 / LIMITS.weight && w <= LIMITS.weight)),
    firstOutside(time, -Number.MAX_VALUE, Number.MAX_VALUE),
    Math.floor(firstOutside(context, -LIMITS.context, LIMITS.context) / contextCount),
  );
  if (invalidRow < Infinity) return { invalidRow };

  let selfRows = 0;
  for (let row = 0; row < a.length; row++) if (a[row] === b[row]) selfRows++;
  const columns = { a, b, outcome, count, weight, cluster, time, context };
  const graph = await fold({ itemCount, clusterCount, contextCount, ...columns }, control);
  return { graph, selfRows };
}

export async function refold(request: RefoldRequest, control: Control): Promise<Graph> {
  const { graphs, itemCount, itemMap, clusterCount, clusterMap } = request;
  const size = graphs.reduce((sum, graph) => sum + graph.first.length, 0);
  const q = graphs[0].contextCount;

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
