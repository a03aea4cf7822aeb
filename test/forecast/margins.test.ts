import { Readable } from 'node:stream';
import test from 'ava';
import { leaseDataset } from '../../lib/data/dataset.js';
import { backtest, Dataset, fit, Model, rank } from '../../lib/index.js';
import { splitChance } from '../../lib/model/forecast/calibration.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { inner, sum } from '../helpers/dense.js';
import { logistic } from '../helpers/plain-model.js';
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

const read = (lines, options = {}) =>
  Dataset.fromFiles({ comparisons: Readable.from([lines.join('\n')]), ...options });
const graphOf = (dataset) => leaseDataset(dataset).state.graph;

const GAMES = [
  { a: 'Ann', b: 'Bo', margin: 3 },
  { a: 'Bo', b: 'Cy', margin: -2 },
  { a: 'Cy', b: 'Ann', margin: 0 },
  { a: 'Di', b: 'Ann', margin: 2 },
];
const withCells = (header, cells) => [
  header,
  ...GAMES.map(({ a, b }, k) => `${a},${b},${cells[k]}`),
];

const FILES = {
  'two columns of scores': [
    withCells('home,away,home_score,away_score', ['4,1', '0,2', '1,1', '7,5']),
  ],
  'scores beside a result': [
    withCells('home,away,result,home_goals,away_goals', ['H,4,1', 'A,0,2', 'D,1,1', 'H,7,5']),
  ],
  'one column of scores': [withCells('a,b,score', ['4-1', '0-2', '1-1', '7:5'])],
  signs: [withCells('model_a,model_b,verdict', ['[[A>>B]]', 'B>A', 'A=B', 'B<A'])],
  words: [
    withCells('left,right,winner', ['left is much better', 'right better', 'tie', 'left_better']),
  ],
  'a lead alone': [withCells('a,b,lead', [3, -2, 0, 2]), { columns: { margin: 'lead' } }],
  'a size beside a winner': [
    withCells('a,b,winner,by', ['Ann,3', 'Cy,2', 'tie,0', 'Di,2']),
    { columns: { margin: 'by' } },
  ],
};

for (const [name, [lines, options = { margins: true }]] of Object.entries(FILES)) {
  test(`margins are read from ${name}`, async (t) => {
    const expected = await Dataset.fromRows({ comparisons: GAMES, margin: 'margin' });
    t.deepEqual(graphOf(await read(lines, options)), graphOf(expected));
  });
}

test('sets give the lead in games, and a retirement gives none', async (t) => {
  const lines = [
    'winner,loser,score',
    'Ann,Bo,6-4 7-6(3)',
    'Bo,Cy,7-6(1) 0-6 7-6(9)',
    'Cy,Di,2-6 6-3 [10-8]',
    'Di,Ed,1-6 0-1 RET',
    'Ed,Ann,"15-21, 10-21"',
  ];
  const comparisons = [3, -4, 0, undefined, 17].map((margin, k) => {
    const [winner, loser] = lines[k + 1].split(',');
    return { winner, loser, margin };
  });
  const expected = await Dataset.fromRows({ comparisons, margin: 'margin' });
  t.deepEqual(graphOf(await read(lines, { margins: true })), graphOf(expected));
});

test('margins go with a home advantage', async (t) => {
  const [lines] = FILES['two columns of scores'];
  const comparisons = GAMES.map((game) => ({ ...game, context: { home: 1 } }));
  const expected = await Dataset.fromRows({ comparisons, margin: 'margin' });
  t.deepEqual(
    graphOf(await read(lines, { margins: true, homeAdvantage: true })),
    graphOf(expected),
  );
});

test('margins are offered where there are scores, and refused where there are none', async (t) => {
  const offers = async (lines) =>
    (await read(lines)).source.description.some((line) => line.includes('--margins'));
  t.true(await offers(FILES['one column of scores'][0]));
  t.true(await offers(['winner,loser,score', 'Ann,Bo,6-4 6-1']));
  const chess = ['white,black,result', 'Ann,Bo,1-0', 'Bo,Cy,0-1'];
  t.false(await offers(chess));
  for (const lines of [chess, ['a,b,wins_a,wins_b', 'Ann,Bo,3,1']])
    await t.throwsAsync(read(lines, { margins: true }), { code: 'UNKNOWN_COLUMN' });
});

test('a chance splits as the threshold model says', (t) => {
  for (const threshold of [0, 0.5, 4]) {
    for (const lead of [-9, -1, 0, 0.3, 6]) {
      const [win, loss] = [logistic(lead - threshold), logistic(-lead - threshold)];
      const split = splitChance((1 + win - loss) / 2, threshold);
      assertClose(t, Object.values(split), [win, 1 - win - loss, loss], 1e-9);
    }
  }
  t.deepEqual(splitChance(1, 2), { win: 1, tie: 0, loss: 0 });
});

for (const pooled of [false, true]) {
  test(`the chance of a tie is near the truth [pooled: ${pooled}]`, async (t) => {
    const { rows } = league({ games: 4000 });
    const model = await fit(await Dataset.fromRows({ comparisons: rows }), { pooled });
    const errors = rows.map(({ a, b, truth }) => Math.abs(model.chances(a, b).tie - truth.tie));
    t.true(sum(errors) / errors.length < 0.03);
    const { win, tie, loss } = model.chances('t1', 't2');
    assertClose(t, [win + tie / 2, win + tie + loss], [model.winProbability('t1', 't2'), 1], 1e-12);
    t.deepEqual(Model.fromBytes(model.toBytes()).chances('t1', 't2'), { win, tie, loss });
  });
}

test('data without ties give none, and data of nothing else give little else', async (t) => {
  const tieOf = async (outcome) => {
    const comparisons = [{ a: 'a', b: 'b', outcome, count: 9 }];
    return (await fit(await Dataset.fromRows({ comparisons }), { pooled: true })).chances('a', 'b')
      .tie;
  };
  t.is(await tieOf(1), 0);
  t.true((await tieOf(0.5)) > 0.99);
});
