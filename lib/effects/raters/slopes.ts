/* How closely each rater's votes follow the scores that all share: a posterior over a few slopes. */
import { CURVATURE, type Entries, type Matrix } from '../../engine/engine.js';
import { rowOf, sumOf, times, zeros } from '../../engine/matrix.js';
import { addSparseTransposed, sparseTimes } from '../../engine/sparse.js';
import { assemble } from '../../fitted/algebra.js';
import { stateOf, type Placed, type Posterior } from '../../fitted/posterior.js';
import type { Problem } from '../../fitted/problem.js';
import { forEachIndex, inSlices, type Control } from '../../support/control.js';
import type { Nodes } from '../effect.js';
import { labelsOf, sideOf } from '../labels.js';

export const SLOPES = [-1, 0, 0.5, 1, 1.5, 2.2];
/** Imagined raters at each slope, so that a few real ones rule none out. */
const IMAGINED = [0.1, 0.3, 0.6, 2, 0.6, 0.1];
const ROUNDS = 30;
/** One Newton step cannot take out votes that are nearly all that is known of a score. */
const LARGEST_LEVERAGE = 0.8;

/**
 * Scores that are mostly noise show in the raters' mean slope, which is otherwise near 1, or in the
 * log of the evidence against everybody's voting at random.
 */
const TELLING = { mean: 0.4, evidence: 10 };

export interface SlopeEvidence {
  /** Whether the scores are good enough to judge anybody by. */
  isTelling: boolean;
  /** A row for each rater, with the chance of each of the SLOPES. */
  chances: Matrix;
  /** Each rater's share of what is known of the shared scores. */
  information: Float64Array;
}

/** One fit, seen rater by rater. `care` is the effect that holds their slopes. */
class Votes {
  readonly #raterOf: Uint32Array;
  /** Per node: the shared score without the node's own votes, and the rater's side bias. */
  readonly #shared: Float64Array;
  readonly #bias: Float64Array;
  readonly #taste: Placed | undefined;

  constructor(
    readonly care: Placed,
    readonly posterior: Posterior,
    readonly problem: Problem,
    readonly nodes: Nodes,
  ) {
    const { of } = labelsOf(problem.data, 'raters');
    this.#raterOf = nodes.side ? nodes.side.map((side) => of[side]) : of;
    this.#shared = new Float64Array(nodes.map.rows);
    this.#bias = new Float64Array(nodes.map.rows);
    this.#taste = stateOf(posterior, 'taste');
  }

  /** Otherwise a rater's votes would seem to agree with scores that they themselves had made. */
  async leaveOwnVotesOut(): Promise<Float64Array> {
    const { means, variances, nodeVariances, dispersion } = this.posterior;
    const { rows, offsets, columns, values } = this.nodes.map as Entries;
    const { gradient, diagonal } = await this.#assemble(sparseTimes(this.nodes.map, means));
    const firstTaste = this.#taste?.first ?? Infinity;
    await inSlices(this.problem.task, rows, 40, (begin, end) => {
      for (let node = begin; node < end; node++) {
        let [shared, ofShared, ofRater] = [0, 0, 0];
        for (let at = offsets[node]; at < offsets[node + 1]; at++) {
          const parameter = columns[at];
          const variance = values[at] ** 2 * variances[parameter];
          if (parameter < this.care.first) {
            shared += values[at] * means[parameter];
            ofShared += variance;
            continue;
          }
          ofRater += variance;
          if (parameter < firstTaste) this.#bias[node] += values[at] * means[parameter];
        }
        // A sum of variances overlooks that a level and its deviations offset each other.
        const variance = Math.max(0, Math.min(ofShared, nodeVariances[node] - ofRater));
        const leverage = (nodeVariances[node] * diagonal[node]) / dispersion;
        const move =
          (variance * gradient[node]) / dispersion / (1 - Math.min(LARGEST_LEVERAGE, leverage));
        this.#shared[node] = (shared + move) / this.care.extras[this.#raterOf[node]];
      }
    });
    return diagonal;
  }

  /** The derivative of each rater's loss in their slope. */
  async derivativesAt(slope: number): Promise<Float64Array> {
    const { gradient } = await this.#assemble(this.#scoresAt(slope));
    return this.#byRater((node) => gradient[node] * this.#shared[node]);
  }

  /** The variance of those, over their curvature. Taste raises it, as votes on one item go together. */
  async dispersions(): Promise<Float64Array> {
    const directions = { rows: this.#shared.length, columns: 1, values: this.#shared };
    const { border } = await this.#assemble(this.#scoresAt(1), directions);
    const flows = this.#shared.map((_, node) => border.values[node * border.columns]);
    const curvatures = await this.#byRater((node) => flows[node] * this.#shared[node]);
    const added = this.#byTaste(flows, (flow, variance) => variance * flow ** 2);
    return curvatures.map(
      (curvature, rater) =>
        this.posterior.dispersion + (curvature > 0 ? added[rater] / curvature : 0),
    );
  }

  /** The curvature of each rater's votes, less what their tastes take of it, at their slope. */
  async information(diagonal: Float64Array): Promise<Float64Array> {
    const { offsets } = this.problem.data.sides?.members as Entries;
    const whole = await this.#byRater((node) => {
      const side = sideOf(this.nodes, node);
      return diagonal[node] * (offsets[side + 1] - offsets[side]);
    });
    const { dispersion } = this.posterior;
    const taken = this.#byTaste(
      diagonal,
      (own, variance) => own ** 2 / (own + dispersion / variance),
    );
    return whole.map((own, rater) => (own - taken[rater]) * this.care.extras[rater] ** 2);
  }

  #scoresAt(slope: number): Float64Array {
    const scores = this.#bias.slice();
    for (let node = 0; node < scores.length; node++) scores[node] += slope * this.#shared[node];
    return scores;
  }

  #assemble(scores: Float64Array, directions?: Matrix) {
    const { graph, gamma } = this.nodes;
    const point = { scores, gamma, variances: this.posterior.nodeVariances };
    return assemble(this.problem.task, graph, point, CURVATURE, directions);
  }

  async #byRater(valueOf: (node: number) => number): Promise<Float64Array> {
    const sums = new Float64Array(this.care.extras.length);
    await inSlices(this.problem.task, this.#raterOf.length, 10, (begin, end) => {
      for (let node = begin; node < end; node++) sums[this.#raterOf[node]] += valueOf(node);
    });
    return sums;
  }

  /** Sums the nodes' values within each taste, and then a function of those within each rater. */
  #byTaste(values: Float64Array, valueOf: (sum: number, variance: number) => number): Float64Array {
    const sums = new Float64Array(this.care.extras.length);
    const ofParameters = new Float64Array(this.posterior.means.length);
    addSparseTransposed(ofParameters, this.nodes.map, values);
    const { first, key, deviations } = this.#taste as Placed;
    key.forEach((rater, k) => {
      sums[rater] += valueOf(ofParameters[first + k], deviations.taste ** 2);
    });
    return sums;
  }
}

/** Turns each row of likelihoods into a posterior, with the slopes' shares among raters learnt by EM. */
async function weigh(likelihoods: Matrix, control: Control) {
  const { rows, columns, values } = likelihoods;
  const chances = zeros(rows, columns);
  let shares = IMAGINED;
  for (let round = 0; round < ROUNDS; round++) {
    const counts = [...IMAGINED];
    await inSlices(control, rows, 40, (begin, end) => {
      for (let at = begin * columns; at < end * columns; at += columns) {
        let total = 0;
        for (let k = 0; k < columns; k++) total += shares[k] * values[at + k];
        for (let k = 0; k < columns; k++) {
          chances.values[at + k] = (shares[k] * values[at + k]) / total;
          counts[k] += chances.values[at + k];
        }
      }
    });
    shares = counts;
  }
  // By Bayes' rule, each rater's evidence against a slope is its share over its chance.
  const random = SLOPES.indexOf(0);
  const share = shares[random] / shares.reduce((sum, count) => sum + count);
  let evidence = 0;
  for (let rater = 0; rater < rows; rater++)
    evidence += Math.log(share / chances.values[rater * columns + random]);
  return { chances, evidence };
}

export async function slopeEvidence(
  care: Placed,
  posterior: Posterior,
  problem: Problem,
  nodes: Nodes,
): Promise<SlopeEvidence> {
  const votes = new Votes(care, posterior, problem, nodes);
  const information = await votes.information(await votes.leaveOwnVotesOut());
  const dispersions = await votes.dispersions();
  // The loss is integrated from each slope to the next, by its derivative halfway.
  const losses = zeros(dispersions.length, SLOPES.length);
  for (let k = 1; k < SLOPES.length; k++) {
    const derivatives = await votes.derivativesAt((SLOPES[k - 1] + SLOPES[k]) / 2);
    derivatives.forEach((derivative, rater) => {
      const at = rater * SLOPES.length + k;
      const rise = ((SLOPES[k] - SLOPES[k - 1]) * derivative) / dispersions[rater];
      losses.values[at] = losses.values[at - 1] + rise;
    });
  }
  await forEachIndex(problem.task, losses.rows, 300, (rater) => {
    const row = rowOf(losses, rater);
    const least = Math.min(...row);
    for (let k = 0; k < row.length; k++) row[k] = Math.exp(least - row[k]);
  });
  const all = sumOf(information);
  const { chances, evidence } = await weigh(losses, problem.task);
  const mean = sumOf(times(chances, Float64Array.from(SLOPES))) / chances.rows;
  return {
    isTelling: mean > TELLING.mean && evidence > TELLING.evidence,
    chances,
    information: information.map((own) => own / all),
  };
}
