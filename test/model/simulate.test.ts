import test from 'ava';
import { fit, simulate } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { sequence, sum } from '../helpers/dense.js';
import { logistic, PlainModel } from '../helpers/plain-model.js';

test('the truth is as described, and results follow it', async (t) => {
  const { dataset, truth, input } = await simulate({
    items: 60,
    covariates: 4,
    nonZero: 5,
    comparisons: 20_000,
  });
  const plain = new PlainModel(input);
  t.is(dataset.comparisonCount, 20_000);
  assertClose(t, truth.scores, plain.placeOf({ ...truth, gamma: [] }), 1e-12);
  t.is(truth.support.length, 5);
  t.true(truth.support.every((id) => Math.abs(Math.abs(truth.alpha[id]) - 1.5) <= 0.5));
  const [gradient, curvature] = [plain.gradient(truth.scores), plain.curvature(truth.scores)];
  // Each item's wins against those expected: about chi-squared with 60 degrees of freedom.
  assertClose(t, sum(gradient.map((g, i) => g ** 2 / curvature[i][i])) - 60, 0, 4 * Math.sqrt(120));
  const model = await fit(dataset, { lambda: 'theory' });
  t.deepEqual(
    truth.support.filter((id) => !model.support.includes(id)),
    [],
  );
  assertClose(t, model.winProbability(0, 1), logistic(truth.scores[0] - truth.scores[1]), 0.1);
});

test('the seed alone decides the data', async (t) => {
  const inputOf = async (options) => (await simulate({ items: 20, ...options })).input;
  t.deepEqual(
    await inputOf({ seed: 3, backend: 'js' }),
    await inputOf({ seed: 3, backend: 'native' }),
  );
  t.notDeepEqual((await inputOf({ seed: 3 })).a, (await inputOf({ seed: 2 ** 32 + 3 })).a);
});

test('each pair meets with the chance asked for, and then repeatedly', async (t) => {
  const { dataset } = await simulate({ items: 200, edgeProbability: 0.2, repeats: 3 });
  assertClose(t, dataset.pairCount - 0.2 * 19_900, 0, 4 * Math.sqrt(0.16 * 19_900));
  t.is(dataset.comparisonCount, 3 * dataset.pairCount);
  t.is((await simulate({ items: 10, edgeProbability: 1 })).dataset.pairCount, 45);
});

test('popularity follows its power law, and matchmaking keeps to like skill', async (t) => {
  const { input } = await simulate({ items: 100, comparisons: 20_000, graph: 'zipf' });
  const total = sum(sequence(100, (item) => (item + 1) ** -0.9));
  for (const item of [0, 9, 99]) {
    const expected = (20_000 * (item + 1) ** -0.9) / total;
    assertClose(t, input.a.filter((a) => a === item).length - expected, 0, 4 * Math.sqrt(expected));
  }
  const { input: matched, truth } = await simulate({ items: 300, graph: 'matchmaking' });
  const ranks = truth.scores.map((own) => truth.scores.filter((other) => other < own).length);
  const gaps = Array.from(matched.a, (a, row) => Math.abs(ranks[a] - ranks[matched.b[row]]));
  t.deepEqual([...new Set(gaps)].sort(), [1, 2, 3]);
});

test('the smallest sizes work with the defaults', async (t) => {
  for (const graph of ['uniform', 'zipf', 'matchmaking']) {
    for (const items of [2, 3, 5])
      t.true((await fit((await simulate({ items, graph })).dataset)).summary.converged);
  }
});

test('bad options are refused', async (t) => {
  for (const bad of [
    { items: 1 },
    { nonZero: 11 },
    { covariates: -1 },
    { comparisons: 0 },
    { graph: 'ring' },
    { edgeProbability: 0 },
    { edgeProbability: 0.5, comparisons: 9 },
    { repeats: 2 },
  ]) {
    const message = new RegExp(Object.keys(bad)[0]);
    await t.throwsAsync(simulate({ items: 10, ...bad }), { code: 'INVALID_OPTION', message });
  }
  await t.throwsAsync(simulate({ items: 1e6, edgeProbability: 1 }), { code: 'LIMIT_EXCEEDED' });
  await t.throwsAsync(simulate({ items: 5, nonzero: 1 }), {
    code: 'UNKNOWN_OPTION',
    message: /"nonZero"/,
  });
});
