import { inSlices, type Control } from '../../../support/control.js';
import { range } from '../../../support/sort.js';
import type { Matrix } from '../../engine.js';
import { scaleRows, selectRows, sumOf } from '../../matrix.js';
import { addLinks, ChainInverse, type Links } from './chains.js';
import { cellCountFor, growCells, twoLevel } from './coarse.js';
import { addLadders, outlineOf, type Ladders } from './ladders.js';
import { addLaplacian, NONE, slotsOf, subgraphOf, type Edges } from './laplacian.js';
import type { Operator } from './operator.js';
import { addProduct, addTransposedProduct, productOf } from './product.js';

const COMPACT_SHARE = 0.6;
export const LEAST_DAMPING = 1e-13;

/** [[L + P, R], [R', A]], with a row for each node and then for each coefficient. */
export interface BorderedMatrix {
  edges: Edges;
  /** L is these and the edges. */
  ladders?: Ladders;
  diagonal: Float64Array;
  /** P is the links' Laplacian, plus this on each node that has no link back. */
  precision: number;
  links: Links;
  /** R is −precision·means, which has rows for those nodes only, and then the border. */
  means: Matrix;
  border: Matrix;
  cornerInverse: Matrix;
}

/** What one solve learns about a graph, for the next. */
export interface Conditioning {
  needsCoarseLevel?: boolean;
  cellOfNode?: Int32Array;
}

/**
 * S = L + P − R·A⁻¹·R' on the free nodes. Vectors are indexed by slot, with `width` of
 * them side by side, and are zero in the slots of fixed nodes.
 */
export class SchurComplement {
  chains!: ChainInverse;
  /** What the diagonal has beyond the weights of `edges`. */
  readonly excess: Float64Array;
  #twoLevel?: Operator;

  private constructor(
    readonly whole: BorderedMatrix,
    readonly nodes: Uint32Array,
    readonly edges: Edges,
    readonly border: Matrix,
  ) {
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
      !whole.ladders &&
      free.length < diagonal.length &&
      freeWeight < COMPACT_SHARE * sumOf(diagonal)
        ? await SchurComplement.#compact(whole, free, slotOf, control)
        : new SchurComplement(whole, range(diagonal.length), whole.edges, whole.border);
    const firstLinked = diagonal.length - whole.links.previous.length;
    const own = new Float64Array(matrix.size);
    matrix.nodes.forEach((node, slot) => {
      if (slotOf[node] === NONE) return;
      const added = (node < firstLinked ? whole.precision : 0) + damping * diagonal[node];
      matrix.excess[slot] += added;
      own[slot] = diagonal[node] + added;
    });
    matrix.chains = new ChainInverse(own, whole.links);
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

  /** Where there are no links. 0 in the slot of a fixed node. */
  get inverseDiagonal(): Float64Array {
    return this.chains.inversePivots;
  }

  get size(): number {
    return this.nodes.length;
  }

  readonly apply: Operator = async (x, y, width, control) => {
    scaleRows(this.excess, x, y, width);
    await addLaplacian(this.edges, x, y, width, control);
    if (this.whole.ladders) await addLadders(this.whole.ladders, x, y, width, control);
    addLinks(this.whole.links, this.size, x, y, width);
    await this.eliminate(await this.#borderProduct(x, width, control), y, width, control);
  };

  /** L as edges: exactly, or on average where there are ladders. */
  async outline(control: Control): Promise<Edges> {
    const { ladders } = this.whole;
    return ladders ? outlineOf(this.edges, ladders, control) : this.edges;
  }

  async strongPreconditioner(conditioning: Conditioning, control: Control): Promise<Operator> {
    if (this.whole.links.previous.length > 0) return this.chains.apply;
    if (this.#twoLevel) return this.#twoLevel;
    const { ladders, diagonal } = this.whole;
    const outline = await this.outline(control);
    const edges = ladders ? outline : this.whole.edges;
    const freeSlots = range(this.size).filter((slot) => this.inverseDiagonal[slot] > 0);
    const count = Math.min(freeSlots.length, cellCountFor(edges.first.length));
    const isOneToOne = count === freeSlots.length;
    const cellOf = slotsOf(freeSlots, this.size);
    if (!isOneToOne) {
      conditioning.cellOfNode ??= await growCells(edges, diagonal, count, control);
      for (const slot of freeSlots) cellOf[slot] = conditioning.cellOfNode[this.nodes[slot]];
    }
    const matrix = { edges: outline, excess: this.excess, inverseDiagonal: this.inverseDiagonal };
    const cells = { cellOf, count, isOneToOne: isOneToOne && !ladders };
    this.#twoLevel = await twoLevel(matrix, cells, control);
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
    const { means, precision } = this.whole;
    const split = means.columns * width;
    const scaled = coefficients.map((value, k) => (k < split ? precision : -1) * value);
    await addProduct(rightSide, means, scaled, width, control);
    await addProduct(rightSide, this.border, scaled.subarray(split), width, control);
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
    const { means, precision } = this.whole;
    await addTransposedProduct(sums, means, x, width, control);
    for (let k = 0; k < means.columns * width; k++) sums[k] *= -precision;
    await addTransposedProduct(
      sums.subarray(means.columns * width),
      this.border,
      x,
      width,
      control,
    );
    return sums;
  }
}
