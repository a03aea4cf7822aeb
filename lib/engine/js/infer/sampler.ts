import type { Control } from '../../../support/control.js';
import { LANES, type BootstrapRequest, type Stop } from '../../engine.js';
import { addProduct, addTransposedProduct } from '../linalg/product.js';
import { InformationMatrix } from '../model/likelihood.js';
import { NormalStream } from '../simd/normals.js';
import type { Prepared } from './prepared-system.js';

export interface DrawBlock {
  /** The first draw's number, and how many lanes count. */
  first: number;
  count: number;
  /** ξ, with a row for each item, until the next block. */
  noise: Float64Array;
}

/** Draws the noise in the scores, LANES draws at a time. */
export class Sampler {
  /** Other than 'converged' once any solve has failed. No block is given after that. */
  stop: Stop = 'converged';
  #noise?: InformationMatrix;

  constructor(
    readonly prepared: Prepared,
    readonly request: BootstrapRequest,
    readonly control: Control,
  ) {}

  async *blocks(): AsyncGenerator<DrawBlock> {
    const { request, control } = this;
    const { graph, point, covariates } = this.prepared.system;
    const { dense, rows, independent } = request.estimator;
    this.#noise ??= await InformationMatrix.at(graph, point, control, request.noise);
    const end = graph.itemCount * LANES;
    const noise = new Float64Array(end + (covariates.columns + graph.contextCount) * LANES);
    const coefficients = noise.subarray(end);
    for (let first = 0; first < request.draws && this.stop === 'converged'; first += LANES) {
      const stream = new NormalStream(request.seed, first / LANES);
      noise.fill(0);
      for (const term of this.#noise.terms)
        await term.addDraw(stream, request.noise.factor, noise, control);
      // The context's rows make way for β's.
      coefficients.copyWithin(covariates.columns * LANES, 0).fill(0, 0, covariates.columns * LANES);
      await addTransposedProduct(coefficients, covariates, noise, LANES, control);

      this.stop = await this.prepared.solve(noise, LANES, dense, {}, control);
      await addProduct(noise, rows, coefficients, LANES, control);
      const normals = new Float64Array(independent.columns * LANES);
      stream.fill(normals, independent.columns);
      await addProduct(noise, independent, normals, LANES, control);

      const count = Math.min(LANES, request.draws - first);
      if (this.stop === 'converged') yield { first, count, noise };
      control.progress(first + count, request.draws);
    }
  }
}
