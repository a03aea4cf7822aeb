/* Holds a model's intervals against the true scores. Ids are the items' indexes. */
import type { DifferenceOptions, Model, RankIntervals } from '../lib/index.js';
import type { Random } from '../lib/simulate/random.js';
import { RUN, type Measures } from './runs.js';
import type { World } from './world.js';

const SINGLE_PAIRS = 4;
const SUSPECTS = 16;

export function holds({ lower, upper }: { lower: number; upper: number }, truth: number): boolean {
  return lower <= truth && truth <= upper;
}

export function trueRank(scores: number[], item: number): number {
  return scores.reduce((rank, score) => rank + Number(score > scores[item]), 1);
}

/** The items whose scores are furthest from the truth, in their own standard errors. */
async function suspectsOf(
  model: Model,
  scores: number[],
  { rows }: RankIntervals,
): Promise<string[]> {
  const intrinsic = await model.intrinsicScores(RUN);
  const errors = rows.map(({ id, score }) => score - scores[Number(id)]);
  const shift = errors.toSorted((a, b) => a - b)[errors.length >> 1];
  return rows
    .map(({ id }, k) => ({
      id,
      size: Math.abs(errors[k] - shift) / intrinsic[Number(id)].standardError,
    }))
    .sort((a, b) => b.size - a.size)
    .slice(0, SUSPECTS)
    .map(({ id }) => id);
}

/** Whether these items' differences from all others are held, at the ranking's critical value. */
async function differencesHeld(
  model: Model,
  scores: number[],
  { method, criticalValue }: RankIntervals,
  items: string[],
): Promise<boolean> {
  // Only the scales are wanted from this call, so its own bootstrap is as short as can be.
  const listed = await model.differenceIntervals({ method, items, draws: 19, ...RUN });
  const stretch = criticalValue / listed.criticalValue;
  return listed.rows.every(
    ({ a, b, difference, upper }) =>
      Math.abs(difference - scores[Number(a)] + scores[Number(b)]) <=
      stretch * (upper - difference),
  );
}

/**
 * Whether simultaneous intervals hold every true rank and difference, and their width in ranks.
 * Listing every pair is slow. Where opponents are drawn at random (`isMixed`), errors are nearly
 * independent, so a missed difference involves one of the few largest, and only those are listed.
 */
export async function simultaneous(
  model: Model,
  { scores, isMixed }: Pick<World, 'scores' | 'isMixed'>,
  options: DifferenceOptions,
): Promise<Measures> {
  const ranking = await model.rankIntervals({ ...options, ...RUN });
  const { rows, method } = ranking;
  const held = (items: string[]): Promise<boolean> =>
    differencesHeld(model, scores, ranking, items);
  const settled = rows.length <= SUSPECTS || (isMixed === true && method !== 'refit');
  const differences =
    (await held(await suspectsOf(model, scores, ranking))) &&
    (settled || (await held(rows.map(({ id }) => id))));
  return {
    differences,
    ranks: rows.every((row) => holds(row, trueRank(scores, Number(row.id)))),
    width: rows.reduce((sum, { lower, upper }) => sum + upper - lower, 0) / rows.length,
  };
}

/** How often the default interval for one difference holds it, over a few random pairs. */
export async function single(
  model: Model,
  scores: number[],
  random: Random,
): Promise<{ single: number; debiased: boolean }> {
  const result = { single: 0, debiased: false };
  for (let pair = 0; pair < SINGLE_PAIRS; pair++) {
    const a = random.below(scores.length);
    const b = (a + 1 + random.below(scores.length - 1)) % scores.length;
    const comparison = await model.compare(a, b, RUN);
    result.single += Number(holds(comparison, scores[a] - scores[b])) / SINGLE_PAIRS;
    result.debiased = comparison.method === 'debiased';
  }
  return result;
}
