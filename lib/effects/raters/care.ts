/*
 * A rater sees the shared scores times a slope of their own, which is 1 on average. The slopes are
 * no parameters: each fit shows what they should be, and the next takes them as known.
 */
import { sizeOf, type Sides } from '../../data/state.js';
import { CURVATURE, type Entries, type Matrix } from '../../engine/engine.js';
import { addScaled, at, rowOf, sumOf, times, zeros } from '../../engine/matrix.js';
import { addSparseTransposed, sparseTimes } from '../../engine/sparse.js';
import type { Task } from '../../engine/task.js';
import { asColumn, assemble } from '../../fitted/algebra.js';
import { stateOf, type Placed } from '../../fitted/fit-state.js';
import type { Problem } from '../../fitted/problem.js';
import { forEachIndex, inSlices, type Control } from '../../support/control.js';
import type { Effect, Outcome } from '../effect.js';
import { labelsOf, severalLabels, sideOf } from '../labels.js';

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

/**
 * Per node: the shared score without the node's own votes, and the rater's side bias. Otherwise a
 * rater's votes would seem to agree with scores that they themselves had made.
 */
async function leaveOwnVotesOut(care: Placed, fit: Outcome, raterOf: Uint32Array, task: Task) {
  const { means, variances, nodeVariances, dispersion } = fit.posterior;
  const { rows, offsets, columns, values } = fit.map as Entries;
  const { gradient, diagonal } = await assembleAt(sparseTimes(fit.map, means), fit, task);
  const firstTaste = stateOf(fit.posterior, 'taste')?.first ?? Infinity;
  const [shared, bias] = [new Float64Array(rows), new Float64Array(rows)];
  await forEachIndex(task, rows, 40, (node) => {
    let [score, ofShared, ofRater] = [0, 0, 0];
    for (let at = offsets[node]; at < offsets[node + 1]; at++) {
      const parameter = columns[at];
      const variance = values[at] ** 2 * variances[parameter];
      if (parameter < care.first) {
        score += values[at] * means[parameter];
        ofShared += variance;
        continue;
      }
      ofRater += variance;
      if (parameter < firstTaste) bias[node] += values[at] * means[parameter];
    }
    // A sum of variances overlooks that a level and its deviations offset each other.
    const variance = Math.max(0, Math.min(ofShared, nodeVariances[node] - ofRater));
    const leverage = (nodeVariances[node] * diagonal[node]) / dispersion;
    const move =
      (variance * gradient[node]) / dispersion / (1 - Math.min(LARGEST_LEVERAGE, leverage));
    shared[node] = (score + move) / care.extras[raterOf[node]];
  });
  return { shared, bias, diagonal };
}

function assembleAt(scores: Float64Array, fit: Outcome, task: Task, directions?: Matrix) {
  const point = { scores, gamma: fit.gamma, variances: fit.posterior.nodeVariances };
  return assemble(task, fit.graph, point, CURVATURE, directions);
}

/** For each rater: the information in their votes, and their loss at each of the SLOPES. */
async function votesOf(care: Placed, fit: Outcome, { data, task }: Problem) {
  const { of } = labelsOf(data, 'raters');
  const raterOf = fit.side ? fit.side.map((side) => of[side]) : of;
  const { dispersion, means } = fit.posterior;
  const { shared, bias, diagonal } = await leaveOwnVotesOut(care, fit, raterOf, task);
  const atSlope = (slope: number, directions?: Matrix) => {
    const scores = bias.slice();
    addScaled(scores, slope, shared);
    return assembleAt(scores, fit, task, directions);
  };
  async function byRater(valueOf: (node: number) => number) {
    const sums = new Float64Array(care.extras.length);
    await inSlices(task, raterOf.length, 10, (begin, end) => {
      for (let node = begin; node < end; node++) sums[raterOf[node]] += valueOf(node);
    });
    return sums;
  }
  /** Sums the nodes' values within each taste, and then a function of those within each rater. */
  function byTaste(values: Float64Array, valueOf: (sum: number, variance: number) => number) {
    const sums = new Float64Array(care.extras.length);
    const ofParameters = new Float64Array(means.length);
    addSparseTransposed(ofParameters, fit.map, values);
    const { first, key, deviations } = stateOf(fit.posterior, 'taste') as Placed;
    for (let k = 0; k < key.length; k++)
      sums[key[k]] += valueOf(ofParameters[first + k], deviations.taste ** 2);
    return sums;
  }

  // The curvature of each rater's votes, less what their tastes take of it, at their slope.
  const { members } = data.sides as Sides;
  const whole = await byRater((node) => diagonal[node] * sizeOf(members, sideOf(fit, node)));
  const taken = byTaste(diagonal, (own, variance) => own ** 2 / (own + dispersion / variance));
  const information = whole.map((own, rater) => (own - taken[rater]) * care.extras[rater] ** 2);

  // Taste raises the variance of the loss's derivative, as votes on one item go together.
  const { border } = await atSlope(1, asColumn(shared));
  const flows = shared.map((_, node) => at(border, node, 0));
  const curvatures = await byRater((node) => flows[node] * shared[node]);
  const added = byTaste(flows, (flow, variance) => variance * flow ** 2);
  const dispersions = curvatures.map(
    (own, rater) => dispersion + (own > 0 ? added[rater] / own : 0),
  );

  // The loss is integrated from each slope to the next, by its derivative halfway.
  const losses = zeros(dispersions.length, SLOPES.length);
  for (let k = 1; k < SLOPES.length; k++) {
    const { gradient } = await atSlope((SLOPES[k - 1] + SLOPES[k]) / 2);
    const derivatives = await byRater((node) => gradient[node] * shared[node]);
    derivatives.forEach((derivative, rater) => {
      const rise = ((SLOPES[k] - SLOPES[k - 1]) * derivative) / dispersions[rater];
      losses.values[rater * SLOPES.length + k] = at(losses, rater, k - 1) + rise;
    });
  }
  return { information, losses };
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

/** `care` is the effect that holds the raters' slopes. */
export async function slopeEvidence(
  care: Placed,
  fit: Outcome,
  problem: Problem,
): Promise<SlopeEvidence> {
  const { information, losses } = await votesOf(care, fit, problem);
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

/** In effect 0, and yet the shared score can be had back by dividing. No vote is ever inverted. */
const LEAST_SLOPE = 1e-3;
/** A contrary rater counts as a careless one does. */
const COUNTED = Float64Array.from(SLOPES, (slope) => Math.max(LEAST_SLOPE, slope));
/** Another fit is made if the slopes' mean squared change, by information, is above this. */
const SETTLED = 0.1 ** 2;
const MOST_REFITS = 3;

export const care: Effect = {
  name: 'care',
  request: ({ data }) => severalLabels(data, 'raters') && { settings: { refits: 0 } },

  async lay(layout, request, { data, task }) {
    const { labels, of } = labelsOf(data, 'raters');
    const extras = request.extras ?? new Float64Array(labels.length).fill(1);
    const map = layout.map as Entries;
    const values = map.values.slice();
    await inSlices(task, map.rows, 20, (begin, end) => {
      for (let node = begin; node < end; node++) {
        const slope = extras[of[sideOf(layout, node)]];
        for (let at = map.offsets[node]; at < map.offsets[node + 1]; at++) values[at] *= slope;
      }
    });
    return { extras, layout: { ...layout, map: { ...map, values } } };
  },

  blocks: async () => [],

  async revise(own, fit, problem) {
    const refits = Number(own.settings.refits);
    if (refits >= MOST_REFITS) return undefined;
    const { isTelling, chances, information } = await slopeEvidence(own, fit, problem);
    const means = times(chances, COUNTED);
    const mean = sumOf(means) / means.length;
    const extras = means.map((slope) => slope / mean);
    const change = sumOf(extras.map((slope, k) => information[k] * (slope - own.extras[k]) ** 2));
    return isTelling && change > SETTLED ? { settings: { refits: refits + 1 }, extras } : undefined;
  },

  *fault({ extras }, _view, data) {
    yield;
    const count = severalLabels(data, 'raters')?.labels.length;
    const isSound = extras.length === count && extras.every((slope) => slope > 0);
    return isSound ? undefined : "its raters' slopes are out of range";
  },
};
