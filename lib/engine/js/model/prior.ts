import type { Control } from '../../../support/control.js';
import { LANES, type Hierarchy, type Matrix, type PriorBlock } from '../../engine.js';
import { addScaled, rowOf, scaleRows, zeros } from '../../matrix.js';
import { addSparseTransposed, sparseTimes } from '../../sparse.js';
import { addProduct, addTransposedProduct, timesTransposed } from '../linalg/product.js';
import type { NormalStream } from '../simd/normals.js';
import { InformationMatrix } from './likelihood.js';

const scaled = (values: Float64Array, scale: number): Float64Array => {
  for (let k = 0; k < values.length; k++) values[k] *= scale;
  return values;
};

/** A hierarchy's prior precision P = Σ precision·R'R. Vectors are over x and then β. */
export class PriorMatrix {
  /** For each block with opponents: the likelihood's Hessian at equal scores. */
  readonly #laplacians = new Map<PriorBlock, InformationMatrix>();

  private constructor(readonly hierarchy: Hierarchy) {}

  static async of(hierarchy: Hierarchy, control: Control): Promise<PriorMatrix> {
    const prior = new PriorMatrix(hierarchy);
    for (const block of hierarchy.blocks) {
      const graph = block.opponents;
      if (!graph) continue;
      const scores = new Float64Array(graph.itemCount);
      const point = { scores, gamma: new Float64Array(graph.contextCount) };
      prior.#laplacians.set(block, await InformationMatrix.at(graph, point, control));
    }
    return prior;
  }

  /** R·(x, β) for one block. */
  async valuesOf(
    block: PriorBlock,
    unknowns: Float64Array,
    width: number,
    control: Control,
  ): Promise<Float64Array> {
    const values = sparseTimes(block.terms, unknowns, width);
    if (block.means) {
      const negative = scaled(this.#betaOf(unknowns, width).slice(), -1);
      await addProduct(values, block.means, negative, width, control);
    }
    await control.pace();
    return this.#takeOpponents(block, false, values, width, control);
  }

  /** unknowns += R'·given, which is used up. */
  async addTransposed(
    block: PriorBlock,
    given: Float64Array,
    unknowns: Float64Array,
    width: number,
    control: Control,
  ): Promise<void> {
    const values = await this.#takeOpponents(block, true, given, width, control);
    addSparseTransposed(unknowns, block.terms, values, width);
    if (!block.means) return;
    const beta = this.#betaOf(unknowns, width);
    await addTransposedProduct(beta, block.means, scaled(values, -1), width, control);
  }

  /** y += P·x */
  async addProduct(
    x: Float64Array,
    y: Float64Array,
    width: number,
    control: Control,
  ): Promise<void> {
    for (const block of this.hierarchy.blocks) {
      const values = await this.valuesOf(block, x, width, control);
      await this.addTransposed(block, scaled(values, block.precision), y, width, control);
    }
  }

  /** Adds LANES draws from N(0, φ·P). */
  async addDraw(stream: NormalStream, rows: Float64Array, control: Control): Promise<void> {
    for (const block of this.hierarchy.blocks) {
      const values = new Float64Array(block.terms.rows * LANES);
      stream.fill(values, block.terms.rows);
      await control.pace();
      const deviation = Math.sqrt(this.hierarchy.dispersion * block.precision);
      await this.addTransposed(block, scaled(values, deviation), rows, LANES, control);
    }
  }

  /** Adds scale·P to a dense matrix over the unknowns. */
  async addTo(scale: number, matrix: Matrix, control: Control): Promise<void> {
    const unit = new Float64Array(this.hierarchy.owners.length + this.hierarchy.betaCount);
    for (let k = 0; k < unit.length; k++) {
      unit[k] = scale;
      await this.addProduct(unit, rowOf(matrix, k), 1, control);
      unit[k] = 0;
    }
  }

  /** φ·Y·P·Y', where each row of Y is over the unknowns. */
  async covarianceOf(vectors: Matrix, control: Control): Promise<Matrix> {
    const products = zeros(vectors.rows, vectors.columns);
    for (let k = 0; k < vectors.rows; k++) {
      await this.addProduct(rowOf(vectors, k), rowOf(products, k), 1, control);
    }
    scaled(products.values, this.hierarchy.dispersion);
    return timesTransposed(vectors, products, control);
  }

  /** P's block in β, with opponents taken as known. */
  async corner(control: Control): Promise<Matrix> {
    const d = this.hierarchy.betaCount;
    const corner = zeros(d, d);
    for (const { means, precision } of this.hierarchy.blocks) {
      if (!means) continue;
      const gram = new Float64Array(d * d);
      await addTransposedProduct(gram, means, means.values, d, control);
      addScaled(corner.values, precision, gram);
    }
    return corner;
  }

  #betaOf(unknowns: Float64Array, width: number): Float64Array {
    const { owners, betaCount } = this.hierarchy;
    return unknowns.subarray(owners.length * width, (owners.length + betaCount) * width);
  }

  /** A row without opponents keeps its value. */
  async #takeOpponents(
    block: PriorBlock,
    isTransposed: boolean,
    values: Float64Array,
    width: number,
    control: Control,
  ): Promise<Float64Array> {
    const laplacian = this.#laplacians.get(block);
    if (!laplacian) return values;
    const { diagonal } = laplacian;
    const scales = diagonal.map((degree) => (degree > 0 ? 1 / degree : 1));
    const isAlone = diagonal.map((degree) => Number(degree === 0));
    const gaps = new Float64Array(values.length);
    scaleRows(isAlone, values, gaps, width);
    if (isTransposed) scaleRows(scales, values, values, width);
    await laplacian.addProduct(values, gaps, width, control);
    if (!isTransposed) scaleRows(scales, gaps, gaps, width);
    return gaps;
  }
}
