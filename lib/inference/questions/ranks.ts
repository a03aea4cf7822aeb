/* From intervals for differences to intervals for ranks. Rank 1 is best. */
import type { Id } from '../../data/input.js';
import { comparisonsIn } from '../../effects/categories.js';
import { firstAbove } from '../../engine/matrix.js';
import { countRanks } from '../../engine/passes/contrasts.js';
import type { Task } from '../../engine/task.js';
import { gather } from '../../fitted/algebra.js';
import { forEachIndex, listOf, paced, type Control } from '../../support/control.js';
import { checkInteger } from '../../support/options.js';
import { positionsIn, sortIndexes } from '../../support/sort.js';
import { itemOf, listed, type Analysis } from '../analysis.js';
import type { RankIntervals, Standings, TopKScreen, TopKTest } from '../results.js';
import { pValueOf } from '../uncertainty.js';
import { deviationIn, familyOf } from './contrasts.js';

/**
 * Scores this close differ only by the solver's error, and share the better rank. The more items
 * there are, the closer true neighbours come, so the gap is over their number.
 */
const sameScore = (count: number): number => Math.max(1e-10, 1e-5 / count);

export function bestFirst(
  items: Uint32Array,
  scores: Float64Array,
  task: Task,
): Promise<Uint32Array> {
  return sortIndexes(items, (a, b) => scores[b] - scores[a], task);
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
  await forEachIndex(control, asked.length, 100, (m) => {
    const notAbove = firstAbove(sorted, 0, sorted.length, scores[asked[m]] + same);
    ranks[m] = 1 + sorted.length - notAbove;
  });
  return ranks;
}

/** Bounds for each item asked; and every item's score, which is the method's own unless the model is shrunk. */
async function rankBounds(
  analysis: Analysis,
  asked: Uint32Array,
  among: Uint32Array,
  twoSided = true,
) {
  const { options, task } = analysis;
  const family = await familyOf(analysis, asked, among, twoSided);
  const { scores, contrasts, drawn, ...calibrated } = family;
  const criticalValues = options.simultaneous
    ? new Float64Array(asked.length).fill(calibrated.criticalValue)
    : drawn;
  task.stage('rank bounds');
  const { above, below } = await countRanks({ contrasts, scores, criticalValues }, task);
  // An item from outside the list is ranked as one more in it.
  const positions = positionsIn(among, analysis.data.ids.length);
  const lastFor = (item: number): number => among.length + Number(positions[item] < 0);
  return {
    calibrated,
    scores: analysis.paper ? analysis.scores : scores,
    lower: above.map((count) => 1 + count),
    upper: below.map((count, m) => lastFor(asked[m]) - (twoSided ? count : 0)),
  };
}

export async function rankIntervals(analysis: Analysis): Promise<RankIntervals> {
  const { data, options, task } = analysis;
  const among = await listed(analysis, 'among');
  const asked = await listed(analysis, 'items', among);
  const twoSided = options.sides === 'both';
  const { calibrated, scores, lower, upper } = await rankBounds(analysis, asked, among, twoSided);
  const ranks = await ranksOf(scores, asked, among, task);
  const rows = await listOf(task, asked.length, 100, (m) => ({
    id: data.ids[asked[m]],
    score: scores[asked[m]],
    rank: ranks[m],
    // Scores that count as equal may still be many of a vanishing standard error apart.
    lower: Math.min(lower[m], ranks[m]),
    upper: Math.max(upper[m], ranks[m]),
  }));
  return { ...calibrated, rows };
}

/** The leaderboard of `items`, and the item in each of its rows. */
export async function leaderboardOf(
  analysis: Analysis,
  items: Uint32Array,
  among: Uint32Array,
): Promise<Standings & { shown: Uint32Array }> {
  const { data, fit, options, scores, task } = analysis;
  const shown = (await bestFirst(items, scores, task)).slice(0, options.top);
  // The data chose which items are shown, so a simultaneous level must hold over all of them.
  const asked = options.simultaneous ? items : shown;
  const { calibrated, lower, upper } = await rankBounds(analysis, asked, among);
  const positions = positionsIn(asked, data.ids.length);
  const ranks = await ranksOf(scores, shown, among, task);
  const comparisons = await paced(comparisonsIn(data, fit.posterior), task);
  const rows = await listOf(task, shown.length, 100, (k) => {
    const item = shown[k];
    return {
      rank: ranks[k],
      id: data.ids[item],
      score: scores[item],
      intrinsic: fit.alpha[item],
      comparisons: comparisons[item],
      rankLower: Math.min(ranks[k], lower[positions[item]]),
      rankUpper: Math.max(ranks[k], upper[positions[item]]),
    };
  });
  return { ...calibrated, rows, shown };
}

export async function standings(analysis: Analysis): Promise<Standings> {
  const among = await listed(analysis, 'among');
  const { shown, ...result } = await leaderboardOf(analysis, among, among);
  return result;
}

export async function testTopK(analysis: Analysis, id: Id, k: number): Promise<TopKTest> {
  const item = itemOf(analysis.data, id, 'id');
  checkInteger('k', k, 1);
  const among = await listed(analysis, 'among');
  const family = await familyOf(analysis, Uint32Array.of(item), among, false);
  const { scores, contrasts, drawn, criticalValue, scale, ...inferred } = family;
  const leads = new Float64Array(among.length).map((_, position) => {
    const deviation = deviationIn(contrasts, 0, position);
    return deviation > 0 ? (scores[among[position]] - scores[item]) / deviation : 0;
  });
  const rankLower = leads.reduce((count, lead) => count + Number(lead > criticalValue), 1);
  // The item is out of the top k once k others lead it, so the k-th largest lead decides.
  const statistic = leads.sort().at(-k) ?? 0;
  return { ...inferred, reject: rankLower > k, rankLower, pValue: pValueOf(statistic, drawn) };
}

export async function screenTopK(analysis: Analysis, k: number): Promise<TopKScreen> {
  checkInteger('k', k, 1);
  const among = await listed(analysis, 'among');
  const { calibrated, scores, lower } = await rankBounds(analysis, among, among, false);
  const kept = among.filter((_, m) => lower[m] <= k);
  const ordered = await bestFirst(kept, scores, analysis.task);
  return { ...calibrated, ids: Array.from(ordered, (item) => analysis.data.ids[item]) };
}
