/* An item's score in each period in which it played. */
import type { Id } from '../data/input.js';
import { Chains } from '../effects/chains.js';
import { timeOf } from '../effects/drift.js';
import { ScoreReader } from '../effects/reading.js';
import type { Centring } from '../engine/engine.js';
import { dot, sumOf, zeros } from '../engine/matrix.js';
import { asColumn } from '../fitted/algebra.js';
import type { Posterior } from '../fitted/fit-state.js';
import { periodsOf } from '../fitted/periods.js';
import { itemOf, type Analysis, type Fitted } from '../inference/analysis.js';
import { drawnVariances } from '../inference/methods/draws.js';
import { pooledSystem, spreadError } from '../inference/methods/pooled.js';
import type { HistoryPoint } from '../inference/results.js';
import { uncertaintyOf } from '../inference/uncertainty.js';
import { eachIndex, paced, type Steps } from '../support/control.js';
import { usualItems } from './eligible.js';

/** Measures the levels from the mean score of the default board's items, at the model's time. */
function* centringOn(fitted: Fitted, reader: ScoreReader, count: number): Steps<Centring> {
  const items = yield* usualItems(fitted);
  const shares = new Float64Array(reader.posterior.means.length);
  yield* eachIndex(items.length, reader.cost, (k) =>
    reader.read(items[k]).forEach((parameter, value) => {
      shares[parameter] += value;
    }),
  );
  const total = sumOf(shares.subarray(0, count));
  const weights = shares.slice(0, count).map((share) => share / total);
  return { group: new Int32Array(count), weights, deviation: new Float64Array(1) };
}

/** Of every level at once, so that the histories of all items cost one set of draws. */
async function levelVariances(analysis: Analysis, reader: ScoreReader, count: number) {
  const { fit, fitted, task } = analysis;
  const system = await pooledSystem(analysis, reader.posterior);
  const centring = fit.choice && (await paced(centringOn(fitted, reader, count), task));
  const error = (await spreadError(system, reader.posterior)).subarray(0, count);
  const common = centring ? dot(centring.weights, error) : 0;
  const independent = asColumn(error.map((value) => value - common));
  task.stage('history');
  return drawnVariances(system, system.estimator({ rows: zeros(count, 0), independent, centring }));
}

export async function history(analysis: Analysis, id: Id): Promise<HistoryPoint[]> {
  const { data, design, fit, task, sampling } = analysis;
  const { own, kind, period } = timeOf(data, fit.posterior, 'history');
  const posterior = fit.posterior as Posterior;
  const item = itemOf(data, id, 'id');
  if (data.survey.component[item] < 0) return [];
  const reader = await paced(ScoreReader.of(data, posterior), task);
  const variances = await analysis.cached(
    'level variances',
    () => levelVariances(analysis, reader, own.first + own.item.length),
    [sampling.draws, sampling.seed, posterior.view],
  );
  const uncertainty = await uncertaintyOf(analysis);
  const { startOf, indexOf } = periodsOf(kind, period);
  const chains = await analysis.cached('chains', () => paced(Chains.of(own), task));
  const levels: number[] = [];
  for (let at = chains.last[item]; at >= 0; at = chains.before(at)) levels.push(at);
  return levels.reverse().map((level) => {
    const index = own.settings.isOff ? indexOf(design.profile.latest) : chains.periodOf(level);
    // Its middle, since rounding can put a period's start in the one before.
    const time = (startOf(index) + startOf(index + 1)) / 2;
    const score = reader.read(item, { ...posterior.view, time }).mean;
    // In a category, the deviation's variance is simply added to the level's, which errs on the high side.
    const added =
      posterior.view.category === undefined ? 0 : reader.localVariance - posterior.variances[level];
    const { standardError, lower, upper } = uncertainty(score, Math.sqrt(variances[level] + added));
    const start = startOf(index);
    return { time: kind === 'date' ? new Date(start) : start, score, standardError, lower, upper };
  });
}
