import { inSlices, type Control } from '../../../support/control.js';
import { range } from '../../../support/sort.js';
import type { Matrix } from '../../engine.js';
import { selectRows, sumOf } from '../../matrix.js';
import { cellCountFor, growCells, twoLevel } from './coarse.js';
import { addLaplacian, NONE, slotsOf, subgraphOf, type Edges } from './laplacian.js';
import { scaleRows, type Operator } from './operator.js';
import { addProduct, addTransposedProduct, productOf } from './product.js';

const COMPACT_SHARE = 0.6;
export const LEAST_DAMPING = 1e-13;

/** [[L + precision·I, R], [R', A]], with a row for each node and then for each coefficient. */
export interface BorderedMatrix {
  edges: Edges;
  diagonal: Float64Array;
  precision: number;
  border: Matrix;
  cornerInverse: Matrix;
}

/** What one solve learns about a graph, for the next. */
export interface Conditioning {
  needsCoarseLevel?: boolean;
  cellOfNode?: Int32Array;
}

/**
 * S = L + precision·I − R·A⁻¹·R' on the free nodes. Vectors are indexed by slot, with `width` of
 * them side by side, and are zero in the slots of fixed nodes.
 */
export class SchurComplement {
  /** 0 in the slot of a fixed node. */
  readonly inverseDiagonal: Float64Array;
  /** What the diagonal has beyond the weights of `edges`. */
  readonly excess: Float64Array;
  #twoLevel?: Operator;

  private constructor(
    readonly whole: BorderedMatrix,
    readonly nodes: Uint32Array,
    readonly edges: Edges,
    readonly border: Matrix,
  ) {
    this.inverseDiagonal = new Float64Array(nodes.length);
    this.excess = new Float64Array(nodes.length);
  }

  static async create(
    whole: BorderedMatrix,
    free: Uint32Array,
    damping: number,
    control: Control,
  ): Promise<SchurComplement> {
    const { diagonal } = whole;
    const slotOf = slotsOf(free, diagonal.length);
    const freeWeight = free.reduce((sum, node) => sum + diagonal[node], 0);
    const matrix =
      freeWeight < COMPACT_SHARE * sumOf(diagonal)
        ? await SchurComplement.#compact(whole, free, slotOf, control)
        : new SchurComplement(whole, range(diagonal.length), whole.edges, whole.border);
    matrix.nodes.forEach((node, slot) => {
      const added = whole.precision + damping * diagonal[node];
      matrix.excess[slot] += added;
      if (slotOf[node] === NONE || diagonal[node] + added === 0) return;
      matrix.inverseDiagonal[slot] = 1 / (diagonal[node] + added);
    });
    return matrix;
  }

  static async #compact(
    whole: BorderedMatrix,
    free: Uint32Array,
    slotOf: Int32Array,
    control: Control,
  ): Promise<SchurComplement> {
    const edges = await subgraphOf(whole.edges, slotOf, control);
    const border = await selectRows(control, whole.border, free);
    const matrix = new SchurComplement(whole, free, edges, border);
    const { excess } = matrix;
    await inSlices(control, edges.first.length, 2, (begin, end) => {
      for (let edge = begin; edge < end; edge++) {
        excess[edges.first[edge]] += edges.weight[edge];
        excess[edges.second[edge]] += edges.weight[edge];
      }
    });
    excess.set(excess.map((inside, slot) => Math.max(0, whole.diagonal[free[slot]] - inside)));
    return matrix;
  }

  get size(): number {
    return this.nodes.length;
  }

  readonly apply: Operator = async (x, y, width, control) => {
    scaleRows(this.excess, x, y, width);
    await addLaplacian(this.edges, x, y, width, control);
    await this.eliminate(await this.#borderProduct(x, width, control), y, width, control);
  };

  readonly cheapPreconditioner: Operator = (x, y, width) =>
    scaleRows(this.inverseDiagonal, x, y, width);

  async strongPreconditioner(conditioning: Conditioning, control: Control): Promise<Operator> {
    if (this.#twoLevel) return this.#twoLevel;
    const { edges, diagonal } = this.whole;
    const freeSlots = range(this.size).filter((slot) => this.inverseDiagonal[slot] > 0);
    const count = Math.min(freeSlots.length, cellCountFor(edges.first.length));
    const isOneToOne = count === freeSlots.length;
    const cellOf = slotsOf(freeSlots, this.size);
    if (!isOneToOne) {
      conditioning.cellOfNode ??= await growCells(edges, diagonal, count, control);
      for (const slot of freeSlots) cellOf[slot] = conditioning.cellOfNode[this.nodes[slot]];
    }
    this.#twoLevel = await twoLevel(this, { cellOf, count, isOneToOne }, control);
    return this.#twoLevel;
  }

  gather(byNode: Float64Array, width: number): Float64Array {
    const bySlot = new Float64Array(this.size * width);
    for (let slot = 0; slot < this.size; slot++) {
      if (this.inverseDiagonal[slot] === 0) continue;
      for (let k = 0; k < width; k++)
        bySlot[slot * width + k] = byNode[this.nodes[slot] * width + k];
    }
    return bySlot;
  }

  scatter(bySlot: Float64Array, byNode: Float64Array, width: number): Float64Array {
    for (let slot = 0; slot < this.size; slot++) {
      if (this.inverseDiagonal[slot] === 0) continue;
      for (let k = 0; k < width; k++)
        byNode[this.nodes[slot] * width + k] = bySlot[slot * width + k];
    }
    return byNode;
  }

  /** rightSide −= R·A⁻¹·coefficientSide, on the free slots. */
  async eliminate(
    coefficientSide: Float64Array,
    rightSide: Float64Array,
    width: number,
    control: Control,
  ): Promise<void> {
    const coefficients = await productOf(this.whole.cornerInverse, coefficientSide, width, control);
    await addProduct(
      rightSide,
      this.border,
      coefficients.map((value) => -value),
      width,
      control,
    );
    for (let slot = 0; slot < this.size; slot++) {
      if (this.inverseDiagonal[slot] > 0) continue;
      for (let k = 0; k < width; k++) rightSide[slot * width + k] = 0;
    }
  }

  /** A⁻¹·(coefficientSide − R'·x) */
  async backSubstitute(
    coefficientSide: Float64Array,
    x: Float64Array,
    width: number,
    control: Control,
  ): Promise<Float64Array> {
    const sums = await this.#borderProduct(x, width, control);
    const side = sums.map((sum, k) => coefficientSide[k] - sum);
    return productOf(this.whole.cornerInverse, side, width, control);
  }

  async #borderProduct(x: Float64Array, width: number, control: Control): Promise<Float64Array> {
    const sums = new Float64Array(this.whole.cornerInverse.rows * width);
    await addTransposedProduct(sums, this.border, x, width, control);
    return sums;
  }
}
