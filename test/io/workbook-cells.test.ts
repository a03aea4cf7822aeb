import test from 'ava';
import { contentOf, rankingsOf, recordsOf, refuses, timesOf, warningOf } from '../data/inspect.js';
import { load } from './files.js';
import { partsOf, zipped, zippedAsStream } from './workbook-parts.js';

// East of Greenwich, midnight in local time is the day before.
process.env.TZ = 'Asia/Tokyo';

const book = (rows, quirks?) => zipped(partsOf({ Games: rows }, quirks));
/** Rows from "a,b / c,d", in which a blank is an empty cell. */
const rowsOf = (text) => text.split(' / ').map((row) => row.split(',').map((cell) => cell || null));
const styled = (value) => `<c s="1"><v>${value}</v></c>`;
const formula = (value) => `<c><f>A1</f><v>${value}</v></c>`;
const error = (code) => `<c t="e"><v>${code}</v></c>`;
const PAIR = rowsOf('winner,loser / P,Q');
const UNCALCULATED = { settings: '<calcPr fullCalcOnLoad="1"/>' };

async function timeIn(cell, quirks?) {
  const content = book(rowsOf(`winner,loser,when / P,Q,${cell}`), quirks);
  return timesOf(await load(content, { columns: { time: 'when' } }))[0];
}

test('reads dates in either calendar and any format', async (t) => {
  const expected = '2024-01-01T06:00:00.000Z';
  for (const format of [
    14,
    22,
    31,
    'yyyymmdd',
    'yyyy\\-mm\\-dd\\ h:mm:ss.000',
    '[$-409]d mmm;@',
    'hh:mm',
  ]) {
    t.is(await timeIn(styled(45292.25), { formats: [format] }), expected, String(format));
    for (const yes of ['1', 'true']) {
      const settings = `<workbookPr date1904="${yes}"/>`;
      t.is(await timeIn(styled(43830.25), { formats: [format], settings }), expected);
    }
  }
  const settings = '<workbookPr date1904="false"/>';
  t.is(await timeIn(styled(45292.25), { formats: [14], settings }), expected);
});

test("a date that has lost its format keeps the workbook's calendar", async (t) => {
  const content = book(
    [
      ['winner', 'loser', 'date'],
      ['P', 'Q', 43830],
    ],
    { settings: '<workbookPr date1904="1"/>' },
  );
  t.deepEqual(timesOf(await load(content, { columns: { time: 'date' } })), [
    '2024-01-01T00:00:00.000Z',
  ]);
});

test('does not take a number with a unit or a colour for a date', async (t) => {
  for (const format of [
    2,
    'General',
    '0 "days"',
    '[Red]0.0',
    '0\\ \\m',
    '0.00E+00',
    'General" yds"',
  ]) {
    t.is(await timeIn(styled(38), { formats: [format] }), 38, String(format));
  }
});

test("reads ISO dates as UTC, whatever the machine's zone", async (t) => {
  t.is(new Date(0).getHours(), 9);
  t.is(await timeIn('<c t="d"><v>2024-01-01T00:00:00</v></c>'), '2024-01-01T00:00:00.000Z');
});

test('a time of day is no date, and is harmless where it is not used', async (t) => {
  const clock = '<c t="d"><v>12:30:00</v></c>';
  const content = zipped(partsOf({ Games: [PAIR[0], [...PAIR[1], clock]], Notes: [[clock]] }));
  t.is((await load(content)).comparisonCount, 1);
  await refuses(t, timeIn(styled(0.75), { formats: [20] }), 'INVALID_VALUE', '"18:00"');
  // A spreadsheet turns the score 2:1 into a time.
  for (const format of [20, '[h]:mm']) {
    const typed = book(rowsOf(`a,b,result / P,Q,${styled(121 / 1440)}`), { formats: [format] });
    t.deepEqual(recordsOf(await load(typed)), { 'P Q': [1, 1, 1] });
  }
});

test('a merged cell fills its range', async (t) => {
  const rows = rowsOf('race,position,driver / M,1,Ann / ,,Bo / ,3,Cy / S,1,Cy / ,2,Bo / ,3,Ann');
  const data = await load(book(rows, { merged: ['A5:A7', 'A2:A4', 'B2:B3'] }));
  t.deepEqual(rankingsOf(data), ['Ann = Bo > Cy', 'Cy > Bo > Ann']);
  t.regex(data.source.description.join(), /merged/);
});

test('merged titles, captions and double rows add no results', async (t) => {
  const rows = rowsOf('Spring / a,b,score_a,score_b / P,Q,2,1 / , / Playoffs / Q,R,1,');
  const merged = ['A1:D1', 'A3:A4', 'B3:B4', 'C3:C4', 'D3:D4', 'A5:D5', 'C6:D6'];
  const data = await load(book(rows, { merged }));
  t.deepEqual(recordsOf(data), { 'P Q': [1, 1, 1], 'Q R': [1, 0.5, 0.25] });
  t.like(warningOf(data, 'SKIPPED_ROWS'), { rows: 1 });
});

test('refuses formulas that were never worked out, where they are used', async (t) => {
  const games = (first, second) =>
    rowsOf(`a,b,outcome,weight / P,Q,${formula(first)},${formula(1)} / P,Q,${formula(second)},1`);
  const words = ['row 2, column "outcome"', 'save it'];
  await refuses(t, load(book(games(0, 0), UNCALCULATED)), 'INVALID_VALUE', ...words);
  await refuses(t, load(book(games('', ''))), 'INVALID_VALUE', ...words);
  t.deepEqual(recordsOf(await load(book(games(0, 0)))), { 'P Q': [2, 0, 0] });
  t.deepEqual(recordsOf(await load(book(games(0, 1), UNCALCULATED))), { 'P Q': [2, 1, 1] });
  const unused = rowsOf(`winner,loser,total / P,Q,${formula(0)}`);
  t.is((await load(book(unused, UNCALCULATED))).comparisonCount, 1);
});

test('an error is refused in any column that is used, and #N/A is a blank', async (t) => {
  const bad = error('#REF!');
  for (const text of [
    `race,position,driver / M,${bad},Ann / M,2,Bo / M,3,Cy`,
    `race,position,driver / M,1,${bad} / M,2,Bo / M,3,Cy`,
    `race,position,driver / ${bad},1,Ann / M,2,Bo / M,3,Cy`,
    `rank1,rank2,rank3 / P,${bad},R / P,Q,R`,
    `winner,loser / P,${bad}`,
    `winner,loser,count / P,Q,${bad}`,
    `a,b,winner / P,Q,${bad} / P,Q,P`,
    `a,b,result / P,Q,${bad} / P,Q,1`,
    `a,b,score / P,Q,${bad} / P,Q,1-0`,
    `a,b,score_a,score_b / P,Q,${bad},${bad} / P,Q,1,0`,
    `,P,Q / P,,${bad} / Q,1,`,
  ]) {
    await refuses(t, load(book(rowsOf(text))), 'INVALID_VALUE', 'row 2', '#REF!');
  }
  for (const size of ['1', 'big']) {
    const items = book(rowsOf(`id,size / P,${bad} / Q,${size}`));
    await refuses(t, load(book(PAIR), { items, covariates: ['size'] }), 'INVALID_VALUE', '#REF!');
  }
  const data = await load(book(rowsOf(`a,b,result,note / P,Q,1,${bad} / P,Q,${error('#N/A')},`)));
  t.like(warningOf(data, 'SKIPPED_ROWS'), { rows: 1 });
});

test('reads a hidden sheet only when it is named', async (t) => {
  const hiding = (Games) =>
    zipped(partsOf({ Old: rowsOf('winner,loser / X,Y'), Games }, { hidden: ['Old'] }));
  const data = await load(hiding(PAIR));
  t.deepEqual(data.ids, ['P', 'Q']);
  t.regex(data.source.description.join(), /hidden.*"Old"/);
  t.deepEqual((await load(hiding(PAIR), { sheet: 'Old' })).ids, ['X', 'Y']);
  await refuses(t, load(hiding(rowsOf('Sieger,Verlierer / P,Q'))), 'UNKNOWN_LAYOUT', 'Sieger');
  await refuses(t, load(hiding([])), 'EMPTY_FILE', '"Old"');
});

test('reads streamed archives, cells without addresses, and prefixed XML', async (t) => {
  const parts = partsOf({ Games: rowsOf(',winner,loser / ,P,Q') });
  const prefixed = Object.entries(parts).map(([path, xml]) => [path, xml.replace(/<\/?/g, '$&x:')]);
  const expected = contentOf(await load('winner,loser\nP,Q'));
  for (const content of [
    zipped(parts),
    zippedAsStream(parts),
    zipped(Object.fromEntries(prefixed)),
  ]) {
    t.deepEqual(contentOf(await load(content)), expected);
  }
});

test('reads text in runs, with escapes, and without hints on pronunciation', async (t) => {
  const strings =
    '<si><r><t>A &amp;</t></r><r><t> B_x0021_ &#128512;&#xE9;</t></r></si><si><t>山田</t><rPh><t>ヤマダ</t></rPh></si>';
  const rows = rowsOf('winner,loser / <c t="s"><v>0</v></c>,<c t="s"><v>1</v></c>');
  t.deepEqual((await load(book(rows, { strings }))).ids, ['A & B! 😀é', '山田']);
});
