import { readFileSync } from 'node:fs';
import test from 'ava';
import { Dataset, fit, Model, spectralScores } from '../../lib/index.js';
import { decodeModel, encodeModel } from '../../lib/store/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { apply, inverse, sequence, sum, table } from '../helpers/dense.js';
import { codesOf, randomSource } from '../helpers/problems.js';
import { sharedPath, sharedTest } from '../helpers/shared.js';
import { inOrder, plainModel, randomRows, rankingsOf, stagesOf } from './plain.js';

const N = 12;
const X = sequence(N, randomSource(5).normal);
const truthOf = (item) => X[item] + (item === 0 ? 1.5 : 0);
/** Those of two become pairs. */
const ROWS = randomRows({ items: N, rows: 240, scores: truthOf, shortest: 2, rich: true });
const COVARIATES = { names: ['x'], values: X };

function datasetOf(rows, columns = [], more = {}) {
  return Dataset.fromArrays({ itemCount: N, rankings: rankingsOf(rows, columns), ...more });
}

function csvRows(name) {
  const lines = readFileSync(sharedPath(name), 'utf8').trim().split('\n').slice(1);
  return lines.map((line) => JSON.parse(`[${line.replace(/NA$/, 'null')}]`));
}

testBoth(
  "the NASCAR season gives the estimates and errors of R's PlackettLuce",
  async (t, options) => {
    const results = csvRows('data/rankings/nascar2002.csv').filter(([, , id]) => id <= 83);
    const comparisons = [...new Set(results.map(([race]) => race))].map((race) => ({
      ranking: results
        .filter((row) => row[0] === race)
        .sort((x, y) => x[1] - y[1])
        .map((row) => row[3]),
    }));
    const dataset = await Dataset.fromRows({ comparisons, ...options });
    const model = await fit(dataset, { lambda: 0, tau: 0, tolerance: 1e-9, ...options });
    assertClose(t, model.summary.objective, 4191.097, 0.0005 / 4191);
    const [[reference], ...others] = csvRows('expected/nascar2002.csv');
    t.is(others.length, 82);
    for (const [driver, estimate, error] of others) {
      const found = await model.compare(driver, reference, { method: 'refit', ...options });
      assertClose(t, [found.difference, found.standardError], [estimate, error], 1e-5);
    }
  },
  sharedTest,
);

testBoth(
  'a fit to pairs and rankings together meets the optimality conditions',
  async (t, options) => {
    const dataset = await datasetOf(ROWS, ['weight'], { covariates: COVARIATES });
    t.true(dataset.pairCount > 0);
    const model = await fit(dataset, { lambda: 25, tau: 0, tolerance: 1e-9, ...options });
    const { loss, gradient } = plainModel(ROWS, [...model.scores]);
    t.true(model.support.includes('0') && model.support.length < N / 2);
    const pulls = gradient.map(
      (slope, i) => Math.sign(model.alpha[i]) * -25 || Math.max(-25, Math.min(25, slope)),
    );
    assertClose(t, gradient, pulls, 1e-6);
    assertClose(t, sum(gradient.map((slope, i) => slope * X[i])), 0, 1e-6);
    assertClose(t, model.summary.objective, loss + 25 * sum([...model.alpha].map(Math.abs)), 1e-10);
  },
);

function numbersIn(value) {
  if (typeof value === 'number') return [value];
  return typeof value === 'object' && value ? Object.values(value).flatMap(numbersIn) : [];
}

async function answersOf(model, run) {
  const options = { draws: 128, ...run };
  const isPooled = model.spread !== undefined;
  const methods = isPooled ? ['pooled'] : ['debiased', 'full'];
  const answers = [
    model.scores,
    await model.coefficients(options),
    await model.intrinsicScores(options),
  ];
  for (const method of methods) {
    for (const solver of ['dense', 'iterative']) {
      answers.push(await model.compare(0, 1, { method, solver, ...options }));
      answers.push((await model.differenceIntervals({ method, solver, ...options })).rows);
    }
  }
  const likely = await model.likelyRanks(options);
  answers.push(likely.rows.map((row) => row.score));
  if (!isPooled) answers.push((await model.goodnessOfFit(options)).criticalValue);
  answers.push((await model.rankIntervals(options)).criticalValue);
  answers.push((await model.screenTopK(3, options)).criticalValue);
  answers.push((await model.testTopK(1, 3, options)).rankLower);
  answers.push((await model.leaderboard(options)).map((row) => row.comparisons));
  answers.push((await model.nextPairs({ count: 3, ...run })).length);
  return numbersIn(answers);
}

const VARIANTS = {
  counts: [[], {}],
  'weights and clusters': [['weight', 'cluster'], {}],
  pooling: [['weight'], { pooled: true }],
  drift: [['time', 'cluster'], { period: 60 }],
};

for (const [name, [columns, settings]] of Object.entries(VARIANTS)) {
  test(`with ${name}, both back ends and a saved model give the same answers`, async (t) => {
    const dataset = await datasetOf(ROWS, columns, { covariates: COVARIATES });
    const model = await fit(dataset, { ...settings, backend: 'native' });
    t.true(model.summary.converged);
    assertClose(t, model.beta, [1], 0.4);
    const answers = await answersOf(model, { backend: 'native' });
    t.false(answers.some(Number.isNaN));
    const plain = await fit(dataset, { ...settings, backend: 'js' });
    assertClose(t, await answersOf(plain, { backend: 'js' }), answers, 2e-3);
    t.deepEqual(await answersOf(Model.fromBytes(model.toBytes()), { backend: 'native' }), answers);
  });
}

testBoth('a count is as many copies, in the errors too', async (t, options) => {
  const apart = ROWS.flatMap((row) => sequence(row.count, () => ({ ...row, count: 1 })));
  const answers = [];
  for (const rows of [ROWS, apart]) {
    const dataset = await datasetOf(rows, [], { covariates: COVARIATES });
    const model = await fit(dataset, options);
    const sparse = await fit(dataset, { lambda: 25, ...options });
    const { standardError } = await model.compare(0, 1, { method: 'full', ...options });
    answers.push([
      model.lambda,
      standardError,
      ...model.scores,
      ...(await sparse.refit(options)).scores,
    ]);
  }
  assertClose(t, answers[1], answers[0], 1e-5);
});

testBoth('drift follows an item that improves', async (t, options) => {
  const scores = (item, time) => (item === 0 ? time / 150 - 2 : X[item]);
  const rows = randomRows({ items: N, rows: 600, scores });
  const model = await fit(await datasetOf(rows, ['time']), { period: 50, ...options });
  const history = await model.history(0, options);
  t.is(history.length, 12);
  assertClose(t, history.at(-1).score - history[0].score, 3.67, 0.35);
});

testBoth('unbeaten entrants and one-way groups get finite intervals', async (t, options) => {
  const within = [inOrder(0, 1, 2), inOrder(2, 1, 0), inOrder(3, 4, 5), inOrder(5, 4, 3)];
  const across = [inOrder(0, 1, 3, 4), { groups: [[6], [2]], unplaced: [5, 7] }];
  const model = await fit(await datasetOf([...within, ...within, ...across]), options);
  t.true(model.warnings.some(({ code }) => code === 'ONE_WAY_RESULTS'));
  for (const [a, b] of [
    [1, 4],
    [6, 2],
    [4, 7],
  ]) {
    const found = await model.compare(a, b, { method: 'full', ...options });
    t.false(found.warnings.some(({ code }) => code === 'NOT_CONVERGED'));
    t.true(Math.abs(found.difference) < 5 && found.standardError < 4, JSON.stringify(found));
  }
});

test('the chances of a field follow the scores, and agree with those of a pair', async (t) => {
  const dataset = await datasetOf(ROWS, [], { covariates: COVARIATES });
  const model = await fit(dataset);
  const field = [0, '3', { x: 0.5 }];
  const strengths = field.map((entrant) => Math.exp(model.score(entrant)));
  assertClose(
    t,
    model.winProbabilities(field),
    strengths.map((own) => own / sum(strengths)),
    1e-12,
  );
  t.deepEqual(model.winProbabilities([1, { x: 1e6 }]), [0, 1]);
  const pooled = await fit(dataset, { pooled: true });
  assertClose(
    t,
    pooled.winProbabilities([0, { x: 2 }])[0],
    pooled.winProbability(0, { x: 2 }),
    1e-12,
  );
  for (const bad of [[], '01', [1, '1']])
    t.throws(() => model.winProbabilities(bad), { code: 'INVALID_OPTION' });
  t.throws(() => model.winProbabilities([0, 'nobody']), { message: /nobody/ });
});

/** The null vector of the chain's dense generator, as centred logarithms. */
function denseSpectral(rows, n, restart = 0) {
  const rates = table(n, n, () => restart / n);
  for (const { count = 1, weight = 1, ...row } of rows) {
    for (const { winners, remaining } of stagesOf(row)) {
      const rate = (count * weight) / winners.length / remaining.length;
      for (const winner of winners) for (const loser of remaining) rates[loser][winner] += rate;
    }
  }
  const balance = table(n, n, (i, j) =>
    i === 0 ? 1 : rates[j][i] - (i === j ? sum(rates[i]) : 0),
  );
  const logs = apply(
    inverse(balance),
    sequence(n, (i) => Number(i === 0)),
  ).map(Math.log);
  return logs.map((value) => value - sum(logs) / n);
}

testBoth('spectral scores match a dense eigenvector', async (t, options) => {
  const pairs = randomRows({
    items: N,
    rows: 300,
    scores: truthOf,
    shortest: 2,
    longest: 2,
    rich: true,
  });
  for (const rows of [ROWS, pairs]) {
    const found = await spectralScores(await datasetOf(rows, ['weight']), options);
    assertClose(t, found, denseSpectral(rows, N), 1e-8);
  }
});

testBoth('spectral scores stay finite where the chain is reducible', async (t, options) => {
  const rows = [inOrder(0, 1, 2), inOrder(0, 2, 1), inOrder(3, 4)];
  const expected = [...denseSpectral(rows, 5, 0.25), ...sequence(N - 5, () => 0)];
  assertClose(t, await spectralScores(await datasetOf(rows), options), expected, 1e-8);
});

test('a saved model with impossible rankings is refused', async (t) => {
  const rows = ROWS.filter((row) => row.groups.flat().length + row.unplaced.length > 2);
  const dataset = await datasetOf(rows, ['weight', 'cluster', 'time']);
  const bytes = (await fit(dataset, { period: 60 })).toBytes();
  t.is(Model.fromBytes(bytes).dataset.pairCount, 0);
  const faults = {
    'does not exist': ({ items }) => items.set([N]),
    'an item twice': ({ items }) => items.set([items[1]]),
    'impossible length': ({ offsets }) => offsets.set([0, 2]),
    'do not span': ({ offsets }) => offsets.set([1]),
    'no first place': ({ places }) => places.set([1]),
    'out of order': ({ places }) => places.set([0, 2, 1]),
    'impossible count': ({ count }) => count.set([0.5]),
    'totals of item': ({ count }) => count.set([99]),
    'weight out of range': ({ weight }) => weight.set([NaN]),
    'time out of range': ({ time }) => time.set([Infinity]),
    'a cluster': ({ cluster }) => cluster.set([12]),
  };
  for (const [cause, spoil] of Object.entries(faults)) {
    const saved = decodeModel(bytes);
    spoil(saved.data.graph.rankings);
    t.throws(() => Model.fromBytes(encodeModel(saved)), {
      code: 'MODEL_DAMAGED',
      message: new RegExp(cause),
    });
  }
});

testBoth('random fields with no pairs give no warning of matched opponents', async (t, run) => {
  const rows = randomRows({ items: N, rows: 200, scores: truthOf, shortest: 3 });
  const dataset = await datasetOf(rows);
  t.is(dataset.rankingCount, rows.length);
  t.false(codesOf(await fit(dataset, run)).includes('MATCHED_OPPONENTS'));
});
