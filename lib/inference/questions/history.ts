/* An item's score in each period in which it played. */
import { zeros } from '../../engine/matrix.js';
import { periodsOf } from '../../fitted/periods.js';
import { timeOf, type Posterior } from '../../fitted/posterior.js';
import type { Analysis } from '../analysis.js';
import { pooledSystem, spreadError } from '../methods/pooled.js';
import { checkInference, denseLimit, type Inference, type Sampling } from '../options.js';
import { itemOf } from '../question.js';
import type { HistoryPoint } from '../results.js';

/** Of every node at once, so that the histories of all items cost one set of draws. */
function nodeVariances(
  analysis: Analysis,
  posterior: Posterior,
  { draws, seed }: Sampling,
): Promise<Float64Array> {
  const compute = async (): Promise<Float64Array> => {
    const system = await pooledSystem(analysis, posterior);
    const nodes = posterior.scores.length;
    const independent = {
      rows: nodes,
      columns: 1,
      values: (await spreadError(system, posterior)).subarray(0, nodes),
    };
    const estimator = { dense: system.isDense(denseLimit()), rows: zeros(nodes, 0), independent };
    analysis.task.stage('history');
    const request = { estimator, noise: system.given.variance, draws, seed };
    return (await system.draw({ ...request, statistic: { kind: 'variances' } })).slice(0, nodes);
  };
  return analysis.cached('node variances', compute, `${draws} ${seed}`);
}

export async function history(
  analysis: Analysis,
  id: unknown,
  options: Inference,
): Promise<HistoryPoint[]> {
  const { data, design, fit } = analysis;
  const { posterior, time } = timeOf(fit.posterior, 'history');
  const item = itemOf(data, id, 'id');
  const sampling = checkInference(options);
  if (data.survey.component[item] < 0) return [];
  const variances = await nodeVariances(analysis, posterior, sampling);
  const uncertainty = await analysis.uncertaintyAt(sampling.level);
  const { startOf, indexOf } = periodsOf(time.kind, time.period);
  const { chains } = time;
  const nodes = [chains ? chains.last[item] : item];
  for (let node = nodes[0]; chains && node !== item; nodes.push(node))
    node = chains.previous[node - data.ids.length];
  return nodes.reverse().map((node) => {
    const start = startOf(chains ? chains.period[node] : indexOf(design.profile.latest));
    const score = posterior.scores[node];
    const { standardError, lower, upper } = uncertainty(score, Math.sqrt(variances[node]));
    return {
      time: time.kind === 'date' ? new Date(start) : start,
      score,
      standardError,
      lower,
      upper,
    };
  });
}
