import test from 'ava';
import { Dataset } from '../../lib/index.js';
import { contentOf, games, refuses, stateOf, warningOf } from './inspect.js';

const PLAYERS = [
  { id: 'A', size: 1, kind: 'y' },
  { id: 'B', size: 5, kind: 'z' },
  { id: 'C', size: 6, kind: 'z' },
];
const build = (items, options = {}) =>
  Dataset.fromRows({
    comparisons: games('A>B B>C'),
    items,
    covariates: ['size', 'kind'],
    backend: 'js',
    ...options,
  });
const incompleteOf = (data) => stateOf(data).incomplete && [...stateOf(data).incomplete];
const rounded = (data) => contentOf(data).covariates.map((value) => Number(value.toFixed(9)));

test('lets an item that is never compared lack covariates, and records it', async (t) => {
  const data = await build([{ id: 'D', kind: 'y' }, ...PLAYERS, { id: 'E', size: 90 }]);
  t.deepEqual(incompleteOf(data), [0, 4]);
  t.deepEqual(rounded(data), [4, 0, 1, 0, 5, 1, 6, 1, 90, 0.666666667]);
  t.is(incompleteOf(await build(PLAYERS)), undefined);
  const gappy = [{ id: 'D' }, ...PLAYERS.with(1, { id: 'B', size: 5 })];
  await refuses(t, build(gappy), 'MISSING_VALUE', 'items row 3', '"kind"', 'item "B"');
});

test('gives items that are never compared no say in means, levels or the reference', async (t) => {
  const items = PLAYERS.with(2, { id: 'C' });
  const idle = [
    { id: 'D', size: 1e6, kind: 'a' },
    { id: 'E', size: 1e6, kind: 'z' },
  ];
  const data = await build([...items, ...idle], { missing: 'mean' });
  t.deepEqual(data.covariateNames, ['size', 'kind=z']);
  t.deepEqual(rounded(data).slice(0, 6), [1, 0, 5, 1, 3, 0.5]);
  const more = await data.append({ comparisons: games('F>A'), items: [{ id: 'F' }] });
  t.deepEqual(rounded(more).slice(-2), [3, 0.5]);
});

test('keeps track of incomplete items through append', async (t) => {
  const data = await build([...PLAYERS, { id: 'D' }, { id: 'E' }]);
  const more = await data.append({ comparisons: games('C>A'), items: [{ id: 'D' }, { id: 'F' }] });
  t.deepEqual(incompleteOf(more), [3, 4, 5]);
  t.true(contentOf(more).covariates.every(Number.isFinite));

  const comparisons = games('D>A');
  await refuses(t, more.append({ comparisons }), 'MISSING_VALUE', '"D"', 'items');
  const fresh = { comparisons: games('G>A'), items: [{ id: 'G', size: 1 }] };
  await refuses(t, more.append(fresh), 'MISSING_VALUE', '"G"', '"kind"');

  const filled = await more.append({ comparisons, items: [{ id: 'D', size: 9, kind: 'y' }] });
  t.deepEqual(incompleteOf(filled), [4, 5]);
  t.deepEqual(rounded(filled).slice(6, 8), [9, 0]);
  t.deepEqual(rounded(more).slice(6, 8), [4, 0.666666667]);

  const imputed = await data.append({ comparisons: games('D>E'), missing: 'mean' });
  t.is(incompleteOf(imputed), undefined);
  t.deepEqual(warningOf(imputed, 'IMPUTED').ids, ['D', 'E']);
});
