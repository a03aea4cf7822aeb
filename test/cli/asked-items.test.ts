/* What predict and history say beside an answer about a few items. */
import { join } from 'node:path';
import test from 'ava';
import { codesOf } from '../helpers/problems.js';
import { temporaryFile, temporaryFolder } from './harness.js';
import { command, json, output } from './run.js';

/** Ann, Bo and Cy meet; Di only beats Cy; Ed and Flo meet only each other. One row is void. */
async function savedModel(t, ...flags) {
  const evenly = (a, b) => [`${a},${b},20,10,1`, `${b},${a},20,10,2`];
  const games = temporaryFile(t, 'games.csv', [
    'a,b,wins_a,wins_b,season',
    ...['Ann Bo', 'Bo Cy', 'Ed Flo'].flatMap((pair) => evenly(...pair.split(' '))),
    'Di,Cy,3,0,2',
    'Ann,Ann,1,0,2',
  ]);
  const path = join(temporaryFolder(t), 'model.care');
  await output('rank', games, '--pooled', '--home-advantage', '--save', path, flags);
  return path;
}

test('a chance comes with the warnings about its two sides, and no others', async (t) => {
  const model = await savedModel(t);
  const codes = async (...words) => codesOf(await json('predict', model, words));
  t.deepEqual(await codes('Ann', 'Bo'), []);
  t.deepEqual(await codes('Ed', 'Flo'), []);
  t.deepEqual(await codes('Ann', 'Di'), ['UNBEATEN']);
  t.deepEqual(await codes('Ann', 'Ed'), ['DISCONNECTED']);
  t.deepEqual(await codes('--pairs', temporaryFile(t, 'p.csv', ['a,b', 'Ann,Bo', 'Ed,Flo'])), []);
  t.true((await codes('Ann')).includes('DISCONNECTED'), 'A rank is among all the items.');
});

test('a history comes with the warnings about its items', async (t) => {
  const model = await savedModel(t, '--time', 'season', '--drift', 0.1);
  t.deepEqual(codesOf(await json('history', model, 'Ann')), []);
  t.deepEqual(codesOf(await json('history', model, 'Di')), ['UNBEATEN']);
});

test('fixtures that are all taken for neutral ground get a note', async (t) => {
  const model = await savedModel(t);
  const notes = async (lines, ...flags) =>
    (await command('predict', model, '--pairs', temporaryFile(t, 'p.csv', lines), flags)).stderr;
  const fixtures = ['HomeTeam,AwayTeam', 'Ann,Bo'];
  t.regex(await notes(fixtures), /neutral ground.*--home/);
  t.notRegex(await notes(fixtures, '--home'), /neutral/);
  t.notRegex(await notes(['a,b,home', 'Ann,Bo,1']), /neutral/);
});

test('a flag may gather several uses, or repeat itself', async (t) => {
  const games = temporaryFile(t, 'games.csv', ['x,y,z', 'Ann,Bo,Cy', 'Bo,Ann,Cy']);
  const flags = ['--ranking', 'x,y', '--ranking', 'z', '--format', 'json'];
  t.is((await json('rank', games, flags)).leaderboard.length, 3);
});
