import type { Control } from '../../../support/control.js';
import { LANES, type Hierarchy, type Matrix, type PriorBlock } from '../../engine.js';
import { addScaled, rowOf, scaleRows, zeros } from '../../matrix.js';
import { addSparseTransposed, sparseTimes } from '../../sparse.js';
import { invert } from '../linalg/inverse.js';
import type { Operator } from '../linalg/operator.js';
import { addProduct, addTransposedProduct, transposedProductOf } from '../linalg/product.js';
import type { NormalStream } from '../simd/normals.js';
import { InformationMatrix } from './likelihood.js';

const scaled = (values: Float64Array, scale: number): Float64Array => {
  for (let k = 0; k < values.length; k++) values[k] *= scale;
  return values;
};

/** The rows R of one block. Vectors of unknowns are over x, then β, and then any more. */
export interface BlockRows extends PriorBlock {
  times(unknowns: Float64Array, width: number, control: Control): Promise<Float64Array>;
  /** y += R'·x, which uses x up. */
  addTransposed: Operator;
}

/** A hierarchy's prior precision P = Σ precision·R'R. */
export interface PriorMatrix {
  hierarchy: Hierarchy;
  blocks: BlockRows[];
  /** The inverse of P's block in β, with opponents taken as known. */
  betaInverse: Matrix;
  /** y += P·x */
  addProduct: Operator;
  /** Adds LANES draws from N(0, φ·P). */
  addDraw(stream: NormalStream, rows: Float64Array, control: Control): Promise<void>;
  /** Adds scale·P to a dense matrix. */
  addTo(scale: number, matrix: Matrix, control: Control): Promise<void>;
}

async function rowsOf(
  block: PriorBlock,
  { owners, betaCount }: Hierarchy,
  building: Control,
): Promise<BlockRows> {
  const { terms, means, opponents } = block;
  const betaOf = (unknowns: Float64Array, width: number): Float64Array =>
    unknowns.subarray(owners.length * width, (owners.length + betaCount) * width);
  const origin = {
    scores: new Float64Array(opponents?.itemCount ?? 0),
    gamma: new Float64Array(opponents?.contextCount ?? 0),
  };
  const laplacian = opponents && (await InformationMatrix.at(opponents, origin, building));
  const degrees = laplacian?.diagonal ?? origin.scores;
  const scales = degrees.map((degree) => (degree > 0 ? 1 / degree : 1));
  const isAlone = degrees.map((degree) => Number(degree === 0));

  /** L·values, except that a row without opponents keeps its value. */
  async function gapsOf(
    values: Float64Array,
    width: number,
    control: Control,
  ): Promise<Float64Array> {
    if (!laplacian) return values;
    const gaps = new Float64Array(values.length);
    scaleRows(isAlone, values, gaps, width);
    await laplacian.addProduct(values, gaps, width, control);
    return gaps;
  }

  return {
    ...block,

    async times(unknowns, width, control) {
      const values = sparseTimes(terms, unknowns, width);
      if (means) {
        const negative = scaled(betaOf(unknowns, width).slice(), -1);
        await addProduct(values, means, negative, width, control);
      }
      await control.pace();
      const gaps = await gapsOf(values, width, control);
      scaleRows(scales, gaps, gaps, width);
      return gaps;
    },

    async addTransposed(given, unknowns, width, control) {
      scaleRows(scales, given, given, width);
      const values = await gapsOf(given, width, control);
      addSparseTransposed(unknowns, terms, values, width);
      if (!means) return;
      await addTransposedProduct(
        betaOf(unknowns, width),
        means,
        scaled(values, -1),
        width,
        control,
      );
    },
  };
}

export async function priorMatrix(hierarchy: Hierarchy, building: Control): Promise<PriorMatrix> {
  const { owners, betaCount: d, dispersion } = hierarchy;
  const blocks: BlockRows[] = [];
  const corner = zeros(d, d);
  for (const block of hierarchy.blocks) {
    blocks.push(await rowsOf(block, hierarchy, building));
    if (!block.means) continue;
    const gram = await transposedProductOf(block.means, block.means.values, d, building);
    addScaled(corner.values, block.precision, gram);
  }
  const prior: PriorMatrix = {
    hierarchy,
    blocks,
    betaInverse: (await invert(corner, building)).inverse,

    async addProduct(x, y, width, control) {
      for (const block of blocks) {
        const values = await block.times(x, width, control);
        await block.addTransposed(scaled(values, block.precision), y, width, control);
      }
    },

    async addDraw(stream, rows, control) {
      for (const { terms, precision, addTransposed } of blocks) {
        const values = new Float64Array(terms.rows * LANES);
        stream.fill(values, terms.rows);
        await control.pace();
        await addTransposed(
          scaled(values, Math.sqrt(dispersion * precision)),
          rows,
          LANES,
          control,
        );
      }
    },

    async addTo(scale, matrix, control) {
      const unit = new Float64Array(owners.length + d);
      for (let k = 0; k < unit.length; k++) {
        unit[k] = scale;
        await prior.addProduct(unit, rowOf(matrix, k), 1, control);
        unit[k] = 0;
      }
    },
  };
  return prior;
}
