import test from 'ava';
import { leaseDataset } from '../../lib/data/dataset.js';
import { backtest, Dataset, fit, Model, rank } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { inner, sum } from '../helpers/dense.js';
import { league } from './league.js';

const { rows, scores } = league({ games: 3000, goal: 0.5, home: 0.4 });
const withMargins = (comparisons, more = {}) =>
  Dataset.fromRows({ comparisons, margin: 'margin', ...more });
const centred = (values) => [...values].map((value) => value - sum([...values]) / values.length);

/** The same rows with each one's mid-rank as its outcome, the plain way. */
function asShares(games) {
  const all = games.flatMap(({ margin }) => [margin, -margin]);
  return games.map((game) => {
    const below = sum(all.map((other) => (1 + Math.sign(game.margin - other)) / 2));
    return { ...game, outcome: below / all.length };
  });
}

for (const options of [{ pooled: true }, { lambda: 0.5, tau: 0.1 }]) {
  const kind = options.pooled ? 'pooled' : 'sparse';

  testBoth(
    `every answer of a ${kind} fit to margins is that to mid-ranks, times one slope`,
    async (t, run) => {
      const few = rows.slice(0, 600);
      const model = await fit(await withMargins(few), { ...options, ...run });
      const plain = await fit(await Dataset.fromRows({ comparisons: asShares(few) }), {
        ...options,
        ...run,
      });
      const slope = model.gamma[0] / plain.gamma[0];
      t.true(slope > 1.2 && slope < 2);
      const sizes = async (own) => {
        const [row] = (await own.board(run)).rows;
        const [likely] = (await own.likelyRanks(run)).rows;
        const [home] = await own.coefficients(run);
        const [intrinsic] = await own.intrinsicScores(run);
        const [pair] = (await own.differenceIntervals(run)).rows;
        const [ranked] = (await own.rankIntervals(run)).rows;
        const { difference, standardError } = await own.compare('t1', 't2', run);
        return {
          inScores: [
            ...[
              ...own.scores,
              own.spread ?? 0,
              row.score,
              row.scoreLower,
              row.intrinsic,
              likely.upper,
            ],
            ...[
              home.estimate,
              home.upper,
              intrinsic.debiased,
              pair.lower,
              ranked.score,
              difference,
              standardError,
            ],
          ],
          inRanks: [row.likelyUpper, likely.rank, ranked.lower, ranked.upper],
        };
      };
      const [ours, theirs] = [await sizes(model), await sizes(plain)];
      assertClose(
        t,
        ours.inScores,
        theirs.inScores.map((value) => slope * value),
        1e-4,
      );
      t.deepEqual(ours.inRanks, theirs.inRanks);
    },
  );

  test(`scores from a ${kind} fit to margins are log-odds of winning`, async (t) => {
    const model = await fit(await withMargins(rows), options);
    const fitted = centred(scores.map((_, item) => model.score(`t${item}`)));
    const truth = centred(scores);
    // The slope rests on 3,000 results, for a standard error of about 0.04.
    assertClose(t, inner(fitted, truth) / inner(truth, truth), 1, 0.1);
    const errors = rows.map(({ a, b, context, truth: { tie } }) =>
      Math.abs(model.chances(a, b, context).tie - tie),
    );
    t.true(sum(errors) / errors.length < 0.03);
  });
}

test('margins survive appending and saving, under the name of their field', async (t) => {
  const named = rows
    .slice(0, 600)
    .map(({ a, b, margin, season, context }) => ({ a, b, lead: margin, season, context }));
  const options = { margin: 'lead', time: 'season' };
  const whole = await fit(await withMargins(named, options));
  const saved = (await fit(await withMargins(named.slice(0, 30), options))).toBytes();
  const appended = await Model.fromBytes(saved).dataset.append({ comparisons: named.slice(30) });
  t.like(appended, { hasMargins: true, contextNames: ['home'], comparisonCount: 600 });
  t.deepEqual((await fit(appended)).scores, whole.scores);
  const loaded = Model.fromBytes(whole.toBytes());
  t.deepEqual((await loaded.board()).rows, (await whole.board()).rows);
  t.deepEqual(await loaded.history('t3'), await whole.history('t3'));
});

test('one absurd score counts for no more than the largest other', async (t) => {
  const boardWith = async (margin) =>
    (await rank(await withMargins([...rows, { a: 't0', b: 't1', margin }]))).rows;
  const largest = Math.max(...rows.map(({ margin }) => Math.abs(margin)));
  const [absurd, large] = [await boardWith(1e300), await boardWith(largest)];
  t.deepEqual(
    absurd.map(({ id }) => id),
    large.map(({ id }) => id),
  );
  assertClose(
    t,
    absurd.map(({ score }) => score),
    large.map(({ score }) => score),
    1e-3,
  );
});

test('a win by an unknown margin has the mean share of the wins', async (t) => {
  const comparisons = [
    ...[0, 1, 2, 3].map((margin) => ({ a: 'a', b: 'b', margin })),
    { winner: 'c', loser: 'd' },
  ];
  const { wins } = leaseDataset(await withMargins(comparisons)).state.graph;
  assertClose(t, wins, [(8 + 11 + 13 + 15) / 16, 13 / 16], 1e-12);
});

test('a spread and an anchor are given in log-odds of winning', async (t) => {
  const board = await rank(await withMargins(rows), {
    spread: 0.5,
    anchor: { id: 't1', score: 3 },
  });
  assertClose(
    t,
    [board.model.spread, board.rows.find(({ id }) => id === 't1').score],
    [0.5, 3],
    1e-12,
  );
});

test('arrays take margins as rows do', async (t) => {
  const dataset = await withMargins(rows);
  const [a, b] = ['a', 'b'].map((side) => rows.map((row) => dataset.ids.indexOf(row[side])));
  const context = { names: ['home'], values: rows.map(() => 1) };
  const margin = rows.map((row) => row.margin);
  const arrays = await Dataset.fromArrays({ ids: dataset.ids, a, b, margin, context });
  t.deepEqual((await fit(arrays)).scores, (await fit(dataset)).scores);
});

test('teams and categories keep their margins in a backtest', async (t) => {
  const comparisons = league({ games: 600, goal: 0.2 }).rows.map((row, k) => ({
    ...row,
    a: [row.a, `${row.a} too`],
    b: [row.b, `${row.b} too`],
    surface: k % 2 ? 'clay' : 'grass',
  }));
  const dataset = await withMargins(comparisons, { time: 'season', category: 'surface' });
  const { baselines, logLoss } = await backtest(dataset, { from: 1, every: 5, leaveOut: true });
  t.deepEqual(
    baselines.slice(0, 2).map(({ name }) => name),
    ['without margins', 'without categories'],
  );
  t.true(baselines[0].behindBy > 0);
  t.true(logLoss < 0.65);
});

test('what cannot be a margin is refused', async (t) => {
  const refused = (comparisons, code, message) =>
    t.throwsAsync(withMargins(comparisons), { code, message });
  const game = { a: 'a', b: 'b', margin: 1 };
  await refused([game, { ...game, margin: NaN }], 'INVALID_VALUE', /row 2.*"margin"/);
  await refused([{ winner: 'a', loser: 'b', lead: 1 }], 'UNKNOWN_COLUMN', /No row has/);
  await refused([game, { ranking: ['a', 'b', 'c'] }], 'INVALID_OPTION', /rankings/);
  await refused([game, { ...game, context: { home: 1 } }], 'MIXED_CONTEXT', /first row/);
  const plain = await Dataset.fromRows({ comparisons: rows });
  await t.throwsAsync(plain.append({ comparisons: [game], margin: 'margin' }), {
    message: /no margins/,
  });
});
