import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { Dataset } from '../../lib/index.js';
import { CareRankError } from '../../lib/support/errors.js';
import { recordsFor, recordsOf } from '../data/inspect.js';
import { parquet, stream } from './files.js';

const FIELDS = ['a', 'b', 'outcome', 'weight'];
const IDS = ['P', 'Zoë', 'O"Neil', 'x,y', 'x;y', 'two\nlines', '007', '7', 'tie', '€5', '{"a"'];

const anyRows = fc
  .array(
    fc.record({
      a: fc.constantFrom(...IDS),
      b: fc.constantFrom(...IDS),
      outcome: fc.constantFrom(0, 0.125, 0.5, 1),
      weight: fc.constantFrom(1, 2.5, 1.125, 1125),
    }),
  )
  .map((rows) => [...rows, { a: 'P', b: 'Q', outcome: 1, weight: 1 }]);

const anyForm = fc.record({
  format: fc.constantFrom('csv', 'csv', 'csv', 'json', 'jsonl', 'parquet'),
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  decimal: fc.constantFrom('.', ','),
  newline: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'windows-1252'),
  title: fc.constantFrom('', 'Results\n\n', 'Season;2024, spring\n'),
  padding: fc.constantFrom('', ' '),
  order: fc.shuffledSubarray(FIELDS, { minLength: FIELDS.length }),
  ...Object.fromEntries(
    ['bom', 'quoteAll', 'shout', 'gaps', 'decompose', 'gzip'].map((name) => [name, fc.boolean()]),
  ),
});

function csvText(rows, form) {
  const field = (value) => {
    const text = typeof value === 'number' ? String(value).replace('.', form.decimal) : value;
    const needsQuotes = form.quoteAll || /["\n]/.test(text) || text.includes(form.delimiter);
    return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const header = form.order.map((name) => (form.shout ? name.toUpperCase() : name));
  const lines = [header, ...rows.map((row) => form.order.map((name) => row[name]))].map((cells) =>
    cells.map(field).join(form.delimiter + form.padding),
  );
  return form.title + lines.join(form.gaps ? '\n\n' : '\n');
}

function bytesOf(rows, form) {
  if (form.format === 'parquet') {
    return parquet(
      Object.fromEntries(form.order.map((name) => [name, rows.map((row) => row[name])])),
    );
  }
  let text = {
    csv: () => csvText(rows, form),
    json: () => JSON.stringify(rows, form.order, form.padding),
    jsonl: () => rows.map((row) => JSON.stringify(row, form.order)).join('\n'),
  }[form.format]();
  if (form.decompose && form.encoding !== 'windows-1252') text = text.normalize('NFD');
  return iconv.encode(text.replaceAll('\n', form.newline), form.encoding, { addBOM: form.bom });
}

/** The records, or the code of the error. Any other failure is thrown on. */
async function outcomeOf(bytes, options = {}) {
  try {
    return recordsOf(
      await Dataset.fromFiles({ comparisons: stream(bytes), backend: 'js', ...options }),
    );
  } catch (error) {
    if (error instanceof CareRankError) return error.code;
    throw error;
  }
}

test('a file in any form agrees with the clean rows, or asks for the decimal mark', async (t) => {
  const property = fc.asyncProperty(anyRows, anyForm, async (rows, form) => {
    const bytes = form.gzip ? gzipSync(bytesOf(rows, form)) : bytesOf(rows, form);
    let result = await outcomeOf(bytes);
    if (result === 'AMBIGUOUS_NUMBER' && rows.some(({ weight }) => weight === 1.125)) {
      result = await outcomeOf(bytes, { decimal: form.decimal });
    }
    t.deepEqual(result, recordsFor(rows), JSON.stringify({ rows, form }));
  });
  await fc.assert(property, { seed: 3, numRuns: 150 });
});

test('a damaged file gives finite records or a coded error', async (t) => {
  const anyDamage = fc.record({
    at: fc.nat(),
    cut: fc.nat(3),
    put: fc.uint8Array({ maxLength: 2 }),
  });
  const seen = new Set();
  const property = fc.asyncProperty(anyRows, anyForm, anyDamage, async (rows, form, damage) => {
    const bytes = bytesOf(rows, form);
    const at = damage.at % bytes.length;
    const parts = [bytes.subarray(0, at), damage.put, bytes.subarray(at + damage.cut)];
    const result = await outcomeOf(Buffer.concat(parts));
    seen.add(typeof result === 'string' ? result : 'read');
    return typeof result === 'string' || Object.values(result).flat().every(Number.isFinite);
  });
  await fc.assert(property, { seed: 4, numRuns: 150 });
  t.true(['read', 'INVALID_FILE', 'INVALID_VALUE'].every((kind) => seen.has(kind)));
  t.false(seen.has('INTERNAL_ERROR'));
});
