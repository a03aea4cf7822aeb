import test from 'ava';
import { Dataset } from '../../lib/data/dataset.js';
import { testBoth } from '../helpers/backends.js';
import { contentOf, recordsOf, refuses, stateOf, warningOf } from './inspect.js';

const SMALL = { itemCount: 3, a: [0, 1, 1], b: [1, 0, 2] };

testBoth('folds rows into pairs, with default ids', async (t, run) => {
  const data = await Dataset.fromArrays({ ...SMALL, outcome: [1, 0.5, 0], count: [2, 4, 1] }, run);
  t.deepEqual(data.ids, ['0', '1', '2']);
  t.deepEqual(recordsOf(data), { '0 1': [6, 4, 3], '1 2': [1, 0, 0] });
  t.like(data, { comparisonCount: 7, pairCount: 2, clusterCount: 0 });
  t.is(stateOf(data).indexOf.get('2'), 2);
});

testBoth('takes every kind of numeric array', async (t, run) => {
  const expected = contentOf(await Dataset.fromArrays(SMALL, run));
  const kinds = [Int8Array, Uint8ClampedArray, Buffer, Uint16Array, Int32Array, Float32Array];
  const makers = [
    ...kinds.map((Kind) => (values) => Kind.from(values)),
    (values) => BigInt64Array.from(values, BigInt),
    (values) => Float64Array.from([9, ...values]).subarray(1),
  ];
  for (const make of makers) {
    const data = await Dataset.fromArrays({ ...SMALL, a: make(SMALL.a), b: make(SMALL.b) }, run);
    t.deepEqual(contentOf(data), expected);
  }
});

testBoth('keeps the order of ids, with their covariates', async (t, run) => {
  const covariates = { names: ['x', 'y'], values: [1, 2, 3, 4, 5, 6] };
  const data = await Dataset.fromArrays({ ...SMALL, ids: ['z', 7, 8n], covariates, ...run });
  t.like(contentOf(data), { ids: ['z', '7', '8'], covariates: covariates.values });
  t.deepEqual(data.covariateNames, ['x', 'y']);
  t.true(Object.isFrozen(data.ids) && Object.isFrozen(data));
});

testBoth('is not affected by arrays that change or detach after the call', async (t, run) => {
  const input = () => ({
    ids: ['p', 'q', 'r'],
    a: Uint32Array.from(SMALL.a),
    b: [...SMALL.b],
    cluster: Uint32Array.of(5, 10, 5),
    covariates: { names: ['x'], values: Float64Array.of(1, 2, 4) },
  });
  const changing = input();
  const building = Dataset.fromArrays(changing, run);
  structuredClone(changing.a.buffer, { transfer: [changing.a.buffer] });
  for (const list of [changing.ids, changing.b, changing.cluster]) list.fill(0);
  changing.covariates.values.fill(NaN);
  changing.covariates.names[0] = 'y';
  t.deepEqual(contentOf(await building), contentOf(await Dataset.fromArrays(input(), run)));
});

testBoth('sorts cluster labels as text, and forgets those of skipped rows', async (t, run) => {
  const rows = { itemCount: 2, a: [0, 0, 1, 1], b: [1, 1, 0, 1] };
  const labels = [10, 2, 10, 3];
  for (const cluster of [labels, labels.map(String), Int32Array.from(labels)]) {
    const data = await Dataset.fromArrays({ ...rows, cluster }, run);
    t.deepEqual(stateOf(data).clusterLabels, ['10', '2']);
    t.is(stateOf(data).graph.clusterCount, 2);
    t.deepEqual(recordsOf(data), { '0 1 @10': [2, 1, 1], '0 1 @2': [1, 1, 1] });
    t.like(warningOf(data, 'SELF_COMPARISONS'), { rows: 1 });
  }
  const cluster = Float64Array.of(-1, 4e12, 0.5, 0);
  const sparse = await Dataset.fromArrays({ ...rows, cluster }, run);
  t.deepEqual(stateOf(sparse).clusterLabels, ['-1', '0.5', '4000000000000']);
});

testBoth('keeps weights and context apart from counts', async (t, run) => {
  const context = { names: ['home'], values: [1, 1, 0] };
  const data = await Dataset.fromArrays({ ...SMALL, weight: [3, 3, 1], context }, run);
  t.deepEqual(recordsOf(data), {
    '0 1 *3 1': [1, 1, 1],
    '0 1 *3 -1': [1, 0, 0],
    '1 2 0': [1, 1, 1],
  });
  t.like(data, { comparisonCount: 3, contextNames: ['home'] });
});

testBoth('names the row, field and value that are invalid', async (t, run) => {
  const faults = [
    ...[3, -1, 0.5, NaN, '1', null].map((value) => ['a', value]),
    ['b', 3],
    ...[1.2, -0.1, NaN].map((value) => ['outcome', value]),
    ...[-1, 1.5, Infinity].map((value) => ['count', value]),
    ...[-1, 1e13, -1e-20].map((value) => ['weight', value]),
    ['cluster', null],
  ];
  for (const [field, value] of faults) {
    const column = (SMALL[field] ?? [1, 1, 1]).with(1, value);
    const building = Dataset.fromArrays({ ...SMALL, [field]: column }, run);
    await refuses(t, building, 'INVALID_VALUE', 'row 2 (index 1)', `"${field}"`, String(value));
  }
  const values = [0, 0, 0, 0, 0, NaN];
  for (const option of ['context', 'covariates']) {
    const building = Dataset.fromArrays({ ...SMALL, [option]: { names: ['u', 'v'], values } }, run);
    await refuses(t, building, 'INVALID_VALUE', 'row 3', '"v"', 'NaN');
  }
});

testBoth('refuses data that cannot be ranked', async (t, run) => {
  const build = (changes) => Dataset.fromArrays({ ...SMALL, ...changes }, run);
  await refuses(t, build({ a: [], b: [] }), 'NO_COMPARISONS');
  await refuses(t, build({ a: [], b: [], cluster: [] }), 'NO_COMPARISONS');
  await refuses(t, build({ count: [0, 0, 0] }), 'NO_COMPARISONS');
  await refuses(t, build({ b: SMALL.a }), 'NO_COMPARISONS', 'itself in 3 rows');
  await refuses(t, build({ itemCount: 1 }), 'TOO_FEW_ITEMS');
  await refuses(t, build({ cluster: Uint8Array.of(2, 2, 2) }), 'ONE_CLUSTER');
  await refuses(t, build({ ids: [1, 'x', '1'] }), 'DUPLICATE_ID', 'ids[2]', 'ids[0]', '"1"');
  await refuses(t, build({ count: [2 ** 52, 2 ** 52, 2 ** 52] }), 'LIMIT_EXCEEDED');
});

test('refuses malformed options before any work', async (t) => {
  const build = (changes) => Dataset.fromArrays({ ...SMALL, backend: 'js', ...changes });
  await refuses(t, build({ outcomes: [] }), 'UNKNOWN_OPTION', 'Did you mean "outcome"');
  await refuses(t, build({ b: [1] }), 'LENGTH_MISMATCH', 'b has 1');
  await refuses(t, build({ ids: ['x', 'y'] }), 'LENGTH_MISMATCH', 'itemCount');
  await refuses(t, build({ covariates: { names: ['x'], values: [1] } }), 'LENGTH_MISMATCH');
  await refuses(
    t,
    build({ context: { names: ['u', 'u'], values: [] } }),
    'INVALID_OPTION',
    'twice',
  );
  await refuses(t, build({ a: '011' }), 'INVALID_OPTION');
  await refuses(t, build({ itemCount: undefined }), 'INVALID_OPTION', 'ids or itemCount');
  await refuses(t, build({ itemCount: 1e9 }), 'LIMIT_EXCEEDED');
  await refuses(t, Dataset.fromArrays(undefined), 'INVALID_OPTION');
  await refuses(t, Dataset.fromArrays(SMALL, { thread: 1 }), 'UNKNOWN_OPTION', '"threads"');
});

testBoth('counts a weight too small to matter as 0, and says so', async (t, run) => {
  const comparisons = [1e-20, 2, 1e-13].map((weight) => ({ winner: 0, loser: 1, weight }));
  const columns = { itemCount: 2, a: [0, 0, 0], b: [1, 1, 1], ...run };
  const weight = Float64Array.of(1e-20, 2, 1e-13);
  for (const data of [
    await Dataset.fromRows({ comparisons, ...run }),
    await Dataset.fromArrays({ ...columns, weight }),
    await Dataset.fromArrays({ ...columns, weight, borrow: true }),
    await Dataset.fromArrays({ ...columns, weight: [...weight] }),
  ]) {
    t.deepEqual(recordsOf(data), { '0 1 *2': [1, 1, 1] });
    t.like(warningOf(data, 'EMPTY_ROWS'), { rows: 2 });
  }
  const labelled = await Dataset.fromArrays({ ...columns, weight, rater: ['x', 'y', 'x'] });
  t.like(warningOf(labelled, 'EMPTY_ROWS'), { rows: 2 });
  t.is(weight[0], 1e-20);
});
