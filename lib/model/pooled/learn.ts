/* Fits a pooled model of given effects, and learns their variances. */
import type { EffectOptions } from '../../effects/effect.js';
import type { BlockSearch, Structure } from '../../effects/hierarchy.js';
import { intrinsicPart } from '../../effects/reading.js';
import type { Accuracy, Point, PooledFit } from '../../engine/engine.js';
import type { Graph } from '../../engine/graph.js';
import { sumOf } from '../../engine/matrix.js';
import { isWeighted } from '../../engine/rankings.js';
import { sparseTimes } from '../../engine/sparse.js';
import { assemble } from '../../fitted/algebra.js';
import { spreadOf, stateOf, type FitState, type Posterior } from '../../fitted/fit-state.js';
import { coefficientsOf, type Problem } from '../../fitted/problem.js';
import type { Fitted } from '../../inference/analysis.js';
import { dispersedVariance, LEAST_CLUSTERED } from '../../inference/uncertainty.js';
import { paced } from '../../support/control.js';
import { pooledStart, type Start } from '../start.js';
import { outcomeOf } from '../warnings.js';
import { FixedPoint } from './fixed-point.js';

const MAX_ROUNDS = 60;
/** On a step in the logarithms of the variances and φ. What is left after it is several times smaller. */
const SETTLED = 0.02;
/** A round's fit is as accurate as this share of the last step, within these bounds, in standard errors. */
const ROUND_ACCURACY = { share: 0.02, least: 1e-3, most: 0.05 };
/** Probes times parameters. An estimate's error falls with both alike. */
const PROBE_BUDGET = 1 << 16;
const MOST_PROBES = 32;
/** A variance that so many rows hardly show is settled once it moves by this share of its error. */
const FAINT = { rows: 10_000, share: 0.2, longestStep: 0.5 };

export interface PooledSettings extends EffectOptions, Accuracy {
  /** The start has learnt these very variances already, and only its scores are rough. */
  isSettled?: boolean;
  earlier?: Fitted;
}

type PooledState = FitState & { posterior: Posterior };

/** φ = ΣV/ΣD, which is 1 unless there are ties, weights or clusters. */
async function dispersionAt(
  { design, task }: Problem,
  graph: Graph,
  point: Point,
): Promise<number> {
  const variance = await dispersedVariance(graph, point, task);
  if (variance.kind === 'curvature') return variance.factor;
  const { diagonal } = await assemble(task, graph, point);
  const spread = await assemble(task, graph, point, variance);
  return Math.max(sumOf(spread.diagonal) / sumOf(diagonal), LEAST_CLUSTERED * design.meanWeight);
}

/** The logarithm of MacKay's factor for a variance. Counting at least one less keeps it off 0. */
function changeFor(energy: number, effective: number, search: BlockSearch): number {
  const { usual, start, isLeaning, unfixed = 1, effect, name } = search;
  const deviation = effect.deviations[name];
  const count =
    Math.max(effective - Math.max(1, unfixed), effective / 2, 1e-12) + (deviation / usual) ** 2;
  // Below its start, the prior on ln σ is a normal of unit variance.
  const pull = isLeaning ? Math.max(0, Math.log(start / deviation)) : 0;
  return Math.log(Math.max((energy + pull) / count, 1e-3));
}

/** A step, cut down where the data cannot tell such steps apart. */
function visibleStep(step: number, effective: number, { rows }: BlockSearch): number {
  // Of the logarithm of the variance, if the data bear on all rows alike.
  const error = Math.sqrt(2 * rows) / effective;
  const allowed = rows < FAINT.rows ? 0 : Math.min(FAINT.longestStep, FAINT.share * error);
  return allowed > SETTLED ? (step * SETTLED) / allowed : step;
}

/** In the logarithms of the variances, from the earlier model's where it had them. */
function searchFrom(searches: BlockSearch[], earlier?: Posterior): FixedPoint {
  const logVariance = (deviation: number): number => 2 * Math.log(deviation);
  // A drift of 0 was turned off, which says nothing of its size.
  const starts = searches.map(
    ({ effect, name, start }) => stateOf(earlier, effect.name)?.deviations[name] || start,
  );
  const bounds = searches.map(({ least, most }) => [least, most].map(logVariance));
  return new FixedPoint(starts.map(logVariance), bounds);
}

async function estimatesOf(
  { data, design, task }: Problem,
  { effects, view, map, count }: Structure,
  { unknowns, nodeVariances, parameterVariances }: PooledFit,
  dispersion: number,
) {
  const means = unknowns.subarray(0, count);
  const variances = map.offsets ? parameterVariances : nodeVariances;
  const posterior = { effects, means, variances, nodeVariances, dispersion, view };
  const coefficients = coefficientsOf(design, unknowns.subarray(count));
  const alpha = await paced(intrinsicPart(data, coefficients, posterior), task);
  const tau = dispersion / spreadOf(posterior) ** 2;
  return { ...coefficients, alpha, lambda: 0, tau, crossValidation: [], posterior };
}

/** Learns each block's variance, and φ: the values at which the fit that they give asks for no change. */
export async function learn(
  problem: Problem,
  structure: Structure,
  settings: PooledSettings,
): Promise<PooledState> {
  const { data, design, task } = problem;
  const { graph, map, count, searches } = structure;
  const search = searchFrom(searches, settings.earlier?.fit.posterior);
  const informed = count - data.ids.length + design.compared.length;
  const probes = Math.max(1, Math.min(MOST_PROBES, Math.floor(PROBE_BUDGET / informed)));
  const pointOf = ({ unknowns, nodeVariances }: Start): Point => ({
    scores: map.offsets ? sparseTimes(map, unknowns) : unknowns.subarray(0, map.rows),
    gamma: unknowns.subarray(unknowns.length - graph.contextCount),
    variances: nodeVariances,
  });

  let from = await paced(pooledStart(problem, structure, settings.earlier), task);
  let dispersion = await dispersionAt(problem, graph, pointOf(from));
  const isPlain = dispersion === 1 && !isWeighted(graph) && graph.clusterCount === 0;
  let step = (isPlain && searches.length === 0) || settings.isSettled ? 0 : Infinity;
  let iterations = 0;
  for (let round = 0; ; round++) {
    task.stage('fitting', { index: round, count: Math.max(10, round + 2) });
    for (const [k, { effect, name }] of searches.entries())
      effect.deviations[name] = Math.exp(search.position[k] / 2);
    const isLast = step < SETTLED || round === MAX_ROUNDS;
    const { share, least, most } = ROUND_ACCURACY;
    const request = {
      graph,
      hierarchy: structure.hierarchyAt(dispersion),
      start: from.unknowns,
      startVariances: from.nodeVariances,
      learnt: Uint32Array.from(isLast ? [] : searches, ({ block }) => block),
      probes,
      tolerance: isLast ? settings.tolerance : Math.min(most, Math.max(least, share * step)),
      maxIterations: settings.maxIterations,
    };
    const fit = await task.engine.fitPooled(request, task);
    iterations += fit.summary.iterations;
    if (isLast || fit.summary.stop === 'notFinite') {
      const outcome = outcomeOf({ ...fit.summary, iterations }, settings.tolerance, task);
      const message = `The spread and drift had not settled after ${MAX_ROUNDS} rounds, so they may be off.`;
      if (!(step < SETTLED)) outcome.warnings.unshift({ code: 'NOT_CONVERGED', message });
      const estimates = await estimatesOf(problem, structure, fit, dispersion);
      return { ...estimates, ...outcome, tolerance: settings.tolerance };
    }
    const { energy, effective } = fit;
    const moves = search
      .advance(searches.map((own, k) => changeFor(energy[k] / dispersion, effective[k], own)))
      .map((move, k) => visibleStep(move, effective[k], searches[k]));
    from = fit;
    const next = isPlain ? 1 : await dispersionAt(problem, graph, pointOf(from));
    step = Math.max(...[...moves, Math.log(next / dispersion)].map(Math.abs));
    dispersion = next;
  }
}
