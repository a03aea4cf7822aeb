/* An item's score in each period in which it played. */
import { Chains } from '../../effects/chains.js';
import { timeOf } from '../../effects/drift.js';
import { ScoreReader } from '../../effects/reading.js';
import type { Centring } from '../../engine/engine.js';
import { dot, sumOf, zeros } from '../../engine/matrix.js';
import { periodsOf } from '../../fitted/periods.js';
import type { Posterior } from '../../fitted/posterior.js';
import { inSlices, paced } from '../../support/control.js';
import type { Analysis } from '../analysis.js';
import { drawnVariances } from '../methods/draws.js';
import { pooledSystem, spreadError } from '../methods/pooled.js';
import { checkInference, type Inference, type Sampling } from '../options.js';
import { itemOf, itemsOf } from '../question.js';
import type { HistoryPoint } from '../results.js';

/** Measures the levels from the mean score of these items, at the model's time, as a board does. */
async function centringOn(
  analysis: Analysis,
  posterior: Posterior,
  count: number,
  ids: string[],
): Promise<Centring> {
  const reader = await paced(ScoreReader.of(analysis.data, posterior), analysis.task);
  const items = await itemsOf(analysis, ids, 'among');
  const shares = new Float64Array(posterior.means.length);
  await inSlices(analysis.task, items.length, reader.cost, (begin, end) => {
    for (const item of items.subarray(begin, end))
      reader.read(item).forEach((parameter, value) => (shares[parameter] += value));
  });
  const total = sumOf(shares.subarray(0, count));
  const weights = shares.slice(0, count).map((share) => share / total);
  return { group: new Int32Array(count), weights, deviation: new Float64Array(1) };
}

/** Of every level at once, so that the histories of all items cost one set of draws. */
function levelVariances(
  analysis: Analysis,
  posterior: Posterior,
  count: number,
  { draws, seed }: Sampling,
  onBoard: () => Promise<string[]>,
): Promise<Float64Array> {
  const compute = async (): Promise<Float64Array> => {
    const system = await pooledSystem(analysis, posterior);
    const centring =
      analysis.fit.choice && (await centringOn(analysis, posterior, count, await onBoard()));
    const error = (await spreadError(system, posterior)).subarray(0, count);
    const common = centring ? dot(centring.weights, error) : 0;
    const independent = { rows: count, columns: 1, values: error.map((value) => value - common) };
    const estimator = { dense: system.isDense, rows: zeros(count, 0), independent, centring };
    analysis.task.stage('history');
    return drawnVariances(system, { estimator, noise: system.given.variance, draws, seed });
  };
  return analysis.cached('level variances', compute, [draws, seed, posterior.view]);
}

/** `onBoard` gives the items of the model's default board. */
export async function history(
  analysis: Analysis,
  id: unknown,
  options: Inference,
  onBoard: () => Promise<string[]>,
): Promise<HistoryPoint[]> {
  const { data, design, fit, task } = analysis;
  const { own, kind, period } = timeOf(data, fit.posterior, 'history');
  const posterior = fit.posterior as Posterior;
  const item = itemOf(data, id, 'id');
  const sampling = checkInference(options);
  if (data.survey.component[item] < 0) return [];
  const variances = await levelVariances(
    analysis,
    posterior,
    own.first + own.item.length,
    sampling,
    onBoard,
  );
  const uncertainty = await analysis.uncertaintyAt(sampling.level);
  const { startOf, indexOf } = periodsOf(kind, period);
  const chains = await analysis.cached('chains', () => paced(Chains.of(own), task));
  const reader = await paced(ScoreReader.of(data, posterior), task);
  return chains.parametersOf(item).map((level) => {
    const index = own.settings.isOff ? indexOf(design.profile.latest) : chains.periodOf(level);
    // Its middle, since rounding can put a period's start in the one before.
    const time = (startOf(index) + startOf(index + 1)) / 2;
    const score = reader.read(item, { ...posterior.view, time }).valueAt(posterior.means);
    // In a category, the deviation's variance is simply added to the level's, which errs on the high side.
    const added =
      posterior.view.category === undefined ? 0 : reader.localVariance - posterior.variances[level];
    const { standardError, lower, upper } = uncertainty(score, Math.sqrt(variances[level] + added));
    const start = startOf(index);
    return { time: kind === 'date' ? new Date(start) : start, score, standardError, lower, upper };
  });
}
