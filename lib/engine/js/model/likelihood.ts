/* The one place that knows which kinds of observation there are. */
import { inSlices, type Control } from '../../../support/control.js';
import { positionsIn } from '../../../support/sort.js';
import {
  CURVATURE,
  type AssembleRequest,
  type Assembly,
  type Matrix,
  type Point,
  type Projection,
} from '../../engine.js';
import type { Graph } from '../../graph.js';
import { at, zeros } from '../../matrix.js';
import { totalsOf } from '../../passes/totals.js';
import { forEachRanking, isWeighted } from '../../rankings.js';
import type { Edges } from '../linalg/laplacian.js';
import type { Operator } from '../linalg/operator.js';
import { addTransposedProduct } from '../linalg/product.js';
import { clusterTerms, observedRankings } from './clusters.js';
import { laddersOf, type Ladders } from './ladders.js';
import { evaluatePairs, findPseudoCounts, marginOf, pairTerm, type RecordWeight } from './pairs.js';
import { addRankings } from './plackett-luce.js';
import type { Evaluation, HessianTerm, Term } from './term.js';

export async function evaluate(graph: Graph, point: Point, control: Control): Promise<Evaluation> {
  const { rankings } = graph;
  const evaluation = await evaluatePairs(graph, point, 'curvature', undefined, control);
  if (rankings) await addRankings(rankings, point, { kind: 'curvature' }, evaluation, control);
  return evaluation;
}

/** The most that a step changes a difference between two sides that met. */
export async function largestMove(graph: Graph, step: Point, control: Control): Promise<number> {
  const { rankings } = graph;
  let largest = 0;
  await inSlices(control, graph.first.length, 4 + graph.contextCount, (begin, end) => {
    let found = largest;
    for (let record = begin; record < end; record++) {
      found = Math.max(found, Math.abs(marginOf(graph, step, record)));
    }
    largest = found;
  });
  if (!rankings) return largest;
  const { offsets, items } = rankings;
  await forEachRanking(rankings, 4, control, (ranking) => {
    let low = Infinity;
    let high = -Infinity;
    for (let entry = offsets[ranking]; entry < offsets[ranking + 1]; entry++) {
      low = Math.min(low, step.scores[items[entry]]);
      high = Math.max(high, step.scores[items[entry]]);
    }
    largest = Math.max(largest, high - low);
  });
  return largest;
}

/** The Hessian of the loss, or a variance of its gradient: a sum of terms, without any factor. */
export class InformationMatrix {
  evaluation!: Evaluation;
  terms: Term[];
  readonly #weights: Float64Array;
  readonly #ladders: Ladders | undefined;
  readonly #hessianTerms: HessianTerm[];

  /** A Hessian that has yet to be moved to a point. */
  constructor(readonly graph: Graph) {
    this.#weights = new Float64Array(graph.first.length);
    this.#ladders = graph.rankings && laddersOf(graph.rankings);
    this.#hessianTerms = [pairTerm(graph, this.#weights), this.#ladders ?? []].flat();
    this.terms = [...this.#hessianTerms];
  }

  static async at(
    graph: Graph,
    point: Point,
    control: Control,
    { kind, minClusters } = CURVATURE,
  ): Promise<InformationMatrix> {
    const matrix = new InformationMatrix(graph);
    if (kind === 'clustered') {
      const clustered = await clusterTerms(graph, point, minClusters, matrix.#weights, control);
      return Object.assign(matrix, clustered);
    }
    await matrix.moveTo(point, control, kind);
    return matrix;
  }

  get diagonal(): Float64Array {
    return this.evaluation.diagonal;
  }

  readonly addProduct: Operator = async (x, y, width, control) => {
    for (const term of this.#hessianTerms) await term.addProduct(x, y, width, control);
  };

  /** A sampled outline is dear, so ask this before making one that would have to be exact. */
  get hasExactOutline(): boolean {
    return !this.graph.rankings;
  }

  /** The Laplacian as edges: exactly, or on average. */
  async outline(control: Control): Promise<Edges> {
    const { first, second } = this.graph;
    let outline = { first, second, weight: this.#weights };
    for (const term of this.#hessianTerms)
      outline = (await term.extendOutline?.(outline, control)) ?? outline;
    return outline;
  }

  async moveTo(
    point: Point,
    control: Control,
    kind: RecordWeight = 'curvature',
  ): Promise<Evaluation> {
    const { graph } = this;
    const { rankings } = graph;
    // Firth's correction starts from the plain Hessian.
    const whole = kind === 'firth' ? (await this.moveTo(point, control)).diagonal : undefined;
    if (whole) await findPseudoCounts(graph, whole, this.#weights, control);
    const evaluation = await evaluatePairs(graph, point, kind, this.#weights, control);
    if (rankings && kind === 'observed') {
      this.terms[1] = await observedRankings(graph, rankings, point, evaluation, control);
    } else if (rankings) {
      await addRankings(rankings, point, { ...this.#ladders, kind, whole }, evaluation, control);
    }
    this.evaluation = evaluation;
    return evaluation;
  }

  async project(directions: Matrix, control: Control): Promise<Projection> {
    const b = directions.columns + this.graph.contextCount;
    const projection = { border: zeros(this.graph.itemCount, b), corner: zeros(b, b) };
    if (b === 0) return projection;
    const { border, corner } = projection;
    for (const term of this.terms) await term.addBorder(directions, projection, control);
    await addTransposedProduct(corner.values, directions, border.values, b, control);
    for (let i = 0; i < b; i++) {
      for (let j = 0; j < i; j++) corner.values[i * b + j] = at(corner, j, i);
    }
    return projection;
  }

  /** W'·V·W, over α on `nodes`, then β and γ. */
  async dense(nodes: Uint32Array, covariates: Matrix, control: Control): Promise<Matrix> {
    const { border, corner } = await this.project(covariates, control);
    const f = nodes.length;
    const size = f + corner.rows;
    const matrix = zeros(size, size);
    const slotOf = positionsIn(nodes, this.graph.itemCount);
    for (const term of this.terms) await term.addOffDiagonal(slotOf, matrix, control);
    for (let i = 0; i < size; i++) {
      if (i < f) matrix.values[i * size + i] = this.evaluation.diagonal[nodes[i]];
      for (let j = f; j < size; j++) {
        const entry = i < f ? at(border, nodes[i], j - f) : at(corner, i - f, j - f);
        matrix.values[i * size + j] = entry;
        matrix.values[j * size + i] = entry;
      }
    }
    return matrix;
  }
}

export async function assemble(request: AssembleRequest, control: Control): Promise<Assembly> {
  const { graph, point, information, directions } = request;
  const matrix = await InformationMatrix.at(graph, point, control, information);
  const assembly = { ...matrix.evaluation, ...(await matrix.project(directions, control)) };
  for (const values of [assembly.diagonal, assembly.border.values, assembly.corner.values]) {
    await inSlices(control, values.length, 1, (begin, end) => {
      for (let k = begin; k < end; k++) values[k] *= information.factor;
    });
  }
  return assembly;
}

/** Turns a gradient over √curvature into standard errors, whatever the scale of the weights. */
export async function residualScale(graph: Graph, control: Control): Promise<number> {
  if (!isWeighted(graph)) return 1;
  const { weight, squaredWeight } = await totalsOf(graph, control);
  return squaredWeight > 0 ? Math.sqrt(weight / squaredWeight) : 1;
}
