/* Σ weight_k·a_k·a_k', where rung k compares a node with a weighted mean of the nodes after it. */
import { inSlices, type Control } from '../../../support/control.js';
import { hash, toUnit } from '../../../support/hash.js';
import { LANES, type Matrix } from '../../engine.js';
import type { NormalStream } from '../simd/normals.js';
import { NONE, type Edges } from './laplacian.js';

/** Ladder r has the entries [offsets[r], offsets[r + 1]) of the other three. */
export interface Ladders {
  offsets: Uint32Array;
  nodes: Uint32Array;
  share: Float64Array;
  weight: Float64Array;
}

/** Keeps the hazard of a share of 1 finite. */
const LEAST_REST = 1e-16;

/** `visit` is given each ladder's first and last entry. `cost` is per entry. */
function forEachLadder(
  { offsets, nodes }: Ladders,
  cost: number,
  control: Control,
  visit: (first: number, last: number) => void,
): Promise<void> {
  const count = offsets.length - 1;
  return inSlices(control, count, (cost * nodes.length) / count, (begin, end) => {
    for (let index = begin; index < end; index++) visit(offsets[index], offsets[index + 1] - 1);
  });
}

/** y += Σ flows_k·a_k, where `flows` starts at the ladder's first rung. */
function spreadFlows(
  { nodes, share }: Ladders,
  first: number,
  last: number,
  flows: Float64Array,
  y: Float64Array,
  width: number,
): void {
  for (let lane = 0; lane < width; lane++) {
    let owed = 0;
    for (let k = first; k < last; k++) {
      const net = flows[(k - first) * width + lane] - share[k] * owed;
      y[nodes[k] * width + lane] += net;
      owed += net;
    }
    y[nodes[last] * width + lane] -= owed;
  }
}

function atLeast(length: number, values: Float64Array): Float64Array {
  return values.length < length ? new Float64Array(2 * length) : values;
}

/** y += L·x, for `width` vectors side by side. */
export function addLadders(
  ladders: Ladders,
  x: Float64Array,
  y: Float64Array,
  width: number,
  control: Control,
): Promise<void> {
  const { nodes, share, weight } = ladders;
  let flows: Float64Array = new Float64Array(0);
  return forEachLadder(ladders, 6 * width, control, (first, last) => {
    flows = atLeast((last - first) * width, flows);
    for (let lane = 0; lane < width; lane++) {
      let mean = x[nodes[last] * width + lane];
      for (let k = last - 1; k >= first; k--) {
        const gap = x[nodes[k] * width + lane] - mean;
        flows[(k - first) * width + lane] = weight[k] * gap;
        mean += share[k] * gap;
      }
    }
    spreadFlows(ladders, first, last, flows, y, width);
  });
}

/** Adds LANES draws from N(0, factor·L). */
export function drawLadders(
  ladders: Ladders,
  stream: NormalStream,
  factor: number,
  rows: Float64Array,
  control: Control,
): Promise<void> {
  let flows: Float64Array = new Float64Array(0);
  return forEachLadder(ladders, 12 * LANES, control, (first, last) => {
    flows = atLeast((last - first) * LANES, flows);
    stream.fill(flows, last - first);
    for (let k = first; k < last; k++) {
      const deviation = Math.sqrt(factor * ladders.weight[k]);
      for (let lane = 0; lane < LANES; lane++) flows[(k - first) * LANES + lane] *= deviation;
    }
    spreadFlows(ladders, first, last, flows, rows, LANES);
  });
}

/** For each rung, minus the sum of its node's entries with the nodes after it. */
async function laterSums(ladders: Ladders, control: Control): Promise<Float64Array> {
  const { share, weight } = ladders;
  const sums = new Float64Array(weight.length);
  await forEachLadder(ladders, 8, control, (first, last) => {
    let above = 0;
    for (let k = first; k < last; k++) {
      const rest = 1 - share[k];
      sums[k] = Math.max(0, weight[k] - above * share[k] * rest);
      above = above * rest * rest + weight[k];
    }
  });
  return sums;
}

/** Adds the entries between different nodes that have slots. */
export async function addLadderEntries(
  ladders: Ladders,
  slotOf: Int32Array,
  { columns, values }: Matrix,
  control: Control,
): Promise<void> {
  const { offsets, nodes, share } = ladders;
  const sums = await laterSums(ladders, control);
  let next = 1;
  await inSlices(control, nodes.length, (8 * nodes.length) / offsets.length, (begin, end) => {
    for (let k = begin; k < end; k++) {
      if (k === offsets[next]) next++;
      const i = slotOf[nodes[k]];
      let left = sums[k];
      for (let later = k + 1; i !== NONE && later < offsets[next]; later++) {
        const entry = left * share[later];
        left -= entry;
        const j = slotOf[nodes[later]];
        if (j === NONE) continue;
        values[i * columns + j] -= entry;
        values[j * columns + i] -= entry;
      }
    }
  });
}

/** The first index in [low, high) with a larger value, or `high`. */
function firstAbove(increasing: Float64Array, low: number, high: number, value: number): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (increasing[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The edges, and one more for each rung: to one later node, picked in proportion to their entry. */
export async function outlineOf(edges: Edges, ladders: Ladders, control: Control): Promise<Edges> {
  const { offsets, nodes, share } = ladders;
  let at = edges.first.length;
  const size = at + nodes.length - (offsets.length - 1);
  const outline = {
    first: new Uint32Array(size),
    second: new Uint32Array(size),
    weight: new Float64Array(size),
  };
  for (const name of ['first', 'second', 'weight'] as const) outline[name].set(edges[name]);
  const sums = await laterSums(ladders, control);
  const hazard = new Float64Array(nodes.length);
  await forEachLadder(ladders, 60, control, (first, last) => {
    for (let k = first + 1; k < last; k++) {
      hazard[k] = hazard[k - 1] - Math.log(Math.max(LEAST_REST, 1 - share[k]));
    }
    for (let k = first; k < last; k++, at++) {
      const reach = hazard[k] - Math.log(toUnit(hash(0, k)));
      outline.first[at] = nodes[k];
      outline.second[at] = nodes[firstAbove(hazard, k + 1, last, reach)];
      outline.weight[at] = sums[k];
    }
  });
  return outline;
}
