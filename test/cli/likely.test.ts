/* Likely ranks and score intervals, as the command shows them. */
import { join } from 'node:path';
import test from 'ava';
import { Task } from '../../lib/engine/task.js';
import { Model } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { EXAMPLE, temporaryFile, temporaryFolder } from './harness.js';
import { assertFails, json, output } from './run.js';

const SEVEN_TO_THREE = ['winner,loser,count', 'A,B,7', 'B,A,3'];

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

test("a pooled board has the library's intervals, on the scale of its scores", async (t) => {
  const { result, model } = await savedExample(t, '--pooled', '--anchor', 'item3=10');
  const { rows } = await model.likelyRanks();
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
});

test("a sparse fit's likely intervals are not stretched to hold its scores", async (t) => {
  const { result, model } = await savedExample(t, '--lambda', 'inf');
  const likely = new Map((await model.likelyRanks()).rows.map((row) => [row.id, row]));
  const board = result.leaderboard;
  const mean = board.reduce((sum, row) => sum + row.score, 0) / board.length;
  assertClose(
    t,
    board.flatMap((row) => [row.likelyLower, row.likelyUpper, row.scoreLower, row.scoreUpper]),
    board
      .map((row) => likely.get(row.id))
      .flatMap((row) => [row.rankLower, row.rankUpper, mean + row.lower, mean + row.upper]),
    1e-9,
  );
  t.true(board.some((row) => row.score < row.scoreLower || row.score > row.scoreUpper));
  t.regex(await output(EXAMPLE, '--lambda', 'inf'), /may not\s+hold\s+the\s+fitted/);
});

test('the smallest and oddest data still get every column', async (t) => {
  for (const games of [['A,B'], ['A,B', 'C,D'], ['A,B', 'B,A']]) {
    const file = temporaryFile(t, 'games.csv', ['winner,loser', ...games]);
    for (const flags of [[], ['--pooled']])
      assertHolds(t, (await json('rank', file, flags)).leaderboard);
    for (const flags of ['--tau 0.001', '--lambda inf']) {
      for (const row of (await json('rank', file, flags.split(' '))).leaderboard)
        t.true(row.likelyLower <= row.likelyUpper && +row.scoreLower <= +row.scoreUpper);
    }
  }
});

test('CSV gains the likely columns only on request, after all the others', async (t) => {
  const { path } = await savedExample(t);
  const few = temporaryFile(t, 'games.csv', SEVEN_TO_THREE);
  const likely = 'likelyLower,likelyUpper,scoreLower,scoreUpper';
  const ofRank = `${likely},standardError`;
  const cases = [
    [['rank', few, '--elo'], 'rank,id,score,intrinsic,comparisons,rankLower,rankUpper,elo', ofRank],
    [
      ['rank', few, '--report', `${path}.html`],
      'rank,id,score,intrinsic,comparisons,rankLower,rankUpper',
      ofRank,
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
  const { stage } = Task.prototype;
  t.teardown(() => (Task.prototype.stage = stage));
  const stagesOf = async (...flags) => {
    const stages = new Set<string>();
    Task.prototype.stage = (name) => void stages.add(name);
    await output(EXAMPLE, flags);
    return ['likely ranks', 'goodness of fit'].filter((name) => stages.has(name));
  };
  t.deepEqual(await stagesOf(), ['likely ranks', 'goodness of fit']);
  t.deepEqual(await stagesOf('--format', 'csv', '--likely'), ['likely ranks']);
  t.deepEqual(await stagesOf('--format', 'csv'), []);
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
    const chances = items.map((item) => item.topProbability);
    t.deepEqual(
      chances,
      chances.toSorted((a, b) => b - a),
    );
    const { id, topProbability } = items[4];
    t.like(await json('top', path, '--k', 5, '--item', id), { topProbability });
    const [placed] = (await json('predict', path, id)).predictions;
    const numbers = (row) => [row.likelyLower, row.likelyUpper, row.scoreLower, row.scoreUpper];
    assertClose(t, numbers(placed), numbers(result.leaderboard.find((row) => row.id === id)), 1e-9);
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
