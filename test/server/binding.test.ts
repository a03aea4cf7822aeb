import { match } from 'node:assert';
import { inspect } from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import { loadAddon } from '../../lib/engine/addon.js';
import { fieldsOf, ITEMS, validRequests, withField } from './requests.js';

const addon = loadAddon();
const requests = await validRequests(addon);

/** 'accepted', or the error's code. Folding refuses a bad row by naming it instead. */
async function outcomeOf(operation, request) {
  try {
    const result = await addon.start(operation, request, 2).result;
    return 'invalidRow' in result ? 'INVALID_REQUEST' : 'accepted';
  } catch (error) {
    return error.code ?? error.message;
  }
}

const REAL_NUMBERS = ['tolerance', 'factor', 'precision', 'dispersion'];
const OPTIONAL_NUMBERS = ['solve tolerance', 'bootstrap statistic,top'];
/** Lists whose length nothing else fixes. */
const FREE_LENGTHS = /^(covariance nodes|bootstrap (statistic,among|.*centring,deviation))$/;
const INDEXES =
  /^(a|b|first|second|cluster|itemMap|clusterMap|free|nodes|asked|among|group|floating)$/;

function wrongTypes(operation, path, value) {
  const name = path.at(-1);
  if (ArrayBuffer.isView(value)) {
    const others = [[...value], 'text', null, new DataView(value.buffer)];
    // Rows may come in any type of array that holds numbers.
    const narrow = operation === 'fold' ? [] : [Int16Array.from(value)];
    return [...others, ...narrow, new BigInt64Array(value.length)];
  }
  if (OPTIONAL_NUMBERS.includes(`${operation} ${path}`)) return ['1', -1, NaN];
  if (typeof value === 'number') {
    return REAL_NUMBERS.includes(name) ? ['1', undefined] : ['1', undefined, -1, 0.5, NaN, 2 ** 60];
  }
  return typeof value === 'string' ? ['unknown', 7] : [7, null];
}

function wrongLengths(operation, path, value) {
  const name = path.at(-1);
  if (name === 'rows' || name === 'columns') return typeof value === 'number' ? [value + 1] : [];
  if (value.values instanceof Float64Array) {
    const [rows, columns] = [value.rows + 1, value.columns + 2];
    return [{ rows, columns, values: new Float64Array(rows * columns) }];
  }
  if (!ArrayBuffer.isView(value) || FREE_LENGTHS.test(`${operation} ${path}`)) return [];
  const longer = value.constructor.of(...value, value[0]);
  return name === 'free' ? [longer] : [longer, ...shorter(value)];
}

/** An empty array stands for an absent one. */
const shorter = (value) => (value.length > 1 ? [value.slice(0, -1)] : []);

function wrongIndexes(_operation, path, value) {
  const name = path.at(-1);
  if (!INDEXES.test(name)) return [];
  return [ITEMS, 2 ** 31].flatMap((index) => [value.with(0, index), value.with(-1, index)]);
}

for (const [operation, request, variant = ''] of requests) {
  const title = `${operation} ${variant}`.trim();
  test(`${title} refuses every wrong type, length and index`, async (t) => {
    t.is(await outcomeOf(operation, request), 'accepted');
    const letThrough = [];
    for (const [path, value] of fieldsOf(request)) {
      for (const spoil of [wrongTypes, wrongLengths, wrongIndexes]) {
        for (const wrong of spoil(operation, path, value)) {
          const outcome = await outcomeOf(operation, withField(request, path, wrong));
          if (outcome !== 'INVALID_REQUEST')
            letThrough.push(
              `${spoil.name} ${path} ${inspect(wrong, { breakLength: Infinity })}: ${outcome}`,
            );
        }
      }
    }
    t.deepEqual(letThrough, []);
  });
}

test('any odd value in any field gives a result or a coded error', async (t) => {
  const odd = fc.constantFrom(NaN, Infinity, -Infinity, 1e308, -1e308, 5e-324, -1, 0, 1, 2, 5, 33);
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(), odd), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(
    fc.constantFrom(...requests),
    edits,
    async ([operation, valid], list) => {
      let request = valid;
      for (const [field, index, number] of list) {
        const fields = fieldsOf(request).filter(
          ([, x]) => typeof x === 'number' || (ArrayBuffer.isView(x) && x.length > 0),
        );
        const [path, value] = fields[field % fields.length];
        const edited =
          typeof value === 'number' ? number : value.with(index % value.length, number);
        request = withField(request, path, edited);
      }
      match(await outcomeOf(operation, request), /^(accepted|(?!INTERNAL)[A-Z_]+)$/);
    },
  );
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 1500 }));
});

test('the entry points refuse wrong arguments, and ignore unknown jobs', async (t) => {
  const refused = { code: 'INVALID_REQUEST' };
  const [, request] = requests.at(-1);
  t.throws(() => addon.start('unknown', request, 1), refused);
  t.throws(() => addon.start(7, request, 1), refused);
  t.throws(() => addon.start('invert', undefined, 1), refused);
  t.throws(() => addon.start('invert', request), refused);
  for (const name of ['configure', 'cancel', 'progress']) t.throws(() => addon[name]('1'), refused);
  t.throws(() => addon.allocate(-1), refused);
  addon.cancel(1e9);
  addon.release('text');
  t.deepEqual(addon.progress(1e9), { done: 0, total: 0 });
});
