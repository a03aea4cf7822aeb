import type { Control } from '../../../support/control.js';
import { hash, hashSeed, PURPOSE } from '../../../support/hash.js';
import {
  LANES,
  type BootstrapRequest,
  type Centring,
  type Information,
  type Stop,
} from '../../engine.js';
import { addScaled, scaleRows } from '../../matrix.js';
import { addSparseTransposed, sparseTimes } from '../../sparse.js';
import { addProduct, addTransposedProduct } from '../linalg/product.js';
import { InformationMatrix } from '../model/likelihood.js';
import { addRowTo } from '../model/term.js';
import { NormalStream } from '../simd/normals.js';
import { ownPart, type OwnPart } from './own-part.js';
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

/** Draws the noise in the scores, LANES draws at a time. */
export class Sampler {
  /** Other than 'converged' once any solve has failed. No block is given after that. */
  stop: Stop = 'converged';
  #variance?: InformationMatrix;
  #own?: OwnPart;
  /** The own parts' squares, each over its variance. */
  readonly #ownSquares = { sum: 0, count: 0 };

  constructor(
    readonly prepared: Prepared,
    readonly request: BootstrapRequest,
    readonly control: Control,
  ) {}

  get ownVariances(): Float64Array {
    const { sum, count } = this.#ownSquares;
    const variances = this.#own?.variances ?? new Float64Array(0);
    return variances.map((variance) => (variance > 0 ? (variance * sum) / count : 0));
  }

  async *blocks(): AsyncGenerator<DrawBlock> {
    const { draws, seed, estimator, noise: information } = this.request;
    const { scoreCount, betaCount, system } = this.prepared;
    const unknowns = information ? scoreCount + betaCount + system.graph.contextCount : 0;
    const noise = new Float64Array(Math.max(unknowns, estimator.rows.rows) * LANES);
    for (let first = 0; first < draws && this.stop === 'converged'; first += LANES) {
      const stream = new NormalStream(seed, first / LANES);
      const key = hash(hashSeed(seed, PURPOSE.components), first / LANES);
      const block: DrawBlock = { first, count: Math.min(LANES, draws - first), noise, stream, key };
      noise.fill(0);
      if (information) this.stop = await this.#drawSolved(block, information);
      await this.#addIndependent(block);
      if (this.stop === 'converged') yield block;
      this.control.progress(first + block.count, draws);
    }
  }

  /** Leaves the terms of ξ in y in the block. */
  async #drawSolved(block: DrawBlock, information: Information): Promise<Stop> {
    const { prepared, control } = this;
    const { estimator, withoutOwn } = this.request;
    const { rows, map = { rows: rows.rows } } = estimator;
    const { graph, point } = prepared.system;
    const { noise } = block;
    const coefficients = noise.subarray(prepared.scoreCount * LANES);
    this.#variance ??= await InformationMatrix.at(graph, point, control, information);
    if (withoutOwn && !this.#own) {
      const spread = this.#variance.diagonal.map((value) => information.factor * value);
      this.#own = await ownPart(prepared, map, spread, control);
    }
    await this.#drawGradient(block, this.#variance, information.factor, coefficients);
    const own = this.#own?.solve(noise);
    const stop = await prepared.solveInPlace(noise, LANES, estimator, {}, control);
    if (map.offsets) noise.set(sparseTimes(map, noise, LANES));
    if (own) this.#removeOwn(own, noise);
    await addProduct(noise, rows, coefficients, LANES, control);
    return stop;
  }

  /** W'g*, with the prior's noise where it has any. */
  async #drawGradient(
    { noise, stream }: DrawBlock,
    variance: InformationMatrix,
    factor: number,
    coefficients: Float64Array,
  ): Promise<void> {
    const { control } = this;
    const { graph, covariates, hierarchy } = this.prepared.system;
    await (await this.prepared.prior(control))?.addDraw(stream, noise, control);
    const ofNodes = new Float64Array((graph.itemCount + graph.contextCount) * LANES);
    for (const term of variance.terms) await term.addDraw(stream, factor, ofNodes, control);
    addSparseTransposed(noise, hierarchy?.map ?? { rows: graph.itemCount }, ofNodes, LANES);
    await addTransposedProduct(coefficients, covariates, ofNodes, LANES, control);
    coefficients.set(ofNodes.subarray(graph.itemCount * LANES), this.prepared.betaCount * LANES);
  }

  #removeOwn(own: Float64Array, noise: Float64Array): void {
    this.#own?.variances.forEach((variance, item) => {
      for (let at = item * LANES; at < (item + 1) * LANES; at++) {
        noise[at] -= own[at];
        if (variance > 0) this.#ownSquares.sum += own[at] ** 2 / variance;
      }
      if (variance > 0) this.#ownSquares.count += LANES;
    });
  }

  /** Adds the terms of ξ that need no solve. */
  async #addIndependent(block: DrawBlock): Promise<void> {
    const { independent, deviations, centring } = this.request.estimator;
    if (deviations) {
      const own = normalRows(block.stream, deviations.length);
      scaleRows(deviations, own, own, LANES);
      addScaled(block.noise, 1, own);
    }
    const normals = normalRows(block.stream, independent.columns);
    await addProduct(block.noise, independent, normals, LANES, this.control);
    if (centring) centre(centring, block);
  }
}
