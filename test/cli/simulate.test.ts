import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { projectPath, temporaryFolder } from './harness.js';
import { assertFails, json, output } from './run.js';

function rowsOf(text) {
  return text
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
}

test('ranking the simulated files finds the simulated truth', async (t) => {
  const folder = join(temporaryFolder(t), 'new', 'folder');
  await output(
    'simulate',
    '--items',
    20,
    '--covariates',
    2,
    '--non-zero',
    3,
    '--comparisons',
    40_000,
    '--out',
    folder,
  );
  const truth = rowsOf(readFileSync(join(folder, 'truth.csv'), 'utf8')).sort((a, b) => b[1] - a[1]);
  const files = [join(folder, 'comparisons.csv'), '--items', join(folder, 'items.csv')];
  const { leaderboard, standouts } = await json('rank', files, '--covariates', 'x1,x2');
  t.is(leaderboard.length, 20);
  for (const { id, rankLower, rankUpper } of leaderboard) {
    const rank = 1 + truth.findIndex((row) => row[0] === id);
    t.true(rankLower <= rank && rank <= rankUpper && rankUpper - rankLower < 12, id);
  }
  const exceptions = truth.filter((row) => Number(row[2]) !== 0).map((row) => row[0]);
  t.deepEqual(
    standouts
      .slice(0, 3)
      .map((item) => item.id)
      .sort(),
    exceptions.sort(),
  );
});

test('every pair can be compared a set number of times, and the seed decides how it goes', async (t) => {
  const words = ['simulate', '--items', 6, '--edge-probability', 1, '--repeats', 40, '--seed'];
  const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => output(words, seed)));
  t.is(rowsOf(first).length, 15 * 40);
  t.is(first, again);
  t.not(first, other);
});

test('existing files are replaced only with --force', async (t) => {
  const folder = temporaryFolder(t);
  await output('simulate', '--out', folder);
  await assertFails(t, ['simulate', '--items', 7, '--out', folder], 2, /--force/);
  await output('simulate', '--items', 7, '--out', folder, '--force');
  t.is(rowsOf(readFileSync(join(folder, 'items.csv'), 'utf8')).length, 7);
});

test('the command in the README of the shipped example remakes its comparisons', async (t) => {
  const read = (name) => readFileSync(projectPath(`examples/simulated/${name}`), 'utf8');
  const [, flags] = /care-rank simulate (.*) --out/.exec(read('README.md'));
  t.is(await output('simulate', flags.split(' ')), read('comparisons.csv'));
});
