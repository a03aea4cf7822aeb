import { inSlices, type Control } from '../../../support/control.js';
import type { AssembleRequest, Assembly, Matrix } from '../../engine.js';
import { addRow, zeros } from '../../matrix.js';
import { SparseColumns, termsOf } from './form.js';
import { completeHessian } from './hessian.js';
import { NONE, slotsOf } from '../linalg/laplacian.js';
import { totalsOf } from './likelihood.js';

async function assembleColumns(
  { graph, directions }: AssembleRequest,
  { offsets, index, value, count, length }: SparseColumns,
  slotOf: Int32Array,
  submatrix: Matrix,
  control: Control,
): Promise<{ border: Matrix; corner: Matrix }> {
  const [n, b] = [graph.itemCount, directions.columns + graph.contextCount];
  const [border, corner] = [zeros(n, b), zeros(b, b)];
  const typical = length / count;
  const cost = 50 + b * b + typical * (2 * b + Math.min(typical, submatrix.rows));
  await inSlices(control, count, cost, (begin, end) => {
    for (let column = begin; column < end; column++) {
      const projection = new Float64Array(b);
      const inSubset: number[] = [];
      for (let at = offsets[column]; at < offsets[column + 1]; at++) {
        if (index[at] >= n) projection[directions.columns + index[at] - n] = value[at];
        else addRow(projection, value[at], directions, index[at]);
        if (index[at] < n && slotOf[index[at]] !== NONE) inSubset.push(at);
      }
      for (let at = offsets[column]; at < offsets[column + 1]; at++) {
        if (index[at] >= n) continue;
        for (let k = 0; k < b; k++) border.values[index[at] * b + k] += value[at] * projection[k];
      }
      for (let i = 0; i < b; i++) {
        for (let j = 0; j < b; j++) corner.values[i * b + j] += projection[i] * projection[j];
      }
      for (const i of inSubset) {
        const row = slotOf[index[i]] * submatrix.columns;
        for (const j of inSubset) submatrix.values[row + slotOf[index[j]]] += value[i] * value[j];
      }
    }
  });
  return { border, corner };
}

export async function assemble(request: AssembleRequest, control: Control): Promise<Assembly> {
  const { graph, subset = new Uint32Array(0) } = request;
  const { evaluation, terms } = await termsOf(graph, request.form, control);
  const { loss, diagonal } = evaluation;
  const size = subset.length;
  const slotOf = slotsOf(subset, graph.itemCount);
  const submatrix = zeros(size, size);

  const { border, corner } = await (terms instanceof SparseColumns
    ? assembleColumns(request, terms, slotOf, submatrix, control)
    : completeHessian(graph, terms, diagonal, request.directions, control));
  if (terms instanceof Float64Array && size > 0) {
    await inSlices(control, terms.length, 8, (begin, end) => {
      for (let record = begin; record < end; record++) {
        const [i, j] = [slotOf[graph.first[record]], slotOf[graph.second[record]]];
        if (i === NONE || j === NONE) continue;
        submatrix.values[i * size + j] -= terms[record];
        submatrix.values[j * size + i] -= terms[record];
      }
    });
  }
  subset.forEach((item, slot) => (submatrix.values[slot * size + slot] = diagonal[item]));

  const gradient = evaluation.gradient.slice(0, graph.itemCount);
  const { tieVariance } = await totalsOf(graph, control);
  return { loss, gradient, tieVariance, diagonal, border, corner, submatrix };
}
