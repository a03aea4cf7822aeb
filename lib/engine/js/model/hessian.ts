import { inSlices, type Control } from '../../../support/control.js';
import type { Matrix } from '../../engine.js';
import type { Graph } from '../../graph.js';
import { rowOf, zeros } from '../../matrix.js';
import { NO_VALUES } from '../records/graph-data.js';
import { addLaplacian, type Edges } from '../linalg/laplacian.js';
import { addTransposedProduct } from '../linalg/product.js';

/** [[L, R], [R', A]] in (α; β, γ), or any matrix of that pattern. */
export interface Hessian {
  edges: Edges;
  diagonal: Float64Array;
  border: Matrix;
  corner: Matrix;
}

/** LX with the context's columns beside it, and the context's own block of the corner. */
async function withContext(
  graph: Graph,
  edges: Edges,
  product: Matrix,
  corner: Matrix,
  control: Control,
): Promise<Matrix> {
  const { context = NO_VALUES, contextCount: q } = graph;
  const [d, b] = [product.columns, corner.columns];
  const border = zeros(product.rows, b);
  await inSlices(control, d > 0 ? product.rows : 0, 50 + d, (begin, end) => {
    for (let item = begin; item < end; item++) border.values.set(rowOf(product, item), item * b);
  });
  await inSlices(control, edges.first.length, q * (q + 4), (begin, end) => {
    for (let record = begin; record < end; record++) {
      for (let k = 0; k < q; k++) {
        const flow = edges.weight[record] * context[record * q + k];
        border.values[edges.first[record] * b + d + k] += flow;
        border.values[edges.second[record] * b + d + k] -= flow;
        for (let l = k; l < q; l++)
          corner.values[(d + k) * b + d + l] += flow * context[record * q + l];
      }
    }
  });
  return border;
}

export async function completeHessian(
  graph: Graph,
  weight: Float64Array,
  diagonal: Float64Array,
  covariates: Matrix,
  control: Control,
): Promise<Hessian> {
  const [d, b] = [covariates.columns, covariates.columns + graph.contextCount];
  const edges = { first: graph.first, second: graph.second, weight };
  const corner = zeros(b, b);
  let border = zeros(graph.itemCount, d);
  if (d > 0) await addLaplacian(edges, covariates.values, border.values, d, control);
  if (b > d) border = await withContext(graph, edges, border, corner, control);
  await addTransposedProduct(corner.values, covariates, border.values, b, control);
  for (let i = 0; i < b; i++) {
    for (let j = 0; j < i; j++) corner.values[i * b + j] = corner.values[j * b + i];
  }
  return { edges, diagonal, border, corner };
}
