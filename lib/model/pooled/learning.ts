/* Learns σ, w and φ: the values at which the fit that they give asks for no change in them. */
import { CURVATURE, type Evidence, type PooledFit, type Point } from '../../engine/engine.js';
import type { Graph } from '../../engine/graph.js';
import { largestMagnitude, sumOf, zeros } from '../../engine/matrix.js';
import { isWeighted } from '../../engine/rankings.js';
import { priorMeans, randomPrior, type Posterior, type Time } from '../../fitted/posterior.js';
import { dispersedVariance, LEAST_CLUSTERED } from '../../inference/variance.js';
import type { Warning } from '../../support/errors.js';
import type { Problem } from '../problem.js';
import { Broyden } from './broyden.js';
import type { PooledSettings } from './fit.js';
import { spanOf, timeSample } from './period.js';
import type { Start } from './start.js';

const MAX_ROUNDS = 60;
/** On a step in the logarithms of σ², w² and φ. What is left after it is several times smaller. */
const SETTLED = 0.02;
/** A round's fit is as accurate as this share of the last step, within these bounds, in standard errors. */
const ROUND_ACCURACY = { share: 0.02, least: 1e-3, most: 0.05 };
/** Results that are never upset ask for an infinite spread. At this one, chances are 0 or 1 already. */
const LARGEST_VARIANCE = 100;
/** The variance that drift adds over the data's span: where the search starts, and its least. */
const SPAN_VARIANCE = { start: 0.5, least: 1e-6 };
/** In log-odds: σ, and the drift over the data's span, are seldom much larger than these. */
const USUAL = { spread: 2, spanDrift: 1 };
/** Probes times nodes. An estimate's error falls with both alike. */
const PROBE_BUDGET = 1 << 16;
const MOST_PROBES = 32;

export interface Nodes {
  graph: Graph;
  /** With a drift yet to be set. */
  time?: Time;
}

export interface Learnt {
  fit: PooledFit;
  posterior: Posterior;
  warnings: Warning[];
}

/** φ = ΣV/ΣD, which is 1 unless there are ties, weights or clusters. */
async function dispersionAt(
  { design, task }: Problem,
  graph: Graph,
  point: Point,
): Promise<number> {
  const variance = await dispersedVariance(graph, point, task);
  if (variance.kind === 'curvature') return variance.factor;
  const request = { graph, point, directions: zeros(graph.itemCount, 0) };
  const { diagonal } = await task.engine.assemble({ ...request, information: CURVATURE }, task);
  const spread = await task.engine.assemble({ ...request, information: variance }, task);
  return Math.max(sumOf(spread.diagonal) / sumOf(diagonal), LEAST_CLUSTERED * design.meanWeight);
}

/**
 * The logarithm of MacKay's factor for a variance. Counting one less keeps it off 0. `size` is its
 * root over the scale of a half-normal prior, which keeps it from running away on a few results.
 */
function changeFor({ energy, effective }: Evidence, dispersion: number, size: number): number {
  const count = Math.max(effective - 1, effective / 2, 1e-12) + size ** 2;
  return Math.log(Math.max(energy / dispersion / count, 1e-3));
}

/** The least σ² that the data could tell from 0. */
function leastVariance({ data, design }: Problem): number {
  const { wins, losses } = data.survey;
  const information = design.compared.reduce(
    (sum, item) => sum + ((wins[item] + losses[item]) / 4) ** 2,
    0,
  );
  return Math.sqrt(2 / information);
}

export async function learn(
  problem: Problem,
  { graph, time }: Nodes,
  start: Start,
  settings: PooledSettings,
): Promise<Learnt> {
  const { data, design, task } = problem;
  const means = priorMeans(design);
  const sample = timeSample(data);
  const span = sample ? spanOf(sample) : 1;
  const hasLinks = graph.itemCount > data.ids.length;
  const learnsSpread = settings.spread === undefined;
  const learnsDrift = settings.drift === undefined && hasLinks;
  const fixed = (value: number): [number, number] => [2 * Math.log(value), 2 * Math.log(value)];
  const search = new Broyden(
    [
      start.posterior?.spread ?? 1,
      start.posterior?.time?.drift || Math.sqrt(SPAN_VARIANCE.start / span),
    ].map((value) => 2 * Math.log(value)),
    [
      settings.spread === undefined
        ? [Math.log(leastVariance(problem)), Math.log(LARGEST_VARIANCE)]
        : fixed(settings.spread),
      learnsDrift
        ? [Math.log(SPAN_VARIANCE.least / span), Math.log((100 * LARGEST_VARIANCE) / span)]
        : fixed(1),
    ],
  );
  const nodeCount = graph.itemCount - data.ids.length + design.compared.length;
  const probes =
    learnsSpread || learnsDrift
      ? Math.max(1, Math.min(MOST_PROBES, Math.floor(PROBE_BUDGET / nodeCount)))
      : 0;

  let point = start.point;
  let dispersion = await dispersionAt(problem, graph, point);
  const isPlain = dispersion === 1 && !isWeighted(graph) && graph.clusterCount === 0;
  let step = isPlain && probes === 0 ? 0 : Infinity;
  let iterations = 0;
  for (let round = 0; ; round++) {
    task.stage('fitting', { index: round, count: Math.max(10, round + 2) });
    const isLast = step < SETTLED || round === MAX_ROUNDS;
    const [spread, drift] = search.position.map((logVariance) => Math.exp(logVariance / 2));
    const own = {
      spread: settings.spread ?? spread,
      isSpreadLearnt: learnsSpread,
      dispersion,
      time: time && { ...time, drift: settings.drift ?? (hasLinks ? drift : 0) },
    };
    const rough = Math.min(
      ROUND_ACCURACY.most,
      Math.max(ROUND_ACCURACY.least, ROUND_ACCURACY.share * step),
    );
    const accuracy = {
      tolerance: isLast ? settings.tolerance : rough,
      maxIterations: settings.maxIterations,
    };
    const prior = randomPrior(design, means, own);
    const fit = await task.engine.fitPooled(
      { graph, prior, start: point, probes: isLast ? 0 : probes, ...accuracy },
      task,
    );
    const { scores, gamma, summary } = fit.mode;
    iterations += summary.iterations;
    point = { scores, gamma, variances: fit.variances };
    if (isLast || summary.stop === 'notFinite') {
      summary.iterations = iterations;
      const message = `The spread and drift had not settled after ${MAX_ROUNDS} rounds, so they may be off.`;
      const warnings = step < SETTLED ? [] : [{ code: 'NOT_CONVERGED', message }];
      return { fit, posterior: { ...own, scores, variances: fit.variances }, warnings };
    }
    const moves = search.advance([
      changeFor(fit.spread, dispersion, spread / USUAL.spread),
      changeFor(fit.drift, dispersion, (drift * Math.sqrt(span)) / USUAL.spanDrift),
    ]);
    const next = isPlain ? 1 : await dispersionAt(problem, graph, point);
    step = largestMagnitude(Float64Array.of(...moves, Math.log(next / dispersion)));
    dispersion = next;
  }
}
