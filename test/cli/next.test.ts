import { join } from 'node:path';
import test from 'ava';
import { Model } from '../../lib/index.js';
import { temporaryFile, temporaryFolder } from './harness.js';
import { assertFails, command, json, output } from './run.js';

/** Five items, of which Eve was never compared. */
async function savedVotes(t, ...flags) {
  const votes = temporaryFile(t, 'votes.csv', ['winner,loser', '1,2', '2,3', '3,4', '1,3']);
  const items = temporaryFile(t, 'items.csv', [
    'id,name',
    '1,Ann',
    '2,Bo',
    '3,Cy',
    '4,Di',
    '5,Eve',
  ]);
  const path = join(temporaryFolder(t), 'votes.care');
  await output('rank', votes, '--items', items, '--label', 'name', '--save', path, flags);
  return path;
}

const keysOf = ({ pairs }) => pairs.map(({ a, b }) => [a, b].sort().join(''));

test("the pairs are the library's, with labels, and give a new item its turn", async (t) => {
  const path = await savedVotes(t, '--pooled');
  const { pairs } = await json(
    'next',
    path,
    '--count',
    2,
    '--k',
    2,
    '--seed',
    7,
    '--max-per-item',
    1,
  );
  const model = await Model.load(path);
  t.like(pairs, await model.nextPairs({ count: 2, k: 2, seed: 7, maxPerItem: 1 }));
  t.true(pairs.some(({ labelA, labelB }) => labelA === 'Eve' || labelB === 'Eve'));
  t.regex(
    await output('next', path, '--count', 1),
    /^A +B +P\(A wins\)\n[A-Z]\w+ +[A-Z]\w+ +0\.\d{4}\n$/,
  );
});

test('its own CSV serves as --exclude, down to no pair at all', async (t) => {
  const path = await savedVotes(t, '--pooled');
  const batch = async (...flags) =>
    temporaryFile(t, 'out.csv', [(await output('next', path, '--format', 'csv', flags)).trimEnd()]);
  const first = keysOf(await json('next', path, '--count', 4));
  const rest = keysOf(
    await json('next', path, '--count', 99, '--exclude', await batch('--count', 4)),
  );
  t.deepEqual([rest.length, new Set([...first, ...rest]).size], [6, 10]);

  const words = ['--count', 3, '--exclude', await batch('--count', 10)];
  const { stdout, stderr } = await command('next', path, '--format', 'csv', words);
  t.is(stdout, 'a,b,winProbability\n');
  t.regex(stderr, /Found 0 pairs of 3/);
  t.is(
    keysOf(await json('next', path, '--count', 3, '--exclude', await batch(...words))).length,
    3,
  );
});

test('a name that CSV defuses is still known in --exclude', async (t) => {
  const path = join(temporaryFolder(t), 'votes.care');
  await output('rank', temporaryFile(t, 'votes.csv', ['winner,loser', '@ann,@bo']), '--save', path);
  const batch = await output('next', path, '--count', 1, '--format', 'csv');
  t.regex(batch, /'@ann/);
  const { pairs } = await json(
    'next',
    path,
    '--count',
    1,
    '--exclude',
    temporaryFile(t, 'out.csv', [batch]),
  );
  t.deepEqual(pairs, []);
});

test('--among takes ids or labels', async (t) => {
  const path = await savedVotes(t, '--pooled');
  t.deepEqual(keysOf(await json('next', path, '--count', 5, '--among', 'Ann,4,1')), ['14']);
  await assertFails(t, ['next', path, '--count', '1', '--among', 'Ann,Eva'], 1, /--among.*"Eve"/);
});

test('a model that is not pooled gets its pairs, and the advice to pool', async (t) => {
  const advice = async (...flags) =>
    (await command('next', await savedVotes(t, ...flags), '--count', 1)).stderr;
  t.regex(await advice('--no-pooled'), /rank with the defaults or --pooled/);
  t.notRegex(await advice(), /--pooled/);
  t.notRegex(await advice('--pooled'), /--pooled/);
});

test('items alone give first pairs, which a second batch can leave out', async (t) => {
  const items = temporaryFile(t, 'items.csv', ['id,name', '1,Ann', '2,Bo', '3,Cy', '4,Di']);
  const words = ['next', '--items', items, '--format', 'csv'];
  const first = (await command(...words, '--count', '2')).stdout.trim().split('\n');
  t.deepEqual(
    first
      .join()
      .match(/Ann|Bo|Cy|Di/g)
      .sort(),
    ['Ann', 'Bo', 'Cy', 'Di'],
  );
  const exclude = ['--exclude', temporaryFile(t, 'first.csv', first)];
  const second = await command(...words, '--count', '9', ...exclude);
  t.regex(second.stderr, /Found 4 pairs of 9/);
  t.is((await command('next', '--count', '2')).status, 2);
});
