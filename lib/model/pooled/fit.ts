/* The pooled model: α ~ N(0, σ²), and with times a random walk from there. */
import { covariateScore } from '../../fitted/design.js';
import type { FitState } from '../../fitted/fit-state.js';
import { timelineRequest, type Period } from '../../fitted/periods.js';
import { positionFinder, valueAt, type Posterior } from '../../fitted/posterior.js';
import type { Fitted } from '../../inference/analysis.js';
import { releaseArrays } from '../../engine/addon.js';
import { fieldsOf } from '../../engine/rankings.js';
import { inSlices, paced } from '../../support/control.js';
import { outcomeOf } from '../outcome.js';
import type { Problem } from '../problem.js';
import { separatingColumns } from '../separation.js';
import { learn, type Learnt, type Nodes } from './learning.js';
import { defaultPeriod, finerPeriod, strayTimes, timeSample } from './period.js';
import { startFrom, type Earlier } from './start.js';

export interface PooledSettings {
  /** Each is learnt, or chosen, unless given. */
  spread?: number;
  drift?: number;
  period?: Period;
  tolerance: number;
  maxIterations: number;
  earlier?: Fitted;
}

async function nodesOf(
  { data, design, task }: Problem,
  period: Period | undefined,
  hasDrift: boolean,
): Promise<Nodes> {
  const { timeKind: kind } = data;
  if (!kind || period === undefined) return { graph: data.graph };
  const time = { kind, period, drift: 0, asOf: design.profile.latest };
  if (!hasDrift) return { graph: data.graph, time };
  const { request, offset } = timelineRequest(data.graph, kind, period, design.profile);
  const timeline = await task.engine.timeline(request, task);
  await inSlices(task, offset === 0 ? 0 : timeline.period.length, 1, (begin, end) => {
    for (let node = begin; node < end; node++) timeline.period[node] += offset;
  });
  const { graph, previous, last } = timeline;
  return { graph, time: { ...time, chains: { period: timeline.period, previous, last } } };
}

/** α: each item's score at the posterior's time, less what its covariates explain. */
export function* intrinsicAt(
  data: Problem['data'],
  fit: Pick<FitState, 'beta' | 'centre'>,
  posterior: Posterior,
): Generator<undefined, Float64Array, void> {
  const { columns, values } = data.covariates;
  const positionOf = positionFinder(posterior.time);
  const alpha = new Float64Array(data.ids.length);
  for (let item = 0; item < alpha.length; item++) {
    if (item % 4096 === 4095) yield;
    if (data.survey.component[item] < 0) continue;
    alpha[item] =
      valueAt(positionOf(item), posterior.scores) - covariateScore(values, item * columns, fit);
  }
  return alpha;
}

async function learnAt(
  problem: Problem,
  settings: PooledSettings,
  period: Period | undefined,
  earlier: Earlier | undefined,
): Promise<Learnt> {
  const nodes = await nodesOf(problem, period, settings.drift !== 0);
  try {
    return await learn(problem, nodes, await startFrom(problem, nodes, earlier), settings);
  } finally {
    if (nodes.graph !== problem.data.graph) releaseArrays(fieldsOf(nodes.graph));
  }
}

export async function fitPooled(problem: Problem, settings: PooledSettings): Promise<FitState> {
  const { data, design, task } = problem;
  const sample = timeSample(data);
  const before = settings.earlier?.fit.posterior;
  const kept = before?.time?.kind === data.timeKind ? before?.time?.period : undefined;
  const first = settings.period ?? kept ?? (sample && defaultPeriod(sample));
  const earlier = settings.earlier && {
    data: settings.earlier.data,
    posterior: before,
    point: settings.earlier.point,
  };
  let learnt = await learnAt(problem, settings, first, earlier);
  while (settings.period === undefined && sample) {
    const finer = finerPeriod(sample, learnt.posterior);
    if (finer === undefined) break;
    learnt = await learnAt(problem, settings, finer, {
      data,
      posterior: learnt.posterior,
      point: learnt.fit.mode,
    });
  }

  const { fit, posterior } = learnt;
  const { summary, warnings } = outcomeOf(fit.mode.summary, settings.tolerance, task);
  const beta = design.scale.map((scale, k) => scale * fit.beta[k]);
  const estimates = { beta, centre: design.centre, gamma: fit.mode.gamma };
  return {
    ...estimates,
    alpha: await paced(intrinsicAt(data, estimates, posterior), task),
    lambda: 0,
    tau: posterior.dispersion / posterior.spread ** 2,
    tolerance: settings.tolerance,
    summary,
    crossValidation: [],
    warnings: [
      ...separatingColumns(problem),
      ...(sample ? strayTimes(sample, design.profile) : []),
      ...learnt.warnings,
      ...warnings,
    ],
    posterior,
  };
}
