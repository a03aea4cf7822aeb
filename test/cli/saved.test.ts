import { join } from 'node:path';
import test from 'ava';
import { assertClose } from '../helpers/assertions.js';
import { temporaryFile, temporaryFolder } from './harness.js';
import { assertFails, json, output } from './run.js';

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
