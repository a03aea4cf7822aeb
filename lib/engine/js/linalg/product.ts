import { inSlices, type Control } from '../../../support/control.js';
import type { Matrix, MultiplyRequest } from '../../engine.js';
import { at, tabulate } from '../../matrix.js';

type Accumulate = (
  target: Float64Array,
  left: Matrix,
  right: Float64Array,
  width: number,
  control: Control,
) => Promise<void>;
type Product = (
  left: Matrix,
  right: Float64Array,
  width: number,
  control: Control,
) => Promise<Float64Array>;

/** target += left·right, where `right` and `target` have `width` columns. */
export const addProduct: Accumulate = (target, left, right, width, control) => {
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
};

/** target += left'·right, likewise. */
export const addTransposedProduct: Accumulate = (target, left, right, width, control) => {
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
};

export const productOf: Product = async (left, right, width, control) => {
  const product = new Float64Array(left.rows * width);
  await addProduct(product, left, right, width, control);
  return product;
};

export const transposedProductOf: Product = async (left, right, width, control) => {
  const product = new Float64Array(left.columns * width);
  await addTransposedProduct(product, left, right, width, control);
  return product;
};

export async function multiply(request: MultiplyRequest, control: Control): Promise<Matrix> {
  const { left, right, transposeLeft, transposeRight } = request;
  const { columns, values } = transposeRight
    ? await tabulate(control, right.columns, right.rows, (i, j) => at(right, j, i))
    : right;
  const times = transposeLeft ? transposedProductOf : productOf;
  const product = await times(left, values, columns, control);
  return { rows: transposeLeft ? left.columns : left.rows, columns, values: product };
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
