/*
 * An item's own deviation in each category. Overall, it has the mean of those, weighted by the
 * categories' shares of all results: the same mix for every item, whichever it was tried in.
 */
import type { DatasetState, Sides } from '../data/state.js';
import { forEachEntry } from '../engine/sparse.js';
import type { Posterior, View } from '../fitted/posterior.js';
import { sliced, type Steps } from '../support/control.js';
import { CareRankError, describe, listSome } from '../support/errors.js';
import { suggestion } from '../support/options.js';
import type { Effect, Search } from './effect.js';
import { deviationsBy, forEachEntrant, labelsOf } from './labels.js';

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
  const counts = new Float64Array(wins.length);
  yield* forEachEntrant(graph, (side, count) => {
    if (of[side] !== asked) return;
    forEachEntry(members, side, (item) => {
      counts[item] += count;
    });
  });
  return counts;
}

function* sharesOf(data: DatasetState): Steps<Float64Array> {
  const { labels, of } = labelsOf(data, 'categories');
  const counts = new Float64Array(labels.length);
  yield* forEachEntrant((data.sides as Sides).graph, (side, count) => {
    counts[of[side]] += count;
  });
  const all = counts.reduce((sum, count) => sum + count);
  return counts.map((count) => count / all);
}

export const categories: Effect = {
  name: 'categories',
  ...deviationsBy('categories', 'category', DEVIATION),

  /** In a category where an item has no parameter, its deviation is as the prior has it. */
  *reader({ first, item: owners, key, deviations }, _posterior, data) {
    const indexes = new Map(labelsOf(data, 'categories').labels.map((label, k) => [label, k]));
    const shares = yield* sharesOf(data);
    const variance = (deviations.category ?? DEVIATION.start) ** 2;
    const allSquares = shares.reduce((sum, share) => sum + share ** 2, 0);
    // Each item's parameters, as a linked list.
    const last = new Int32Array(data.ids.length).fill(-1);
    const previous = new Int32Array(key.length);
    yield* sliced(key.length, 10, (begin, end) => {
      for (let k = begin; k < end; k++) {
        previous[k] = last[owners[k]];
        last[owners[k]] = k;
      }
    });
    return (item, { category }, reading) => {
      const asked = indexes.get(category as string);
      let unseen = asked === undefined ? allSquares : 1;
      for (let k = last[item]; k >= 0; k = previous[k]) {
        const share = asked === undefined ? shares[key[k]] : Number(key[k] === asked);
        if (share > 0) reading.add(first + k, share);
        unseen -= share ** 2;
      }
      if (unseen > 1e-12) reading.variance += unseen * variance;
    };
  },
};
