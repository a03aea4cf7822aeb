/* Intervals for differences of scores: one on its own, or many at once. */
import type { Comparison, DifferenceIntervals } from '../results.js';
import { inSlices } from '../../support/control.js';
import { LIMITS } from '../../support/limits.js';
import { checkLimit } from '../../support/options.js';
import type { Analysis } from '../analysis.js';
import { kindOf } from '../methods/kinds.js';
import { differenceVariance } from '../methods/procedure.js';
import { likelyRanks } from './likely-ranks.js';
import { Family } from './contrasts.js';
import {
  checkInference,
  checkLevel,
  type DifferenceOptions,
  type RankingOptions,
} from '../options.js';
import { amongOf, itemOf, itemsOf } from '../question.js';
import { criticalValueOf } from '../uncertainty.js';

export async function compare(
  analysis: Analysis,
  idA: unknown,
  idB: unknown,
  options: RankingOptions,
): Promise<Comparison> {
  const a = itemOf(analysis.data, idA, 'a');
  const b = itemOf(analysis.data, idB, 'b');
  const uncertainty = await analysis.uncertaintyAt(checkLevel(options.level));
  const kind = kindOf(analysis);
  if (kind.isShrunk && a !== b) {
    const [idOfA, idOfB] = [a, b].map((item) => analysis.data.ids[item]);
    const { rows, ...inferred } = await likelyRanks(analysis, {
      ...options,
      among: [idOfA, idOfB],
    });
    // Each one's noise is measured from their mean, and so is half that of their difference.
    const difference = (rows[0].score - rows[1].score) * (rows[0].id === idOfA ? 1 : -1);
    return { ...inferred, difference, ...uncertainty(difference, 2 * rows[0].standardError) };
  }
  const { procedure, inferred } = await kind.procedure(options);
  const { scores, group } = procedure;
  const isOrdered = group[a] >= 0 && group[a] === group[b];
  let variance = 0;
  if (a !== b) variance = isOrdered ? await differenceVariance(procedure, a, b) : Infinity;
  const difference = scores[a] - scores[b];
  return { ...inferred, difference, ...uncertainty(difference, Math.sqrt(Math.max(0, variance))) };
}

export async function differenceIntervals(
  analysis: Analysis,
  options: DifferenceOptions,
): Promise<DifferenceIntervals> {
  const { data, task } = analysis;
  const sampling = checkInference(options);
  const among = await amongOf(analysis, options.among);
  const asked =
    options.items === undefined ? among : await itemsOf(analysis, options.items, 'items');
  const listed = new Uint8Array(data.ids.length);
  for (const item of among) listed[item] = 1;
  const shared = asked.filter((item) => listed[item]).length;
  checkLimit(
    'differences',
    asked.length * among.length - (shared * (shared + 1)) / 2,
    LIMITS.differences,
  );

  const { procedure, inferred } = await kindOf(analysis).procedure(options);
  const family = await Family.of(analysis, procedure, asked, among);
  const criticalValue = criticalValueOf(await family.maxima(true, sampling), sampling.level);
  const rows: DifferenceIntervals['rows'] = [];
  const done = new Uint8Array(data.ids.length);
  for (const [m, a] of asked.entries()) {
    done[a] = 1;
    await inSlices(task, among.length, 100, (begin, end) => {
      for (let k = begin; k < end; k++) {
        const b = among[k];
        if (done[b] && listed[a]) continue;
        const difference = procedure.scores[a] - procedure.scores[b];
        const deviation = family.deviation(m, k);
        const margin = deviation === Infinity ? Infinity : criticalValue * deviation;
        rows.push({
          a: data.ids[a],
          b: data.ids[b],
          difference,
          lower: difference - margin,
          upper: difference + margin,
        });
      }
    });
  }
  return { ...inferred, criticalValue, scale: family.scale, rows };
}
