import type { Graph } from '../../graph.js';

interface GraphShape extends Pick<Graph, 'itemCount' | 'clusterCount' | 'contextCount'> {
  weighted: boolean;
  wide: boolean;
  timed: boolean;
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

/** Stands in for an absent column, so that loops over records see one type of array. */
export const NO_VALUES = new Float64Array(0);

export function startsPair({ first, second }: Graph, record: number): boolean {
  return (
    record === 0 || first[record] !== first[record - 1] || second[record] !== second[record - 1]
  );
}
