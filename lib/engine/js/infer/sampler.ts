import type { Control } from '../../../support/control.js';
import { hash, hashSeed, PURPOSE } from '../../../support/hash.js';
import {
  LANES,
  type BootstrapRequest,
  type Centring,
  type Interpolation,
  type Stop,
} from '../../engine.js';
import { scaleRows } from '../../matrix.js';
import { addProduct, addTransposedProduct } from '../linalg/product.js';
import { InformationMatrix } from '../model/likelihood.js';
import { drawPrior } from '../model/prior.js';
import { addRowTo } from '../model/term.js';
import { NormalStream } from '../simd/normals.js';
import type { Prepared } from './prepared-system.js';

export interface DrawBlock {
  /** The first draw's number, and how many lanes count. */
  first: number;
  count: number;
  /** ξ, with a row for each item, until the next block. */
  noise: Float64Array;
  /** For the statistic 'variances': the draws of the gradient. */
  gradient?: Float64Array;
  /** More randomness, for whoever takes the block. */
  stream: NormalStream;
  key: number;
}

export function normalRows(stream: NormalStream, count: number): Float64Array {
  const rows = new Float64Array(count * LANES);
  stream.fill(rows, count);
  return rows;
}

function interpolate(
  { before, after, share, deviation }: Interpolation,
  { noise, stream }: DrawBlock,
): void {
  const items = normalRows(stream, share.length);
  scaleRows(deviation, items, items, LANES);
  share.forEach((own, item) => {
    addRowTo(items, item, 1 - own, noise, before[item] * LANES);
    addRowTo(items, item, own, noise, after[item] * LANES);
  });
  noise.set(items);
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
  /** Per draw, if the request has scales for them. */
  readonly largestGradients: Float64Array;
  #variance?: InformationMatrix;

  constructor(
    readonly prepared: Prepared,
    readonly request: BootstrapRequest,
    readonly control: Control,
  ) {
    this.largestGradients = new Float64Array(request.gradientScales ? request.draws : 0);
  }

  async *blocks(): AsyncGenerator<DrawBlock> {
    const { draws, seed } = this.request;
    const { graph, prior } = this.prepared.system;
    const noise = new Float64Array(
      (graph.itemCount + prior.ridge.length + graph.contextCount) * LANES,
    );
    const coefficients = noise.subarray(graph.itemCount * LANES);
    for (let first = 0; first < draws && this.stop === 'converged'; first += LANES) {
      const stream = new NormalStream(seed, first / LANES);
      const key = hash(hashSeed(seed, PURPOSE.components), first / LANES);
      const block: DrawBlock = { first, count: Math.min(LANES, draws - first), noise, stream, key };
      this.stop = await this.#drawUnknowns(block, coefficients);
      await this.#readOut(block, coefficients);
      if (this.stop === 'converged') yield block;
      this.control.progress(first + block.count, draws);
    }
  }

  /** Leaves y in the block. */
  async #drawUnknowns(block: DrawBlock, coefficients: Float64Array): Promise<Stop> {
    const { estimator, statistic, deviations } = this.request;
    const { noise, stream } = block;
    if (deviations) {
      stream.fill(noise, deviations.length);
      await this.control.pace();
      scaleRows(deviations, noise, noise, LANES);
      return 'converged';
    }
    await this.#drawGradient(block, coefficients);
    if (statistic.kind === 'variances') block.gradient = noise.slice();
    this.#noteLargestGradients(block);
    return this.prepared.solve(noise, LANES, estimator, {}, this.control);
  }

  /** W'g*, with the prior's noise where it has any. */
  async #drawGradient({ noise, stream }: DrawBlock, coefficients: Float64Array): Promise<void> {
    const { request, control } = this;
    const { graph, point, covariates, prior } = this.prepared.system;
    this.#variance ??= await InformationMatrix.at(graph, point, control, request.noise);
    const beta = new Float64Array(prior.ridge.length * LANES);
    noise.fill(0);
    if (prior.random)
      await drawPrior({ ...prior, random: prior.random }, stream, noise, beta, control);
    for (const term of this.#variance.terms)
      await term.addDraw(stream, request.noise.factor, noise, control);
    await addTransposedProduct(beta, covariates, noise, LANES, control);
    // The context's rows make way for β's.
    coefficients.copyWithin(beta.length, 0).set(beta);
  }

  #noteLargestGradients({ first, count, noise }: DrawBlock): void {
    const largest = this.largestGradients.subarray(first);
    this.request.gradientScales?.forEach((scale, node) => {
      for (let lane = 0; lane < count; lane++) {
        largest[lane] = Math.max(largest[lane], Math.abs(scale * noise[node * LANES + lane]));
      }
    });
  }

  /** From y to ξ. */
  async #readOut(block: DrawBlock, coefficients: Float64Array): Promise<void> {
    const { rows, independent, interpolation, centring } = this.request.estimator;
    if (interpolation) interpolate(interpolation, block);
    await addProduct(block.noise, rows, coefficients, LANES, this.control);
    await addProduct(
      block.noise,
      independent,
      normalRows(block.stream, independent.columns),
      LANES,
      this.control,
    );
    if (centring) centre(centring, block);
  }
}
