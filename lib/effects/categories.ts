/*
 * An item's own deviation in each category. Overall, it has the mean of those, weighted by the
 * categories' shares of all results: the same mix for every item, whichever it was tried in.
 */
import type { DatasetState, Sides } from '../data/state.js';
import { dot, sumOf } from '../engine/matrix.js';
import { addSparseTransposed } from '../engine/sparse.js';
import { sidesOf } from '../fitted/columns.js';
import type { Posterior, View } from '../fitted/fit-state.js';
import type { Steps } from '../support/control.js';
import { CareRankError, describe, listSome } from '../support/errors.js';
import { suggestion } from '../support/options.js';
import { Chains } from './chains.js';
import type { Effect, Search } from './effect.js';
import { deviationsBy, labelsOf, resultCounts } from './labels.js';

const DEVIATION: Search = { start: 0.4, least: 0.03, most: 3, usual: 1 };

/** The view in which a model speaks of one category. */
export function categoryView(
  { sides }: DatasetState,
  posterior: Posterior | undefined,
  name: unknown,
): View {
  const labels = posterior && sides?.categories?.labels;
  if (!labels) {
    const message =
      'The model has no categories: give the comparisons one (--category), and rank again.';
    throw new CareRankError('NO_CATEGORIES', message);
  }
  const category = typeof name === 'number' ? String(name) : name;
  if (typeof category === 'string' && labels.includes(category)) return { category };
  const hint = suggestion(String(category), labels) || ` It has ${listSome(labels, 20)}.`;
  throw new CareRankError(
    'UNKNOWN_CATEGORY',
    `The model has no category ${describe(name)}.${hint}`,
  );
}

/** How often each item was compared; in the category, where the model speaks of one. */
export function* comparisonsIn(data: DatasetState, posterior?: Posterior): Steps<Float64Array> {
  const { wins, losses } = data.survey;
  const category = posterior?.view.category;
  if (category === undefined) return wins.map((won, item) => Math.round(won + losses[item]));
  const { labels, of } = labelsOf(data, 'categories');
  const { graph, members } = data.sides as Sides;
  const asked = labels.indexOf(category as string);
  const results = yield* resultCounts(graph);
  const counts = new Float64Array(wins.length);
  addSparseTransposed(
    counts,
    members,
    results.map((count, side) => (of[side] === asked ? count : 0)),
  );
  return counts;
}

export const categories: Effect = {
  name: 'categories',
  ...deviationsBy('categories', 'category', DEVIATION),

  /** In a category where an item has no parameter, its deviation is as the prior has it. */
  *reader(own, _posterior, data) {
    const { first, key, deviations } = own;
    const { labels, of } = labelsOf(data, 'categories');
    const indexes = new Map(labels.map((label, k) => [label, k]));
    const results = yield* resultCounts(sidesOf(data).graph);
    const all = sumOf(results);
    const shares = new Float64Array(labels.length);
    for (let side = 0; side < results.length; side++) shares[of[side]] += results[side] / all;
    const variance = (deviations.category ?? DEVIATION.start) ** 2;
    const allSquares = dot(shares, shares);
    const chains = yield* Chains.of({ ...own, extras: new Float64Array(data.ids.length) });
    return (item, { category }, reading) => {
      const asked = indexes.get(category as string);
      let unseen = asked === undefined ? allSquares : 1;
      for (let at = chains.last[item]; at >= first; at = chains.before(at)) {
        const share =
          asked === undefined ? shares[key[at - first]] : Number(key[at - first] === asked);
        if (share > 0) reading.add(at, share);
        unseen -= share ** 2;
      }
      if (unseen > 1e-12) reading.variance += unseen * variance;
    };
  },
};
