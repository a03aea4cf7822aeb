import { inSlices, type Control } from '../../../support/control.js';
import { LANES, type BootstrapRequest, type Matrix } from '../../engine.js';
import { calibrateSteps, ConjugateGradients } from '../linalg/conjugate-gradients.js';
import { SparseColumns, termsOf } from '../model/form.js';
import { NO_VALUES } from '../records/graph-data.js';
import { NormalStream } from '../simd/normals.js';
import { addProduct, addTransposedProduct } from '../linalg/product.js';
import { scaleRows } from '../linalg/reduced-system.js';
import { prepareSystem } from './solve.js';

/** Rows of normals made at once; they fit in the first cache. */
const BATCH = 64;

/** How y = H⁻¹·W'g* is found. */
type Solver = { inverse: Matrix } | { iterative: ConjugateGradients; steps: number };

/** Draws the noise in the scores, LANES draws at a time. */
export class Sampler {
  /** A row for each item, then for each context column. */
  readonly #noise: Float64Array;
  readonly #normals = new Float64Array(BATCH * LANES);

  private constructor(
    readonly request: BootstrapRequest,
    readonly terms: Float64Array | SparseColumns,
    readonly solver: Solver,
    readonly converged: boolean,
    readonly control: Control,
  ) {
    this.#noise = new Float64Array((request.graph.itemCount + request.graph.contextCount) * LANES);
  }

  static async create(request: BootstrapRequest, control: Control): Promise<Sampler> {
    const { graph, estimator } = request;
    const { terms } = await termsOf(graph, request.noise, control);
    const { inverse } = estimator;
    if (inverse) return new Sampler(request, terms, { inverse }, true, control);
    const system = await prepareSystem(graph, estimator.system, control);
    const { steps, converged } = await calibrateSteps(system);
    const iterative = new ConjugateGradients(system, LANES);
    return new Sampler(request, terms, { iterative, steps }, converged, control);
  }

  /** ξ, with a row for each item, until the next call. */
  async draw(block: number): Promise<Float64Array> {
    const { request, terms, solver, control } = this;
    const { system, rows, independent } = request.estimator;
    const noise = this.#noise.fill(0);
    const stream = new NormalStream(request.seed, block);
    await (terms instanceof SparseColumns
      ? this.#drawColumns(stream, terms)
      : this.#drawRecords(stream, terms));

    const blockSide = new Float64Array((rows.columns + request.graph.contextCount) * LANES);
    await addTransposedProduct(blockSide, system.covariates, noise, LANES, control);
    blockSide.set(noise.subarray(rows.rows * LANES), rows.columns * LANES);
    const coefficients = await ('inverse' in solver
      ? this.#applyInverse(solver.inverse, blockSide)
      : this.#applySolver(solver.iterative, solver.steps, blockSide));
    await addProduct(noise, rows, coefficients, LANES, control);
    if (independent) {
      const normals = new Float64Array(independent.columns * LANES);
      stream.fill(normals, independent.columns);
      await addProduct(noise, independent, normals, LANES, control);
    }
    return noise;
  }

  #drawRecords(stream: NormalStream, variances: Float64Array): Promise<void> {
    const { first, second, itemCount, contextCount: q, context = NO_VALUES } = this.request.graph;
    const [noise, normals] = [this.#noise, this.#normals];
    return inSlices(this.control, first.length, LANES * (6 + q), (begin, end) => {
      for (let record = begin; record < end; record++) {
        const row = ((record - begin) % BATCH) * LANES;
        if (row === 0) stream.fill(normals, Math.min(BATCH, end - record));
        const deviation = Math.sqrt(variances[record]);
        const i = first[record] * LANES;
        const j = second[record] * LANES;
        for (let lane = 0; lane < LANES; lane++) {
          const flow = deviation * normals[row + lane];
          noise[i + lane] += flow;
          noise[j + lane] -= flow;
        }
        for (let k = 0; k < q; k++) {
          addRowTo(noise, itemCount + k, deviation * context[record * q + k], normals, row);
        }
      }
    });
  }

  #drawColumns(stream: NormalStream, columns: SparseColumns): Promise<void> {
    const { offsets, index, value, count, length } = columns;
    return inSlices(this.control, count, LANES * (6 + length / count), (begin, end) => {
      for (let column = begin; column < end; column++) {
        stream.fill(this.#normals, 1);
        for (let at = offsets[column]; at < offsets[column + 1]; at++) {
          addRowTo(this.#noise, index[at], value[at], this.#normals, 0);
        }
      }
    });
  }

  #keepDirectPart(): void {
    const { direct } = this.request.estimator;
    if (direct) scaleRows(direct, this.#noise, this.#noise, LANES);
    else this.#noise.fill(0);
  }

  async #applyInverse(inverse: Matrix, blockSide: Float64Array): Promise<Float64Array> {
    const { free } = this.request.estimator.system;
    const [side, solution] = [0, 1].map(() => new Float64Array(inverse.rows * LANES));
    free.forEach((item, k) => addRowTo(side, k, 1, this.#noise, item * LANES));
    side.set(blockSide, free.length * LANES);
    await addProduct(solution, inverse, side, LANES, this.control);
    this.#keepDirectPart();
    free.forEach((item, k) => addRowTo(this.#noise, item, 1, solution, k * LANES));
    return solution.subarray(free.length * LANES);
  }

  async #applySolver(
    solver: ConjugateGradients,
    steps: number,
    blockSide: Float64Array,
  ): Promise<Float64Array> {
    const { system, residual, solution } = solver;
    await system.eliminateBlock(blockSide, system.gather(this.#noise, residual, LANES), LANES);
    await solver.start();
    for (let step = 0; step < steps; step++) await solver.step();
    this.#keepDirectPart();
    system.addToItems(solution, this.#noise, LANES);
    return system.recoverBlock(blockSide, solution, LANES);
  }
}

function addRowTo(
  rows: Float64Array,
  row: number,
  scale: number,
  source: Float64Array,
  from: number,
): void {
  for (let lane = 0; lane < LANES; lane++) rows[row * LANES + lane] += scale * source[from + lane];
}
