import test from 'ava';
import { encodeRow } from '../../lib/data/items/covariates.js';
import { Dataset } from '../../lib/data/dataset.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { contentOf, games, recordsOf, refuses, stateOf, warningOf } from './inspect.js';

const ITEMS = [
  { id: 'C', size: 4, open: true, api: 'z' },
  { id: 'A', size: 1, open: false, api: 'y' },
  { id: 'D', size: 8, open: true, api: 'y' },
  { id: 'B', size: 2, open: false, api: 'x' },
];
const CYCLE = games('A>B B>C C>A');

function build(covariates, changes = {}) {
  return Dataset.fromRows({
    comparisons: CYCLE,
    items: ITEMS,
    covariates,
    backend: 'js',
    ...changes,
  });
}

function withColumn(values) {
  return { items: ITEMS.map(({ id }, row) => ({ id, v: values[row] })) };
}

testBoth('joins the items by id and keeps their order, extra items included', async (t, run) => {
  const data = await build(['size', 'log(size)', 'open', 'api'], run);
  t.deepEqual(data.ids, ['C', 'A', 'D', 'B']);
  t.deepEqual(data.covariateNames, ['size', 'log(size)', 'open', 'api=y', 'api=z']);
  const rows = [
    [4, Math.log(4), 1, 0, 1],
    [1, 0, 0, 1, 0],
    [8, Math.log(8), 1, 1, 0],
    [2, Math.LN2, 0, 0, 0],
  ];
  t.deepEqual(contentOf(data).covariates, rows.flat());
  t.deepEqual(recordsOf(data), { 'A B': [1, 1, 1], 'B C': [1, 1, 1], 'A C': [1, 0, 0] });
});

test('takes a stated reference, and numbers as categories on request', async (t) => {
  t.deepEqual((await build(['api(ref=y)'])).covariateNames, ['api=x', 'api=z']);
  t.deepEqual((await build(['category(size)'])).covariateNames, ['size=2', 'size=4']);
  await refuses(t, build(['api(ref=w)']), 'UNKNOWN_LEVEL', '"w"', '"x", "y", "z"');
  const items = ITEMS.map(({ id, size }) => ({ id, 'log(size)': -size }));
  t.deepEqual(contentOf(await build(['log(size)'], { items })).covariates, [-4, -1, -8, -2]);
});

test('gives no column to a level that no compared item has', async (t) => {
  const data = await build(['v'], withColumn(['x', 'y', 'a', 'y']));
  t.deepEqual(data.covariateNames, ['v=y']);
  assertClose(t, contentOf(data).covariates, [0, 1, 2 / 3, 1], 1e-15);
  t.deepEqual(warningOf(data, 'UNCOMPARED_LEVEL').ids, ['D']);
  await refuses(t, build(['v'], withColumn(['x', 'x', 'y', 'x'])), 'CONSTANT_COVARIATE', '"v"');
});

test('tells numbers, booleans and categories apart', async (t) => {
  const encoded = async (values) => contentOf(await build(['v'], withColumn(values))).covariates;
  t.deepEqual(await encoded(['1.5', ' 2 ', '−3', '1e2']), [1.5, 2, -3, 100]);
  t.deepEqual(await encoded(['Yes', 'FALSE', 'true', 'n']), [1, 0, 1, 0]);
  t.deepEqual(await encoded(['F', 'M', 'F', 'F']), [0, 1, 0, 0]);
  t.deepEqual(await encoded(['NA', 'EU', 'EU', 'NA']), [1, 0, 0, 1]);
  t.truthy(warningOf(await build(['v'], withColumn(['x', 'X', 'x', 'x'])), 'SIMILAR_LEVELS'));
});

test('takes a typo for an error, not a category', async (t) => {
  for (const values of [
    [1, 2, '1O', 4],
    ['1', '2', '0x10', '4'],
    ['yes', 'no', 'yse', 'no'],
    [1, 2, Infinity, 4],
  ]) {
    await refuses(t, build(['v'], withColumn(values)), 'INVALID_VALUE', 'row 3', `${values[2]}`);
  }
  await refuses(t, build(['v'], withColumn(['1 kg', '2 kg', '3 kg', '4 kg'])), 'INVALID_VALUE');
  await refuses(t, build(['log(v)'], withColumn([1, 0, 1, 1])), 'INVALID_VALUE', 'row 2', 'log');
});

test('refuses unknown columns, too many levels and covariates without items', async (t) => {
  await refuses(t, build(['log(siz)']), 'UNKNOWN_COLUMN', 'Did you mean "size"');
  await refuses(t, build(['constructor']), 'UNKNOWN_COLUMN');
  await refuses(t, build(['api', 'category(api)']), 'INVALID_OPTION', 'twice');
  await refuses(t, build(['size'], { items: undefined }), 'INVALID_OPTION', 'items');
  const items = Array.from({ length: 1001 }, (_, id) => ({ id, name: `n${id}` }));
  await refuses(t, build(['name'], { items }), 'LIMIT_EXCEEDED', 'levels', '"name"');
});

test('refuses, imputes or drops missing values as asked', async (t) => {
  for (const gap of [undefined, null, NaN, '', 'NA']) {
    await refuses(t, build(['v'], withColumn([gap, 1, 2, 4])), 'MISSING_VALUE', '"C"', '"v"');
  }
  const gappy = withColumn([null, 1, 2, 4]);
  const imputed = await build(['v', 'log(v)'], { ...gappy, missing: 'mean' });
  assertClose(t, contentOf(imputed).covariates.slice(0, 2), [2.5, Math.LN2], 1e-15);
  t.deepEqual(warningOf(imputed, 'IMPUTED').ids, ['C']);

  const dropped = await build(['v'], { ...gappy, missing: 'drop' });
  t.like(contentOf(dropped), { ids: ['A', 'D', 'B'], covariates: [1, 2, 4] });
  t.deepEqual(recordsOf(dropped), { 'A B': [1, 1, 1] });
  t.like(warningOf(dropped, 'DROPPED_ITEMS'), { ids: ['C'], rows: 2 });
  const more = await dropped.append({ comparisons: games('C>D D>A'), backend: 'js' });
  t.like(warningOf(more, 'DROPPED_ITEMS'), { ids: ['C'], rows: 3 });

  const empty = { ...withColumn([null, null, null, null]), missing: 'mean' };
  await refuses(t, build(['v'], empty), 'MISSING_VALUE', 'No compared item');
});

test('lists compared ids that the table lacks, and says how they differ', async (t) => {
  const items = ['Ann', 'Bo b', '7', 'x'].map((id) => ({ id }));
  for (const [id, slip] of [
    ['ANN', 'only in case.'],
    ['Bob ', 'only in spaces.'],
    ['007', 'only in leading zeros.'],
    ['7.0', 'only in a decimal point.'],
  ]) {
    const comparisons = [...games('x>7'), { winner: id, loser: 'nobody' }];
    await refuses(t, build([], { items, comparisons }), 'UNKNOWN_ID', id, 'nobody', 'row 2', slip);
  }
  const twice = [...ITEMS, ITEMS[1], ITEMS[0]];
  await refuses(t, build([], { items: twice }), 'DUPLICATE_ID', 'row 5', 'row 2', '"A", "C"');
});

testBoth('appends items with the existing encoding', async (t, run) => {
  const covariates = ['log(size)', 'api(ref=y)'];
  const data = await build(covariates, run);
  const fresh = { id: '0', size: 3, api: 'z' };
  const comparisons = games('0>A');
  const all = { comparisons: [...CYCLE, ...comparisons], items: [...ITEMS, fresh] };
  const expected = contentOf(await build(covariates, all));
  for (const more of [{ items: [fresh] }, { items: [fresh, ...ITEMS], covariates }]) {
    t.deepEqual(contentOf(await data.append({ comparisons, ...more }, run)), expected);
  }
  const append = (more) => data.append({ comparisons, ...more }, run);
  const imputed = await append({ items: [{ id: '0' }], missing: 'mean' });
  assertClose(t, contentOf(imputed).covariates.slice(-3), [Math.LN2, 1 / 3, 1 / 3], 1e-15);
  await refuses(t, append({}), 'UNKNOWN_ID', '"0"');
  await refuses(t, append({ items: [{ id: '0', size: 1 }] }), 'MISSING_VALUE', '"api"');
  await refuses(t, append({ items: [{ ...fresh, api: 'w' }] }), 'UNKNOWN_LEVEL', '"w"');
  await refuses(t, append({ items: [{ ...fresh, id: 'A' }] }), 'ITEM_CHANGED', '"A"');
  await refuses(t, append({ covariates: ['size', 'api'] }), 'INVALID_OPTION', 'log(size)');
});

testBoth('appends rows to arrays, matching numeric ids and clusters', async (t, run) => {
  const cluster = Uint8Array.of(2, 3);
  const data = await Dataset.fromArrays({ itemCount: 2, a: [0, 1], b: [1, 0], cluster }, run);
  const comparisons = [
    { winner: '0', loser: 1, cluster: '2' },
    { winner: '!', loser: 1, cluster: 10, context: { home: 1 } },
  ];
  const more = await data.append({ comparisons }, run);
  t.deepEqual(more.ids, ['0', '1', '!']);
  t.deepEqual(recordsOf(more), {
    '0 1 @2 0': [2, 2, 2],
    '0 1 @3 0': [1, 0, 0],
    '! 1 @10 1': [1, 1, 1],
  });
  await refuses(t, data.append({ comparisons: games('0>1') }, run), 'MIXED_CLUSTERS');
});

test('encodes one row from raw or encoded values', async (t) => {
  const { terms } = stateOf(await build(['log(size)', 'open', 'api']));
  const encode = (raw, base?) => [...encodeRow(terms, raw, base, 'New')];
  t.deepEqual(encode({ size: 2, open: 'yes', api: 'z' }), [Math.LN2, 1, 0, 1]);
  t.deepEqual(encode({ api: 'x' }, [5, 1, 1, 0]), [5, 1, 0, 0]);
  t.deepEqual(encode({ 'log(size)': -2, 'api=z': 0.5 }, [5, 1, 0, 0]), [-2, 1, 0, 0.5]);
  for (const [raw, code, message] of [
    [{ size: 2 }, 'MISSING_VALUE', /"open", "api"/],
    [{ sise: 2 }, 'UNKNOWN_COVARIATE', /Did you mean "size"/],
    [{ api: 'w' }, 'UNKNOWN_LEVEL', /^New.*"w"/],
    [{ size: 0 }, 'INVALID_VALUE', /"size"/],
    [{ open: null }, 'INVALID_VALUE', /"open"/],
  ]) {
    t.throws(() => encode(raw), { code, message });
  }
});
