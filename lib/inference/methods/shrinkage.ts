/*
 * Empirical Bayes on the free scores: they are the covariates' part, plus α from a learnt mixture of
 * normals, plus noise whose covariance is known. docs/method.md gives the recipe.
 */
import type { Centring, Matrix, Mixture, Point } from '../../engine/engine.js';
import { at, dot, rowDot, rowOf, scoresAt, sumOf, tabulate, times } from '../../engine/matrix.js';
import { fitMixture, type MixtureFit } from '../../engine/passes/mixture.js';
import { meanOver } from '../../fitted/algebra.js';
import { componentSums, nullLoss } from '../../fitted/problem.js';
import type { Warning } from '../../support/errors.js';
import type { Analysis } from '../analysis.js';
import { dispersedVariance, LEAST_CLUSTERED } from '../uncertainty.js';
import { splitOf } from './draws.js';
import { freeFitOf, freeSystem } from './full.js';
import { LinearSystem, warningsFor, type ChosenProcedure } from './linear-system.js';

/** Each round linearises the likelihood again, about the last one's shrunken scores. */
const ROUNDS = { least: 3, most: 8 };
/** Rounds go on while the scores' scale moves by more than this share, as it does in thin data. */
const SETTLED_SCALE = 0.02;
/** And only while each move is at most this share of the last: on a chain, scores part without end. */
const CONTRACTION = 0.7;
/** The noise's variances are drawn again once the total curvature has moved by this share. */
const STALE_INFORMATION = 0.1;
/** In units of the loss at equal scores. Newton's step from a point that fits worse is flung afar. */
const WORST_LOSS = 2;
/** Between the variances of neighbouring components. */
const GRID_RATIO = 4;
const MOST_COMPONENTS = 32;
/** The noise's variances come from the solves behind so many draws. */
const VARIANCE_DRAWS = { dense: 4096, iterative: 1000 };
/** Of a Newton step, which the next round corrects. */
const STEP_TOLERANCE = 1e-5;
/** The relative step of a derivative by finite differences. */
const NUDGE = 0.01;

/**
 * The likelihood near the system's point, as a noisy observation of each score. With it come D, and
 * the diagonal of the gradient's variance.
 */
async function workingOf(system: LinearSystem, observed: Float64Array, gamma: Float64Array) {
  const { diagonal: curvature } = await system.assembly();
  const isClustered = system.given.variance.kind === 'clustered';
  const least = isClustered ? LEAST_CLUSTERED * system.analysis.design.meanWeight : 0;
  const variances = await system.gradientVariances();
  const spread = variances.map((value, item) => Math.max(value, least * curvature[item]));
  return { system, observed, gamma, curvature, spread };
}

type Working = Awaited<ReturnType<typeof workingOf>>;

/** One Newton step from shrunken scores, less the overshoot that shrinking will not take back. */
async function workingAt(analysis: Analysis, point: Required<Point>): Promise<Working> {
  const { data, design, task } = analysis;
  const { scores, variances } = point;
  const first = (await freeSystem(analysis)).given.variance;
  // Only the allowance for ties depends on the point.
  const variance = first.factor < 1 ? await dispersedVariance(data.graph, point, task) : first;
  const system = await LinearSystem.create(analysis, 'working', { point, variance });
  const { gradient, diagonal: curvature } = await system.assembly();
  // Luck that widens a margin also lowers that pair's weight, so a Newton step overshoots outward by
  // L⁺b, as maximum likelihood does. Here b = −Σ h′·(v_i + v_j), which is −2 times the gradient's
  // derivative in the scale of v.
  const lower = variances.map((own) => (1 - NUDGE) * own);
  const nudged = await analysis.assemble({ ...point, variances: lower });
  const pull = gradient.map((slope, k) => (2 * (nudged.gradient[k] - slope)) / NUDGE);
  const values = gradient.map((slope, k) => slope + pull[k]);
  const slopes = { rows: 1, columns: values.length, values };
  const step = (await system.solve(slopes, system.isDense, STEP_TOLERANCE)).solutions.values;

  // The part that is due to an item's own luck stays: that luck also raises its c, which shrinks it.
  const ofOpponents = dot(variances, curvature) / sumOf(curvature);
  const observed = scores.map((score, item) => score - step[item]);
  for (const item of design.compared) {
    const ownShare = variances[item] / (variances[item] + ofOpponents);
    observed[item] += (ownShare * pull[item]) / curvature[item] || 0;
  }
  const gamma = point.gamma.map((value, k) => value - step[scores.length + k]);
  return workingOf(system, observed, gamma);
}

export interface Shrunk extends MixtureFit {
  /** Gives the noise ξ in the working scores. */
  system: LinearSystem;
  centring: Centring;
  /** c: the variance of ξ, which is infinite for an item that was never compared. */
  noise: Float64Array;
  prior: Mixture;
  /** The scaled covariates, and then a column of ones. */
  covariates: Matrix;
  warnings: Warning[];
}

function withIntercept({ task }: Analysis, rows: Matrix): Promise<Matrix> {
  return tabulate(task, rows.rows, rows.columns + 1, (i, k) =>
    k < rows.columns ? at(rows, i, k) : 1,
  );
}

/**
 * Noise is measured from each component's D-weighted mean, which stays where it was. Where there are
 * several, only the prior places that mean, so its error is that of a weighted mean of α.
 */
function centringOf(analysis: Analysis, working: Working, alphaVariance: number): Centring {
  const { component: group, componentCount } = analysis.data.survey;
  const { system, curvature, observed } = working;
  const start = system.given.point.scores;
  const totals = componentSums(analysis, (item) => curvature[item]);
  const weights = curvature.map((value, item) =>
    group[item] < 0 ? 0 : value / totals[group[item]],
  );
  const shifts = componentSums(analysis, (item) => weights[item] * (start[item] - observed[item]));
  for (const item of analysis.design.compared) observed[item] += shifts[group[item]];
  const squares = componentSums(analysis, (item) => weights[item] ** 2);
  const deviation = squares.map((own) => (componentCount > 1 ? Math.sqrt(alphaVariance * own) : 0));
  return { group, weights, deviation };
}

/** Each item's variance of ξ, over what it would be with its opponents known. */
async function inflationOf({ system, curvature, spread }: Working, centring: Centring) {
  const { group, weights, deviation } = centring;
  const { design, task } = system.analysis;
  const { rests } = await splitOf(system, {
    estimator: system.estimator(),
    noise: system.given.variance,
    draws: VARIANCE_DRAWS[system.isDense ? 'dense' : 'iterative'],
    seed: 0,
  });
  // A group's own parts have a weighted mean of 0, so centring moves the rests alone.
  const squares = new Float64Array(spread.length);
  for (let k = 0; k < rests.rows; k++) {
    const rest = rowOf(rests, k);
    const means = new Float64Array(deviation.length);
    for (const item of design.compared) means[group[item]] += weights[item] * rest[item];
    for (const item of design.compared) squares[item] += (rest[item] - means[group[item]]) ** 2;
    await task.pace();
  }
  // Centring also gives the rest a covariance with the own part: minus the item's share of that.
  return spread.map((own, item) =>
    own > 0
      ? 1 - 2 * weights[item] + (squares[item] * curvature[item] ** 2) / (rests.rows * own)
      : 1,
  );
}

/**
 * From the least variance that the data could detect up to the largest that they show. The weights are
 * the last round's, as far as it had any.
 */
function startingPrior(
  { design }: Analysis,
  residualOf: (item: number) => number,
  noise: Float64Array,
  last?: Float64Array,
): Mixture {
  let information = 0;
  let largest = 0;
  for (const item of design.compared) {
    information += 1 / noise[item] ** 2;
    largest = Math.max(largest, residualOf(item) ** 2 - noise[item]);
  }
  const least = Math.sqrt(2 / information);
  const steps = Math.ceil(Math.log(Math.max(1, largest / least)) / Math.log(GRID_RATIO));
  const variances = new Float64Array(Math.min(MOST_COMPONENTS, steps + 1)).map(
    (_, k) => least * GRID_RATIO ** k,
  );
  const weights = variances.map((_, k) => last?.[k] ?? 1 / design.compared.length);
  const total = sumOf(weights);
  return { variances, weights: weights.map((weight) => weight / total) };
}

/** The posterior means, at these covariates. */
function shrunkScores({ coefficients, gains, residuals }: MixtureFit, rows: Matrix): Float64Array {
  return scoresAt({ alpha: gains.map((gain, item) => gain * residuals[item]), coefficients }, rows);
}

/** The standard deviation of the compared items' scores. */
function scaleOf({ design: { compared } }: Analysis, scores: Float64Array): number {
  const mean = meanOver(compared, (item) => scores[item]);
  return Math.sqrt(meanOver(compared, (item) => (scores[item] - mean) ** 2));
}

async function shrink(analysis: Analysis): Promise<Shrunk> {
  const { data, design, task } = analysis;
  const free = await freeFitOf(analysis);
  const covariates = await withIntercept(analysis, design.covariates);
  task.stage('learning the prior');
  const { scores: freeScores, gamma } = free.point;
  let working = await workingOf(await freeSystem(analysis), freeScores.slice(), gamma);
  let start: Float64Array = Float64Array.of(...analysis.scaledBeta, 0);
  let inflation: { factors: Float64Array; information: number } | undefined;
  let lastWeights: Float64Array | undefined;
  let lastMove = Infinity;
  for (let round = 1; ; round++) {
    const { system, observed, curvature, spread } = working;
    const before = system.given.point.scores;
    const residualOf = (item: number): number => observed[item] - rowDot(covariates, item, start);
    const scatter = meanOver(design.compared, (item) => residualOf(item) ** 2);
    const centring = centringOf(analysis, working, scatter);
    const information = sumOf(curvature);
    const isStale =
      inflation && Math.abs(information / inflation.information - 1) > STALE_INFORMATION;
    // Beyond the dense size this costs more than the rest of a round, and only thin data change it.
    if (system.isDense || !inflation || isStale)
      inflation = { factors: await inflationOf(working, centring), information };
    const noise = inflation.factors.map((factor, item) => {
      const group = data.survey.component[item];
      return group < 0
        ? Infinity
        : (factor * spread[item]) / curvature[item] ** 2 + centring.deviation[group] ** 2;
    });
    await task.pace();
    const prior = startingPrior(analysis, residualOf, noise, lastWeights);
    const fit = await fitMixture({ observed, noise, covariates, prior, coefficients: start }, task);
    const scores = shrunkScores(fit, covariates);
    const move = Math.abs(Math.log(scaleOf(analysis, scores) / scaleOf(analysis, before)));
    const isConverging = move > SETTLED_SCALE && move < CONTRACTION * lastMove;
    const variances = fit.gains.map((gain, item) =>
      gain > 0 ? (gain * spread[item]) / curvature[item] ** 2 : 0,
    );
    const next = { scores, gamma: working.gamma, variances };
    // Where scores and a context's effect were large only by cancelling, shrinking one ruins the fit.
    const isAstray = async (): Promise<boolean> =>
      gamma.length > 0 &&
      (await analysis.assemble(next)).loss > WORST_LOSS * (await nullLoss(analysis));
    if (round >= (isConverging ? ROUNDS.most : ROUNDS.least) || (await isAstray())) {
      const warnings = [...free.warnings, ...warningsFor(fit.stop, 'The search for the prior')];
      const learnt = { ...prior, weights: fit.weights };
      return { ...fit, system, centring, noise, prior: learnt, covariates, warnings };
    }
    if (round > 1) system.prepared.release();
    working = await workingAt(analysis, next);
    start = fit.coefficients;
    lastWeights = fit.weights;
    lastMove = move;
  }
}

export async function shrunkOf(analysis: Analysis): Promise<Shrunk> {
  const dense = analysis.design.compared.length <= analysis.denseUpTo;
  const shrunk = await analysis.cached(`shrunk ${dense}`, () => shrink(analysis));
  return { ...shrunk, system: shrunk.system.within(analysis) };
}

export async function shrunkSource(analysis: Analysis): Promise<ChosenProcedure> {
  const { data, design, rows: asked } = analysis;
  const shrunk = await shrunkOf(analysis);
  const { system, centring, prior, residuals, noise, covariates, covariance } = shrunk;
  const rows = asked === design.covariates ? covariates : await withIntercept(analysis, asked);
  const reason =
    'The free scores are drawn toward what the covariates predict, as far as the data warrant.';
  return {
    system,
    estimator: system.estimator({ centring }),
    group: data.survey.component,
    scores: times(rows, shrunk.coefficients),
    shrinkage: { prior, residuals, noise, covariates, covariance, rows },
    means: shrunkScores(shrunk, rows),
    inferred: { method: 'full', reason, warnings: [...analysis.caveats, ...shrunk.warnings] },
  };
}
