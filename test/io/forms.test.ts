import { createReadStream } from 'node:fs';
import { dirname } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import iconv from 'iconv-lite';
import { Dataset } from '../../lib/index.js';
import { contentOf, recordsFor, recordsOf, refuses } from '../data/inspect.js';
import { file, load, parquet, stream } from './files.js';

const ROWS = [
  { a: 'Zoë', b: 'O’Neil, J', outcome: 0.75, count: 2 },
  { a: 'Bo', b: 'Zoë', outcome: 1, count: 1 },
];
const CSV = 'a,b,outcome,count\nZoë,"O’Neil, J",0.75,2\nBo,Zoë,1,1\n';
const SEMICOLONS = 'a;b;outcome;count\nZoë;O’Neil, J;0,75;2\nBo;Zoë;1;1\n';
const JSON_LINES = ROWS.map((row) => JSON.stringify(row)).join('\n');
const PARQUET = parquet(
  {
    a: ['Zoë', 'Bo'],
    note: ['x', null],
    b: ['O’Neil, J', 'Zoë'],
    outcome: [0.75, 1],
    count: [2n, 1n],
  },
  { rowGroupSize: 1 },
);

const FORMS = {
  'plain CSV': CSV,
  'a byte-order mark': `\ufeff${CSV}`,
  'UTF-16 with tabs': iconv.encode(`\ufeff${SEMICOLONS.replaceAll(';', '\t')}`, 'utf-16le'),
  'UTF-16 without a mark': iconv.encode(CSV, 'utf-16be'),
  'Windows-1252': iconv.encode(CSV, 'windows-1252'),
  'semicolons and decimal commas': SEMICOLONS,
  'a sep= line': `sep=:\r\n${SEMICOLONS.replaceAll(';', ':')}`,
  'carriage returns': CSV.replaceAll('\n', '\r'),
  'mixed line ends and none at the end': CSV.replace('\n', '\r\n').trimEnd(),
  'blank rows': `\n\n${CSV.replaceAll('\n', '\n,,,\n \n')}`,
  'a title': `Results, spring 2024\nExported by,Ann,,\n\n${CSV}`,
  'header case and spaces': CSV.replace('a,b,outcome,count', ' A , B,OUTCOME ,Count'),
  'spaces after commas': 'a, b, outcome, count\nZoë, "O’Neil, J", 0.75, 2\n"Bo" , Zoë, 1, 1',
  'trailing delimiters': CSV.replaceAll('\n', ',\n'),
  'a repeated header': CSV.replace('Bo,', 'a,b,outcome,count\nBo,'),
  'decomposed accents': CSV.replace('ë', 'e\u0308'),
  'JSON Lines': `${JSON_LINES}\r\n\r\n`,
  'a JSON array': `\ufeff${JSON.stringify(ROWS, null, 2)}`,
  'JSON with escapes, NaN and braces in text': JSON_LINES.replace('ë', 'e\\u0308').replace(
    '{',
    '{"note":"}\\"\\\\","x":[{"y":NaN}],',
  ),
  'no-break spaces and full-width digits': CSV.replace(' ', '\u00a0').replace('0.75', '０．７５'),
  'rows that lack unused fields': CSV.replace('count', 'count,note,more').replace(',2', ',2,x'),
  'rows with empty fields to spare': CSV.replace('1,1', '1,1,,, '),
  'a backslash before a quote': CSV.replace('count', 'count,note')
    .replace(',2', ',2,"she said \\"no\\" twice"')
    .replace('1,1', '1,1,"\\\\ and 5\\""'),
  'a backslash that ends a field': CSV.replace('count', 'count,path').replace(',2', ',2,"C:\\"'),
  'rows inside a JSON object': JSON.stringify({ name: 'x', teams: [{ id: 1 }], matches: ROWS }),
  'rows inside rounds inside an object': JSON.stringify({
    rounds: ROWS.map((row) => ({ matches: [row] })),
  }),
  gzip: gzipSync(CSV),
  Parquet: PARQUET,
  'gzipped Parquet': gzipSync(PARQUET),
};

for (const [name, content] of Object.entries(FORMS)) {
  test(`reads ${name}, from a file and a byte at a time`, async (t) => {
    t.deepEqual(recordsOf(await load(content)), recordsFor(ROWS));
    const comparisons = Readable.from([...Buffer.from(content)].map((byte) => Uint8Array.of(byte)));
    t.deepEqual(recordsOf(await load('', { comparisons })), recordsFor(ROWS));
  });
}

test('reads rows that straddle blocks, and keeps count of the lines', async (t) => {
  const rows = Array.from({ length: 10_000 }, (_, k) => ({
    a: `é"\n${k % 13}`,
    b: `😀\\${k % 7}`,
    outcome: k % 2,
  }));
  const lines = rows.map(({ a, b, outcome }) => `"${a.replace('"', '""')}",${b},${outcome}\r\n`);
  const csv = `a,b,outcome\r\n${lines.join('')}`;
  for (const content of [csv, iconv.encode(csv, 'utf-16le'), JSON.stringify(rows)]) {
    t.deepEqual(recordsOf(await load(content)), recordsFor(rows));
  }
  await refuses(t, load(`${csv}P,Q,7`), 'INVALID_VALUE', 'line 20002,');
});

test('honours a count that first appears deep in a JSON file', async (t) => {
  const rows = [...Array(5000).fill({ winner: 1, loser: 2 }), { winner: 2, loser: 1, count: 9 }];
  t.is((await load(JSON.stringify(rows))).comparisonCount, 5009);
});

test('reads another code page only when told which', async (t) => {
  const content = iconv.encode('winner,loser\nP,Q\nМосква,Киев', 'windows-1251');
  await refuses(t, load(content), 'INVALID_ENCODING', 'line 3', '--encoding');
  t.true((await load(content, { encoding: 'windows-1251' })).ids.includes('Москва'));
  await refuses(t, load(content, { encoding: 'klingon' }), 'INVALID_OPTION');
  const western = iconv.encode(CSV, 'windows-1252');
  t.regex((await load(western)).source.description[1], /Windows-1252/);
  await refuses(t, load(western, { encoding: 'utf8' }), 'INVALID_ENCODING', 'line 2');
  const mixed = Buffer.concat([Buffer.from(CSV), Buffer.from('Zoë,Bo,1,1', 'latin1')]);
  await refuses(t, load(`${CSV}P\0,Q,1,1`), 'INVALID_ENCODING', 'line 4', 'NUL');
  await refuses(t, load(mixed), 'INVALID_ENCODING', 'line 4');
});

test('reads a doubtful number only where the decimal mark is known', async (t) => {
  const read = async (items, decimal?) =>
    contentOf(await load('winner,loser\nP,Q', { items, covariates: ['v'], decimal })).covariates;
  await refuses(
    t,
    read('id,v\nP,2.555\nQ,"1,234"'),
    'AMBIGUOUS_NUMBER',
    'line 3, column "v"',
    '--decimal',
  );
  await refuses(t, read('id;v\nP;2\nQ;1,234'), 'AMBIGUOUS_NUMBER', '1234 or 1.234');
  await refuses(t, read('id;v\nP;2\nQ;1.234'), 'AMBIGUOUS_NUMBER');
  await refuses(t, read('id;v\nP;2.5\nQ;1,5'), 'AMBIGUOUS_NUMBER', 'line 3');
  t.deepEqual(await read('id,v\nP,2.5\nQ,"1,234"', '.'), [2.5, 1234]);
  t.deepEqual(await read('id;v\nP;2\nQ;1.234', ','), [2, 1234]);
  t.deepEqual(await read('id;v\nP;1,234\nQ;2,5'), [1.234, 2.5]);
  t.deepEqual(await read('id;v\nP;1.234,5\nQ;2\u00a0000'), [1234.5, 2000]);
  t.deepEqual(await read('id,v\nP,"52,000"\nQ,0.61'), [52_000, 0.61]);
  t.deepEqual(await read('id,v,unused\nP,"52,000",1\nQ,7,0.61'), [52_000, 7]);
  t.deepEqual(await read('id;v\nP;52.000\nQ;0,61'), [52_000, 0.61]);
  t.deepEqual(await read('id,v\nP,1.234\nQ,2'), [1.234, 2]);
});

test('doubts a count of 1.000, and a change of decimal mark far down a file', async (t) => {
  await refuses(t, load('winner,loser,count\nP,Q,1.000'), 'AMBIGUOUS_NUMBER', '1 or 1000');
  const content = `winner\tloser\tweight\n${'P\tQ\t1.250\n'.repeat(9000)}P\tQ\t2,5`;
  await refuses(t, load(content), 'AMBIGUOUS_NUMBER', 'line 9002');
});

const BROKEN = {
  'a short row': ['a,b,winner\nP,Q,P\nP,Q\n', 'line 3, column "winner"', '2 fields'],
  'a long row': ['a,b,winner\nP,Q,P\nP,Q,R,P\n', 'line 3, column 4', 'quotes'],
  'a row shifted into a spare field': ['winner,loser,note\nP,Q,\nP,Jr,Q,\n', 'line 3'],
  'an open quote': ['a,b,winner\n"P\nP",Q,Q\nP,"Q,P\nP,Q,P\n', 'line 4, column "b"', 'quote'],
  'a quote closed by a later one': ['a,b,winner\nP,"Q,P\nP,"Q",P\n', 'line 2, column "b"'],
  'bad JSON': ['{"winner":1,"loser":2}\n{"winner":1 "loser":2}', 'line 2', 'JSON'],
  'an open JSON text': ['{"winner":1,"loser":"2}\n{"winner":1,"loser":2}', 'line 1', 'quote'],
  'an open JSON object': ['{"winner":1,"loser":2}\n{"winner":1', 'line 2', 'never ends'],
  'an open JSON array': ['[{"winner":1,"loser":2},', 'cut short'],
  'a JSON value that is no row': ['[{"winner":1,"loser":2},\nnull]', 'line 2', 'null'],
  'JSON written column by column': ['{"winner":[1],"loser":[2]}', 'one object'],
  'a short last row with no line end': ['winner,loser,note\nP,Q,x\nP,Q', 'line 3', 'no line end'],
  'a row that lacks its count': ['winner,loser,count\nP,Q,2\nP,Q\n', 'line 3, column "count"'],
  'a short total row': ['a,b,wins_a,wins_b\nP,Q,1,2\nTotal,3\n', 'line 3', 'total row'],
  'a total row with no result': ['a,b,winner,fee\nP,Q,P,2\nTotal,,,2', 'line 3', 'total row'],
  'a Markdown fence': [`\`\`\`csv\n${CSV}\`\`\`\n`, 'Markdown'],
  'a Markdown fence after some words': [
    `Here it is:\n\`\`\`\n${CSV}\`\`\`\n`,
    'line 6',
    'Markdown',
  ],
  'a Markdown fence round JSON': [`\`\`\`json\n${JSON_LINES}\n\`\`\``, 'Markdown'],
  'cut gzip': [gzipSync(CSV).subarray(0, -6), 'gzip'],
  'cut Parquet': [PARQUET.subarray(0, -9), 'Parquet'],
};

for (const [name, [content, ...parts]] of Object.entries(BROKEN)) {
  test(`refuses ${name}`, (t) => refuses(t, load(content), 'INVALID_FILE', 'games.csv', ...parts));
}

test('refuses files without comparisons', async (t) => {
  for (const content of ['', '\ufeff \n\n', '[]', gzipSync('')]) {
    await refuses(t, load(content), 'EMPTY_FILE', 'games.csv');
  }
  await refuses(t, load('winner,loser\n'), 'NO_COMPARISONS', 'games.csv', 'header');
  await refuses(t, load('winner,loser\nP,Q', { items: 'id,v\n' }), 'TOO_FEW_ITEMS', 'items.csv');
  await refuses(t, load('PK\x03\x04…'), 'UNSUPPORTED_FORMAT', 'CSV');
  await refuses(
    t,
    load(parquet({ winner: ['P', null], loser: ['Q', 'P'] })),
    'INVALID_VALUE',
    'row 2',
  );
});

test('refuses an endless field and too many columns', async (t) => {
  for (const start of ['winner,loser\nP,"', '{"winner":"']) {
    const comparisons = Readable.from(
      (function* () {
        for (yield start; ;) yield 'x'.repeat(1 << 16);
      })(),
    );
    await refuses(t, load('', { comparisons }), 'LIMIT_EXCEEDED', 'line');
  }
  const header = Array.from({ length: 10_001 }, (_, k) => `c${k}`).join();
  await refuses(t, load(`${header}\n`), 'LIMIT_EXCEEDED', 'columns');
});

test('takes file URLs, and explains what cannot be read', async (t) => {
  const path = file('my games é.csv', CSV);
  const from = (comparisons, items?) => Dataset.fromFiles({ comparisons, items, backend: 'js' });
  t.is((await from(pathToFileURL(path))).comparisonCount, 3);
  await refuses(t, from(`${path}.gone`), 'FILE_NOT_FOUND', 'my games é.csv.gone');
  await refuses(t, from(createReadStream(`${path}.gone`), stream('id\n1\n2')), 'FILE_NOT_FOUND');
  await refuses(t, from(path, dirname(path)), 'FILE_UNREADABLE', 'folder');
  await refuses(t, from(Readable.from(ROWS)), 'INVALID_OPTION', 'fromRows');
  await refuses(t, from(ROWS), 'INVALID_OPTION');
  await refuses(t, from('-', '-'), 'INVALID_OPTION', 'standard input');
});

test('aborts on a stalled stream, and closes it', async (t) => {
  const comparisons = new PassThrough();
  comparisons.write(CSV);
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 200);
  await refuses(t, load('', { comparisons, signal: controller.signal }), 'ABORT_ERR');
  t.true(comparisons.destroyed);
});

test('does not skip rows of data as if they were a title', async (t) => {
  await refuses(t, load('P,Q,P\na,b,winner\nQ,R,R'), 'UNKNOWN_LAYOUT', '"P", "Q", "P"');
  await refuses(t, load('P,Q\nQ,R\nwinner,loser\nR,P'), 'UNKNOWN_LAYOUT');
  t.is((await load('Exported by,Ann\nwinner,loser\nR,P')).comparisonCount, 1);
});

test('reads a replacement character that the file itself holds', async (t) => {
  for (const encoding of ['utf-8', 'utf-16le', 'utf-16be']) {
    const content = iconv.encode('winner,loser\nP\ufffd,Q', encoding, { addBOM: true });
    t.deepEqual((await load(content)).ids, ['P\ufffd', 'Q']);
  }
});

test('reads one line of JSON as a row, whatever lists it holds', async (t) => {
  const row = { winner: 'P', loser: 'Q', turns: [{ role: 'user' }], tags: [] };
  t.deepEqual((await load(`${JSON.stringify(row)}\n`)).ids, ['P', 'Q']);
});

test('asks which of two lists in a JSON object is meant', async (t) => {
  const content = JSON.stringify({ league: ROWS, cup: [{ winner: 'P', loser: 'Q' }] });
  await refuses(t, load(content), 'AMBIGUOUS_SHEET', '"league", "cup"', '--sheet');
  t.deepEqual((await load(content, { sheet: 'cup' })).ids, ['P', 'Q']);
  await refuses(t, load('{"games":[{"winner":1,"loser":2},3]}'), 'INVALID_FILE', 'row 2');
});
