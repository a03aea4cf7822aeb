/* From intervals for differences to intervals for ranks. Rank 1 is best. */
import { largestMagnitude } from '../../engine/matrix.js';
import type { Calibrated, RankIntervals } from '../results.js';
import { inSlices, type Control } from '../../support/control.js';
import { checkChoice } from '../../support/options.js';
import type { Analysis } from '../analysis.js';
import { kindOf } from '../methods/kinds.js';
import { Family } from './contrasts.js';
import { checkInference, checkSimultaneous, type RankOptions } from '../options.js';
import { amongOf, itemsOf, scoresAt } from '../question.js';
import { criticalValueOf } from '../uncertainty.js';

/**
 * Scores this close differ only by the solver's error, and share the better rank. The more items
 * there are, the closer true neighbours come, so the gap is over their number.
 */
const sameScore = (count: number): number => Math.max(1e-10, 1e-5 / count);

export function gather(values: Float64Array, items: Uint32Array): Float64Array {
  const chosen = new Float64Array(items.length);
  for (let k = 0; k < items.length; k++) chosen[k] = values[items[k]];
  return chosen;
}

export async function ranksOf(
  scores: Float64Array,
  asked: Uint32Array,
  among: Uint32Array,
  control: Control,
): Promise<Uint32Array> {
  await control.pace();
  const sorted = gather(scores, among).sort();
  await control.pace();
  const same = sameScore(among.length);
  const ranks = new Uint32Array(asked.length);
  await inSlices(control, asked.length, 100, (begin, end) => {
    for (let m = begin; m < end; m++) {
      let notAbove = 0;
      for (let high = sorted.length; notAbove < high;) {
        const middle = (notAbove + high) >>> 1;
        if (sorted[middle] <= scores[asked[m]] + same) notAbove = middle + 1;
        else high = middle;
      }
      ranks[m] = 1 + sorted.length - notAbove;
    }
  });
  return ranks;
}

export interface RankBounds {
  calibrated: Calibrated;
  /** Per item: the method's own, unless the model is a shrunk one. */
  scores: Float64Array;
  /** Per item asked. */
  lower: Uint32Array;
  upper: Uint32Array;
}

export async function rankBounds(
  analysis: Analysis,
  asked: Uint32Array,
  among: Uint32Array,
  options: RankOptions,
): Promise<RankBounds> {
  const { task } = analysis;
  const sampling = checkInference(options);
  const simultaneous = checkSimultaneous(options.simultaneous);
  const { sides = 'both' } = options;
  const twoSided = checkChoice('sides', sides, ['both', 'lower']) === 'both';
  const kind = kindOf(analysis);
  const { procedure, inferred } = await kind.procedure(options);
  const family = await Family.of(analysis, procedure, asked, among);
  const criticalValues = simultaneous
    ? new Float64Array(asked.length).fill(
        criticalValueOf(await family.maxima(twoSided, sampling), sampling.level),
      )
    : await family.marginalValues(twoSided, sampling);

  task.stage('rank bounds');
  const { scores } = procedure;
  const { above, below } = await task.engine.countRanks(
    { contrasts: family.contrasts, scores, criticalValues },
    task,
  );
  // An item from outside the list is ranked as one more in it.
  const outside = new Uint8Array(scores.length).fill(1);
  for (const item of among) outside[item] = 0;
  return {
    calibrated: {
      ...inferred,
      criticalValue: largestMagnitude(criticalValues),
      scale: family.scale,
    },
    scores: kind.isShrunk ? await scoresAt(analysis, options.covariates) : scores,
    lower: above.map((count) => 1 + count),
    upper: below.map((count, m) => among.length + outside[asked[m]] - (twoSided ? count : 0)),
  };
}

export async function rankIntervals(
  analysis: Analysis,
  options: RankOptions,
): Promise<RankIntervals> {
  const { data, task } = analysis;
  const among = await amongOf(analysis, options.among);
  const asked =
    options.items === undefined ? among : await itemsOf(analysis, options.items, 'items');
  const { calibrated, scores, lower, upper } = await rankBounds(analysis, asked, among, options);
  const ranks = await ranksOf(scores, asked, among, task);
  const rows: RankIntervals['rows'] = [];
  await inSlices(task, asked.length, 100, (begin, end) => {
    for (let m = begin; m < end; m++) {
      const item = asked[m];
      rows.push({
        id: data.ids[item],
        score: scores[item],
        rank: ranks[m],
        // Scores that count as equal may still be many of a vanishing standard error apart.
        lower: Math.min(lower[m], ranks[m]),
        upper: Math.max(upper[m], ranks[m]),
      });
    }
  });
  return { ...calibrated, rows };
}
