import { inSlices, type Control } from '../../../support/control.js';
import { hash, toUnit } from '../../../support/hash.js';

export interface Edges {
  first: Uint32Array;
  second: Uint32Array;
  weight: Float64Array;
}

/** In place of a slot or a cell. */
export const NONE = -1;

/** y += L·x, for `width` vectors side by side. */
export function addLaplacian(
  { first, second, weight }: Edges,
  x: Float64Array,
  y: Float64Array,
  width: number,
  control: Control,
): Promise<void> {
  if (width === 1) {
    return inSlices(control, first.length, 2, (begin, end) => {
      for (let edge = begin; edge < end; edge++) {
        const flow = weight[edge] * (x[first[edge]] - x[second[edge]]);
        y[first[edge]] += flow;
        y[second[edge]] -= flow;
      }
    });
  }
  return inSlices(control, first.length, 2 * width, (begin, end) => {
    for (let edge = begin; edge < end; edge++) {
      const i = first[edge] * width;
      const j = second[edge] * width;
      const scale = weight[edge];
      for (let k = 0; k < width; k++) {
        const flow = scale * (x[i + k] - x[j + k]);
        y[i + k] += flow;
        y[j + k] -= flow;
      }
    }
  });
}

/** A fixed number of about unit size and of either sign, for probes. */
export function jitter(key: number, index: number): number {
  const centred = toUnit(hash(key, index)) - 0.5;
  return centred + 0.75 * Math.sign(centred);
}

/** A vector with about the variance of the edges' Laplacian. */
export async function edgeProbe(
  edges: Edges,
  size: number,
  control: Control,
): Promise<Float64Array> {
  const probe = new Float64Array(size);
  await inSlices(control, edges.first.length, 12, (begin, end) => {
    for (let edge = begin; edge < end; edge++) {
      const flow = Math.sqrt(edges.weight[edge]) * jitter(1, edge);
      probe[edges.first[edge]] += flow;
      probe[edges.second[edge]] -= flow;
    }
  });
  return probe;
}

/** The edges whose two nodes both have a slot, renumbered to those slots. */
export async function subgraphOf(
  edges: Edges,
  slotOf: Int32Array,
  control: Control,
): Promise<Edges> {
  const { first, second, weight } = edges;
  const inside = (edge: number): boolean => (slotOf[first[edge]] | slotOf[second[edge]]) >= 0;
  let size = 0;
  await inSlices(control, first.length, 2, (begin, end) => {
    let count = 0;
    for (let edge = begin; edge < end; edge++) count += Number(inside(edge));
    size += count;
  });
  const kept = {
    first: new Uint32Array(size),
    second: new Uint32Array(size),
    weight: new Float64Array(size),
  };
  let at = 0;
  await inSlices(control, first.length, 4, (begin, end) => {
    for (let edge = begin; edge < end; edge++) {
      if (!inside(edge)) continue;
      kept.first[at] = slotOf[first[edge]];
      kept.second[at] = slotOf[second[edge]];
      kept.weight[at] = weight[edge];
      at++;
    }
  });
  return kept;
}
