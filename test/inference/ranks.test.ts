import test from 'ava';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sequence, table } from '../helpers/dense.js';
import {
  countClear,
  deviationOf,
  largestRatio,
  PlainInference,
  simulated,
} from '../helpers/plain-inference.js';
import { codesOf, column, fitInput, randomInput, withIdleItems } from '../helpers/problems.js';

const N = 14;
const ALL = sequence(N);
const input = randomInput({ rows: 1200, context: true });
/** About four standard errors of the difference between two simulated critical values. */
const MONTE_CARLO = 0.07;

async function setUp(run, method = 'full') {
  const model = await fitInput(input, { lambda: 12, tolerance: 1e-10, ...run });
  const expected = new PlainInference(input, model)[method]();
  const deviations = table(N, N, (m, k) => deviationOf(expected, m, k));
  const maxima = (asked, among, twoSided) =>
    simulated(expected.noise, (noise) => largestRatio(noise, asked, among, deviations, twoSided));
  const clear = (m, among, critical) => countClear(expected.scores, m, among, deviations, critical);
  return { model, scores: expected.scores, deviations, maxima, clear, options: { method, ...run } };
}

for (const sides of ['both', 'lower']) {
  testBoth(`some items among others, with sides: '${sides}'`, async (t, run) => {
    const { model, maxima, clear, options } = await setUp(run, 'debiased');
    const [items, among] = [
      [9, 2, 4],
      [12, 0, 4, 1, 7, 9],
    ];
    const { criticalValue, rows } = await model.rankIntervals({
      items,
      among: new Set(among),
      sides,
      draws: 3000,
      ...options,
    });
    assertClose(t, criticalValue, maxima(items, among, sides === 'both')[9500], MONTE_CARLO / 1.5);
    const expected = items.map((m) => {
      const [above, below] = clear(m, among, criticalValue);
      const last = new Set([...among, m]).size;
      return {
        id: `${m}`,
        rank: 1 + clear(m, among, 0)[0],
        lower: 1 + above,
        upper: sides === 'both' ? last - below : last,
      };
    });
    t.like(rows, expected);
  });

  testBoth(
    `marginal intervals are those of each item asked alone, with sides: '${sides}'`,
    async (t, run) => {
      const { model } = await setUp(run);
      for (const [method, solver] of [
        ['full', 'dense'],
        ['debiased', 'iterative'],
      ]) {
        const options = { method, solver, sides, draws: 64, ...run };
        const marginal = await model.rankIntervals({ simultaneous: false, ...options });
        const alone = await Promise.all(
          ALL.map((item) => model.rankIntervals({ items: [item], ...options })),
        );
        t.deepEqual(
          marginal.rows,
          alone.flatMap(({ rows }) => rows),
        );
        assertClose(t, marginal.criticalValue, Math.max(...column(alone, 'criticalValue')), 1e-6);
      }
    },
  );
}

testBoth('the top-K test rejects where the one-sided bound exceeds K', async (t, run) => {
  const { model, scores, deviations, maxima, options } = await setUp(run);
  const item = ALL.toSorted((a, b) => scores[b] - scores[a])[7];
  const [{ lower }] = (await model.rankIntervals({ items: [item], sides: 'lower', ...options }))
    .rows;
  const leads = ALL.filter((k) => k !== item).map(
    (k) => (scores[k] - scores[item]) / deviations[item][k],
  );
  const draws = maxima([item], ALL, false);
  t.true(lower > 1 && lower < 8);
  for (const k of [1, lower - 1, lower, 7, 8, N, N + 5]) {
    const found = await model.testTopK(item, k, options);
    t.like(found, { reject: k < lower, rankLower: lower });
    t.is(found.pValue <= 0.05, found.reject);
    const lead = leads.toSorted((a, b) => b - a)[k - 1] ?? 0;
    const share = draws.filter((draw) => draw >= lead).length / draws.length;
    assertClose(t, found.pValue, share, 0.002 + 4 * Math.sqrt((share * (1 - share)) / 900));
  }
});

testBoth(
  'the top-K screen keeps, best first, the items that could be in the top K',
  async (t, run) => {
    const { model, scores, maxima, clear, options } = await setUp(run);
    for (const among of [ALL, [3, 1, 4, 0, 9, 12]]) {
      const { criticalValue, ids } = await model.screenTopK(3, { among, ...options });
      assertClose(t, criticalValue, maxima(among, among, false)[9500], MONTE_CARLO);
      const kept = among.filter((m) => clear(m, among, criticalValue)[0] < 3);
      t.deepEqual(ids, kept.sort((a, b) => scores[b] - scores[a]).map(String));
      t.true(ids.length >= 3 && ids.length < among.length);
    }
  },
);

testBoth(
  'the leaderboard orders by fitted score, and each interval holds its rank',
  async (t, run) => {
    // So much shrinkage that the fitted order leaves the method's intervals.
    const model = await fitInput(input, { lambda: Infinity, ...run });
    for (const simultaneous of [true, false]) {
      const options = { simultaneous, draws: 100, ...run };
      const { rows } = await model.rankIntervals(options);
      const order = ALL.toSorted((a, b) => model.scores[b] - model.scores[a]);
      const expected = order.map((item, k) => ({
        rank: k + 1,
        id: `${item}`,
        score: model.scores[item],
        intrinsic: 0,
        comparisons: input.count.reduce(
          (all, count, row) => all + count * (input.a[row] === item || input.b[row] === item),
          0,
        ),
        rankLower: Math.min(k + 1, rows[item].lower),
        rankUpper: Math.max(k + 1, rows[item].upper),
      }));
      t.true(order.some((item, k) => k + 1 < rows[item].lower || k + 1 > rows[item].upper));
      t.deepEqual(await model.leaderboard(options), expected);
      t.deepEqual(await model.leaderboard({ top: 3, ...options }), expected.slice(0, 3));
    }
    const [first] = await model.leaderboard({ covariates: { 6: { x1: 30 } }, ...run });
    t.like(first, { id: '6', score: model.score(6, { x1: 30 }), rankUpper: 1 });
  },
);

testBoth('differenceIntervals lists each pair once', async (t, run) => {
  const { model, options } = await setUp(run);
  const { rows } = await model.differenceIntervals({
    items: [5, 2, 3],
    among: [2, 3, 4],
    ...options,
  });
  t.deepEqual(
    rows.map(({ a, b }) => a + b),
    ['52', '53', '54', '23', '24', '34'],
  );
});

testBoth(
  'under the refit, items with equal covariates and no intrinsic score tie',
  async (t, run) => {
    const twins = randomInput({ rows: 1200 });
    twins.covariates.values.copyWithin(2 * 7, 2 * 6, 2 * 7);
    const model = await fitInput(twins, { lambda: 1000, ...run });
    for (const solver of ['dense', 'iterative']) {
      const options = { method: 'refit', solver, ...run };
      t.like(await model.compare(6, 7, options), { difference: 0, standardError: 0, pValue: 1 });
      const { rows, criticalValue } = await model.rankIntervals(options);
      t.deepEqual({ ...rows[6], id: '7' }, rows[7]);
      // Two coefficients move every score, so Scheffé's √χ²₂ = 2.45 bounds the exact maximum.
      if (solver === 'dense') t.true(criticalValue < 2.45 * (1 + MONTE_CARLO));
    }
  },
);

testBoth('the default method is debiased only where the sparse fit holds up', async (t, run) => {
  const methodFor = async (recipe, lambda, extra = 0) => {
    const model = await fitInput(
      withIdleItems(randomInput({ items: 60, rows: 4000, ...recipe }), extra),
      { lambda, ...run },
    );
    const asked = await model.compare(0, 1, { method: 'debiased', ...run });
    const { method } = await model.compare(0, 1, run);
    t.is(codesOf(asked).includes('NOT_SPARSE'), method === 'full');
    return method;
  };
  t.is(await methodFor({}, 7), 'debiased');
  t.is(await methodFor({ spread: 1.5 }, 40), 'full');
  t.is(await methodFor({ graph: 'leagues', spread: 0.5 }, 12), 'full');
  t.is(await methodFor({}, 0), 'full');
  // Items that were never compared do not make a dense fit sparse.
  t.is(await methodFor({ graph: 'leagues' }, 0.01, 200), 'full');
});

test('the refit is refused where half of the compared items are in the support', async (t) => {
  for (const extra of [0, 100]) {
    const model = await fitInput(withIdleItems(input, extra), { lambda: 0.1 });
    await t.throwsAsync(model.refit(), { code: 'SUPPORT_TOO_LARGE' });
    await t.throwsAsync(model.rankIntervals({ method: 'refit' }), { code: 'SUPPORT_TOO_LARGE' });
  }
});

test('beyond 2,000 items scales are separable, unless few items are asked about', async (t) => {
  const model = await fitInput(randomInput({ items: 2001, rows: 30_000 }), { lambda: 'theory' });
  const options = { method: 'debiased', draws: 32 };
  const { scale, rows } = await model.rankIntervals(options);
  t.is(scale, 'separable');
  t.true(rows.every(({ lower, rank, upper }) => lower <= rank && rank <= upper));
  t.like(await model.rankIntervals({ among: ALL, ...options }), { scale: 'exact' });
});

test('calls at once, in any order, give what each gives on a fresh model', async (t) => {
  const calls = ['debiased', 'refit', 'full'].flatMap((method) => [
    (model) => model.rankIntervals({ method, covariates: { 3: { x1: 9 } } }),
    (model) => model.rankIntervals({ method }),
    (model) => model.rankIntervals({ method, solver: 'iterative', seed: 2 }),
  ]);
  const fresh = () => fitInput(input, { lambda: 12 });
  const expected = await Promise.all(calls.map(async (call) => call(await fresh())));
  const model = await fresh();
  for (let round = 0; round < 2; round++)
    t.deepEqual(await Promise.all(calls.map((call) => call(model))), expected);
});

test('a list that changes after the call does not change the answer', async (t) => {
  const model = await fitInput(input, { lambda: 12 });
  const question = () => ({ items: [1, 2], among: [0, 1, 2, 3], covariates: { 1: { x1: 9 } } });
  const asked = question();
  const pending = model.rankIntervals(asked);
  asked.items.pop();
  asked.among.pop();
  asked.covariates[1].x1 = -9;
  t.deepEqual(await pending, await model.rankIntervals(question()));
});

test('bad questions are refused by name', async (t) => {
  const model = await fitInput(input, { lambda: 12 });
  const refused = (call, code, message) => t.throwsAsync(call, { code, message });
  const bad = {
    level: [0, 1, 95, '0.9'],
    draws: [0, 10, 1.5],
    seed: [-1],
    method: ['Full'],
    solver: ['qr'],
    sides: ['upper'],
    simultaneous: ['no'],
    items: ['12', [], [1, '1']],
    among: [3, []],
    covariates: [[], 3, new Map([[0, { x1: 1 }]])],
  };
  for (const [name, values] of Object.entries(bad)) {
    for (const value of values)
      await refused(model.rankIntervals({ [name]: value }), 'INVALID_OPTION', new RegExp(name));
  }
  await refused(model.rankIntervals({ draws: 1e9 }), 'LIMIT_EXCEEDED', /draws/);
  await refused(model.rankIntervals({ simultanous: true }), 'UNKNOWN_OPTION', /"simultaneous"/);
  await refused(model.rankIntervals({ among: [0, 'nobody'] }), 'UNKNOWN_ITEM', /among.*"nobody"/);
  await refused(model.compare(0, 14), 'UNKNOWN_ITEM', /"14"/);
  await refused(model.compare(0, 1, { covariates: { 14: {} } }), 'UNKNOWN_ITEM', /"14"/);
  for (const values of [{ x3: 1 }, { x1: NaN }, { x1: 1e300 }, { x1: 1e40 }, 5]) {
    await t.throwsAsync(model.rankIntervals({ covariates: { 0: values } }), {
      name: 'CareRankError',
      message: /covariates\["0"\]/,
    });
  }
  await refused(model.testTopK(0, 0), 'INVALID_OPTION', / k /);
  await refused(model.screenTopK(1.5), 'INVALID_OPTION', / k /);
  await refused(model.leaderboard({ top: 0 }), 'INVALID_OPTION', /top/);
  await refused(model.coefficients({ variance: 'hc3' }), 'INVALID_OPTION', /variance/);
});
