/*
 * Empirical Bayes on the free scores: they are the covariates' part, plus α from a learnt mixture of
 * normals, plus noise whose covariance is known. docs/method.md gives the recipe.
 */
import type { Centring, Matrix, Mixture, MixtureFit, Point } from '../../engine/engine.js';
import { at, rowDot, sumOf, tabulate } from '../../engine/matrix.js';
import { inSlices } from '../../support/control.js';
import type { Warning } from '../../support/errors.js';
import type { Analysis } from '../analysis.js';
import { dispersedVariance } from '../variance.js';
import { scaledBeta } from './debiased.js';
import { freeFitOf, freeSystem, warningsFor } from './full.js';
import { LinearSystem, NO_PRIOR, type SystemParts } from './linear-system.js';

/** Each round linearises the likelihood again, about the last one's shrunken scores. */
const ROUNDS = 3;
/** In units of the loss of coin tosses. Newton's step from a point that fits worse is flung afar. */
const WORST_LOSS = 2;
/** For a weight of 1. Clusters whose residuals all vanish would otherwise leave no noise at all. */
const LEAST_DISPERSION = 0.01;
/** Between the variances of neighbouring components. */
const GRID_RATIO = 4;
const MOST_COMPONENTS = 32;
/** For the noise's variances. Only the part that items share is left to chance. */
const VARIANCE_DRAWS = { dense: 256, iterative: 64 };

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

/** The likelihood near a point, as working scores and their noise. */
interface Working {
  system: LinearSystem;
  observed: Float64Array;
  gamma: Float64Array;
  /** D, and the diagonal of the gradient's variance. */
  curvature: Float64Array;
  spread: Float64Array;
}

export function withIntercept({ task }: Analysis, rows: Matrix): Promise<Matrix> {
  return tabulate(task, rows.rows, rows.columns + 1, (i, k) =>
    k < rows.columns ? at(rows, i, k) : 1,
  );
}

export function priorVariance({ variances, weights }: Mixture): number {
  return sumOf(variances.map((variance, k) => variance * weights[k]));
}

/** The free scores themselves at first, and later one Newton step from the point given. */
async function workingAt(
  analysis: Analysis,
  round: number,
  point: Point,
  dense: boolean,
): Promise<Working> {
  const { data, design, task, noColumns } = analysis;
  const describe = async (): Promise<SystemParts> => ({
    point,
    covariates: noColumns,
    free: design.compared,
    prior: NO_PRIOR,
    variance: await dispersedVariance(data.graph, point, task),
  });
  const system =
    round === 0
      ? await freeSystem(analysis)
      : await LinearSystem.create(analysis, 'working', await describe());
  const { variance } = system.given;
  const { gradient, diagonal: curvature } = await analysis.assemble(point);
  const spread =
    variance.kind === 'curvature'
      ? curvature.map((value) => variance.factor * value)
      : (await analysis.assemble(point, variance)).diagonal;
  if (variance.kind === 'clustered') {
    for (const item of design.compared)
      spread[item] = Math.max(spread[item], LEAST_DISPERSION * design.meanWeight * curvature[item]);
  }
  const slopes = { rows: 1, columns: gradient.length, values: gradient };
  const step =
    round === 0 ? gradient.fill(0) : (await system.solve(slopes, dense)).solutions.values;
  const observed = point.scores.map((score, item) => score - step[item]);
  const gamma = point.gamma.map((value, k) => value - step[observed.length + k]);
  return { system, observed, gamma, curvature, spread };
}

/**
 * Noise is measured from each component's D-weighted mean, which stays where it was. Where there are
 * several, only the prior places that mean, so its error is that of a weighted mean of α.
 */
function centringOf(
  { data, design }: Analysis,
  working: Working,
  start: Float64Array,
  alphaVariance: number,
): Centring {
  const { component: group, componentCount } = data.survey;
  const { curvature, observed } = working;
  const sumByGroup = (value: (item: number) => number): Float64Array => {
    const sums = new Float64Array(componentCount);
    for (const item of design.compared) sums[group[item]] += value(item);
    return sums;
  };
  const totals = sumByGroup((item) => curvature[item]);
  const weights = curvature.map((value, item) =>
    group[item] < 0 ? 0 : value / totals[group[item]],
  );
  const shifts = sumByGroup((item) => weights[item] * (start[item] - observed[item]));
  for (const item of design.compared) observed[item] += shifts[group[item]];
  const squares = sumByGroup((item) => weights[item] ** 2);
  return {
    group,
    weights,
    deviation: squares.map((own) => (componentCount > 1 ? Math.sqrt(alphaVariance * own) : 0)),
  };
}

/** Each item's variance of ξ, over what it would be with its opponents known. */
async function inflationOf(
  { system, curvature, spread }: Working,
  centring: Centring,
  dense: boolean,
): Promise<Float64Array> {
  const { noColumns } = system.analysis;
  const unmoved = { ...centring, deviation: centring.deviation.map(() => 0) };
  const squares = await system.draw({
    estimator: { dense, rows: noColumns, independent: noColumns, centring: unmoved },
    noise: system.given.variance,
    statistic: { kind: 'variances' },
    draws: VARIANCE_DRAWS[dense ? 'dense' : 'iterative'],
    seed: 0,
  });
  return spread.map((own, item) => {
    const drawn = (squares[item] * curvature[item] ** 2) / own;
    // g/D is most of ξ and its variance is known, so it serves as a control variate.
    const control = squares[spread.length + item] / own;
    return drawn + Math.min(1, drawn / control) * (1 - control) || 1;
  });
}

/** From the least variance that the data could detect up to the largest that they show. */
function startingPrior(
  { design }: Analysis,
  residualOf: (item: number) => number,
  noise: Float64Array,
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
  return { variances, weights: variances.map(() => 1 / variances.length) };
}

/** The posterior means, at these covariates. */
export async function shrunkScores(
  { task }: Analysis,
  fit: MixtureFit,
  rows: Matrix,
): Promise<Float64Array> {
  const scores = new Float64Array(rows.rows);
  await inSlices(task, rows.rows, rows.columns, (begin, end) => {
    for (let item = begin; item < end; item++) {
      scores[item] = rowDot(rows, item, fit.coefficients) + fit.gains[item] * fit.residuals[item];
    }
  });
  return scores;
}

async function shrink(analysis: Analysis, dense: boolean): Promise<Shrunk> {
  const { data, design, task } = analysis;
  const free = await freeFitOf(analysis);
  const covariates = await withIntercept(analysis, design.covariates);
  task.stage('learning the prior');
  let { point } = free;
  let start: Float64Array = Float64Array.of(...scaledBeta(analysis), 0);
  let inflation: Float64Array | undefined;
  for (let round = 0; ; round++) {
    const working = await workingAt(analysis, round, point, dense);
    const { system, observed, curvature, spread } = working;
    const residualOf = (item: number): number => observed[item] - rowDot(covariates, item, start);
    const scatter =
      design.compared.reduce((sum, item) => sum + residualOf(item) ** 2, 0) /
      design.compared.length;
    const centring = centringOf(analysis, working, point.scores, scatter);
    // Beyond the dense size this costs more than the rest of a round, and it hardly changes.
    if (dense || !inflation) inflation = await inflationOf(working, centring, dense);
    const noise = inflation.map((factor, item) => {
      const group = data.survey.component[item];
      return group < 0
        ? Infinity
        : (factor * spread[item]) / curvature[item] ** 2 + centring.deviation[group] ** 2;
    });
    await task.pace();
    const prior = startingPrior(analysis, residualOf, noise);
    const fit = await task.engine.fitMixture({ observed, noise, covariates, prior, start }, task);
    const warnings = [...free.warnings, ...warningsFor(fit.stop, 'The search for the prior')];
    const shrunk = {
      ...fit,
      system,
      centring,
      noise,
      prior: { ...prior, weights: fit.weights },
      covariates,
      warnings,
    };
    if (round === ROUNDS - 1) return shrunk;
    const variances = fit.gains.map((gain, item) =>
      gain > 0 ? (gain * spread[item]) / curvature[item] ** 2 : 0,
    );
    point = {
      scores: await shrunkScores(analysis, fit, covariates),
      gamma: working.gamma,
      variances,
    };
    // This happens where scores and a context's effect were large only by cancelling each other.
    const { loss } = await analysis.assemble(point);
    if (loss > WORST_LOSS * Math.LN2 * design.profile.totalWeight) return shrunk;
    if (round > 0) system.prepared.release();
    start = fit.coefficients;
  }
}

export async function shrunkOf(analysis: Analysis, denseLimit: number): Promise<Shrunk> {
  const dense = analysis.design.compared.length <= denseLimit;
  const shrunk = await analysis.cached(`shrunk ${dense}`, () => shrink(analysis, dense));
  return { ...shrunk, system: shrunk.system.within(analysis) };
}
