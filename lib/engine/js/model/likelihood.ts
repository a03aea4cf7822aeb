/* The one place that knows which kinds of observation there are. */
import { inSlices, type Control } from '../../../support/control.js';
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
import { forEachRanking, isWeighted, Places, weightOf } from '../../rankings.js';
import { slotsOf, type Curvature, type Edges, type Outline } from '../linalg/laplacian.js';
import { addTransposedProduct } from '../linalg/product.js';
import { clusterTerms, observedRankings } from './clusters.js';
import { evaluatePairs, findPseudoCounts, largestMargin, PairTerm } from './pairs.js';
import { addRankings, largestRange, RankingTerm, tieVarianceOf } from './plackett-luce.js';
import type { Evaluation, HessianTerm, Term } from './term.js';

export async function evaluate(graph: Graph, point: Point, control: Control): Promise<Evaluation> {
  const { rankings } = graph;
  const evaluation = await evaluatePairs(graph, point, 'curvature', undefined, control);
  if (rankings) await addRankings(rankings, point, { kind: 'curvature' }, evaluation, control);
  return evaluation;
}

/** The most that a step changes a difference between two sides that met. */
export async function largestMove(graph: Graph, step: Point, control: Control): Promise<number> {
  const range = graph.rankings ? await largestRange(graph.rankings, step.scores, control) : 0;
  return Math.max(range, await largestMargin(graph, step, control));
}

/** The Hessian of the loss, or a variance of its gradient: a sum of terms, times a factor. */
export class InformationMatrix implements Curvature {
  evaluation!: Evaluation;
  terms: Term[];
  readonly edges: Edges;
  readonly rankings: RankingTerm | undefined;
  readonly #hessianTerms: HessianTerm[];

  /** A Hessian that has yet to be moved to a point. */
  constructor(
    readonly graph: Graph,
    readonly factor = 1,
  ) {
    const pairs = new PairTerm(graph, new Float64Array(graph.first.length));
    this.edges = pairs.edges;
    this.rankings = graph.rankings && new RankingTerm(graph.rankings);
    this.#hessianTerms = this.rankings ? [pairs, this.rankings] : [pairs];
    this.terms = [...this.#hessianTerms];
  }

  get diagonal(): Float64Array {
    return this.evaluation.diagonal;
  }

  async addProduct(
    x: Float64Array,
    y: Float64Array,
    width: number,
    control: Control,
  ): Promise<void> {
    for (const term of this.#hessianTerms) await term.addProduct(x, y, width, control);
  }

  async outline(control: Control): Promise<Outline> {
    let outline = { edges: this.edges, isExact: true };
    for (const term of this.#hessianTerms) outline = await term.extendOutline(outline, control);
    return outline;
  }

  static async at(
    graph: Graph,
    point: Point,
    control: Control,
    { kind, factor, minClusters } = CURVATURE,
  ): Promise<InformationMatrix> {
    const matrix = new InformationMatrix(graph, factor);
    const { weight } = matrix.edges;
    if (kind === 'clustered') {
      const { terms, evaluation } = await clusterTerms(graph, point, minClusters, weight, control);
      matrix.terms = terms;
      matrix.evaluation = evaluation;
    } else {
      matrix.evaluation = await evaluatePairs(graph, point, kind, weight, control);
      if (kind === 'observed' && graph.rankings) {
        matrix.terms[1] = await observedRankings(
          graph,
          graph.rankings,
          point,
          matrix.evaluation,
          control,
        );
      } else {
        await matrix.rankings?.update(point, { kind }, matrix.evaluation, control);
      }
    }
    await matrix.#scale(matrix.evaluation.diagonal, control);
    return matrix;
  }

  async moveTo(point: Point, control: Control): Promise<Evaluation> {
    this.evaluation = await evaluatePairs(
      this.graph,
      point,
      'curvature',
      this.edges.weight,
      control,
    );
    await this.rankings?.update(point, { kind: 'curvature' }, this.evaluation, control);
    return this.evaluation;
  }

  async moveWithFirthTo(point: Point, control: Control): Promise<void> {
    const { diagonal } = await this.moveTo(point, control);
    await findPseudoCounts(this.graph, diagonal, this.edges.weight, control);
    this.evaluation = await evaluatePairs(this.graph, point, 'firth', this.edges.weight, control);
    await this.rankings?.update(point, { kind: 'firth', diagonal }, this.evaluation, control);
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
    await this.#scale(border.values, control);
    await this.#scale(corner.values, control);
    return projection;
  }

  /** W'·V·W, over α on `nodes`, then β and γ. */
  async dense(nodes: Uint32Array, covariates: Matrix, control: Control): Promise<Matrix> {
    const { border, corner } = await this.project(covariates, control);
    const f = nodes.length;
    const size = f + corner.rows;
    const matrix = zeros(size, size);
    const slotOf = slotsOf(nodes, this.graph.itemCount);
    for (const term of this.terms) await term.addOffDiagonal(slotOf, matrix, control);
    await this.#scale(matrix.values, control);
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

  #scale(values: Float64Array, control: Control): Promise<void> {
    return inSlices(control, this.factor === 1 ? 0 : values.length, 1, (begin, end) => {
      for (let k = begin; k < end; k++) values[k] *= this.factor;
    });
  }
}

export async function assemble(request: AssembleRequest, control: Control): Promise<Assembly> {
  const { graph, point, information, directions } = request;
  const matrix = await InformationMatrix.at(graph, point, control, information);
  const { loss, gradient, diagonal } = matrix.evaluation;
  const { tieVariance } = await totalsOf(graph, control);
  const projection = await matrix.project(directions, control);
  return {
    loss,
    gradient,
    tieVariance,
    diagonal,
    ...projection,
  };
}

/** Σ w·N, Σ w²·N and Σ w²·(S − Q). */
export async function totalsOf(
  graph: Graph,
  control: Control,
): Promise<{ weight: number; squaredWeight: number; tieVariance: number }> {
  const totals = { weight: 0, squaredWeight: 0, tieVariance: 0 };
  await inSlices(control, graph.first.length, 4, (begin, end) => {
    for (let record = begin; record < end; record++) {
      const w = graph.weight ? graph.weight[record] : 1;
      totals.weight += w * graph.total[record];
      totals.squaredWeight += w * w * graph.total[record];
      totals.tieVariance += w * w * (graph.wins[record] - graph.squares[record]);
    }
  });
  const { rankings } = graph;
  if (!rankings) return totals;
  const place = new Places(rankings);
  await forEachRanking(rankings, 8, control, (ranking) => {
    const w = weightOf(rankings, ranking);
    totals.weight += w * rankings.count[ranking];
    totals.squaredWeight += w * w * rankings.count[ranking];
    totals.tieVariance += w * w * rankings.count[ranking] * tieVarianceOf(place, ranking);
  });
  return totals;
}

/** Turns a gradient over √curvature into standard errors, whatever the scale of the weights. */
export async function residualScale(graph: Graph, control: Control): Promise<number> {
  if (!isWeighted(graph)) return 1;
  const { weight, squaredWeight } = await totalsOf(graph, control);
  return squaredWeight > 0 ? Math.sqrt(weight / squaredWeight) : 1;
}
