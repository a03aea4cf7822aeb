import { inSlices, type Control } from '../../../support/control.js';
import { hash } from '../../../support/hash.js';
import { positionsIn, range, sortIndexes } from '../../../support/sort.js';
import type { Matrix } from '../../engine.js';
import { diagonalOf, zeros } from '../../matrix.js';
import { invert } from './inverse.js';
import { NONE, type Edges } from './laplacian.js';
import type { Operator } from './operator.js';
import { productOf } from './product.js';
import { UnionFind } from '../../../support/union-find.js';

const GROWTH_ROUNDS = 8;
const FLOATING = 1e-9;

export function cellCountFor(edgeCount: number): number {
  let count = 128;
  while (count < 1024 && count ** 3 < 32 * edgeCount) count += 32;
  return count;
}

/** Gives each node without a cell that of its heaviest neighbour with one, and counts those. */
async function growOnce(edges: Edges, cellOf: Int32Array, control: Control): Promise<number> {
  const before = cellOf.slice();
  const heaviest = new Float64Array(cellOf.length);
  let grown = 0;
  await inSlices(control, edges.first.length, 4, (begin, end) => {
    for (let edge = begin; edge < end; edge++) {
      const a = edges.first[edge];
      const b = edges.second[edge];
      if ((before[a] === NONE) === (before[b] === NONE)) continue;
      const to = before[a] === NONE ? a : b;
      if (edges.weight[edge] <= heaviest[to]) continue;
      if (heaviest[to] === 0) grown++;
      heaviest[to] = edges.weight[edge];
      cellOf[to] = Math.max(before[a], before[b]);
    }
  });
  return grown;
}

async function attachTheRest(edges: Edges, cellOf: Int32Array, control: Control): Promise<void> {
  const sets = new UnionFind(cellOf.length);
  await inSlices(control, edges.first.length, 8, (begin, end) => {
    for (let edge = begin; edge < end; edge++) {
      const a = sets.find(edges.first[edge]);
      const b = sets.find(edges.second[edge]);
      if (cellOf[a] !== NONE && cellOf[b] !== NONE) continue;
      cellOf[a] = Math.max(cellOf[a], cellOf[b]);
      cellOf[b] = cellOf[a];
      sets.join(a, b);
    }
  });
  for (let node = 0; node < cellOf.length; node++) cellOf[node] = cellOf[sets.find(node)];
}

export async function growCells(
  edges: Edges,
  diagonal: Float64Array,
  cellCount: number,
  control: Control,
): Promise<Int32Array> {
  const nodes = range(diagonal.length);
  const keys = nodes.map((node) => hash(0, node));
  const candidates = nodes.filter((node) => diagonal[node] > 0);
  const chosen = (await sortIndexes(candidates, (a, b) => keys[a] - keys[b], control)).slice(
    0,
    cellCount,
  );
  const cellOf = positionsIn(chosen, diagonal.length);
  let left = candidates.length - chosen.length;
  for (let round = 0; round < GROWTH_ROUNDS && left > 0; round++) {
    const grown = await growOnce(edges, cellOf, control);
    if (grown === 0) return cellOf;
    left -= grown;
  }
  if (left > 0) await attachTheRest(edges, cellOf, control);
  return cellOf;
}

function groundFloatingGroups({ rows: count, values }: Matrix, held: Float64Array): void {
  const groups = new UnionFind(count);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < i; j++) if (values[i * count + j] !== 0) groups.join(i, j);
  }
  const groupHeld = new Float64Array(count);
  const groupWeight = new Float64Array(count);
  const anchors = new Map<number, number>();
  for (let cell = 0; cell < count; cell++) {
    const group = groups.find(cell);
    const at = cell * (count + 1);
    groupHeld[group] += held[cell];
    groupWeight[group] += values[at];
    if (group === cell || values[at] > values[anchors.get(group) ?? at]) anchors.set(group, at);
  }
  for (const [group, at] of anchors) {
    if (groupHeld[group] === groupWeight[group]) values[at] = 0;
    else if (groupHeld[group] <= FLOATING * groupWeight[group]) values[at] *= 2;
  }
}

/** The inverse of L + diag(excess), on the cells. */
export async function coarseInverse(
  edges: Edges,
  excess: Float64Array,
  cellOf: Int32Array,
  count: number,
  control: Control,
): Promise<Matrix> {
  const matrix = zeros(count, count);
  const { values } = matrix;
  const held = new Float64Array(count);
  await inSlices(control, edges.first.length, 8, (begin, end) => {
    for (let edge = begin; edge < end; edge++) {
      const i = cellOf[edges.first[edge]];
      const j = cellOf[edges.second[edge]];
      if (i === j) continue;
      if (i === NONE || j === NONE) {
        held[Math.max(i, j)] += edges.weight[edge];
      } else {
        values[i * count + j] -= edges.weight[edge];
        values[j * count + i] -= edges.weight[edge];
      }
    }
  });
  cellOf.forEach((cell, node) => {
    if (cell !== NONE) held[cell] += excess[node];
  });
  for (let i = 0; i < count; i++) {
    let sum = held[i];
    for (let j = 0; j < count; j++) sum -= values[i * count + j];
    values[i * count + i] = sum;
  }
  groundFloatingGroups(matrix, held);
  return (await invert(matrix, control)).inverse;
}

/** The fine level, plus the exact inverse on the cells. */
export function twoLevel(
  fine: Operator,
  cellOf: Int32Array,
  inverse: Matrix,
  isOneToOne: boolean,
): Operator {
  const isExact = isOneToOne && !diagonalOf(inverse).includes(0);
  return async (x, y, width, control) => {
    if (isExact) y.fill(0);
    else await fine(x, y, width, control);
    const sums = new Float64Array(inverse.rows * width);
    for (let node = 0; node < cellOf.length; node++) {
      if (cellOf[node] === NONE) continue;
      for (let k = 0; k < width; k++) sums[cellOf[node] * width + k] += x[node * width + k];
    }
    const shifts = await productOf(inverse, sums, width, control);
    for (let node = 0; node < cellOf.length; node++) {
      if (cellOf[node] === NONE) continue;
      for (let k = 0; k < width; k++) y[node * width + k] += shifts[cellOf[node] * width + k];
    }
  };
}
