/* Making graphs in JavaScript, record by record. */
import { type Steps, sliced } from '../support/control.js';
import type { NumberArray } from './engine.js';
import type { Graph } from './graph.js';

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

export function allocateGraph(shape: GraphShape, size: number): Graph {
  const { itemCount, clusterCount, contextCount } = shape;
  const CountArray = shape.wide ? Float64Array : Float32Array;
  return {
    itemCount,
    clusterCount,
    contextCount,
    first: new Uint32Array(size),
    second: new Uint32Array(size),
    total: new CountArray(size),
    wins: new CountArray(size),
    squares: new CountArray(size),
    ...(shape.weighted && { weight: new Float64Array(size) }),
    ...(clusterCount > 0 && { cluster: new Uint32Array(size) }),
    ...(shape.timed && { time: new Float64Array(size) }),
    ...(contextCount > 0 && { context: new Float64Array(size * contextCount) }),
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

/** Copies each column that both graphs have, as far as the shorter reaches. */
export function* copyColumns(source: Graph, target: Graph): Steps {
  for (const [name, column] of Object.entries(target) as [string, NumberArray | number][]) {
    const from = Reflect.get(source, name) as NumberArray | undefined;
    if (typeof column === 'number' || !from) continue;
    yield* sliced(Math.min(column.length, from.length), 1, (begin, end) => {
      column.set(from.subarray(begin, end), begin);
    });
  }
}

/** Stands in for an absent column, so that loops over records see one type of array. */
export const NO_VALUES = new Float64Array(0);

export function startsPair({ first, second }: Graph, record: number): boolean {
  return (
    record === 0 || first[record] !== first[record - 1] || second[record] !== second[record - 1]
  );
}
