import type { Control } from '../../../support/control.js';
import { hash, hashSeed, PURPOSE } from '../../../support/hash.js';
import { LANES, type BootstrapRequest, type Centring, type Stop } from '../../engine.js';
import { addScaled, scaleRows } from '../../matrix.js';
import { addSparseTransposed, sparseTimes } from '../../sparse.js';
import { addProduct, addTransposedProduct } from '../linalg/product.js';
import { InformationMatrix } from '../model/likelihood.js';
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
    const { scoreCount, betaCount, system } = this.prepared;
    const noise = new Float64Array((scoreCount + betaCount + system.graph.contextCount) * LANES);
    const coefficients = noise.subarray(scoreCount * LANES);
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
    const { graph, point, covariates, hierarchy } = this.prepared.system;
    this.#variance ??= await InformationMatrix.at(graph, point, control, request.noise);
    noise.fill(0);
    await (await this.prepared.prior(control))?.addDraw(stream, noise, control);
    const ofNodes = new Float64Array((graph.itemCount + graph.contextCount) * LANES);
    for (const term of this.#variance.terms)
      await term.addDraw(stream, request.noise.factor, ofNodes, control);
    addSparseTransposed(noise, hierarchy?.map ?? { rows: graph.itemCount }, ofNodes, LANES);
    await addTransposedProduct(coefficients, covariates, ofNodes, LANES, control);
    coefficients.set(ofNodes.subarray(graph.itemCount * LANES), this.prepared.betaCount * LANES);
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
    const { rows, independent, map, deviations, centring } = this.request.estimator;
    if (map?.offsets) block.noise.set(sparseTimes(map, block.noise, LANES));
    if (deviations) {
      const own = normalRows(block.stream, deviations.length);
      scaleRows(deviations, own, own, LANES);
      addScaled(block.noise, 1, own);
    }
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
