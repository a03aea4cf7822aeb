import { inSlices, type Control } from '../../../support/control.js';
import type { Point } from '../../engine.js';
import type { Graph } from '../../graph.js';
import { largestMagnitude } from '../../matrix.js';
import { NO_VALUES } from '../records/graph-data.js';

/** What is kept per record; see native/core/model/likelihood.h. */
export type RecordWeight = 'curvature' | 'expected' | 'observed' | 'residual' | 'firth';

export interface Evaluation {
  loss: number;
  /** In θ, then γ. */
  gradient: Float64Array;
  /** Each item's sum of the record weights. */
  diagonal: Float64Array;
}

function marginOf(graph: Graph, { scores, gamma }: Point, record: number): number {
  const { context = NO_VALUES, contextCount: q } = graph;
  let margin = scores[graph.first[record]] - scores[graph.second[record]];
  for (let k = 0; k < q; k++) margin += context[record * q + k] * gamma[k];
  return margin;
}

function observedVariance(graph: Graph, record: number, residual: number, w: number): number {
  const total = graph.total[record];
  const wins = graph.wins[record];
  const spread = Math.max(0, graph.squares[record] * total - wins * wins);
  return (residual * residual + w * w * spread) / total;
}

export async function evaluate(
  graph: Graph,
  point: Point,
  kind: RecordWeight,
  weights: Float64Array | undefined,
  control: Control,
): Promise<Evaluation> {
  const { itemCount: n, contextCount: q, first, second, weight, context = NO_VALUES } = graph;
  const result = { loss: 0, gradient: new Float64Array(n + q), diagonal: new Float64Array(n) };
  const { gradient, diagonal } = result;
  // One exponential per item serves all its records, unless that would overflow.
  const perItem = q === 0 && largestMagnitude(point.scores) < 300;
  const strengths = perItem ? point.scores.map(Math.exp) : NO_VALUES;
  const pseudoCounts = kind === 'firth' ? weights : undefined;
  const plain = kind === 'curvature' || kind === 'firth';

  await inSlices(control, first.length, 16 + 2 * q, (begin, end) => {
    const { total: totals, wins: allWins } = graph;
    const { scores } = point;
    let loss = 0;
    for (let record = begin; record < end; record++) {
      const i = first[record];
      const j = second[record];
      const w = weight ? weight[record] : 1;
      const added = pseudoCounts ? pseudoCounts[record] : 0;
      const total = w * totals[record] + added;
      const wins = w * allWins[record] + added / 2;
      const margin = q === 0 ? scores[i] - scores[j] : marginOf(graph, point, record);
      const size = Math.abs(margin);
      // Arithmetic rather than branches, since the favourite's side is a coin toss.
      const behind = +(margin < 0);
      const side = 1 - 2 * behind;
      const odds = perItem
        ? strengths[j + behind * (i - j)] / strengths[i + behind * (j - i)]
        : Math.exp(-Math.min(size, 600));
      const likely = 1 / (1 + odds);
      const upsets = (total * (1 + side)) / 2 - side * wins;
      const residual = side * (upsets - total * odds * likely);
      loss += total * (odds > 1e-3 ? Math.log(1 + odds) : Math.log1p(odds)) + upsets * size;

      let kept = total * odds * likely * likely;
      if (!plain) {
        if (kind === 'expected') kept *= w;
        else kept = kind === 'residual' ? residual : observedVariance(graph, record, residual, w);
      }
      gradient[i] += residual;
      gradient[j] -= residual;
      diagonal[i] += kept;
      diagonal[j] += kept;
      for (let k = 0; k < q; k++) gradient[n + k] += residual * context[record * q + k];
      if (weights) weights[record] = kept;
    }
    result.loss += loss;
  });
  return result;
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
  return totals;
}

/** Turns a gradient over √curvature into standard errors, whatever the scale of the weights. */
export async function residualScale(graph: Graph, control: Control): Promise<number> {
  if (!graph.weight) return 1;
  const { weight, squaredWeight } = await totalsOf(graph, control);
  return squaredWeight > 0 ? Math.sqrt(weight / squaredWeight) : 1;
}

export async function largestMargin(graph: Graph, point: Point, control: Control): Promise<number> {
  let largest = 0;
  await inSlices(control, graph.first.length, 4 + graph.contextCount, (begin, end) => {
    let found = largest;
    for (let record = begin; record < end; record++) {
      found = Math.max(found, Math.abs(marginOf(graph, point, record)));
    }
    largest = found;
  });
  return largest;
}
