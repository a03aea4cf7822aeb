import { inSlices, type Control } from '../../../support/control.js';
import { LANES, type Matrix, type Prior, type Projection, type RandomPrior } from '../../engine.js';
import { at, rowDot, rowOf, tabulate, zeros } from '../../matrix.js';
import { NO_LINKS } from '../linalg/chains.js';
import { invert } from '../linalg/inverse.js';
import { addTransposedProduct, timesTransposed } from '../linalg/product.js';
import type { BorderedMatrix } from '../linalg/schur.js';
import type { NormalStream } from '../simd/normals.js';
import type { InformationMatrix } from './likelihood.js';
import { addRowTo } from './term.js';

const NOT_RANDOM: RandomPrior = { ...NO_LINKS, means: zeros(0, 0), dispersion: 0 };

/** means'·means */
export async function gramOf(
  { random: { means } = NOT_RANDOM }: Prior,
  control: Control,
): Promise<Matrix> {
  const gram = zeros(means.columns, means.columns);
  await addTransposedProduct(gram.values, means, means.values, means.columns, control);
  return gram;
}

/** The value that a node's term of a random prior squares: its α, or its step. */
export function termAt(
  { means, previous }: RandomPrior,
  node: number,
  scores: Float64Array,
  beta: Float64Array,
): number {
  return (
    scores[node] -
    (node < means.rows ? rowDot(means, node, beta) : scores[previous[node - means.rows]])
  );
}

export function precisionAt({ precision, random }: Required<Prior>, node: number): number {
  return node < random.means.rows ? precision : random.stiffness[node - random.means.rows];
}

export async function objectiveHessian(
  { edges, rankings, evaluation }: InformationMatrix,
  { border, corner }: Projection,
  { precision, ridge, random = NOT_RANDOM }: Prior,
  control: Control,
  gram = zeros(0, 0),
): Promise<BorderedMatrix> {
  const d = gram.rows;
  const whole = await tabulate(control, d + corner.rows, d + corner.rows, (i, j) => {
    if (i < d !== j < d) return 0;
    const own = i < d ? precision * at(gram, i, j) : at(corner, i - d, j - d);
    return own + (i === j && i < ridge.length ? ridge[i] : 0);
  });
  const { inverse: cornerInverse } = await invert(whole, control);
  return {
    edges,
    ladders: rankings?.ladders,
    diagonal: evaluation.diagonal,
    precision,
    links: random,
    means: random.means,
    border,
    cornerInverse,
  };
}

/** Adds a multiple of the precision to a dense matrix over `nodeCount` free nodes, then β and γ. */
export async function addPrecision(
  prior: Prior,
  scale: number,
  nodeCount: number,
  matrix: Matrix,
  control: Control,
): Promise<void> {
  const { precision, ridge, random: { means, previous, stiffness } = NOT_RANDOM } = prior;
  const items = nodeCount - previous.length;
  const gram = await gramOf(prior, control);
  const add = (i: number, j: number, value: number): void => {
    matrix.values[i * matrix.rows + j] += scale * value;
    if (i !== j) matrix.values[j * matrix.rows + i] += scale * value;
  };
  for (let node = 0; node < items; node++) add(node, node, precision);
  ridge.forEach((own, k) => add(nodeCount + k, nodeCount + k, own));
  for (let k = 0; k < means.columns; k++) {
    for (let node = 0; node < items; node++)
      add(node, nodeCount + k, -precision * at(means, node, k));
    for (let j = 0; j <= k; j++) add(nodeCount + j, nodeCount + k, precision * at(gram, j, k));
  }
  previous.forEach((before, link) => {
    add(items + link, items + link, stiffness[link]);
    add(before, before, stiffness[link]);
    add(items + link, before, -stiffness[link]);
  });
}

/** dispersion·Y·P·Y' for the precision P, where each row of Y is over the nodes and β. */
export async function priorCovariance(
  prior: Required<Prior>,
  vectors: Matrix,
  control: Control,
): Promise<Matrix> {
  const { ridge, random } = prior;
  const n = random.means.rows + random.previous.length;
  const rows = Array.from({ length: vectors.rows }, (_, k) => rowOf(vectors, k));
  const betas = rows.map((row) => row.subarray(n));
  const roots = await tabulate(control, vectors.rows, n + ridge.length, (k, j) => {
    if (j >= n) return Math.sqrt(random.dispersion * ridge[j - n]) * rows[k][j];
    return (
      Math.sqrt(random.dispersion * precisionAt(prior, j)) * termAt(random, j, rows[k], betas[k])
    );
  });
  return timesTransposed(roots, roots, control);
}

/** Writes LANES draws from N(0, dispersion·P) to rows that were zero. */
export async function drawPrior(
  { precision, ridge, random }: Required<Prior>,
  stream: NormalStream,
  nodes: Float64Array,
  beta: Float64Array,
  control: Control,
): Promise<void> {
  const { means, previous, stiffness, dispersion } = random;
  const normals = new Float64Array(LANES);
  const drawRow = (own: number, rows: Float64Array, row: number): void => {
    stream.fill(normals, 1);
    addRowTo(rows, row, Math.sqrt(dispersion * own), normals, 0);
  };
  await inSlices(control, means.rows, 20 * LANES, (begin, end) => {
    for (let node = begin; node < end; node++) drawRow(precision, nodes, node);
  });
  await addTransposedProduct(beta, means, nodes, LANES, control);
  beta.set(beta.map((value) => -value));
  ridge.forEach((own, k) => drawRow(own, beta, k));
  await inSlices(control, previous.length, 20 * LANES, (begin, end) => {
    for (let link = begin; link < end; link++) {
      drawRow(stiffness[link], nodes, means.rows + link);
      addRowTo(nodes, previous[link], -1, nodes, (means.rows + link) * LANES);
    }
  });
}
