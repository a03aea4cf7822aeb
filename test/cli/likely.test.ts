import { join } from 'node:path';
import test from 'ava';
import { Model } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { EXAMPLE, temporaryFile, temporaryFolder } from './harness.js';
import { assertFails, command, json, output } from './run.js';

const headerOf = async (...words) => (await output(...words, '--format', 'csv')).split('\n')[0];

async function savedExample(t, ...flags) {
  const path = join(temporaryFolder(t), 'model.care');
  const result = await json(EXAMPLE, '--save', path, flags);
  return { path, result, model: await Model.load(path) };
}

function assertHolds(t, rows) {
  for (const { id, rank, score, likelyLower, likelyUpper, scoreLower, scoreUpper } of rows) {
    t.true(1 <= likelyLower && likelyLower <= rank && rank <= likelyUpper, id);
    t.true(Number(scoreLower) <= score && score <= Number(scoreUpper), id);
  }
}

testBoth(
  "a pooled board has the library's intervals, on the scale of its scores",
  async (t, { backend }) => {
    const { result, model } = await savedExample(
      t,
      '--pooled',
      '--anchor',
      'item3=10',
      '--backend',
      backend,
    );
    const { rows } = await model.likelyRanks({ backend });
    const board = result.leaderboard;
    t.deepEqual(
      board.map((row) => [row.id, row.likelyLower, row.likelyUpper]),
      rows.map((row) => [row.id, row.rankLower, row.rankUpper]),
    );
    assertClose(
      t,
      board.flatMap((row) => [row.score - row.scoreLower, row.scoreUpper - row.score]),
      rows.flatMap((row) => [row.score - row.lower, row.upper - row.score]),
      1e-9,
    );
    t.like(result, { method: 'pooled', spread: model.spread, freeCoefficients: undefined });
  },
);

test('intervals hold the rank and score beside them, even where the fit is far off', async (t) => {
  const { leaderboard } = await json(EXAMPLE, '--lambda', 'inf');
  assertHolds(t, leaderboard);
  t.true(leaderboard.some((row) => row.scoreLower === row.score || row.scoreUpper === row.score));
});

test('the smallest and oddest data still get every column', async (t) => {
  for (const games of [['A,B'], ['A,B', 'C,D'], ['A,B', 'B,A'], ['A,B', 'B,C', 'C,D']]) {
    const file = temporaryFile(t, 'games.csv', ['winner,loser', ...games]);
    for (const flags of [[], ['--pooled'], ['--tau', 0.001], ['--lambda', 'inf']])
      assertHolds(t, (await json('rank', file, flags)).leaderboard);
  }
});

test('CSV gains the likely columns only on request, after all the others', async (t) => {
  const { path } = await savedExample(t);
  const likely = 'likelyLower,likelyUpper,scoreLower,scoreUpper';
  const cases = [
    [[EXAMPLE, '--elo'], 'rank,id,score,intrinsic,comparisons,rankLower,rankUpper,elo', likely],
    [
      [EXAMPLE, '--report', `${path}.html`],
      'rank,id,score,intrinsic,comparisons,rankLower,rankUpper',
      likely,
    ],
    [['predict', path, 'item1'], 'rank,id,score,rankLower,rankUpper,isNew', likely],
    [['top', path, '--k', 3, '--elo'], 'id,score,elo', 'topProbability'],
  ];
  for (const [words, usual, added] of cases) {
    t.is(await headerOf(...words), usual);
    t.is(await headerOf(...words, '--likely'), `${usual},${added}`);
  }
});

test.serial('plain CSV computes nothing that it does not show', async (t) => {
  for (const name of ['likelyRanks', 'goodnessOfFit', 'coefficients']) {
    const original = Model.prototype[name];
    t.teardown(() => (Model.prototype[name] = original));
    Model.prototype[name] = () => t.fail(name);
  }
  t.is((await command(EXAMPLE, '--format', 'csv')).status, 0);
});

test('top gives chances that add up to k, and predict agrees with the board', async (t) => {
  for (const flags of [[], ['--pooled']]) {
    const { path, result } = await savedExample(t, ...flags);
    const { items } = await json('top', path, '--k', 5);
    assertClose(
      t,
      items.reduce((sum, item) => sum + item.topProbability, 0),
      5,
      0.02,
    );
    const { id, topProbability } = items[4];
    t.like(await json('top', path, '--k', 5, '--item', id), { topProbability });
    const [placed] = (await json('predict', path, id)).predictions;
    const numbers = (row) => [row.likelyLower, row.likelyUpper, row.scoreLower, row.scoreUpper];
    assertClose(t, numbers(placed), numbers(result.leaderboard[4]), 1e-9);
  }
});

test("a pooled model's chances allow for doubt, for known, changed and new items", async (t) => {
  const { path, model } = await savedExample(t, '--pooled');
  const items = temporaryFile(t, 'new.csv', ['id,x1,x2,x3', 'fresh,1,0,-1', 'item2,,,']);
  const chance = async (...words) =>
    (await json('predict', path, words)).predictions[0].probability;
  const fresh = { x1: 1, x2: 0, x3: -1 };
  t.is(await chance('item1', 'item2'), model.winProbability('item1', 'item2'));
  t.is(await chance('fresh', 'item1', '--items', items), model.winProbability(fresh, 'item1'));
  // A row that changes nothing must not change the chance.
  assertClose(
    t,
    await chance('fresh', 'item2', '--items', items),
    model.winProbability(fresh, 'item2'),
    1e-12,
  );
  const { predictions } = await json('predict', path, '--items', items);
  assertHolds(t, predictions);
  t.like(predictions[0], { likelyLower: 1, likelyUpper: 41, scoreUpper: 'Infinity' });
});

test('--min-comparisons ranks among fewer items, and fits all the results', async (t) => {
  const file = temporaryFile(t, 'games.csv', [
    'a,b,wins_a,wins_b',
    'A,B,7,3',
    'C,A,3,1',
    'C,B,3,1',
  ]);
  const words = ['rank', file, '--tau', 0];
  const all = (await json(words)).leaderboard;
  const { leaderboard, leftOff } = await json(words, '--min-comparisons', 14);
  t.is(all[0].id, 'C');
  t.like(leaderboard, [
    { id: 'A', rank: 1, rankUpper: 2, score: all[1].score },
    { id: 'B', rank: 2, likelyUpper: 2, score: all[2].score },
  ]);
  t.like(leftOff, { seldomCompared: 1, minComparisons: 14 });
  await assertFails(t, [...words, '--min-comparisons', '15'], 2, /3 items with fewer than 15/);
});

test('--anchor shifts every score shown, in log-odds or in Elo points', async (t) => {
  const file = temporaryFile(t, 'games.csv', ['winner,loser,count', 'A,n=2,10', 'n=2,A,1']);
  const words = ['rank', file, '--tau', 0, '--anchor'];
  const column = async (key, ...flags) =>
    (await json(words, flags)).leaderboard.map((row) => row[key]);
  assertClose(t, await column('score', 'n=2'), [Math.LN10, 0], 1e-5);
  assertClose(t, await column('score', 'n=2=-1'), [Math.LN10 - 1, -1], 1e-5);
  assertClose(t, await column('elo', 'A=1000', '--elo'), [1000, 600], 1e-3);
  t.regex(await output(words, 'A', '--elo'), /shifted to put A at 1500/);
  await assertFails(t, [...words, 'Z'], 1, /--anchor.*no item "Z"/);
  await assertFails(t, [...words, 'A=high'], 2, /expects a number/);
});
