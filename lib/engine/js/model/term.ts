import { inSlices, type Control } from '../../../support/control.js';
import { LANES, type Matrix, type Projection } from '../../engine.js';
import type { Edges } from '../linalg/laplacian.js';
import type { Operator } from '../linalg/operator.js';
import type { NormalStream } from '../simd/normals.js';

export interface Evaluation {
  loss: number;
  /** In θ, then γ. */
  gradient: Float64Array;
  /** Of the information matrix, over the nodes. */
  diagonal: Float64Array;
}

/** One likelihood's share of an information matrix V. */
export interface Term {
  /** Adds to the border, and to the upper triangle of the corner's block in γ. */
  addBorder(directions: Matrix, projection: Projection, control: Control): Promise<void>;
  /** Adds V's entries between different nodes that have slots. */
  addOffDiagonal(slotOf: Int32Array, matrix: Matrix, control: Control): Promise<void>;
  /** Adds LANES draws from N(0, factor·V): a row for each node, then for each context column. */
  addDraw(
    stream: NormalStream,
    factor: number,
    rows: Float64Array,
    control: Control,
  ): Promise<void>;
}

/** A term of the Hessian, which solvers multiply by. */
export interface HessianTerm extends Term {
  /** y += V·x, over the nodes. */
  addProduct: Operator;
  /** The outline of itself and the terms before it, which start with the pairs. */
  extendOutline?(outline: Edges, control: Control): Promise<Edges>;
}

/** Adds a product with the directions to the border's first columns. */
export async function addToBorder(
  border: Matrix,
  addProduct: Operator,
  directions: Matrix,
  control: Control,
): Promise<void> {
  const { rows, columns: d, values } = directions;
  if (d === 0) return;
  if (d === border.columns) return addProduct(values, border.values, d, control);
  const product = new Float64Array(values.length);
  await addProduct(values, product, d, control);
  await inSlices(control, rows, d, (begin, end) => {
    for (let node = begin; node < end; node++) {
      for (let k = 0; k < d; k++) border.values[node * border.columns + k] += product[node * d + k];
    }
  });
}

/** Adds to a row of LANES values a multiple of those that start at `from`. */
export function addRowTo(
  rows: Float64Array,
  row: number,
  scale: number,
  source: Float64Array,
  from: number,
): void {
  for (let lane = 0; lane < LANES; lane++) rows[row * LANES + lane] += scale * source[from + lane];
}
