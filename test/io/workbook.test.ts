import test from 'ava';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { CareRankError } from '../../lib/index.js';
import { contentOf, refuses } from '../data/inspect.js';
import { cappedAt, linuxTest, runProgram } from '../server/child.js';
import { file, load, workbook } from './files.js';
import { partsOf, zipped } from './workbook-parts.js';

const CSV =
  'home,away,home_score,away_score,weight,cluster\nZoë,007,2,1,1.125,2024-01-31T00:00:00.000Z\n007,12,0,0,1,2024-02-01T12:30:00.000Z';
const GAMES = [
  ['home', 'away', 'home_score', 'away_score', 'weight', 'cluster'],
  ['Zoë', '007', 2, 1, 1.125, new Date('2024-01-31T00:00Z')],
  ['007', 12, 0, 0, 1, new Date('2024-02-01T12:30Z')],
];
const TEAMS = [
  ['team', 'size'],
  ['007', 1],
  [12, 2.5],
  ['Zoë', 4],
];
const SHEET = 'xl/worksheets/sheet1.xml';

/** A workbook of the games, with its sheet's XML changed. */
async function edited(change) {
  const parts = unzipSync(await workbook({ Games: GAMES }));
  const before = strFromU8(parts[SHEET]);
  if (change(before) === before) throw new Error('The sheet was not changed.');
  return zipSync({ ...parts, [SHEET]: strToU8(change(before)) }, { level: 1 });
}

const withRow = (xml) => edited((sheet) => sheet.replace('</sheetData>', `${xml}</sheetData>`));

test('reads the one sheet of comparisons as its CSV, below a title and beside notes', async (t) => {
  const indented = GAMES.map((row) => [null, ...row]);
  const content = await workbook({
    About: [['Results of the club'], ['Kept by', 'the secretary']],
    Games: [['Spring'], [], indented[0], [...indented[1], null, 'replayed'], [], indented[2]],
    Teams: TEAMS,
  });
  const data = await load(content);
  t.deepEqual(contentOf(data), contentOf(await load(CSV)));
  t.regex(data.source.description.join(), /sheet "Games": the header is on row 3/);
  const both = await load(content, { items: content, covariates: ['size'] });
  t.like(contentOf(both), { ids: ['007', '12', 'Zoë'], covariates: [1, 2.5, 4] });
});

test("takes a formula's stored value", async (t) => {
  const content = await edited((sheet) => sheet.replace('<v>2</v>', '<f>1+1</f><v>2</v>'));
  t.deepEqual(contentOf(await load(content)), contentOf(await load(CSV)));
});

test('asks which of two likely sheets is meant, and takes a name or a position', async (t) => {
  const cup = [
    ['winner', 'loser'],
    ['P', 'Q'],
  ];
  const content = await workbook({ League: GAMES, Cup: cup, Teams: TEAMS, 'Old teams': TEAMS });
  await refuses(t, load(content), 'AMBIGUOUS_SHEET', '"League", "Cup".', '--sheet');
  for (const sheet of ['Cup', 'cup', 2, '2'])
    t.deepEqual((await load(content, { sheet })).ids, ['P', 'Q']);
  await refuses(t, load(content, { sheet: 'Cups' }), 'UNKNOWN_SHEET', 'Did you mean "Cup"');
  await refuses(t, load(content, { sheet: 0 }), 'INVALID_OPTION');
  const options = { sheet: 1, items: content, covariates: ['size'] };
  await refuses(t, load(content, options), 'AMBIGUOUS_SHEET', '--items-sheet');
  t.is((await load(content, { ...options, itemsSheet: 'Teams' })).ids.length, 3);
});

test('reads a matrix from a sheet', async (t) => {
  const rows = [['Wins'], [null, null, 'P', 'Q'], [null, 'P', null, 3], [null, 'Q', 1, 'x']];
  const content = await workbook({ Notes: [['by', 'us']], Wins: rows });
  t.deepEqual(contentOf(await load(content)), contentOf(await load('a,b,wins_a,wins_b\nP,Q,3,1')));
});

test('names the sheet, row and column of a bad value', async (t) => {
  const content = await workbook({ Games: [...GAMES, [], ['P', 'Q', 1, 'two', 1, 'x']] });
  await refuses(t, load(content), 'INVALID_VALUE', 'sheet "Games", row 5, column "away_score"');
});

test('refuses a small file that stands for a vast sheet', async (t) => {
  const corner = await withRow('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>');
  await refuses(t, load(corner), 'LIMIT_EXCEEDED', 'cells');
  await refuses(t, load(await withRow('<row r="4000000000"></row>')), 'LIMIT_EXCEEDED', 'rows');
  const styled = await withRow('<row r="9000"><c r="XFD9000" s="0"/></row>');
  t.is((await load(styled)).comparisonCount, 2);
});

test('refuses a zip that unpacks past the limit, whatever size it declares', async (t) => {
  const declaring = (size) => {
    const parts = partsOf({
      Games: [
        ['winner', 'loser'],
        ['P', 'Q'],
      ],
    });
    const bytes = zipped({ ...parts, [SHEET]: parts[SHEET] + ' '.repeat(1 << 20) });
    // In the archive's directory, the size stands 22 bytes before the name.
    bytes.writeUInt32LE(size, bytes.lastIndexOf(SHEET) - 22);
    return bytes;
  };
  await refuses(t, load(declaring(2 ** 30)), 'LIMIT_EXCEEDED', 'unpacks');
  await refuses(t, load(declaring(1000)), 'INVALID_FILE', 'too many bytes');
});

test('refuses a cell that never ends, and XML nested without end', async (t) => {
  const long = await withRow(`<row><c t="str"><v>${'x'.repeat(17 << 20)}</v></c></row>`);
  await refuses(t, load(long), 'LIMIT_EXCEEDED', 'characters');
  await refuses(t, load(await withRow('<a>'.repeat(50_000))), 'LIMIT_EXCEEDED', 'levels');
});

test('tells other archives from workbooks', async (t) => {
  await refuses(t, load(zipSync({ 'games.csv': strToU8(CSV) })), 'UNSUPPORTED_FORMAT', 'Unpack');
  await refuses(t, load(Buffer.from('d0cf11e0a1b11ae1', 'hex')), 'UNSUPPORTED_FORMAT', '.xlsx');
});

test('a damaged workbook gives a Dataset or a coded error', async (t) => {
  const whole = await workbook({ Games: GAMES });
  const stored = Buffer.from(zipSync(unzipSync(whole), { level: 0 }));
  const seen = new Set();
  const damage = fc.tuple(fc.constantFrom(whole, stored), fc.nat(), fc.nat(255), fc.boolean());
  const property = fc.asyncProperty(damage, async ([bytes, place, byte, cut]) => {
    const at = place % bytes.length;
    const content = cut ? bytes.subarray(0, at) : Buffer.from(bytes).fill(byte, at, at + 1);
    const result = await load(content).catch((error) => error);
    seen.add(result.code ?? 'read');
    return result instanceof CareRankError || result.comparisonCount > 0;
  });
  await fc.assert(property, { seed: 5, numRuns: 100 });
  t.true(seen.has('read') && seen.has('INVALID_FILE'));
  t.false(seen.has('INTERNAL_ERROR'));
});

/** A workbook of this many games. */
function longWorkbook(games) {
  const cell = (column, row, value) => `<c r="${column}${row}"><v>${value}</v></c>`;
  const rows = Array.from({ length: games - 2 }, (_, k) => {
    const cells = [k % 97, 100 + (k % 89), k % 3, 1, 1, k % 7].map((value, at) =>
      cell('ABCDEF'[at], k + 4, value),
    );
    return `<row r="${k + 4}">${cells.join('')}</row>`;
  });
  return withRow(rows.join(''));
}

test('the built package streams a long workbook, and refuses texts that its heap cannot hold', async (t) => {
  const long = await longWorkbook(60_000);
  const wordy = partsOf({ Games: GAMES }, { strings: '<si><t>word</t></si>'.repeat(1e6) });
  const contents = [long, long.subarray(0, 100_000), zipped(wordy)];
  const paths = contents.map((content) => file('games.xlsx', content));
  const env = { NODE_OPTIONS: '--max-old-space-size=24' };
  t.deepEqual(await runProgram('read', paths, { env }), [60_000, 'INVALID_FILE', 'OUT_OF_MEMORY']);
});

linuxTest('under a cap on memory, a long workbook is read and a vast one refused', async (t) => {
  const vast = await withRow('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>');
  const paths = [vast, await longWorkbook(380_000)].map((content) => file('games.xlsx', content));
  t.deepEqual(await runProgram('read', paths, cappedAt(4_000_000)), ['LIMIT_EXCEEDED', 380_000]);
});
