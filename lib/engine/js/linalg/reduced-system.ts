import { inSlices, type Control } from '../../../support/control.js';
import { range } from '../../../support/sort.js';
import type { Matrix } from '../../engine.js';
import { diagonalOf, sumOf, zeros } from '../../matrix.js';
import { cellCountFor, coarseInverse, growCells } from './coarse.js';
import type { Hessian } from '../model/hessian.js';
import { invert } from './inverse.js';
import { addLaplacian, NONE, slotsOf, subgraphOf, type Edges } from './laplacian.js';
import { addProduct, addTransposedProduct } from './product.js';

const COMPACT_SHARE = 0.6;
export const LEAST_DAMPING = 1e-13;

/** What one solve learns about a graph, for the next. */
export interface Conditioning {
  needsCoarseLevel?: boolean;
  cellOfItem?: Int32Array;
}

/** The Newton system with a ridge, before any α is fixed. */
export interface NewtonSystem extends Hessian {
  cornerInverse: Matrix;
  ridge: number;
}

/** The ridge is on α and on the first `ridged` of the block. */
export async function newtonSystem(
  hessian: Hessian,
  ridge: number,
  ridged: number,
  control: Control,
): Promise<NewtonSystem> {
  const corner = { ...hessian.corner, values: hessian.corner.values.slice() };
  for (let k = 0; k < ridged; k++) corner.values[k * corner.columns + k] += ridge;
  return { ...hessian, ridge, cornerInverse: (await invert(corner, control)).inverse };
}

/**
 * S = L + ridge − R·A⁻¹·R' on the free items. Vectors are indexed by slot, with `width` of them
 * side by side, and are zero in the slots of fixed items.
 */
export class ReducedSystem {
  /** 1/(D + ridge), or 0 in the slot of a fixed item. */
  readonly inverseDiagonal: Float64Array;
  /** What the diagonal has beyond the weights of `edges`. */
  readonly leak: Float64Array;
  #coarse?: { cellOfSlot: Int32Array; inverse: Matrix; exact: boolean };

  private constructor(
    readonly newton: NewtonSystem,
    readonly items: Uint32Array,
    readonly edges: Edges,
    readonly border: Matrix,
    readonly control: Control,
  ) {
    this.inverseDiagonal = new Float64Array(items.length);
    this.leak = new Float64Array(items.length);
  }

  static async create(
    newton: NewtonSystem,
    free: Uint32Array,
    damping: number,
    control: Control,
  ): Promise<ReducedSystem> {
    const { diagonal, border } = newton;
    const slotOf = slotsOf(free, diagonal.length);
    const freeWeight = free.reduce((sum, item) => sum + diagonal[item], 0);
    const system =
      freeWeight < COMPACT_SHARE * sumOf(diagonal)
        ? await ReducedSystem.#compact(newton, free, slotOf, control)
        : new ReducedSystem(newton, range(diagonal.length), newton.edges, border, control);
    system.items.forEach((item, slot) => {
      const added = newton.ridge + damping * diagonal[item];
      system.leak[slot] += added;
      if (slotOf[item] === NONE || diagonal[item] + added === 0) return;
      system.inverseDiagonal[slot] = 1 / (diagonal[item] + added);
    });
    return system;
  }

  static async #compact(
    newton: NewtonSystem,
    free: Uint32Array,
    slotOf: Int32Array,
    control: Control,
  ): Promise<ReducedSystem> {
    const edges = await subgraphOf(newton.edges, slotOf, control);
    const b = newton.border.columns;
    const system = new ReducedSystem(newton, free, edges, zeros(free.length, b), control);
    const { leak, border } = system;
    await inSlices(control, edges.first.length, 2, (begin, end) => {
      for (let edge = begin; edge < end; edge++) {
        leak[edges.first[edge]] += edges.weight[edge];
        leak[edges.second[edge]] += edges.weight[edge];
      }
    });
    free.forEach((item, slot) => {
      leak[slot] = Math.max(0, newton.diagonal[item] - leak[slot]);
      for (let k = 0; k < b; k++) border.values[slot * b + k] = newton.border.values[item * b + k];
    });
    return system;
  }

  get size(): number {
    return this.items.length;
  }

  get hasCoarseLevel(): boolean {
    return this.#coarse !== undefined;
  }

  gather(byItem: Float64Array, bySlot: Float64Array, width: number): Float64Array {
    for (let slot = 0; slot < this.size; slot++) {
      const [from, free] = [this.items[slot] * width, this.inverseDiagonal[slot] > 0];
      for (let k = 0; k < width; k++) bySlot[slot * width + k] = free ? byItem[from + k] : 0;
    }
    return bySlot;
  }

  addToItems(bySlot: Float64Array, byItem: Float64Array, width: number): Float64Array {
    for (let slot = 0; slot < this.size; slot++) {
      if (this.inverseDiagonal[slot] === 0) continue;
      for (let k = 0; k < width; k++)
        byItem[this.items[slot] * width + k] += bySlot[slot * width + k];
    }
    return byItem;
  }

  /** y = S·x */
  async multiply(x: Float64Array, y: Float64Array, width: number): Promise<void> {
    scaleRows(this.leak, x, y, width);
    await addLaplacian(this.edges, x, y, width, this.control);
    const block = new Float64Array(this.border.columns * width);
    await addTransposedProduct(block, this.border, x, width, this.control);
    await this.eliminateBlock(block, y, width);
  }

  /** rightSide −= R·A⁻¹·blockSide */
  async eliminateBlock(
    blockSide: Float64Array,
    rightSide: Float64Array,
    width: number,
  ): Promise<void> {
    const block = await this.#solveCorner(blockSide, width);
    for (let k = 0; k < block.length; k++) block[k] = -block[k];
    await addProduct(rightSide, this.border, block, width, this.control);
    for (let slot = 0; slot < this.size; slot++) {
      if (this.inverseDiagonal[slot] > 0) continue;
      for (let k = 0; k < width; k++) rightSide[slot * width + k] = 0;
    }
  }

  /** A⁻¹·(blockSide − R'·x) */
  async recoverBlock(
    blockSide: Float64Array,
    x: Float64Array,
    width: number,
  ): Promise<Float64Array> {
    const sums = new Float64Array(blockSide.length);
    await addTransposedProduct(sums, this.border, x, width, this.control);
    return this.#solveCorner(
      sums.map((sum, k) => blockSide[k] - sum),
      width,
    );
  }

  async #solveCorner(side: Float64Array, width: number): Promise<Float64Array> {
    const solution = new Float64Array(side.length);
    await addProduct(solution, this.newton.cornerInverse, side, width, this.control);
    return solution;
  }

  async addCoarseLevel(conditioning: Conditioning): Promise<void> {
    const { newton, items, inverseDiagonal, control } = this;
    const freeSlots = range(this.size).filter((slot) => inverseDiagonal[slot] > 0);
    const count = Math.min(freeSlots.length, cellCountFor(newton.edges.first.length));
    const cellOfSlot = slotsOf(freeSlots, this.size);
    if (count < freeSlots.length) {
      conditioning.cellOfItem ??= await growCells(newton.edges, newton.diagonal, count, control);
      for (const slot of freeSlots) cellOfSlot[slot] = conditioning.cellOfItem[items[slot]];
    }
    const inverse = await coarseInverse(this.edges, this.leak, cellOfSlot, count, control);
    const exact = count === freeSlots.length && !diagonalOf(inverse).includes(0);
    this.#coarse = { cellOfSlot, inverse, exact };
  }

  /** z ≈ S⁻¹·r */
  async precondition(r: Float64Array, z: Float64Array, width: number): Promise<void> {
    if (this.#coarse?.exact) z.fill(0);
    else scaleRows(this.inverseDiagonal, r, z, width);
    if (!this.#coarse) return;
    const { cellOfSlot, inverse } = this.#coarse;
    const [sums, shifts] = [0, 1].map(() => new Float64Array(inverse.rows * width));
    for (let slot = 0; slot < this.size; slot++) {
      if (cellOfSlot[slot] === NONE) continue;
      for (let k = 0; k < width; k++) sums[cellOfSlot[slot] * width + k] += r[slot * width + k];
    }
    await addProduct(shifts, inverse, sums, width, this.control);
    for (let slot = 0; slot < this.size; slot++) {
      if (cellOfSlot[slot] === NONE) continue;
      for (let k = 0; k < width; k++) z[slot * width + k] += shifts[cellOfSlot[slot] * width + k];
    }
  }
}

/** y = diag(scales)·x */
export function scaleRows(
  scales: Float64Array,
  x: Float64Array,
  y: Float64Array,
  width: number,
): void {
  for (let row = 0; row < scales.length; row++) {
    for (let k = row * width; k < (row + 1) * width; k++) y[k] = scales[row] * x[k];
  }
}
