import test from 'ava';
import { Dataset } from '../../lib/data/dataset.js';
import { testBoth } from '../helpers/backends.js';
import { recordsFor, recordsOf, refuses } from './inspect.js';

// Enough that no form of them is converted at once, since labels are slow to look up.
const ROWS = 45_000;
// The last two are equal in their low 32 bits.
const LABELS = [0, 3, 3.5, -7, 2 ** 17 + 3, 1e9, 1e9 + 2 ** 32];
const rows = Array.from({ length: ROWS }, (_, k) => ({
  a: k % 4,
  b: (k + 1 + (k % 3)) % 4,
  outcome: (k % 5) / 4,
  cluster: LABELS[k % 7],
  context: { u: (k % 11) - 5 },
}));
const expected = recordsFor(rows);

/** `make` is given each column as a plain array, and the narrowest type that holds it. */
function inputOf(make) {
  const column = (field, Kind) => make(rows.map(field), Kind);
  return {
    itemCount: 4,
    a: column((row) => row.a, Uint8Array),
    b: column((row) => row.b, Int16Array),
    outcome: column((row) => row.outcome, Float32Array),
    cluster: column((row) => row.cluster, Float64Array),
    context: { names: ['u'], values: column((row) => row.context.u, Int8Array) },
  };
}

const plain = (values) => values;
const typed = (values, Kind) => Kind.from(values);
/** Views that start inside their buffers. */
const inset = (values, Kind) => Kind.from([9, ...values, 9]).subarray(1, -1);
const arraysOf = ({ a, b, outcome, cluster, context }) => [a, b, outcome, cluster, context.values];
const detach = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });

testBoth('converts plain arrays, and needs no typed one after the call', async (t, run) => {
  t.deepEqual(recordsOf(await Dataset.fromArrays(inputOf(plain), run)), expected);
  const input = { ...inputOf(inset), b: BigInt64Array.from(rows, (row) => BigInt(row.b)) };
  const building = Dataset.fromArrays(input, run);
  arraysOf(input).forEach(detach);
  t.deepEqual(recordsOf(await building), expected);
});

testBoth('borrows typed arrays, and leaves them as they were', async (t, run) => {
  const input = inputOf(inset);
  t.deepEqual(recordsOf(await Dataset.fromArrays({ ...input, borrow: true }, run)), expected);
  const same = (array, k) => Buffer.from(array.buffer).equals(Buffer.from(fresh[k].buffer));
  const fresh = arraysOf(inputOf(inset));
  t.true(arraysOf(input).every(same));
});

testBoth('names the array that was taken back while it was borrowed', async (t, run) => {
  for (const [k, field] of ['a', 'b', 'outcome', 'cluster', 'u'].entries()) {
    const input = inputOf(typed);
    const building = Dataset.fromArrays({ ...input, borrow: true }, run);
    detach(arraysOf(input)[k]);
    await refuses(t, building, 'LENGTH_MISMATCH', `field "${field}"`, 'transferred');
  }
});

testBoth('names a late invalid row', async (t, run) => {
  const spoilt = [
    [typed, 'outcome', 1.5, true],
    [typed, 'a', 4, false],
    [typed, 'cluster', NaN, true],
    [plain, 'b', '1', false],
  ];
  for (const [make, field, value, borrow] of spoilt) {
    const input = { ...inputOf(make), borrow };
    input[field][40_001] = value;
    await refuses(t, Dataset.fromArrays(input, run), 'INVALID_VALUE', `40001), field "${field}"`);
  }
});

test('borrow is true or false, and changes nothing for a few rows', async (t) => {
  const few = { itemCount: 2, a: Uint8Array.of(0, 1), b: [1, 0], cluster: Int8Array.of(10, 9) };
  await refuses(t, Dataset.fromArrays({ ...few, borrow: 'yes' }), 'INVALID_OPTION', 'borrow');
  t.deepEqual(recordsOf(await Dataset.fromArrays({ ...few, borrow: true })), {
    '0 1 @10': [1, 1, 1],
    '0 1 @9': [1, 0, 0],
  });
});
