/* Each item's level, under the prior that it is like the whole field: α ~ N(0, σ²). */
import type { Matrix } from '../engine/engine.js';
import { rowOf, sumOf } from '../engine/matrix.js';
import type { Placed } from '../fitted/fit-state.js';
import type { Design, Problem } from '../fitted/problem.js';
import { range } from '../support/sort.js';
import type { Block, Effect } from './effect.js';

/** Results that are never upset ask for an infinite spread. At `most`, chances are 0 or 1 already. */
const SPREAD = { start: 1, usual: 2, most: 10 };

/** The scaled covariates, with 0 for items never compared, so that those have no say in β. */
export function priorMeans({ covariates, compared }: Design): Matrix {
  if (compared.length === covariates.rows || covariates.columns === 0) return covariates;
  const means = { ...covariates, values: new Float64Array(covariates.values.length) };
  for (const item of compared) rowOf(means, item).set(rowOf(covariates, item));
  return means;
}

export function spreadBlock({ settings }: Placed, { data, design }: Problem): Block {
  const { wins, losses } = data.survey;
  const isLeaning = settings.isLeaning === true;
  // One result for each item is as likely under any σ, since nothing can contradict it, and the fit's
  // approximations would then carry σ upward. So it may be no larger than the mean number of results.
  const resultsEach = (sumOf(wins) + sumOf(losses)) / design.compared.length;
  const most = Math.min(SPREAD.most, isLeaning ? resultsEach : Infinity);
  // The least σ that the data could tell from 0.
  const information = sumOf(wins.map((won, item) => ((won + losses[item]) / 4) ** 2));
  const least = Math.min(most, (2 / information) ** 0.25);
  const deviation = { ...SPREAD, least, most, isLeaning };
  return { name: 'spread', terms: { rows: data.ids.length }, means: priorMeans(design), deviation };
}

/** A level holds what the covariates explain too, so a side's score is the sum of its members'. */
export const field: Effect = {
  name: 'field',
  isLevel: true,
  request: (_problem, { prior, spread }) =>
    prior === 'opponents'
      ? undefined
      : { settings: { isLeaning: prior !== undefined }, given: { spread } },
  async lay(layout, _request, { data }) {
    const count = data.ids.length;
    const levels = { ...layout, map: layout.members, parameterCount: count };
    return { item: range(count), key: new Float64Array(count), layout: levels };
  },
  blocks: async (own, problem) => [spreadBlock(own, problem)],
  *reader() {
    yield;
    return (item, _view, reading) => reading.add(item, 1);
  },
  // A level starts from the item's earlier score, whatever model gave that.
  *carry() {},
};
