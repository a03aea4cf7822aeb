/* Scales a family of score differences, and finds its critical values by the bootstrap. */
import type { Contrasts, Differences, Scales, Statistic } from '../../engine/engine.js';
import { dot, largestMagnitude, rowOf } from '../../engine/matrix.js';
import { inTurns } from '../../engine/passes/contrasts.js';
import { product, squareRoot } from '../../fitted/algebra.js';
import { forEachIndex } from '../../support/control.js';
import { drawsBeyond } from '../../support/draws.js';
import type { Analysis } from '../analysis.js';
import { NORMAL, widen } from '../distributions.js';
import { kindOf } from '../methods/choice.js';
import { drawsFor } from '../methods/draws.js';
import type { Procedure } from '../methods/linear-system.js';
import type { Calibrated } from '../results.js';
import { allowanceOf, criticalValueOf } from '../uncertainty.js';

/** About each score's variance: as if its α, β and the independent part were all independent. */
async function roughVariances(procedure: Procedure): Promise<Float64Array> {
  const { system, estimator, localVariances, coefficientCovariance } = procedure;
  const { task } = system.analysis;
  const { rows, independent } = estimator;
  const shared = [independent];
  if (rows.columns > 0) {
    const covariance = coefficientCovariance ?? (await system.coefficientCovariance());
    shared.push(await product(task, rows, await squareRoot(task, covariance, rows.columns)));
  }
  const variances = (localVariances ?? (await system.localVariances())).slice();
  for (const part of shared.filter(({ columns }) => columns > 0)) {
    await forEachIndex(task, part.rows, 100 + part.columns, (i) => {
      variances[i] += dot(rowOf(part, i), rowOf(part, i));
    });
  }
  return variances;
}

/** Exact where the procedure may form a dense matrix over these items, and otherwise separable. */
async function scalesOf(procedure: Procedure, differences: Differences): Promise<Scales> {
  const { system, estimator } = procedure;
  const { denseUpTo } = system.analysis;
  const { asked, among } = differences;
  const mayFit =
    estimator.dense && !estimator.map?.offsets && Math.max(asked.length, among.length) <= denseUpTo;
  if (mayFit && new Set([...asked, ...among]).size <= denseUpTo)
    return system.exactScales({ ...differences, estimator });
  return { variance: await roughVariances(procedure) };
}

/** The engine needs positive variances; an item at the covariates' mean may have none. */
function positive(variance: Float64Array, among: Uint32Array): Float64Array {
  const mean = among.reduce((sum, item) => sum + variance[item], 0) / among.length;
  const floor = mean > 0 ? 1e-12 * mean : 1;
  return variance.map((value) => Math.max(value, floor));
}

type Maximum = Extract<Statistic, { contrasts: Contrasts }>;

/**
 * Separably scaled maxima are not in standard errors, so their size does not say how far out in t's
 * tail the critical value lies. It lies no further than this two-sided tail.
 */
function bonferroniTail({ kind, contrasts, twoSided }: Maximum, level: number): number {
  const pairs = contrasts.among.length * (kind === 'marginal' ? 1 : contrasts.asked.length);
  return Math.min(0.5, ((twoSided ? 1 : 2) * (1 - level)) / pairs);
}

/** σ for positions in the two lists: infinite where no order is claimed, 0 where they tie. */
export function deviationIn(contrasts: Contrasts, m: number, k: number): number {
  const { asked, among, group, variance, precision } = contrasts;
  const a = asked[m];
  const b = among[k];
  if (a === b) return 0;
  if (group[a] < 0 || group[a] !== group[b]) return Infinity;
  if (!precision) return Math.sqrt(variance[a] + variance[b]);
  const inverse = precision.values[m * among.length + k];
  return inverse > 0 ? 1 / inverse : 0;
}

/** Widens the draws for standard errors that are themselves estimates, from clusters. */
async function allowForClusters(analysis: Analysis, values: Float64Array, statistic: Maximum) {
  const { distribution, inflation } = await allowanceOf(analysis);
  if (distribution === NORMAL && inflation === 1) return values;
  if (!statistic.contrasts.precision) {
    const tail = bonferroniTail(statistic, analysis.options.level);
    const widening = distribution.quantile(1 - tail, tail) / NORMAL.quantile(1 - tail, tail);
    return values.map((value) => inflation * widening * value);
  }
  await forEachIndex(analysis.task, values.length, 5000, (k) => {
    values[k] = inflation * widen(values[k], distribution);
  });
  return values;
}

interface Family extends Calibrated {
  scores: Float64Array;
  contrasts: Contrasts;
  /** Each draw's largest scaled difference; or unless simultaneous, each asked item's own critical value. */
  drawn: Float64Array;
}

/** The differences between each of `asked` and each of `among`, under the question's method. */
export async function familyOf(
  analysis: Analysis,
  asked: Uint32Array,
  among: Uint32Array,
  twoSided = true,
): Promise<Family> {
  const { task, options, sampling } = analysis;
  const procedure = await kindOf(analysis).procedure();
  const { system, scores, group, inferred } = procedure;
  task.stage('standard errors');
  const { variance, precision } = await scalesOf(procedure, { asked, among, group });
  const contrasts = { asked, among, group, variance: positive(variance, among), precision };
  task.stage('bootstrap');
  const kind = options.simultaneous ? 'simultaneous' : 'marginal';
  const keep = drawsBeyond(sampling.level, sampling.draws);
  const statistic = { kind, contrasts, twoSided, keep } as const;
  const request = await drawsFor(procedure, among.length);
  const valuesOf = async (part: Contrasts): Promise<Float64Array> =>
    (await system.bootstrap({ ...request, statistic: { ...statistic, contrasts: part } })).values;
  // Where the values to keep would outgrow the data, the draws are made again for each turn.
  const { graph } = system.given;
  const room = Math.max(2 ** 22, 64 * graph.itemCount + 2 * graph.first.length);
  const values = await (options.simultaneous
    ? valuesOf(contrasts)
    : inTurns(contrasts, Math.ceil(room / keep), valuesOf));
  const drawn = await allowForClusters(analysis, values, statistic);
  const criticalValue = options.simultaneous
    ? criticalValueOf(drawn, sampling.level)
    : largestMagnitude(drawn);
  const scale = precision ? 'exact' : 'separable';
  return { ...inferred, criticalValue, scale, scores, contrasts, drawn };
}
