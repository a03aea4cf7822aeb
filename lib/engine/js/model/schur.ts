import { inSlices, type Control } from '../../../support/control.js';
import { positionsIn, range } from '../../../support/sort.js';
import type { Matrix, Penalty, Projection } from '../../engine.js';
import { dot, scaleRows, selectRows, sumOf, times } from '../../matrix.js';
import { cellCountFor, coarseInverse, growCells, twoLevel } from '../linalg/coarse.js';
import { invert } from '../linalg/inverse.js';
import { addLaplacian, edgeProbe, jitter, subgraphOf, type Edges } from '../linalg/laplacian.js';
import { lazy, type Operator, type Solvable } from '../linalg/operator.js';
import { addProduct, productOf, transposedProductOf } from '../linalg/product.js';
import type { InformationMatrix } from './likelihood.js';

const COMPACT_SHARE = 0.6;
const LEAST_DAMPING = 1e-13;

/** [[L + precision·I, R], [R', A]], with a row for each node and then for each coefficient. */
export interface BorderedMatrix {
  curvature: InformationMatrix;
  precision: number;
  border: Matrix;
  cornerInverse: Matrix;
}

/** To a dense matrix over `nodeCount` free nodes, then β and γ. */
export function addPenalty({ precision, ridge }: Penalty, nodeCount: number, matrix: Matrix): void {
  for (let k = 0; k < nodeCount + ridge.length; k++) {
    matrix.values[k * (matrix.rows + 1)] += k < nodeCount ? precision : ridge[k - nodeCount];
  }
}

export async function penalisedHessian(
  curvature: InformationMatrix,
  { border, corner }: Projection,
  penalty: Penalty,
  control: Control,
): Promise<BorderedMatrix> {
  const penalised = { ...corner, values: corner.values.slice() };
  addPenalty(penalty, 0, penalised);
  const { inverse: cornerInverse } = await invert(penalised, control);
  return { curvature, precision: penalty.precision, border, cornerInverse };
}

/**
 * S = L + precision·I − R·A⁻¹·R' on the free nodes. Vectors are indexed by slot, with `width` of
 * them side by side, and are zero in the slots of fixed nodes.
 */
export interface SchurComplement extends Solvable {
  /** By slot. */
  nodes: Uint32Array;
  /** 0 in the slot of a fixed node. */
  inverseDiagonal: Float64Array;
  gather(byNode: Float64Array, width?: number): Float64Array;
  scatter(bySlot: Float64Array, byNode: Float64Array, width?: number): Float64Array;
}

/** The edges between the free nodes, where those hold little of the graph. */
async function compactEdges(
  curvature: InformationMatrix,
  free: Uint32Array,
  control: Control,
): Promise<Edges | undefined> {
  const { diagonal } = curvature;
  const freeWeight = free.reduce((sum, node) => sum + diagonal[node], 0);
  const isLight = free.length < diagonal.length && freeWeight < COMPACT_SHARE * sumOf(diagonal);
  if (!isLight || !curvature.hasExactOutline) return undefined;
  return subgraphOf(await curvature.outline(control), positionsIn(free, diagonal.length), control);
}

export async function schurComplement(
  whole: BorderedMatrix,
  free: Uint32Array,
  building: Control,
  damping = LEAST_DAMPING,
): Promise<SchurComplement> {
  const { curvature, cornerInverse } = whole;
  const { diagonal } = curvature;
  // With a subgraph, the free nodes alone have slots.
  const subgraph = await compactEdges(curvature, free, building);
  const nodes = subgraph ? free : range(diagonal.length);
  const border = subgraph ? await selectRows(building, whole.border, free) : whole.border;
  const size = nodes.length;
  const inverseDiagonal = new Float64Array(size);
  // What the diagonal has beyond the weights of the edges between slots.
  const excess = new Float64Array(size);
  if (subgraph) {
    await inSlices(building, subgraph.first.length, 2, (begin, end) => {
      for (let edge = begin; edge < end; edge++) {
        excess[subgraph.first[edge]] += subgraph.weight[edge];
        excess[subgraph.second[edge]] += subgraph.weight[edge];
      }
    });
    excess.set(excess.map((inside, slot) => Math.max(0, diagonal[free[slot]] - inside)));
  }
  free.forEach((node, k) => {
    const slot = subgraph ? k : node;
    const added = whole.precision + damping * diagonal[node];
    excess[slot] += added;
    if (diagonal[node] + added > 0) inverseDiagonal[slot] = 1 / (diagonal[node] + added);
  });

  const jacobi: Operator = (x, y, width) => scaleRows(inverseDiagonal, x, y, width);
  /** y −= R·A⁻¹·x, on the free slots. */
  const eliminate: Operator = async (x, y, width, control) => {
    const negative = (await productOf(cornerInverse, x, width, control)).map((value) => -value);
    await addProduct(y, border, negative, width, control);
    for (let slot = 0; slot < size; slot++) {
      if (inverseDiagonal[slot] > 0) continue;
      for (let k = 0; k < width; k++) y[slot * width + k] = 0;
    }
  };

  const matrix: SchurComplement = {
    nodes,
    inverseDiagonal,
    coefficientCount: cornerInverse.rows,
    cheapPreconditioner: jacobi,

    async apply(x, y, width, control) {
      scaleRows(excess, x, y, width);
      if (subgraph) await addLaplacian(subgraph, x, y, width, control);
      else await curvature.addProduct(x, y, width, control);
      await eliminate(await transposedProductOf(border, x, width, control), y, width, control);
    },

    strongPreconditioner: lazy(async (conditioning, control) => {
      const edges = await curvature.outline(control);
      const freeSlots = range(size).filter((slot) => inverseDiagonal[slot] > 0);
      const count = Math.min(freeSlots.length, cellCountFor(edges.first.length));
      const isOneToOne = count === freeSlots.length;
      const cellOf = positionsIn(freeSlots, size);
      if (!isOneToOne) {
        conditioning.cells ??= await growCells(edges, diagonal, count, control);
        for (const slot of freeSlots) cellOf[slot] = conditioning.cells[nodes[slot]];
      }
      const inverse = await coarseInverse(subgraph ?? edges, excess, cellOf, count, control);
      return twoLevel(jacobi, cellOf, inverse, isOneToOne && curvature.hasExactOutline);
    }),

    async probe(control) {
      const edges = subgraph ?? (await curvature.outline(control));
      return (await edgeProbe(edges, size, control)).map((value, slot) => {
        if (inverseDiagonal[slot] === 0) return 0;
        const isHeld = excess[slot] * inverseDiagonal[slot] > 10 * LEAST_DAMPING;
        return isHeld ? value + Math.sqrt(excess[slot]) * jitter(2, slot) : value;
      });
    },

    /** Where every node is free. */
    async standardised(gradient) {
      const side = gradient.subarray(size);
      let worst = Math.max(0, dot(side, times(cornerInverse, side)));
      for (let node = 0; node < size; node++) {
        worst = Math.max(worst, gradient[node] ** 2 * inverseDiagonal[node]);
      }
      return Math.sqrt(worst);
    },

    async pose(vectors, width, control) {
      const side = matrix.gather(vectors, width);
      await eliminate(vectors.subarray(diagonal.length * width), side, width, control);
      return side;
    },

    async recover(solution, vectors, width, control) {
      const split = diagonal.length * width;
      matrix.scatter(solution, vectors.fill(0, 0, split), width);
      const sums = await transposedProductOf(border, solution, width, control);
      const side = sums.map((sum, k) => vectors[split + k] - sum);
      vectors.set(await productOf(cornerInverse, side, width, control), split);
    },

    gather(byNode, width = 1) {
      const bySlot = new Float64Array(size * width);
      for (let slot = 0; slot < size; slot++) {
        if (inverseDiagonal[slot] === 0) continue;
        for (let k = 0; k < width; k++) bySlot[slot * width + k] = byNode[nodes[slot] * width + k];
      }
      return bySlot;
    },

    scatter(bySlot, byNode, width = 1) {
      for (let slot = 0; slot < size; slot++) {
        if (inverseDiagonal[slot] === 0) continue;
        for (let k = 0; k < width; k++) byNode[nodes[slot] * width + k] = bySlot[slot * width + k];
      }
      return byNode;
    },
  };
  return matrix;
}
