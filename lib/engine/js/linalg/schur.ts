import { inSlices, type Control } from '../../../support/control.js';
import { range } from '../../../support/sort.js';
import type { Matrix } from '../../engine.js';
import { dot, scaleRows, selectRows, sumOf, times } from '../../matrix.js';
import { cellCountFor, coarseInverse, growCells, twoLevel } from './coarse.js';
import {
  addLaplacian,
  edgeProbe,
  jitter,
  NONE,
  slotsOf,
  subgraphOf,
  type Curvature,
  type Edges,
} from './laplacian.js';
import type { Operator } from './operator.js';
import { addProduct, addTransposedProduct, productOf } from './product.js';
import type { Conditioning, Solvable } from './solvable.js';

const COMPACT_SHARE = 0.6;
export const LEAST_DAMPING = 1e-13;

/** [[L + precision·I, R], [R', A]], with a row for each node and then for each coefficient. */
export interface BorderedMatrix {
  curvature: Curvature;
  precision: number;
  border: Matrix;
  cornerInverse: Matrix;
}

/**
 * S = L + precision·I − R·A⁻¹·R' on the free nodes. Vectors are indexed by slot, with `width` of
 * them side by side, and are zero in the slots of fixed nodes.
 */
export class SchurComplement implements Solvable {
  readonly size: number;
  readonly coefficientCount: number;
  /** 0 in the slot of a fixed node. */
  readonly inverseDiagonal: Float64Array;
  /** What the diagonal has beyond the weights of the edges between slots. */
  readonly #excess: Float64Array;
  #twoLevel?: Operator;

  /** There is a `subgraph` where the free nodes alone have slots. */
  private constructor(
    readonly whole: BorderedMatrix,
    readonly nodes: Uint32Array,
    readonly border: Matrix,
    readonly subgraph?: Edges,
  ) {
    this.size = nodes.length;
    this.coefficientCount = whole.cornerInverse.rows;
    this.inverseDiagonal = new Float64Array(nodes.length);
    this.#excess = new Float64Array(nodes.length);
  }

  static async create(
    whole: BorderedMatrix,
    free: Uint32Array,
    damping: number,
    control: Control,
  ): Promise<SchurComplement> {
    const { diagonal } = whole.curvature;
    const slotOf = slotsOf(free, diagonal.length);
    const freeWeight = free.reduce((sum, node) => sum + diagonal[node], 0);
    const isLight = free.length < diagonal.length && freeWeight < COMPACT_SHARE * sumOf(diagonal);
    const outline = isLight ? await whole.curvature.outline(control) : undefined;
    const matrix = outline?.isExact
      ? await SchurComplement.#compact(
          whole,
          free,
          await subgraphOf(outline.edges, slotOf, control),
          control,
        )
      : new SchurComplement(whole, range(diagonal.length), whole.border);
    matrix.nodes.forEach((node, slot) => {
      if (slotOf[node] === NONE) return;
      const added = whole.precision + damping * diagonal[node];
      matrix.#excess[slot] += added;
      if (diagonal[node] + added > 0) matrix.inverseDiagonal[slot] = 1 / (diagonal[node] + added);
    });
    return matrix;
  }

  static async #compact(
    whole: BorderedMatrix,
    free: Uint32Array,
    edges: Edges,
    control: Control,
  ): Promise<SchurComplement> {
    const border = await selectRows(control, whole.border, free);
    const matrix = new SchurComplement(whole, free, border, edges);
    const excess = matrix.#excess;
    await inSlices(control, edges.first.length, 2, (begin, end) => {
      for (let edge = begin; edge < end; edge++) {
        excess[edges.first[edge]] += edges.weight[edge];
        excess[edges.second[edge]] += edges.weight[edge];
      }
    });
    const { diagonal } = whole.curvature;
    excess.set(excess.map((inside, slot) => Math.max(0, diagonal[free[slot]] - inside)));
    return matrix;
  }

  readonly apply: Operator = async (x, y, width, control) => {
    scaleRows(this.#excess, x, y, width);
    if (this.subgraph) await addLaplacian(this.subgraph, x, y, width, control);
    else await this.whole.curvature.addProduct(x, y, width, control);
    await this.#eliminate(await this.#borderProduct(x, width, control), y, width, control);
  };

  readonly cheapPreconditioner: Operator = (x, y, width) =>
    scaleRows(this.inverseDiagonal, x, y, width);

  async strongPreconditioner(conditioning: Conditioning, control: Control): Promise<Operator> {
    if (this.#twoLevel) return this.#twoLevel;
    const { curvature } = this.whole;
    const { edges, isExact } = await curvature.outline(control);
    const freeSlots = range(this.size).filter((slot) => this.inverseDiagonal[slot] > 0);
    const count = Math.min(freeSlots.length, cellCountFor(edges.first.length));
    const isOneToOne = count === freeSlots.length;
    const cellOf = slotsOf(freeSlots, this.size);
    if (!isOneToOne) {
      conditioning.cells ??= await growCells(edges, curvature.diagonal, count, control);
      for (const slot of freeSlots) cellOf[slot] = conditioning.cells[this.nodes[slot]];
    }
    const inverse = await coarseInverse(
      this.subgraph ?? edges,
      this.#excess,
      cellOf,
      count,
      control,
    );
    this.#twoLevel = twoLevel(this.cheapPreconditioner, cellOf, inverse, isOneToOne && isExact);
    return this.#twoLevel;
  }

  async probe(control: Control): Promise<Float64Array> {
    const edges = this.subgraph ?? (await this.whole.curvature.outline(control)).edges;
    return (await edgeProbe(edges, this.size, control)).map((value, slot) => {
      if (this.inverseDiagonal[slot] === 0) return 0;
      const isHeld = this.#excess[slot] * this.inverseDiagonal[slot] > 10 * LEAST_DAMPING;
      return isHeld ? value + Math.sqrt(this.#excess[slot]) * jitter(2, slot) : value;
    });
  }

  /** Where every node is free. */
  async standardised(gradient: Float64Array): Promise<number> {
    const side = gradient.subarray(this.size);
    let worst = Math.max(0, dot(side, times(this.whole.cornerInverse, side)));
    for (let node = 0; node < this.size; node++) {
      worst = Math.max(worst, gradient[node] ** 2 * this.inverseDiagonal[node]);
    }
    return Math.sqrt(worst);
  }

  async pose(whole: Float64Array, width: number, control: Control): Promise<Float64Array> {
    const side = this.gather(whole, width);
    await this.#eliminate(whole.subarray(this.whole.border.rows * width), side, width, control);
    return side;
  }

  async recover(
    solution: Float64Array,
    whole: Float64Array,
    width: number,
    control: Control,
  ): Promise<void> {
    const split = this.whole.border.rows * width;
    this.scatter(solution, whole.fill(0, 0, split), width);
    const sums = await this.#borderProduct(solution, width, control);
    const side = sums.map((sum, k) => whole[split + k] - sum);
    whole.set(await productOf(this.whole.cornerInverse, side, width, control), split);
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
  async #eliminate(
    coefficientSide: Float64Array,
    rightSide: Float64Array,
    width: number,
    control: Control,
  ): Promise<void> {
    const coefficients = await productOf(this.whole.cornerInverse, coefficientSide, width, control);
    const negative = coefficients.map((value) => -value);
    await addProduct(rightSide, this.border, negative, width, control);
    for (let slot = 0; slot < this.size; slot++) {
      if (this.inverseDiagonal[slot] > 0) continue;
      for (let k = 0; k < width; k++) rightSide[slot * width + k] = 0;
    }
  }

  async #borderProduct(x: Float64Array, width: number, control: Control): Promise<Float64Array> {
    const sums = new Float64Array(this.coefficientCount * width);
    await addTransposedProduct(sums, this.border, x, width, control);
    return sums;
  }
}
