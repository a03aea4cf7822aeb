import test from 'ava';
import { Dataset, fit, rank } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth, testNative } from '../helpers/backends.js';
import { sequence, sum } from '../helpers/dense.js';
import { codesOf, column, randomInput, randomSource } from '../helpers/problems.js';
import { sharedPath, sharedTest } from '../helpers/shared.js';

const datasetOf = (comparisons, more = {}) => Dataset.fromRows({ comparisons, ...more });
const meetings = (a, b, won, lost) => ({ a, b, outcome: won / (won + lost), count: won + lost });

/** Ann, Bo, Cy and Di play a lot. Low lost its only two games. */
const CLUB = [
  meetings('Ann', 'Bo', 70, 30),
  meetings('Bo', 'Cy', 70, 30),
  meetings('Cy', 'Di', 70, 30),
  meetings('Di', 'Low', 2, 0),
];

testNative('items that beat each other in a ring are all first', async (t, run) => {
  const ring = ['Ann', 'Bo', 'Cy'].map((winner, k, all) => ({ winner, loser: all[(k + 1) % 3] }));
  const dataset = await datasetOf(ring);
  for (const { rows } of [await rank(dataset, run), await (await fit(dataset, run)).board(run)]) {
    t.deepEqual(column(rows, 'rank'), [1, 1, 1]);
    t.deepEqual(column(rows, 'likelyLower'), [1, 1, 1]);
  }
});

testNative('equal records in a round robin share a rank', async (t, run) => {
  const games = [
    ...[meetings('Ann', 'Bo', 2, 0), meetings('Ann', 'Cy', 2, 0), meetings('Ann', 'Di', 1, 1)],
    ...[meetings('Bo', 'Cy', 1, 1), meetings('Bo', 'Di', 2, 0), meetings('Cy', 'Di', 2, 0)],
  ];
  t.deepEqual(column((await rank(await datasetOf(games), run)).rows, 'rank'), [1, 2, 2, 4]);
});

function assertWellInside(t, { rows }) {
  for (const { id, score, scoreLower, scoreUpper } of rows) {
    const position = (score - scoreLower) / (scoreUpper - scoreLower);
    t.true(position > 0.2 && position < 0.8, `${id} is at ${position}`);
  }
}

testNative('a score lies well inside its interval, however few its results', async (t, run) => {
  for (const graph of ['uniform', 'leagues', 'matchmaking']) {
    const input = randomInput({ items: 60, rows: 400, covariates: 0, spread: 2, graph });
    assertWellInside(t, await rank(await Dataset.fromArrays(input), run));
  }
});

sharedTest('so it does for football, and for scripts judged in matched pairs', async (t) => {
  for (const name of ['international_results.csv', 'judgements/Jones2015a_all-scripts.csv'])
    assertWellInside(
      t,
      await rank(await Dataset.fromFiles({ comparisons: sharedPath(`data/${name}`) })),
    );
});

test('reliability is the squared correlation with the true scores', async (t) => {
  const random = randomSource(3);
  const truth = sequence(1000, random.normal);
  for (const games of [3000, 20_000]) {
    const a = sequence(games, (game) => game % 1000);
    const b = a.map((own) => (own + 1 + random.below(999)) % 1000);
    const chance = (game) => 1 / (1 + Math.exp(truth[b[game]] - truth[a[game]]));
    const outcome = a.map((_, game) => Number(random.uniform() < chance(game)));
    const { model, reliability } = await rank(
      await Dataset.fromArrays({ itemCount: 1000, a, b, outcome }),
    );
    const [x, y] = [truth, [...model.scores]].map((all) => all.map((one) => one - sum(all) / 1000));
    const product = (left, right) => sum(left.map((value, k) => value * right[k]));
    assertClose(t, reliability, product(x, y) ** 2 / (product(x, x) * product(y, y)), 0.05);
  }
});

test('idle entrants of rankings are left off, though careers are short beside the history', async (t) => {
  // Each year a newcomer joins a field of ten, and the longest-serving driver leaves.
  const races = sequence(60 * 6, (race) => {
    const year = Math.floor(race / 6);
    const ranking = sequence(10, (k) => `driver ${year + ((k + race) % 10)}`);
    return { ranking, date: new Date(Date.UTC(1960 + year, 3 + (race % 6))) };
  });
  const dataset = await datasetOf(races, { time: 'date' });
  const { rows, leftOff, model } = await rank(dataset, { drift: 0.1, likely: false });
  const lastYears = rows.map(({ id }) => model.lastPlayed(id).getUTCFullYear());
  t.is(lastYears.filter((year) => year === 2019).length, 10);
  t.true(Math.min(...lastYears) >= 2017);
  t.is(leftOff.idle, 69 - rows.length);
  t.is(model.eligible({ allItems: true }).ids.length, 69);

  const past = await model.board({ at: '1970-12-31', activeSince: '1970', likely: false });
  t.like(past, { itemCount: 10, leftOff: { idle: 10, notYetCompared: 49 } });
  t.deepEqual(past.model.time, new Date('1970-12-31'));
  t.is(past.rows[0].score, past.model.score(past.rows[0].id));
  t.is(
    (await model.at('1900').history('driver 0')).length,
    (await model.history('driver 0')).length,
  );
});

test('a warning of thin items comes only with their rows, and its advice works', async (t) => {
  const { model, warnings } = await rank(await datasetOf(CLUB));
  t.like(warnings, [{ code: 'WINLESS', ids: ['Low'] }]);
  const minComparisons = Number(/--min-comparisons (\d+)/.exec(warnings[0].message)[1]);
  const advised = await model.board({ minComparisons });
  t.like(advised, { itemCount: 4, warnings: [], leftOff: { seldomCompared: 1, minComparisons } });
  t.deepEqual(codesOf(advised), []);
  t.deepEqual(codesOf(await model.board({ top: 2 })), []);
  t.deepEqual(model.warningsAbout([['Ann', 'Bo']]), []);
  t.like(model.warningsAbout([['Ann', 'Low']]), [{ code: 'WINLESS' }]);
});

test('top, items and an anchor change only what they say', async (t) => {
  const { model, rows, reliability } = await rank(await datasetOf(CLUB));
  const cut = await model.board({ top: 2 });
  t.deepEqual([cut.rows, cut.itemCount, cut.reliability], [rows.slice(0, 2), 5, reliability]);
  const { rankLower, rankUpper, ...third } = rows[2];
  t.like((await model.board({ items: [third.id] })).rows, [third]);
  const anchored = await model.board({ anchor: { id: third.id, score: 10 } });
  for (const field of ['score', 'scoreLower', 'scoreUpper']) {
    const moved = column(rows, field).map((value) => value - third.score + 10);
    assertClose(t, column(anchored.rows, field), moved, 1e-12);
  }
  const among = await model.board({ among: ['Cy', 'Bo'] });
  t.like(among.rows, [
    { id: 'Bo', rank: 1, score: model.score('Bo') },
    { id: 'Cy', rank: 2 },
  ]);
  const plain = await model.board({ likely: false });
  t.deepEqual([plain.reliability, 'likelyLower' in plain.rows[0]], [undefined, false]);
});

testBoth("with covariates, the board's model brings the paper's results", async (t, run) => {
  const dataset = await Dataset.fromArrays(randomInput({ items: 30, rows: 6000 }));
  const paper = await fit(dataset, run);
  const { model } = await rank(dataset, run);
  const found = await model.explain(run);
  const { warnings, ...expected } = await paper.goodnessOfFit(run);
  t.deepEqual([found.goodnessOfFit, found.lambda], [expected, paper.lambda]);
  t.deepEqual(column(found.standouts, 'id').sort(), ['0', '1']);
  // The second covariate is given in tenths.
  for (const [k, truth] of [0.6, -0.042].entries())
    t.true(found.coefficients[k].lower < truth && truth < found.coefficients[k].upper);
  t.is((await model.explain({ test: false, ...run })).goodnessOfFit, undefined);
});

test('a bad option is refused by name, and before the fit', async (t) => {
  const dataset = await datasetOf(CLUB);
  const onProgress = () => t.fail('The fit began.');
  for (const [options, code, message] of [
    [{ minComparison: 3 }, 'UNKNOWN_OPTION', /Did you mean "minComparisons"/],
    [{ method: 'full' }, 'UNKNOWN_OPTION', /"method"/],
    [{ top: 0 }, 'INVALID_OPTION', /top/],
    [{ allItems: 'yes' }, 'INVALID_OPTION', /allItems/],
    [{ among: 'Ann' }, 'INVALID_OPTION', /among/],
    [{ anchor: 'Ann' }, 'INVALID_OPTION', /anchor/],
    [{ anchor: { id: 'Ann', score: NaN } }, 'INVALID_OPTION', /anchor\.score/],
  ])
    await t.throwsAsync(rank(dataset, { ...options, onProgress }), { code, message });

  const { model } = await rank(dataset);
  for (const [options, code, message] of [
    [{ among: ['Ann', 'Eve'] }, 'UNKNOWN_ITEM', /among.*"Eve"/],
    [{ among: ['Ann', 'Ann'] }, 'INVALID_OPTION', /twice/],
    [{ items: ['Low'], minComparisons: 3 }, 'INVALID_OPTION', /on the board.*"Low"/],
    [{ minComparisons: 1000 }, 'INVALID_OPTION', /No item is left/],
    [{ activeSince: 2020 }, 'NO_TIMES', /activeSince/],
  ])
    await t.throwsAsync(model.board(options), { code, message });
});
