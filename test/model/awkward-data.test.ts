import test from 'ava';
import { Dataset, fit } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sequence } from '../helpers/dense.js';
import { PlainModel } from '../helpers/plain-model.js';
import {
  codesOf,
  column,
  fitInput,
  randomInput,
  VARIANTS,
  warningOf,
  withIdleItems,
} from '../helpers/problems.js';

/** From results such as 'A>B' and 'A=B'. */
async function fitResults(results, options) {
  const comparisons = results.map((result) => {
    const [a, sign, b] = result.split(/([>=])/);
    return { a, b, outcome: sign === '>' ? 1 : 0.5 };
  });
  return fit(await Dataset.fromRows({ comparisons, backend: options.backend }), options);
}

const times = (count, ...results) => sequence(count, () => results).flat();
const bounds = (rows) => rows.map(({ lower, upper }) => [lower, upper]);

testBoth('an unbeaten item is first, finite, named, and not sure of its place', async (t, run) => {
  const model = await fitResults(['A>B', 'B>C', 'C>B'], run);
  t.true(model.scores.every(Number.isFinite));
  t.deepEqual(warningOf(model, 'UNBEATEN').ids, ['A']);
  t.like((await model.leaderboard(run))[0], { id: 'A', rank: 1 });
  t.deepEqual(bounds((await model.rankIntervals(run)).rows), times(3, [1, 3]));
});

testBoth('two items are enough for every call', async (t, run) => {
  const model = await fitResults([...times(7, 'A>B'), ...times(3, 'B>A')], {
    lambda: 0,
    tau: 0,
    ...run,
  });
  assertClose(t, model.scores[0] - model.scores[1], Math.log(7 / 3), 1e-6);
  assertClose(t, model.winProbability('A', 'B'), 0.7, 1e-6);
  // Firth's correction adds half a win to each side.
  const { difference, standardError } = await model.compare('A', 'B', run);
  assertClose(
    t,
    [difference, standardError],
    [Math.log(7.5 / 3.5), 11 / Math.sqrt(10 * 7.5 * 3.5)],
    1e-4,
  );
  for (const method of ['debiased', 'refit', 'full']) {
    t.deepEqual(bounds((await model.rankIntervals({ method, ...run })).rows), times(2, [1, 2]));
  }
  assertClose(
    t,
    column(await model.intrinsicScores(run), 'standardError'),
    times(2, 2.1 ** -0.5),
    1e-6,
  );
  t.deepEqual(await model.coefficients(run), []);
  t.false((await model.goodnessOfFit(run)).reject);
  t.false((await model.testTopK('B', 1, run)).reject);
  t.deepEqual((await model.screenTopK(1, run)).ids, ['A', 'B']);
  t.deepEqual((await model.refit(run)).support, ['A', 'B']);
  t.deepEqual(column(await model.leaderboard(run), 'comparisons'), [10, 10]);
});

testBoth(
  'groups that never meet are named, and no order is claimed across them',
  async (t, run) => {
    const even = await fitResults(['A>B', 'B>A', 'C>D', 'D>C'], run);
    t.deepEqual(warningOf(even, 'DISCONNECTED').groups, [
      ['A', 'B'],
      ['C', 'D'],
    ]);
    const model = await fitResults(
      [...times(200, 'A>B'), 'B>A', ...times(40, 'C>D', 'C>D', 'C>D', 'D>C')],
      run,
    );
    t.like(await model.compare('A', 'D', run), {
      standardError: Infinity,
      lower: -Infinity,
      pValue: 1,
    });
    for (const solver of ['dense', 'iterative']) {
      const result = await model.rankIntervals({ solver, ...run });
      t.deepEqual(bounds(result.rows), times(2, [1, 3], [2, 4]));
      t.deepEqual(codesOf(result), ['DISCONNECTED']);
    }
  },
);

testBoth('a chain of single wins converges in order, and warns of the penalty', async (t, run) => {
  const comparisons = sequence(14, (winner) => ({ winner, loser: winner + 1 }));
  const model = await fit(await Dataset.fromRows({ comparisons, ...run }), { tau: 0.1, ...run });
  t.true(model.summary.converged);
  t.deepEqual(column(await model.leaderboard(run), 'id'), sequence(15, String));
  t.regex(warningOf(model, 'ONE_WAY_RESULTS').message, /penalty, not the data/);
  t.deepEqual([warningOf(model, 'UNBEATEN').ids, warningOf(model, 'WINLESS').ids], [['0'], ['14']]);
});

testBoth(
  'a group that wins every game against another is ahead by a finite gap',
  async (t, run) => {
    const level = [...times(20, 'A>B', 'B>A'), ...times(20, 'C>D', 'D>C')];
    for (const tolerance of [1e-6, 1e-10]) {
      const model = await fitResults([...level, ...times(50, 'B>C')], { tolerance, ...run });
      // The link gets one tied game, and at most one more from the approximate correction.
      const { difference } = await model.compare('B', 'C', run);
      t.true(difference > Math.log(51 / 1) && difference < Math.log(50.5 / 0.5), `${difference}`);
      const result = await model.rankIntervals(run);
      t.deepEqual(bounds(result.rows), [...times(2, [1, 2]), ...times(2, [3, 4])]);
      t.deepEqual(codesOf(result), []);
    }
  },
);

test('leagues joined by a few one-way games get a usable critical value', async (t) => {
  const recipe = { items: 600, rows: 3000, graph: 'leagues', spread: 1 };
  const input = randomInput({ ...recipe, ...VARIANTS['context, weights and clusters'] });
  const result = await (await fitInput(input, {})).rankIntervals({ draws: 128 });
  t.deepEqual(codesOf(result), ['DISCONNECTED']);
  // Bonferroni's bound over all pairs, for t with 30 degrees of freedom, is 6.6.
  t.true(result.criticalValue < 6.6, `${result.criticalValue}`);
});

testBoth(
  'items are joined by id, and those never compared are scored from covariates',
  async (t, run) => {
    const input = withIdleItems(randomInput(), 2);
    const { raw, rows } = new PlainModel(input);
    const items = raw.map(([x1, x2], id) => ({ id, x1, x2 })).toReversed();
    const comparisons = rows.map(({ a, b, y, count }) => ({ a, b, outcome: y, count }));
    const options = { lambda: 8, ...run };
    const model = await fit(
      await Dataset.fromRows({ comparisons, items, covariates: ['x1', 'x2'], ...run }),
      options,
    );
    assertClose(t, model.scores.toReversed(), (await fitInput(input, options)).scores, 1e-6);
    assertClose(t, model.score(15), model.score({ x1: raw[15][0], x2: raw[15][1] }), 1e-12);
    t.is((await model.leaderboard(run)).length, 14);
    t.like((await model.intrinsicScores(run))[0], {
      id: '15',
      debiased: 0,
      standardError: Infinity,
      pValue: 1,
    });
    for (const method of ['debiased', 'full']) {
      t.is((await model.compare(15, 0, { method, ...run })).standardError, Infinity);
      t.deepEqual(bounds((await model.rankIntervals({ items: [15], method, ...run })).rows), [
        [1, 15],
      ]);
    }
  },
);

testBoth('a fractional outcome is fitted, and an impossible row is refused', async (t, run) => {
  const input = { itemCount: 2, a: [0, 0], b: [1, 1], outcome: [0.7, 0.7] };
  const model = await fitInput(input, { lambda: 0, tau: 0, ...run });
  assertClose(t, model.winProbability(0, 1), 0.7, 1e-6);
  for (const bad of [{ outcome: [1, 1.2] }, { outcome: [1, NaN] }, { count: [1, -1] }]) {
    await t.throwsAsync(fitInput({ ...input, ...bad }, run), {
      code: 'INVALID_VALUE',
      message: /index 1/,
    });
  }
});

testBoth('cross-validation copes with an item seen once, and with three rows', async (t, run) => {
  const input = withIdleItems(randomInput(), 1);
  for (const [name, value] of Object.entries({ a: 14, b: 3, outcome: 1, count: 1 }))
    input[name].push(value);
  const covariates = { names: ['x'], values: [1, 5, 2] };
  const tiny = { itemCount: 3, a: [0, 1, 2], b: [1, 2, 1], covariates };
  for (const each of [input, tiny]) {
    const model = await fitInput(each, run);
    t.true(column(model.crossValidation, 'heldOutLoss').every(Number.isFinite));
    assertClose(t, new PlainModel(each).violation(model, model.lambda, model.tau), 0, 1e-4);
  }
});

testBoth('rows in which an item meets itself are counted and change nothing', async (t, run) => {
  const results = ['A>B', 'A>B', 'B>C', 'C>A'];
  const model = await fitResults([...results, 'A>A', 'C=C'], run);
  t.deepEqual(codesOf(model), ['SELF_COMPARISONS']);
  t.regex(model.warnings[0].message, /2 rows/);
  t.deepEqual(model.scores, (await fitResults(results, run)).scores);
});

testBoth('a fit cut short says so, and so does inference on it', async (t, run) => {
  const model = await fitInput(randomInput(), { lambda: 12, maxIterations: 1, ...run });
  t.like(model.summary, { converged: false, iterations: 1 });
  const calls = [
    model.goodnessOfFit(run),
    model.compare(0, 1, run),
    model.rankIntervals(run),
    model.refit(run),
  ];
  calls.push(model.testTopK(0, 1, run), model.screenTopK(1, run), model.standings(run));
  for (const result of [model, ...(await Promise.all(calls))])
    t.true(codesOf(result).includes('NOT_CONVERGED'));
});

testBoth('no rows is an error, and nothing but ties gives equal scores', async (t, run) => {
  await t.throwsAsync(fitResults([], run), { code: 'NO_COMPARISONS' });
  const input = randomInput();
  input.outcome.fill(0.5);
  for (const model of [await fitInput(input, run), await fitResults(['A=B', 'B=C'], run)]) {
    const n = model.ids.length;
    t.true(model.scores.every((score) => score === 0));
    t.like(await model.goodnessOfFit(run), { reject: false, pValue: 1 });
    t.like(await model.leaderboard(run), times(n, { rank: 1, rankLower: 1, rankUpper: n }));
  }
});
