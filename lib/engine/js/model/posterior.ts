import { inSlices, type Control } from '../../../support/control.js';
import type { Hierarchy, Matrix, Projection, Sparse } from '../../engine.js';
import { at, dot, tabulate, zeros } from '../../matrix.js';
import { addSparseTransposed, forEachEntry, sparseTimes } from '../../sparse.js';
import { cellCountFor, coarseInverse, growCells, twoLevel } from '../linalg/coarse.js';
import { invert } from '../linalg/inverse.js';
import { BlockPattern } from '../linalg/item-blocks.js';
import { edgeProbe, jitter, NONE, type Edges } from '../linalg/laplacian.js';
import type { Operator } from '../linalg/operator.js';
import { addProduct, addTransposedProduct, productOf } from '../linalg/product.js';
import type { Conditioning, Solvable } from '../linalg/solvable.js';
import type { InformationMatrix } from './likelihood.js';
import type { PriorMatrix } from './prior.js';

/** The pattern of the Hessian within each item and of `more` rows, and P by its slots. */
export async function patternOf(
  { owners, map, blocks }: Hierarchy,
  more: Sparse[],
  control: Control,
): Promise<{ pattern: BlockPattern; ofPrior: Float64Array }> {
  const parts = [map, ...blocks.map(({ terms }) => terms), ...more];
  const pattern = await BlockPattern.of(owners, parts, control);
  const ofPrior = new Float64Array(pattern.slotCount);
  for (const { terms, precision } of blocks) {
    await pattern.addSquares(terms, () => precision, ofPrior, control);
  }
  return { pattern, ofPrior };
}

/** The inverse of Z'·diag(L)·Z + P within each item, of P's block in β, and of L's in γ. */
export class LocalInverse {
  #factors!: Float64Array;
  #cornerInverse!: Matrix;

  private constructor(
    readonly hierarchy: Hierarchy,
    readonly pattern: BlockPattern,
    readonly ofPrior: Float64Array,
    readonly betaInverse: Matrix,
  ) {}

  static async of(prior: PriorMatrix, control: Control): Promise<LocalInverse> {
    const { pattern, ofPrior } = await patternOf(prior.hierarchy, [], control);
    const { inverse } = await invert(await prior.corner(control), control);
    return new LocalInverse(prior.hierarchy, pattern, ofPrior, inverse);
  }

  async update(nodeWeights: Float64Array, contextCorner: Matrix, control: Control): Promise<void> {
    const { pattern, betaInverse, hierarchy } = this;
    this.#factors = this.ofPrior.slice();
    await pattern.addSquares(hierarchy.map, (node) => nodeWeights[node], this.#factors, control);
    await pattern.factor(this.#factors, control);
    const { inverse } = await invert(contextCorner, control);
    const d = betaInverse.rows;
    this.#cornerInverse = await tabulate(control, d + inverse.rows, d + inverse.rows, (i, j) => {
      if (i < d && j < d) return at(betaInverse, i, j);
      return i >= d && j >= d ? at(inverse, i - d, j - d) : 0;
    });
  }

  /** By the pattern's slots. */
  entries(control: Control): Promise<Float64Array> {
    return this.pattern.inverse(this.#factors, control);
  }

  readonly apply: Operator = async (x, y, width, control) => {
    const split = this.pattern.size * width;
    this.pattern.solve(this.#factors, x, y, width);
    y.set(await productOf(this.#cornerInverse, x.subarray(split), width, control), split);
  };
}

/** Z'·L·Z + P, with the context's rows and columns. */
export class PosteriorHessian implements Solvable {
  readonly hierarchy: Hierarchy;
  readonly coefficientCount: number;
  readonly size: number;
  readonly cheapPreconditioner: Operator;
  #context!: Projection;
  #twoLevel?: Operator;

  private constructor(
    readonly likelihood: InformationMatrix,
    readonly prior: PriorMatrix,
    readonly local: LocalInverse,
  ) {
    this.hierarchy = prior.hierarchy;
    this.coefficientCount = this.hierarchy.betaCount + likelihood.graph.contextCount;
    this.size = this.hierarchy.owners.length + this.coefficientCount;
    this.cheapPreconditioner = local.apply;
  }

  /** It has yet to be updated. */
  static async of(
    likelihood: InformationMatrix,
    prior: PriorMatrix,
    control: Control,
  ): Promise<PosteriorHessian> {
    return new PosteriorHessian(likelihood, prior, await LocalInverse.of(prior, control));
  }

  /** Follows the likelihood to its point. */
  async update(control: Control): Promise<this> {
    this.#context = await this.likelihood.project(zeros(this.hierarchy.map.rows, 0), control);
    await this.local.update(this.likelihood.diagonal, this.#context.corner, control);
    this.#twoLevel = undefined;
    return this;
  }

  readonly apply: Operator = async (x, y, width, control) => {
    const { map } = this.hierarchy;
    const { border, corner } = this.#context;
    const split = (this.size - corner.rows) * width;
    const scores = map.offsets ? sparseTimes(map, x, width) : x;
    const slopes = map.offsets ? new Float64Array(scores.length) : y;
    y.fill(0);
    await this.likelihood.addProduct(scores, slopes, width, control);
    await addProduct(slopes, border, x.subarray(split), width, control);
    await addProduct(y.subarray(split), corner, x.subarray(split), width, control);
    await addTransposedProduct(y.subarray(split), border, scores, width, control);
    if (map.offsets) addSparseTransposed(y, map, slopes, width);
    await this.prior.addProduct(x, y, width, control);
  };

  async strongPreconditioner(conditioning: Conditioning, control: Control): Promise<Operator> {
    if (this.#twoLevel) return this.#twoLevel;
    const { itemCount, levelCount, owners } = this.hierarchy;
    const edges = await this.#itemEdges(control);
    const count = Math.min(itemCount, cellCountFor(edges.first.length));
    if (!conditioning.cells) {
      const played = new Float64Array(itemCount);
      for (const item of edges.first) played[item] = 1;
      for (const item of edges.second) played[item] = 1;
      conditioning.cells = await growCells(edges, played, count, control);
    }
    const { cells } = conditioning;
    const cellOf = new Int32Array(this.size).map((_, k) =>
      k < levelCount ? cells[owners[k]] : NONE,
    );
    const inverse = await coarseInverse(
      edges,
      await this.#itemHolds(control),
      cells,
      count,
      control,
    );
    this.#twoLevel = twoLevel(this.local.apply, cellOf, inverse, false);
    return this.#twoLevel;
  }

  async probe(control: Control): Promise<Float64Array> {
    const { map, blocks } = this.hierarchy;
    const probe = new Float64Array(this.size);
    const { edges } = await this.likelihood.outline(control);
    addSparseTransposed(probe, map, await edgeProbe(edges, map.rows, control));
    for (const [k, block] of blocks.entries()) {
      const values = new Float64Array(block.terms.rows).map(
        (_, row) => Math.sqrt(block.precision) * jitter(2 + k, row),
      );
      await this.prior.addTransposed(block, values, probe, 1, control);
    }
    return probe;
  }

  async standardised(gradient: Float64Array, control: Control): Promise<number> {
    const count = this.hierarchy.owners.length;
    const step = new Float64Array(this.size);
    await this.local.apply(gradient, step, 1, control);
    let worst = Math.max(0, dot(gradient.subarray(count), step.subarray(count)));
    for (let k = 0; k < count; k++) worst = Math.max(worst, Math.abs(gradient[k] * step[k]));
    return Math.sqrt(worst);
  }

  async pose(whole: Float64Array): Promise<Float64Array> {
    return whole.slice();
  }

  async recover(solution: Float64Array, whole: Float64Array): Promise<void> {
    whole.set(solution);
  }

  async #itemEdges(control: Control): Promise<Edges> {
    const { map, levelCount, owners } = this.hierarchy;
    const itemOf = new Uint32Array(map.rows);
    const reach = new Float64Array(map.rows);
    await inSlices(control, map.rows, 30, (begin, end) => {
      for (let node = begin; node < end; node++) {
        forEachEntry(map, node, (parameter, value) => {
          if (parameter >= levelCount) return;
          if (reach[node] === 0) itemOf[node] = owners[parameter];
          reach[node] += Math.abs(value);
        });
      }
    });
    const { first, second, weight } = (await this.likelihood.outline(control)).edges;
    const between = { first: first.slice(), second: second.slice(), weight: weight.slice() };
    await inSlices(control, first.length, 8, (begin, end) => {
      for (let edge = begin; edge < end; edge++) {
        between.first[edge] = itemOf[first[edge]];
        between.second[edge] = itemOf[second[edge]];
        between.weight[edge] *= reach[first[edge]] * reach[second[edge]];
      }
    });
    return between;
  }

  async #itemHolds(control: Control): Promise<Float64Array> {
    const { itemCount, levelCount, owners, blocks } = this.hierarchy;
    const shift = new Float64Array(this.size).fill(1, 0, levelCount);
    const holds = new Float64Array(itemCount);
    for (const block of blocks) {
      const values = await this.prior.valuesOf(block, shift, 1, control);
      values.forEach((moved, row) => {
        if (moved === 0) return;
        forEachEntry(block.terms, row, (parameter, value) => {
          if (parameter >= levelCount) return;
          holds[owners[parameter]] += block.precision * Math.abs(value * moved);
        });
      });
    }
    return holds;
  }
}
