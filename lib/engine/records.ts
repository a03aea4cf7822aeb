/* Making graphs in JavaScript, record by record. */
import type { Counts, Graph } from './graph.js';
import type { ArrayType } from './private-arrays.js';
import { meanLength } from './rankings.js';

interface GraphShape extends Pick<Graph, 'itemCount' | 'clusterCount' | 'contextCount'> {
  weighted: boolean;
  wide: boolean;
  timed: boolean;
}

export function shapeOf(graph: Graph): GraphShape {
  const { itemCount, clusterCount, contextCount, weight, total, time } = graph;
  const columns = { weighted: !!weight, wide: total.BYTES_PER_ELEMENT === 8, timed: !!time };
  return { itemCount, clusterCount, contextCount, ...columns };
}

type Allocator = <Values>(type: ArrayType<Values>, length: number) => Values;

/** By default its columns hold zeros. */
export function allocateGraph(
  shape: GraphShape,
  size: number,
  allocate: Allocator = (type, length) => new type(length),
): Graph {
  const { itemCount, clusterCount, contextCount } = shape;
  const countType: ArrayType<Counts> = shape.wide ? Float64Array : Float32Array;
  return {
    itemCount,
    clusterCount,
    contextCount,
    first: allocate(Uint32Array, size),
    second: allocate(Uint32Array, size),
    total: allocate(countType, size),
    wins: allocate(countType, size),
    squares: allocate(countType, size),
    ...(shape.weighted && { weight: allocate(Float64Array, size) }),
    ...(clusterCount > 0 && { cluster: allocate(Uint32Array, size) }),
    ...(shape.timed && { time: allocate(Float64Array, size) }),
    ...(contextCount > 0 && { context: allocate(Float64Array, size * contextCount) }),
  };
}

/** All of a record but its counts, as far as the target has the columns. */
export function copyKeys(source: Graph, record: number, target: Graph, at: number): void {
  target.first[at] = source.first[record];
  target.second[at] = source.second[record];
  if (target.weight && source.weight) target.weight[at] = source.weight[record];
  if (target.cluster && source.cluster) target.cluster[at] = source.cluster[record];
  if (target.time && source.time) target.time[at] = source.time[record];
  for (let k = 0; target.context && source.context && k < target.contextCount; k++) {
    target.context[at * target.contextCount + k] = source.context[record * source.contextCount + k];
  }
}

/** Stands in for an absent column, so that loops over records see one type of array. */
export const NO_VALUES = new Float64Array(0);

export function startsPair({ first, second }: Graph, record: number): boolean {
  return (
    record === 0 || first[record] !== first[record - 1] || second[record] !== second[record - 1]
  );
}

/** Cuts each column to `count` entries, or to the length given for it. */
function shortened<Table extends object>(
  table: Table,
  count: number,
  lengths: Record<string, number>,
) {
  const cut = Object.entries(table)
    .filter((entry): entry is [string, Float64Array] => ArrayBuffer.isView(entry[1]))
    .map(([name, column]) => [name, column.subarray(0, lengths[name] ?? count)]);
  return { ...table, ...Object.fromEntries(cut) } as Table;
}

/** A view, with as many rankings as have about `count` entries in all. */
export function firstRecords({ rankings, ...graph }: Graph, count: number): Graph {
  const pairs = shortened(graph, count, { context: count * graph.contextCount });
  if (!rankings) return pairs;
  const kept = Math.min(rankings.count.length, Math.ceil(count / meanLength(rankings)));
  const entries = rankings.offsets[kept];
  const lengths = { offsets: kept + 1, items: entries, places: entries };
  return { ...pairs, rankings: shortened(rankings, kept, lengths) };
}
