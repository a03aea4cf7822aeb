import { Dataset, fit, Model } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth, testNative } from '../helpers/backends.js';
import { sequence, sum, table } from '../helpers/dense.js';
import { logistic } from '../helpers/plain-model.js';
import { codesOf, column, fitInput, randomInput, randomSource } from '../helpers/problems.js';
import { decisive, differenceVariance, PlainPooled } from './plain-pooled.js';

const SEASONS = [2001, 2002, 2005, 2006, 2010];
const GIVEN = { spread: 0.8, drift: 0.3 };
const EXACT = { ...GIVEN, period: 1, tolerance: 1e-9 };

/** Item 0 sits out 2005 and 2010. */
function seasonsInput() {
  const input = decisive(randomInput({ items: 10, rows: 500, spread: 0.7, context: true }));
  const time = input.a.map((a, row) => {
    const seasons = a === 0 || input.b[row] === 0 ? [2001, 2002, 2006] : SEASONS;
    return seasons[row % seasons.length];
  });
  return { ...input, time };
}

function walkInput({ items, periods, rows, drift }) {
  const random = randomSource(3);
  const walks = table(items, periods, random.normal);
  for (const walk of walks) {
    for (let period = 1; period < periods; period++)
      walk[period] = walk[period - 1] + drift * walk[period];
  }
  const a = sequence(rows, () => random.below(items));
  const b = a.map((item) => (item + 1 + random.below(items - 1)) % items);
  const time = sequence(rows, (row) => Math.floor((row * periods) / rows));
  const outcome = time.map((period, row) =>
    Number(random.uniform() < logistic(walks[a[row]][period] - walks[b[row]][period])),
  );
  return { itemCount: items, a, b, outcome, time };
}

testBoth('scores at any time, and their errors, match dense ones', async (t, run) => {
  const input = seasonsInput();
  const plain = new PlainPooled(input);
  const { scores, covariance, beta, gamma } = plain.fit({ ...GIVEN, dispersion: 1 });
  const model = await fitInput(input, { ...EXACT, ...run });
  t.like(model, { ...GIVEN, period: 1, time: 2010 });
  assertClose(t, [...model.beta, ...model.gamma], [...beta, ...gamma], 1e-6);

  // Item 0 at one of its nodes, three quarters of the way along a bridge, and four years after its last.
  const step = GIVEN.drift ** 2;
  for (const [year, shares, added] of [
    [2002, { 2002: 1 }, 0],
    [2005, { 2002: 0.25, 2006: 0.75 }, 0.75 * step],
    [2010, { 2006: 1 }, 4 * step],
  ]) {
    const contrast = Object.entries(shares).map(([at, share]) => [
      plain.nodeOf(0, Number(at)),
      share,
    ]);
    contrast.push([plain.nodeOf(4, year), -1]);
    const difference = sum(contrast.map(([node, share]) => share * scores[node]));
    const variance = sum(
      contrast.flatMap(([i, x]) => contrast.map(([j, y]) => x * y * covariance[i][j])),
    );
    for (const solver of ['dense', 'iterative']) {
      const found = await model.at(year).compare(0, 4, { solver, ...run });
      assertClose(t, found.difference, difference, 1e-6);
      assertClose(t, found.standardError ** 2, variance + added, 1e-5, 0);
    }
  }
});

testBoth('draws have the spread that the dense posterior has', async (t, run) => {
  const input = seasonsInput();
  const plain = new PlainPooled(input);
  const { covariance } = plain.fit({ ...GIVEN, dispersion: 1 });
  const model = (await fitInput(input, { ...EXACT, ...run })).at(2006);
  const variance = differenceVariance(covariance, plain.nodeOf(2, 2006), plain.nodeOf(5, 2006));
  for (const solver of ['dense', 'iterative']) {
    // Each of two items is half their difference from their mean. 4,000 draws leave an error of 1.1%.
    const { rows } = await model.likelyRanks({ among: [2, 5], draws: 4000, solver, ...run });
    assertClose(t, rows[0].standardError, Math.sqrt(variance) / 2, 0.05, 0);
  }
});

testBoth('a history has a point for each period played, at the dense scores', async (t, run) => {
  const input = seasonsInput();
  const plain = new PlainPooled(input);
  const { scores } = plain.fit({ ...GIVEN, dispersion: 1 });
  const points = await (await fitInput(input, { ...EXACT, ...run })).history(0, run);
  t.deepEqual(column(points, 'time'), [2001, 2002, 2006]);
  assertClose(
    t,
    column(points, 'score'),
    points.map(({ time }) => scores[plain.nodeOf(0, time)]),
    1e-6,
  );
  for (const { score, standardError, lower, upper } of points) {
    assertClose(
      t,
      [score - lower, upper - score],
      [1.959964 * standardError, 1.959964 * standardError],
      1e-6,
    );
  }
});

testBoth('with a drift of 0 it is the pooled model', async (t, run) => {
  const input = seasonsInput();
  const still = await fitInput(input, { drift: 0, ...run });
  const pooled = await fitInput({ ...input, time: undefined }, { pooled: true, ...run });
  assertClose(t, [still.spread, ...still.scores], [pooled.spread, ...pooled.scores], 1e-6);
  const errors = async (model) => column(await model.coefficients(run), 'standardError');
  assertClose(t, await errors(still), await errors(pooled), 1e-6, 0);
});

testBoth('the learnt drift is the one that its own dense fit asks for', async (t, run) => {
  const input = walkInput({ items: 12, periods: 8, rows: 3000, drift: 0.4 });
  const { spread, drift } = await fitInput(input, run);
  const { asked } = new PlainPooled(input).fit({ spread, drift, dispersion: 1 });
  assertClose(t, asked, [spread, drift], 0.03, 0);
});

testNative('a true drift is recovered, and none is nearly none', async (t, run) => {
  const size = { items: 200, periods: 20, rows: 60_000 };
  assertClose(t, (await fitInput(walkInput({ ...size, drift: 0.2 }), run)).drift, 0.2, 0.15, 0);
  assertClose(t, (await fitInput(walkInput({ ...size, drift: 0 }), run)).drift, 0, 0.03);
});

testBoth('appending and refitting from the last model gives the cold fit', async (t, run) => {
  const input = walkInput({ items: 20, periods: 10, rows: 2000, drift: 0.3 });
  const rows = input.a.map((a, row) => ({
    a,
    b: input.b[row],
    outcome: input.outcome[row],
    season: input.time[row],
  }));
  const before = await Dataset.fromRows({ comparisons: rows.slice(0, 1700), time: 'season' }, run);
  const earlier = await fit(before, { ...EXACT, ...run });
  const data = await before.append({ comparisons: rows.slice(1700), time: 'season' }, run);
  const warm = await fit(data, { ...EXACT, warmStart: earlier, ...run });
  const cold = await fitInput(input, { ...EXACT, ...run });
  assertClose(
    t,
    warm.scores,
    warm.ids.map((id) => cold.score(id)),
    1e-6,
  );
});

testNative('dates drift by the year, survive saving, and a stray one is named', async (t, run) => {
  const input = walkInput({ items: 20, periods: 10, rows: 2000, drift: 0.3 });
  const rows = input.a.map((a, row) => ({
    a,
    b: input.b[row],
    outcome: input.outcome[row],
    day: `${2000 + input.time[row]}-06-15`,
  }));
  const fitRows = async (comparisons) =>
    fit(await Dataset.fromRows({ comparisons, time: 'day' }, run), { period: 'year', ...run });
  const model = await fitRows(rows);
  assertClose(t, model.drift, (await fitInput(input, run)).drift, 0.03, 0);
  t.deepEqual(model.time, new Date('2009-06-15'));

  const past = model.at('2004-01-01');
  const opened = Model.fromBytes(past.toBytes());
  t.deepEqual(await opened.likelyRanks(run), await past.likelyRanks(run));
  t.deepEqual(await opened.history(3, run), await model.history(3, run));

  const stray = await fitRows([...rows, { ...rows[0], day: '9999-01-01' }]);
  t.true(codesOf(stray).includes('STRAY_TIME'));
  assertClose(t, stray.drift, model.drift, 0.03, 0);
});

testNative('a stream that starts with one day learns its drift and its period', async (t, run) => {
  const { a, b, outcome, time } = walkInput({ items: 30, periods: 36, rows: 7200, drift: 0.2 });
  const comparisons = a.map((_, row) => {
    const day = new Date(Date.UTC(2020, time[row], 1, 0, row % 200));
    return { a: a[row], b: b[row], outcome: outcome[row], day };
  });
  const firstDay = await Dataset.fromRows({ comparisons: comparisons.slice(0, 200), time: 'day' });
  const first = await fit(firstDay, run);
  t.like(first, { drift: undefined, period: 'day' });

  const data = await firstDay.append({ comparisons: comparisons.slice(200) });
  const cold = await fit(data, run);
  const followed = await fit(data, { drift: first.drift, warmStart: first, ...run });
  t.is(followed.period, cold.period);
  t.not(cold.period, 'day');
  assertClose(t, followed.drift, cold.drift, 0.02, 0);
  assertClose(t, cold.drift, 0.2 * Math.sqrt(12), 0.25, 0);
});
