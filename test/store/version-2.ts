/* What the version 2 files were fitted to, and the figures that they must keep giving. */
import { Dataset, fit } from '../../lib/index.js';
import { IDS, sampleInput } from './sample.js';

function rankingsInput(hasTimes) {
  const input = sampleInput();
  const pairs = input.comparisons.map(({ context, ...row }) => row);
  const rankings = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => {
    const [first, second, third, last] = [0, 1, 3, 6].map((step) => IDS[(k + step) % 8]);
    const ranking = k % 2 ? [first, [second, third]] : [first, second, third];
    return {
      ranking,
      unplaced: [last],
      count: 1 + (k % 3),
      weight: 1 + k / 8,
      cluster: `rater ${k}`,
    };
  });
  const rows = [...pairs, ...rankings];
  const comparisons = rows.map((row, k) => ({
    ...row,
    day: `${2015 + (k % 5)}-0${1 + (k % 9)}-15`,
  }));
  return { ...input, comparisons, ...(hasTimes && { time: 'day' }) };
}

function incompleteInput() {
  const input = sampleInput();
  const items = input.items.map((item) => ({
    ...item,
    size: item.id === 'idle' ? null : (item.size ?? 2),
  }));
  return { ...input, items, missing: 'error' };
}

export const RECIPES = {
  sparse: { input: incompleteInput(), options: { lambda: 1, tau: 0.001 } },
  pooled: { input: rankingsInput(false), options: { pooled: true, spread: 0.7 } },
  drifting: { input: rankingsInput(true), options: { spread: 0.7, drift: 0.3, period: 'year' } },
};

export async function fitRecipe({ input, options }, run = {}) {
  return fit(await Dataset.fromRows(input, run), { ...options, ...run });
}

export async function figuresOf(model, run = {}) {
  const then = model.time ? model.at('2016-06-01') : model;
  return [
    ...model.scores,
    ...model.gamma,
    ...model.winProbabilities(['ant', 'bee', 'cat']),
    ...then.scores,
    (await then.compare('ant', 'bee', { method: model.spread ? 'pooled' : 'debiased', ...run }))
      .standardError,
  ];
}
