import type { TopKScreen, TopKTest } from '../results.js';
import { checkInteger } from '../../support/options.js';
import { sortIndexes } from '../../support/sort.js';
import type { Analysis } from '../analysis.js';
import { kindOf } from '../methods/kinds.js';
import { Family } from './contrasts.js';
import { checkInference, type TopKOptions } from '../options.js';
import { amongOf, itemOf } from '../question.js';
import { rankBounds } from './ranks.js';
import { criticalValueOf, pValueOf } from '../uncertainty.js';

export async function testTopK(
  analysis: Analysis,
  id: unknown,
  k: number,
  options: TopKOptions,
): Promise<TopKTest> {
  const item = itemOf(analysis.data, id, 'id');
  checkInteger('k', k, 1);
  const sampling = checkInference(options);
  const among = await amongOf(analysis, options.among);
  const { procedure, inferred } = await kindOf(analysis).procedure(options);
  const family = await Family.of(analysis, procedure, Uint32Array.of(item), among);
  const maxima = await family.maxima(false, sampling);
  const criticalValue = criticalValueOf(maxima, sampling.level);

  const { scores } = procedure;
  const leads = new Float64Array(among.length).map((_, position) => {
    const deviation = family.deviation(0, position);
    return deviation > 0 ? (scores[among[position]] - scores[item]) / deviation : 0;
  });
  const rankLower = leads.reduce((count, lead) => count + Number(lead > criticalValue), 1);
  // The item is out of the top k once k others lead it, so the k-th largest lead decides.
  const statistic = leads.sort().at(-k) ?? 0;
  return { ...inferred, reject: rankLower > k, rankLower, pValue: pValueOf(statistic, maxima) };
}

export async function screenTopK(
  analysis: Analysis,
  k: number,
  options: TopKOptions,
): Promise<TopKScreen> {
  checkInteger('k', k, 1);
  const among = await amongOf(analysis, options.among);
  const { calibrated, scores, lower } = await rankBounds(analysis, among, among, {
    ...options,
    sides: 'lower',
  });
  const kept = among.filter((_, m) => lower[m] <= k);
  const ordered = await sortIndexes(kept, (a, b) => scores[b] - scores[a], analysis.task);
  return { ...calibrated, ids: Array.from(ordered, (item) => analysis.data.ids[item]) };
}
