import { join } from 'node:path';
import test from 'ava';
import { Model } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { codesOf } from '../helpers/problems.js';
import { temporaryFile, temporaryFolder } from './harness.js';
import { assertFails, command, json, output } from './run.js';

/**
 * Each item's strength is its size, and home triples it. The counts are exactly in those ratios,
 * so the fit is known: P(a wins) = size of a / (size of a + size of b).
 */
async function savedModel(t) {
  const sizes = { a: 8, b: 4, c: 2, d: 1 };
  const rows = Object.keys(sizes).flatMap((a) =>
    Object.keys(sizes)
      .filter((b) => b !== a)
      .map((b) => `${a},${b},${300 * sizes[a]},${100 * sizes[b]}`),
  );
  const games = temporaryFile(t, 'games.csv', ['a,b,wins_a,wins_b', ...rows]);
  const items = temporaryFile(t, 'items.csv', [
    'id,name,size',
    'a,Ant,8',
    'b,Bee,4',
    'c,Twin,2',
    'd,Twin,1',
  ]);
  const path = join(temporaryFolder(t), 'model.care');
  const flags = [
    '--label',
    'name',
    '--covariates',
    'log(size)',
    '--home-advantage',
    '--lambda',
    'inf',
    '--tau',
    0,
  ];
  await output('rank', games, '--items', items, flags, '--save', path);
  return path;
}

async function assertChances(t, words, expected) {
  const { predictions } = await json('predict', words);
  assertClose(
    t,
    predictions.map((row) => row.probability),
    expected,
    1e-6,
  );
}

test('a win probability, by id or label, at home or away', async (t) => {
  const model = await savedModel(t);
  await assertChances(t, [model, 'a', 'd'], [8 / 9]);
  await assertChances(t, [model, 'Bee', 'Ant', '--home'], [12 / 20]);
  await assertChances(t, [model, 'Bee', 'Ant', '--context', 'home=-1'], [4 / 28]);
  await assertChances(t, [model, 'Bee', 'Ant', '--set', 'size=24'], [24 / 32]);
  const changed = temporaryFile(t, 'changed.csv', ['id,size', 'd,14']);
  const { field } = await json('predict', model, '--field', 'c,d', '--items', changed);
  assertClose(t, field[0].probability, 14 / 16, 1e-6);
  t.is(
    await output('predict', model, 'a', 'b'),
    'A    B    home  P(A wins)\nAnt  Bee     0     0.6667\n',
  );
});

test('a file of pairs, whose own context comes before the flags', async (t) => {
  const model = await savedModel(t);
  const fixtures = temporaryFile(t, 'fixtures.csv', ['home,away,neutral', 'b,a,no', 'b,a,yes']);
  await assertChances(t, [model, '--pairs', fixtures, '--home'], [12 / 20, 4 / 12]);
  const pairs = temporaryFile(t, 'pairs.jsonl', [
    '{"p":"d","q":"Ant","home":1}',
    '{"p":"d","q":"new"}',
  ]);
  const items = temporaryFile(t, 'new.csv', ['id;Size', 'new;1,5']);
  await assertChances(
    t,
    [model, '--pairs', pairs, '--a', 'p', '--b', 'q', '--items', items],
    [3 / 11, 1 / 2.5],
  );
});

test('ranks at new covariates, with no order claimed for a new item', async (t) => {
  const model = await savedModel(t);
  const placing = async (...words) =>
    (await json('predict', model, words)).predictions.map((row) => [
      row.id,
      row.rankLower,
      row.rank,
      row.rankUpper,
    ]);
  t.deepEqual(await placing('d'), [['d', 4, 4, 4]]);
  t.deepEqual(await placing('d', '--set', 'size=16'), [['d', 1, 1, 1]]);
  const items = temporaryFile(t, 'new.csv', ['id,size', 'e,6', 'Ant,0.5', 'c,']);
  t.deepEqual(await placing('--items', items), [
    ['e', 1, 1, 5],
    ['a', 4, 5, 5],
    ['c', 2, 3, 3],
  ]);
});

test('top lists the items that could be in the top k, and tests one', async (t) => {
  const model = await savedModel(t);
  t.like(await json('top', model, '--k', 2), {
    ids: ['a', 'b'],
    items: [{ label: 'Ant' }, { label: 'Bee' }],
  });
  t.regex(
    await output('top', model, '--k', 2),
    /^Item +Score +Chance of top 2\nAnt .*> 99%\nBee .*> 99%\n\n2 items could be/,
  );
  t.like(await json('top', model, '--k', 2, '--item', 'c'), {
    id: 'c',
    reject: true,
    rankLower: 3,
  });
  t.regex(
    await output('top', model, '--k', 2, '--item', 'Bee'),
    /^Bee cannot be ruled out of the top 2/,
  );
});

test('questions that the model cannot answer are refused with the reason', async (t) => {
  const model = await savedModel(t);
  const file = (...lines) => temporaryFile(t, 'given.csv', lines);
  const refusals = [
    [['Bea', 'a'], 1, /no item "Bea". Did you mean "Bee"/],
    [['Twin', 'a'], 1, /label of "c", "d"/],
    [['a', 'b', '--context', 'hom=1'], 1, /Did you mean "home"/],
    [['a', '--set', 'sise=1'], 1, /Did you mean "size"/],
    [['--pairs', file('a,b', 'c,d', 'c,z')], 1, /given\.csv, line 3.*"z"/],
    [['--pairs', file('p,q', 'c,d')], 1, /--a and --b/],
    [['--items', file('id,height', 'a,1')], 1, /none of the model's covariates/],
    [['--items', file('id,size', 'e,1', 'f,')], 1, /line 3.*"size"/],
    [['--items', file('id,size', 'a,1', 'Ant,2')], 1, /line 3.*same item/],
  ];
  for (const [words, status, message] of refusals)
    await assertFails(t, ['predict', model, ...words], status, message);
});

/** Ann, Bo and Cy meet; Di only beats Cy; Ed and Flo meet only each other. One row is void. */
async function savedGroups(t, ...flags) {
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
  const model = await savedGroups(t);
  const codes = async (...words) => codesOf(await json('predict', model, words));
  t.deepEqual(await codes('Ann', 'Bo'), []);
  t.deepEqual(await codes('Ed', 'Flo'), []);
  t.deepEqual(await codes('Ann', 'Di'), ['UNBEATEN']);
  t.deepEqual(await codes('Ann', 'Ed'), ['DISCONNECTED']);
  t.deepEqual(await codes('--pairs', temporaryFile(t, 'p.csv', ['a,b', 'Ann,Bo', 'Ed,Flo'])), []);
  t.true((await codes('Ann')).includes('DISCONNECTED'), 'A rank is among all the items.');
});

test('a history comes with the warnings about its items', async (t) => {
  const model = await savedGroups(t, '--time', 'season', '--drift', 0.1);
  t.deepEqual(codesOf(await json('history', model, 'Ann')), []);
  t.deepEqual(codesOf(await json('history', model, 'Di')), ['UNBEATEN']);
});

test('fixtures that are all taken for neutral ground get a note', async (t) => {
  const model = await savedGroups(t);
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
