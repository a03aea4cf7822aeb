import { inSlices, type Control } from '../../../support/control.js';
import { attenuationOf, LANES, type Point } from '../../engine.js';
import type { Graph } from '../../graph.js';
import { largestMagnitude } from '../../matrix.js';
import { addLaplacian, NONE } from '../linalg/laplacian.js';
import { addRowTo, addToBorder, type Evaluation, type HessianTerm } from './term.js';
import { NO_VALUES, startsPair } from '../../records.js';

/** What is kept per record; see native/core/model/pairs.h. */
export type RecordWeight = 'curvature' | 'expected' | 'observed' | 'residual' | 'firth';

export function marginOf(graph: Graph, { scores, gamma }: Point, record: number): number {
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

export async function evaluatePairs(
  graph: Graph,
  point: Point,
  kind: RecordWeight,
  weights: Float64Array | undefined,
  control: Control,
): Promise<Evaluation> {
  const { itemCount: n, contextCount: q, first, second, weight, context = NO_VALUES } = graph;
  const result = { loss: 0, gradient: new Float64Array(n + q), diagonal: new Float64Array(n) };
  const { gradient, diagonal } = result;
  // One exponential per node serves all its records, unless that would overflow.
  const { variances } = point;
  const perNode = q === 0 && !variances && largestMagnitude(point.scores) < 300;
  const strengths = perNode ? point.scores.map(Math.exp) : NO_VALUES;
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
      const attenuation = variances ? attenuationOf(variances[i] + variances[j]) : 1;
      const margin =
        attenuation * (q === 0 ? scores[i] - scores[j] : marginOf(graph, point, record));
      const size = Math.abs(margin);
      // Arithmetic rather than branches, since the favourite's side is a coin toss.
      const behind = +(margin < 0);
      const side = 1 - 2 * behind;
      const odds = perNode
        ? strengths[j + behind * (i - j)] / strengths[i + behind * (j - i)]
        : Math.exp(-Math.min(size, 600));
      const likely = 1 / (1 + odds);
      const upsets = (total * (1 + side)) / 2 - side * wins;
      const residual = side * (upsets - total * odds * likely);
      loss += total * (odds > 1e-3 ? Math.log(1 + odds) : Math.log1p(odds)) + upsets * size;

      let kept = attenuation * total * odds * likely * likely;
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

/** Replaces each record's curvature by its share of the pair's tied games. */
export function findPseudoCounts(
  graph: Graph,
  diagonal: Float64Array,
  weights: Float64Array,
  control: Control,
): Promise<void> {
  return inSlices(control, weights.length, 16, (begin, end) => {
    for (let head = begin; head < end; head++) {
      if (!startsPair(graph, head)) continue;
      let stop = head + 1;
      while (stop < weights.length && !startsPair(graph, stop)) stop++;
      let curvature = 0;
      let total = 0;
      let weighted = 0;
      for (let record = head; record < stop; record++) {
        curvature += weights[record];
        total += graph.total[record];
        weighted += (graph.weight ? graph.weight[record] : 1) * graph.total[record];
      }
      const resistance = 1 / diagonal[graph.first[head]] + 1 / diagonal[graph.second[head]];
      const scale = (Math.min(1 / curvature, resistance) * weighted) / total;
      for (let record = head; record < stop; record++) weights[record] *= scale;
    }
  });
}

/** Rows of normals made at once; they fit in the first cache. */
const BATCH = 64;

/** Σ weight·a·a' over the records' design rows. */
export function pairTerm(graph: Graph, weight: Float64Array): HessianTerm {
  const { first, second, itemCount, contextCount: q, context = NO_VALUES } = graph;
  return {
    addProduct: (x, y, width, control) =>
      addLaplacian({ first, second, weight }, x, y, width, control),

    async addBorder(directions, { border, corner }, control) {
      await addToBorder(border, this.addProduct, directions, control);
      if (q === 0) return;
      const b = corner.rows;
      const d = b - q;
      await inSlices(control, first.length, q * (q + 4), (begin, end) => {
        for (let record = begin; record < end; record++) {
          for (let k = 0; k < q; k++) {
            const flow = weight[record] * context[record * q + k];
            border.values[first[record] * b + d + k] += flow;
            border.values[second[record] * b + d + k] -= flow;
            for (let l = k; l < q; l++)
              corner.values[(d + k) * b + d + l] += flow * context[record * q + l];
          }
        }
      });
    },

    addOffDiagonal(slotOf, { columns, values }, control) {
      return inSlices(control, first.length, 8, (begin, end) => {
        for (let record = begin; record < end; record++) {
          const i = slotOf[first[record]];
          const j = slotOf[second[record]];
          if (i === NONE || j === NONE) continue;
          values[i * columns + j] -= weight[record];
          values[j * columns + i] -= weight[record];
        }
      });
    },

    addDraw(stream, factor, rows, control) {
      const normals = new Float64Array(BATCH * LANES);
      return inSlices(control, first.length, LANES * (6 + q), (begin, end) => {
        for (let record = begin; record < end; record++) {
          const row = ((record - begin) % BATCH) * LANES;
          if (row === 0) stream.fill(normals, Math.min(BATCH, end - record));
          const deviation = Math.sqrt(factor * weight[record]);
          const i = first[record] * LANES;
          const j = second[record] * LANES;
          for (let lane = 0; lane < LANES; lane++) {
            const flow = deviation * normals[row + lane];
            rows[i + lane] += flow;
            rows[j + lane] -= flow;
          }
          for (let k = 0; k < q; k++) {
            addRowTo(rows, itemCount + k, deviation * context[record * q + k], normals, row);
          }
        }
      });
    },
  };
}
