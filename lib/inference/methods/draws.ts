/*
 * Many draws from a few solves. An item's noise is a part of its own, whose variance is known, plus a
 * rest that is smooth. A further draw is a fresh own part, and a random sum of the solved rests.
 */
import type { BootstrapRequest, Estimator, Matrix } from '../../engine/engine.js';
import { dot, rowOf, zeros } from '../../engine/matrix.js';
import { forEachIndex } from '../../support/control.js';
import type { LinearSystem, Procedure } from './linear-system.js';

/** One solve serves so many draws, within these bounds. */
const SOLVES = { drawsEach: 16, least: 64, most: 256 };
/** Recombining drops the covariance of two items' own parts, which shows among so few. */
const FEW_ITEMS = 100;
/** With so few records and unknowns, solving for every draw takes no time to speak of. */
const SMALL_SYSTEM = 1 << 14;
/** Keeps the solved draws' normal numbers apart from those that recombine them. */
const SEED_OFFSET = 2 ** 39;

/** The draws that a question wants. */
type Wanted = Omit<BootstrapRequest, 'statistic'>;
type Source = Pick<Procedure, 'system' | 'estimator' | 'noise'>;

interface Split {
  ownVariances: Float64Array;
  /** A row for each solve, and a column for each item. */
  rests: Matrix;
}

/** `among` counts the items that are set against each other. */
function isSolvedInFull(system: LinearSystem, { estimator }: Wanted, among = Infinity): boolean {
  const { denseUpTo, design, options } = system.analysis;
  const { graph, blockInverse } = system.given;
  const isDense = blockInverse ? design.compared.length <= denseUpTo : estimator.dense;
  // A cluster can tie any two items together, however many others they met.
  const items = Math.min(design.compared.length, graph.clusterCount > 0 ? among : Infinity);
  const size = system.scoreCount + graph.first.length + (graph.rankings?.items.length ?? 0);
  // A solver that was asked for by name is always used.
  return options.solver !== 'auto' || isDense || items <= FEW_ITEMS || size <= SMALL_SYSTEM;
}

/** The estimator's own independent terms need no solve, and stay out. */
function solvesFor({ estimator, noise, draws, seed }: Wanted): Wanted {
  const { dense, rows, map } = estimator;
  const count = Math.ceil(draws / SOLVES.drawsEach);
  return {
    estimator: { dense, rows, map, independent: zeros(rows.rows, 0) },
    noise,
    draws: Math.min(SOLVES.most, Math.max(SOLVES.least, count)),
    seed: (seed + SEED_OFFSET) % 2 ** 53,
    withoutOwn: true,
  };
}

/** A system keeps its latest solves, for any question that would make the same. */
export function splitOf(system: LinearSystem, wanted: Wanted): Promise<Split> {
  const request = solvesFor(wanted);
  const statistic = { kind: 'draws' } as const;
  const compute = async (): Promise<Split> => {
    const { values, ownVariances } = await system.bootstrap({ ...request, statistic });
    return { ownVariances, rests: { rows: request.draws, columns: ownVariances.length, values } };
  };
  return system.analysis.cached(`${system.name} solves`, compute, [system.given.point, request]);
}

/** The request for a question's draws, but for its statistic. `widening` multiplies the gradient's noise. */
export async function drawsFor(source: Source, among?: number, widening = 1): Promise<Wanted> {
  const { system, estimator, noise = system.given.variance } = source;
  const { draws, seed } = system.analysis.sampling;
  const wanted = { estimator, noise, draws, seed };
  if (isSolvedInFull(system, wanted, among))
    return { ...wanted, noise: { ...noise, factor: noise.factor * widening ** 2 } };
  const { ownVariances, rests } = await splitOf(system, wanted);
  const { rows: solves, columns: count } = rests;
  const independent = zeros(count, solves + estimator.independent.columns);
  const deviations = new Float64Array(count);
  const scale = widening / Math.sqrt(solves);
  await forEachIndex(system.analysis.task, count, 4 * solves, (item) => {
    const row = rowOf(independent, item);
    for (let k = 0; k < solves; k++) row[k] = scale * rests.values[k * count + item];
    row.set(rowOf(estimator.independent, item), solves);
    deviations[item] = Math.sqrt(widening ** 2 * ownVariances[item] + ownOf(estimator, item));
  });
  return { estimator: { ...estimator, independent, deviations }, draws, seed };
}

const ownOf = ({ deviations }: Estimator, item: number): number => (deviations?.[item] ?? 0) ** 2;

/** Of each item's noise. Nothing is kept of the solves, so there may be an item for every node. */
export async function drawnVariances(
  system: LinearSystem,
  estimator: Estimator,
): Promise<Float64Array> {
  const { draws, seed } = system.analysis.sampling;
  const wanted = { estimator, noise: system.given.variance, draws, seed };
  const statistic = { kind: 'variances' } as const;
  if (isSolvedInFull(system, wanted))
    return (await system.bootstrap({ ...wanted, statistic })).values;
  const request = { ...solvesFor(wanted), statistic };
  // The mean of many own parts is next to nothing, so centring the rests is enough.
  request.estimator.centring = estimator.centring;
  const { values, ownVariances } = await system.bootstrap(request);
  await forEachIndex(system.analysis.task, values.length, 100, (item) => {
    const row = rowOf(estimator.independent, item);
    values[item] += ownVariances[item] + ownOf(estimator, item) + dot(row, row);
  });
  return values;
}

/** Of ξ, on the free items: exactly where that is dense, and otherwise from draws. */
export async function itemVariances(
  system: LinearSystem,
  estimator: Estimator,
): Promise<Float64Array> {
  if (!estimator.dense || estimator.map?.offsets) return drawnVariances(system, estimator);
  const { free: among, floating: group } = system.given;
  return (await system.exactScales({ estimator, asked: new Uint32Array(0), among, group }))
    .variance;
}
