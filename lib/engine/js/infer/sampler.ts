import type { Control } from '../../../support/control.js';
import { hash, hashSeed, PURPOSE } from '../../../support/hash.js';
import {
  LANES,
  type Bootstrap,
  type BootstrapRequest,
  type Centring,
  type Estimator,
  type Stop,
} from '../../engine.js';
import { addScaled, scaleRows } from '../../matrix.js';
import { addSparseTransposed, sparseTimes } from '../../sparse.js';
import { addProduct, addTransposedProduct } from '../linalg/product.js';
import { InformationMatrix } from '../model/likelihood.js';
import { addRowTo, type Term } from '../model/term.js';
import { NormalStream } from '../simd/normals.js';
import { ownPart } from './own-part.js';
import type { Prepared } from './prepared-system.js';

export interface DrawBlock {
  /** The first draw's number, and how many lanes count. */
  first: number;
  count: number;
  /** ξ, with a row for each item, until the next block. */
  noise: Float64Array;
  /** More randomness, for whoever takes the block. */
  stream: NormalStream;
  key: number;
}

function normalRows(stream: NormalStream, count: number): Float64Array {
  const rows = new Float64Array(count * LANES);
  stream.fill(rows, count);
  return rows;
}

function centre({ group, weights, deviation }: Centring, { noise, stream }: DrawBlock): void {
  const shifts = normalRows(stream, deviation.length);
  scaleRows(deviation, shifts, shifts, LANES);
  for (let item = 0; item < group.length; item++) {
    if (group[item] >= 0) addRowTo(shifts, group[item], -weights[item], noise, item * LANES);
  }
  for (let item = 0; item < group.length; item++) {
    if (group[item] >= 0) addRowTo(noise, item, 1, shifts, group[item] * LANES);
  }
}

/** Adds the terms of ξ that need no solve. */
async function addIndependent(given: Estimator, block: DrawBlock, control: Control): Promise<void> {
  const { independent, deviations, centring } = given;
  if (deviations) {
    const own = normalRows(block.stream, deviations.length);
    scaleRows(deviations, own, own, LANES);
    addScaled(block.noise, 1, own);
  }
  const normals = normalRows(block.stream, independent.columns);
  await addProduct(block.noise, independent, normals, LANES, control);
  if (centring) centre(centring, block);
}

export type Blocks = AsyncIterable<DrawBlock>;

/** Draws the noise in the scores, LANES draws at a time, until they are all made or a solve fails. */
export async function sample(
  prepared: Prepared,
  { draws, seed, estimator, noise: information, withoutOwn }: BootstrapRequest,
  reduce: (blocks: Blocks) => Promise<Float64Array>,
  control: Control,
): Promise<Bootstrap> {
  const { scoreCount, betaCount } = prepared;
  const { graph, point, covariates, hierarchy } = prepared.system;
  const { rows, map = { rows: rows.rows } } = estimator;
  const unknowns = information ? scoreCount + betaCount + graph.contextCount : 0;
  const noise = new Float64Array(Math.max(unknowns, rows.rows) * LANES);
  const coefficients = noise.subarray(scoreCount * LANES);
  const factor = information?.factor ?? 0;
  const matrix = information && (await InformationMatrix.at(graph, point, control, information));
  const spread = withoutOwn && matrix?.diagonal.map((value) => factor * value);
  const own = spread ? await ownPart(prepared, map, spread, control) : undefined;
  const variances = own?.variances ?? new Float64Array(0);
  // The own parts' squares, each over its variance.
  const squares = { sum: 0, count: 0 };

  /** W'g*, with the prior's noise where it has any. */
  async function drawGradient(terms: Term[], stream: NormalStream): Promise<void> {
    await (await prepared.prior(control))?.addDraw(stream, noise, control);
    const ofNodes = new Float64Array((graph.itemCount + graph.contextCount) * LANES);
    for (const term of terms) await term.addDraw(stream, factor, ofNodes, control);
    addSparseTransposed(noise, hierarchy?.map ?? { rows: graph.itemCount }, ofNodes, LANES);
    await addTransposedProduct(coefficients, covariates, ofNodes, LANES, control);
    coefficients.set(ofNodes.subarray(graph.itemCount * LANES), betaCount * LANES);
  }

  function removeOwn(parts: Float64Array): void {
    variances.forEach((variance, item) => {
      for (let at = item * LANES; at < (item + 1) * LANES; at++) {
        noise[at] -= parts[at];
        if (variance > 0) squares.sum += parts[at] ** 2 / variance;
      }
      if (variance > 0) squares.count += LANES;
    });
  }

  let stop: Stop = 'converged';
  async function* blocks(): Blocks {
    for (let first = 0; first < draws && stop === 'converged'; first += LANES) {
      const stream = new NormalStream(seed, first / LANES);
      const key = hash(hashSeed(seed, PURPOSE.components), first / LANES);
      const block = { first, count: Math.min(LANES, draws - first), noise, stream, key };
      noise.fill(0);
      if (matrix) {
        await drawGradient(matrix.terms, stream);
        const parts = own?.solve(noise);
        stop = await prepared.solveInPlace(noise, LANES, estimator, {}, control);
        if (map.offsets) noise.set(sparseTimes(map, noise, LANES));
        if (parts) removeOwn(parts);
        await addProduct(noise, rows, coefficients, LANES, control);
      }
      await addIndependent(estimator, block, control);
      if (stop === 'converged') yield block;
      control.progress(first + block.count, draws);
    }
  }
  const values = await reduce(blocks());
  const ownVariances = variances.map((v) => (v > 0 ? (v * squares.sum) / squares.count : 0));
  return { values, stop, ownVariances };
}
