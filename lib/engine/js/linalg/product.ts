import { inSlices, type Control } from '../../../support/control.js';
import type { Matrix, MultiplyRequest } from '../../engine.js';
import { at, tabulate, zeros } from '../../matrix.js';

/** target += left·right, where `right` and `target` have `width` columns. */
export function addProduct(
  target: Float64Array,
  left: Matrix,
  right: Float64Array,
  width: number,
  control: Control,
): Promise<void> {
  const { columns: depth, values } = left;
  return inSlices(control, depth > 0 ? left.rows : 0, depth * width, (begin, end) => {
    for (let i = begin; i < end; i++) {
      const row = i * width;
      let k = 0;
      // Four terms at a time, to load and store the target a quarter as often.
      for (; k + 4 <= depth; k += 4) {
        const entry = i * depth + k;
        const a = values[entry];
        const b = values[entry + 1];
        const c = values[entry + 2];
        const d = values[entry + 3];
        for (let j = 0, from = k * width; j < width; j++, from++) {
          target[row + j] +=
            a * right[from] +
            b * right[from + width] +
            c * right[from + 2 * width] +
            d * right[from + 3 * width];
        }
      }
      for (; k < depth; k++) {
        const scale = values[i * depth + k];
        for (let j = 0; j < width; j++) target[row + j] += scale * right[k * width + j];
      }
    }
  });
}

/** target += left'·right, likewise. */
export function addTransposedProduct(
  target: Float64Array,
  left: Matrix,
  right: Float64Array,
  width: number,
  control: Control,
): Promise<void> {
  const { columns, values } = left;
  return inSlices(control, columns > 0 ? left.rows : 0, columns * width, (begin, end) => {
    for (let k = begin; k < end; k++) {
      for (let i = 0; i < columns; i++) {
        const scale = values[k * columns + i];
        if (scale === 0) continue;
        for (let j = 0; j < width; j++) target[i * width + j] += scale * right[k * width + j];
      }
    }
  });
}

function transpose(matrix: Matrix, control: Control): Promise<Matrix> {
  return tabulate(control, matrix.columns, matrix.rows, (i, j) => at(matrix, j, i));
}

export async function multiply(request: MultiplyRequest, control: Control): Promise<Matrix> {
  const { left, transposeLeft } = request;
  const right = request.transposeRight ? await transpose(request.right, control) : request.right;
  const product = zeros(transposeLeft ? left.columns : left.rows, right.columns);
  const add = transposeLeft ? addTransposedProduct : addProduct;
  await add(product.values, left, right.values, right.columns, control);
  return product;
}

/** matrix·vectors, for `width` vectors side by side. */
export async function productOf(
  matrix: Matrix,
  vectors: Float64Array,
  width: number,
  control: Control,
): Promise<Float64Array> {
  const product = new Float64Array(matrix.rows * width);
  await addProduct(product, matrix, vectors, width, control);
  return product;
}

/** left·right' */
export function timesTransposed(left: Matrix, right: Matrix, control: Control): Promise<Matrix> {
  return multiply({ left, right, transposeLeft: false, transposeRight: true }, control);
}

/** bread·meat·bread', for a symmetric meat. */
export async function sandwich(bread: Matrix, meat: Matrix, control: Control): Promise<Matrix> {
  const values = await productOf(bread, meat.values, meat.columns, control);
  return timesTransposed({ ...bread, values }, bread, control);
}
