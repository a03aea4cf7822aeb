/* What a fit warns of. */
import type { DatasetState } from '../data/state.js';
import { someItems } from '../data/warnings.js';
import { forEachEntrant } from '../effects/labels.js';
import type { SolverSummary } from '../engine/engine.js';
import { sumOf } from '../engine/matrix.js';
import { oneWayItems } from '../engine/passes/one-way.js';
import { forEachEntry } from '../engine/sparse.js';
import type { Task } from '../engine/task.js';
import { sidesOf } from '../fitted/columns.js';
import type { FitState } from '../fitted/fit-state.js';
import type { Problem } from '../fitted/problem.js';
import { paced, type Steps } from '../support/control.js';
import { CareRankError, counted, describe, type Warning } from '../support/errors.js';

/** The summary that a model shows, and a warning if the fit stopped early. */
export function outcomeOf(
  { stop, ...progress }: SolverSummary,
  tolerance: number,
  task: Task,
): Pick<FitState, 'summary' | 'warnings'> {
  if (stop === 'notFinite') {
    const message = 'The fit overflowed. Look for covariates, counts or a penalty of absurd size.';
    throw new CareRankError('ILL_CONDITIONED', message);
  }
  const summary = { converged: stop === 'converged', ...progress, backend: task.engine.name };
  if (summary.converged) return { summary, warnings: [] };
  const advice =
    stop === 'iterationLimit'
      ? 'Raise maxIterations, tau or tolerance.'
      : 'No step lowered the objective any further; raise tau or tolerance.';
  const message =
    `The fit stopped after ${progress.iterations} of its iterations, ` +
    `${progress.kktResidual.toPrecision(2)} standard errors from the optimum where ${tolerance} ` +
    `was asked. ${advice}`;
  return { summary, warnings: [{ code: 'NOT_CONVERGED', message }] };
}

/** The data would push these coefficients to infinity, so that only the penalty holds them. */
export function separatingColumns({ data, design }: Problem): Warning[] {
  const names = [...data.covariateNames, ...data.contextNames];
  return Array.from(design.profile.separating, (column) => ({
    code: 'SEPARATION',
    message:
      `${describe(names[column])} predicts every result in which the two sides differ in it. The ` +
      'penalty or the tolerance, not the data, sets the size of its coefficient.',
  }));
}

/** Where every score is free, whole groups can be as unbeaten or winless as single items. */
export async function oneWayGroups({ data, task }: Problem): Promise<Warning[]> {
  const { graph, survey } = data;
  const items = await oneWayItems({ graph, survey }, task);
  // Single items have warnings of their own.
  const inGroups = items.filter((item) => survey.wins[item] > 0 && survey.losses[item] > 0);
  const ids = Array.from(inGroups, (item) => data.ids[item]);
  if (ids.length === 0) return [];
  const message =
    `Results run only one way between ${someItems(ids)} and the rest. ` +
    'The prior or penalty, not the data, sets the size of those gaps.';
  return [{ code: 'ONE_WAY_RESULTS', message, ids }];
}

/** Enough records to know a correlation to about 0.03, and few enough to cost a small fit nothing. */
const SAMPLE_SIZE = 1024;
/** Where the bias starts to matter; docs/study.md shows how it was set. */
const MATCHED = 0.15;
/** In standard errors, so that chance alone does not warn on small data. */
const CLEARLY = 4;

/**
 * Where like meets like, free scores spread too far if results chose the pairs. The sign of it is the
 * correlation of the two sides' scores, each measured from its component's mean.
 */
export function matchedOpponents(data: DatasetState, scoreOf: (item: number) => number): Warning[] {
  const { graph, survey } = data;
  const size = Math.min(SAMPLE_SIZE, graph.first.length);
  const counts = new Float64Array(survey.componentCount);
  const sums = new Float64Array(survey.componentCount);
  let products = 0;
  let squares = 0;
  let squaredCounts = 0;
  for (let k = 0; k < size; k++) {
    const record = Math.floor((k * graph.first.length) / size);
    const group = survey.component[graph.first[record]];
    const count = graph.total[record];
    const x = scoreOf(graph.first[record]);
    const y = scoreOf(graph.second[record]);
    counts[group] += count;
    squaredCounts += count ** 2;
    sums[group] += (count * (x + y)) / 2;
    products += count * x * y;
    squares += (count * (x * x + y * y)) / 2;
  }
  const ofMeans = sumOf(
    sums.map((sum, group) => (counts[group] > 0 ? sum ** 2 / counts[group] : 0)),
  );
  const variance = squares - ofMeans;
  const correlation = variance > 1e-9 * squares ? (products - ofMeans) / variance : 0;
  // A pair is one draw of opponents however often it meets, so this is Kish's effective count.
  const error = Math.sqrt(squaredCounts) / sumOf(counts);
  if (correlation < MATCHED || correlation < CLEARLY * error) return [];
  const message =
    `Items mostly meet others of like strength (correlation ${correlation.toFixed(2)}). If opponents ` +
    'were picked from earlier results, as by a rating, a ladder or Swiss pairing, these scores spread ' +
    'too far and their intervals miss. rank (or the command without --lambda, --tau, --method and ' +
    '--no-pooled) tells that case from fixed leagues, and holds in both.';
  return [{ code: 'MATCHED_OPPONENTS', message }];
}

/** With fewer raters or votes, a majority comes about by chance. */
const LEAST_RATERS = 5;
const LEAST_VOTES = 30;

/** The only rater who could have a majority of each item's votes (Boyer and Moore), and their votes. */
function* leadersOf(data: DatasetState) {
  const { graph, members } = sidesOf(data);
  const raterOf = data.sides?.raters?.of;
  const forEachVote = (visit: (item: number, rater: number, count: number) => void): Steps =>
    forEachEntrant(graph, (side, k, { count, cluster }) => {
      const rater = raterOf?.[side] ?? cluster?.[k] ?? 0;
      forEachEntry(members, side, (item) => visit(item, rater, count[k]));
    });
  const leaders = new Uint32Array(data.ids.length);
  const [lead, own, all] = [0, 0, 0].map(() => new Float64Array(data.ids.length));
  yield* forEachVote((item, rater, count) => {
    const ahead = lead[item] + (leaders[item] === rater ? count : -count);
    if (ahead < 0) leaders[item] = rater;
    lead[item] = Math.abs(ahead);
    all[item] += count;
  });
  yield* forEachVote((item, rater, count) => {
    if (leaders[item] === rater) own[item] += count;
  });
  return { leaders, own, all };
}

/** Where one rater, or one cluster, supplies most of an item's votes. */
export async function dominantRater({ data, task }: Problem): Promise<Warning[]> {
  const { ids, sides } = data;
  const raters = sides?.raters;
  const labels = raters?.labels ?? data.clusterLabels;
  if (labels.length < LEAST_RATERS) return [];
  const { leaders, own, all } = await paced(leadersOf(data), task);
  const items = [...ids.keys()]
    .filter((item) => own[item] >= LEAST_VOTES && own[item] > all[item] / 2)
    .sort((a, b) => own[b] - own[a]);
  if (items.length === 0) return [];
  const [worst] = items;
  const named = items.map((item) => ids[item]);
  const advice = raters
    ? "The model caps one rater's say, and `raters` shows whether this one is flagged."
    : "Clusters only widen intervals. If they are raters, name them as such (--rater), which caps each one's say.";
  const message =
    `One ${raters ? 'rater' : 'cluster'} supplies most of the votes on ${someItems(named)}: ` +
    `${describe(labels[leaders[worst]])} gave ${own[worst].toLocaleString('en-US')} of the ` +
    `${counted(all[worst], 'vote')} on ${describe(ids[worst])}. ${advice}`;
  return [{ code: 'DOMINANT_RATER', message, ids: named }];
}
