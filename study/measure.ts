/* Holds a model's intervals against the true scores. Ids are the items' indexes. */
import type { DifferenceOptions, LikelyRank, Model, RankIntervals } from '../lib/index.js';
import type { Random } from '../lib/simulate/random.js';
import { RUN, type Measures, type Tally } from './runs.js';
import { listOf, type World } from './world.js';

const SINGLE_PAIRS = 4;
const SUSPECTS = 16;
/** The k of "the top k". */
export const TOP = 10;
/** The share of items, from the top of the board as shown, whose coverage is also given apart. */
const LEADERS = 0.05;
/** Stated chances are grouped between these edges. Most items have none to speak of, and are left out. */
const CHANCE_EDGES = [0.02, 0.2, 0.4, 0.6, 0.8, Infinity];
/** With fewer items than this over all runs, a group's share is mostly noise. */
const LEAST_GROUP = 200;

export function meanOf<T>(list: T[], value: (entry: T, index: number) => number | boolean): number {
  return list.reduce((sum, entry, index) => sum + Number(value(entry, index)), 0) / list.length;
}

export function holds({ lower, upper }: { lower: number; upper: number }, truth: number): boolean {
  return lower <= truth && truth <= upper;
}

/** 1 is best, and equal scores share the better rank. */
export function trueRanks(scores: number[]): number[] {
  const order = listOf(scores.length, (item) => item).sort((a, b) => scores[b] - scores[a]);
  const ranks = scores.map(() => 0);
  order.forEach((item, place) => {
    const above = order[place - 1];
    ranks[item] = scores[above] === scores[item] ? ranks[above] : place + 1;
  });
  return ranks;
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
  const ranks = trueRanks(scores);
  return {
    differences,
    ranks: rows.every((row) => holds(row, ranks[Number(row.id)])),
    width: meanOf(rows, ({ lower, upper }) => upper - lower),
  };
}

/** How often the default interval for one difference holds it, over a few random pairs. */
export async function single(
  model: Model,
  scores: number[],
  random: Random,
  pairs = SINGLE_PAIRS,
): Promise<{ single: number; debiased: boolean }> {
  const result = { single: 0, debiased: false };
  for (let pair = 0; pair < pairs; pair++) {
    const a = random.below(scores.length);
    const b = (a + 1 + random.below(scores.length - 1)) % scores.length;
    const comparison = await model.compare(a, b, RUN);
    result.single += Number(holds(comparison, scores[a] - scores[b])) / pairs;
    result.debiased = comparison.method === 'debiased';
  }
  return result;
}

type Likely = Pick<LikelyRank, 'id' | 'rankLower' | 'rankUpper' | 'lower' | 'upper'>;

/** The shares of items whose true rank and score are in their likely intervals, and the widths. */
export function likelyHeld(rows: Likely[], scores: number[]): Measures {
  const ranks = trueRanks(scores);
  const centre = meanOf(scores, (score) => score);
  const holdsRank = ({ id, rankLower, rankUpper }: Likely): boolean =>
    holds({ lower: rankLower, upper: rankUpper }, ranks[Number(id)]);
  return {
    ranks: meanOf(rows, holdsRank),
    top: meanOf(rows.slice(0, Math.ceil(LEADERS * rows.length)), holdsRank),
    width: meanOf(rows, ({ rankLower, rankUpper }) => rankUpper - rankLower),
    scores: meanOf(rows, (row) => holds(row, scores[Number(row.id)] - centre)),
    'scores width': meanOf(rows, ({ lower, upper }) => upper - lower),
  };
}

/** For each group of stated chances of the top: how many items, and stated less true members. */
export function calibration(rows: LikelyRank[], scores: number[]): Measures {
  const ranks = trueRanks(scores);
  const measures: Record<string, number> = {};
  for (const { id, topProbability = 0 } of rows) {
    const edge = CHANCE_EDGES.findLast((least) => least <= topProbability);
    if (edge === undefined) continue;
    const excess = topProbability - Number(ranks[Number(id)] <= TOP);
    measures[`items from ${edge}`] = (measures[`items from ${edge}`] ?? 0) + 1;
    measures[`excess from ${edge}`] = (measures[`excess from ${edge}`] ?? 0) + excess;
  }
  return measures;
}

/** The largest gap, in any group, between the mean stated chance and the share truly in the top. */
export function calibrationGap(tally: Tally): string {
  const gaps = CHANCE_EDGES.filter((edge) => tally.sum(`items from ${edge}`) >= LEAST_GROUP).map(
    (edge) => Math.abs(tally.sum(`excess from ${edge}`)) / tally.sum(`items from ${edge}`),
  );
  return gaps.length > 0 ? Math.max(...gaps).toFixed(3) : '–';
}
