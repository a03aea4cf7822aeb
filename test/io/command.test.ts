import { dirname } from 'node:path';
import test from 'ava';
import { assertFails, json } from '../cli/run.js';
import { file, workbook } from './files.js';

const ONE = 'winner,loser\nP,Q\nQ,R\n';
const TWO = 'loser,winner\nP,R\nR,P\n';
const board = async (...words) => (await json('rank', ...words, '--tau', 1)).leaderboard;

test('rank takes several files, a sheet, positions and a coding', async (t) => {
  const expected = await board(file('all.csv', `${ONE}R,P\nP,R`));
  t.deepEqual(await board(file('one.csv', ONE), file('two.csv', TWO)), expected);

  const games = [
    ['P', 'Q', 2],
    ['Q', 'R', 2],
    ['P', 'R', 0],
    ['P', 'R', 2],
  ];
  const book = file('games.xlsx', await workbook({ Old: [['x', 'y']], New: games }));
  const columns = ['--a', '@1', '--b', '@2', '--outcome', '@3', '--no-header'];
  t.deepEqual(
    await board(book, '--sheet', 'New', ...columns, '--outcome-coding', 'points'),
    expected,
  );
});

test('rank does not write over a file in the folder that it reads', async (t) => {
  const path = file('one.csv', ONE);
  await assertFails(t, ['rank', dirname(path), '--save', path], 2, /already uses/);
});
