import test from 'ava';
import { Dataset } from '../../lib/index.js';
import { recordsOf, refuses, warningOf } from '../data/inspect.js';
import { file, load, parquet, workbook } from './files.js';

const GAMES =
  'winner,loser,season,cup\nP,Q,2023,TRUE\nQ,P,2024,FALSE\nP,Q,2025,FALSE\n,Q,2025,TRUE\n';

test('keeps the rows that meet every condition, and counts the rest', async (t) => {
  for (const [where, records, rows] of [
    ['season=2023,2024', [2, 1, 1], 2],
    [' Season = 2023 ', [1, 1, 1], 3],
    ['winner!=', [3, 2, 2], 1],
    [['season!=2024', 'cup=false'], [1, 1, 1], 3],
    ['@3!=2025,2023', [1, 0, 0], 3],
  ]) {
    const data = await load(GAMES, { where });
    t.deepEqual(recordsOf(data), { 'P Q': records });
    t.is(warningOf(data, 'SKIPPED_ROWS').rows, rows);
    t.is(warningOf(data, 'DOUBTFUL_RESULTS'), undefined);
  }
  const commas = await load('winner,loser\n"P, Jr",Q\nR,Q', { where: 'winner=P\\, Jr' });
  t.deepEqual(commas.ids, ['P, Jr', 'Q']);
});

test('the error for a blank id gives the condition that passes over it', async (t) => {
  await refuses(t, load(GAMES), 'INVALID_VALUE', 'line 5', '--where) to "winner!="');
});

test('works in every format, on columns that are not otherwise read', async (t) => {
  const day = new Date(Date.UTC(2024, 0, 2));
  const rows = [
    { winner: 'P', loser: 'Q', meta: { n: 1 } },
    { winner: 'Q', loser: 'P', meta: { n: 2 } },
  ];
  const game = (result, site) => `[White "P"]\n[Black "Q"]\n[Site "${site}"]\n\n${result}\n\n`;
  const sheet = [
    ['winner', 'loser', 'on'],
    ['P', 'Q', day],
    ['Q', 'P', null],
  ];
  for (const [content, where] of [
    [parquet({ winner: ['P', 'Q'], loser: ['Q', 'P'], n: [1, 2] }), 'n=1'],
    [parquet({ winner: ['P', null], loser: ['Q', 'P'] }), 'winner!='],
    [JSON.stringify(rows), 'meta.n=1'],
    [game('1-0', 'Oslo') + game('0-1', 'Rome'), 'Site=Oslo'],
    [await workbook({ Games: sheet }), 'on=2024-01-02'],
    ['winner,loser,n\nP,Q,2.024E+03\nQ,P,2.023E+03', 'n=2024'],
    ['winner,loser,n\nP,Q,1.0\nQ,P,1.5', 'n=1'],
  ]) {
    t.deepEqual(recordsOf(await load(content, { where })), { 'P Q': [1, 1, 1] }, where);
  }
});

test('rows left out have no say in the coding, and the rest keep their places', async (t) => {
  const text = `a,b,result,kind\n${'P,Q,0,old\n'.repeat(20_000)}P,Q,1,new\nP,Q,2,new\n`;
  t.deepEqual(recordsOf(await load(text, { where: 'kind=new' })), { 'P Q': [2, 1, 1] });
  await refuses(
    t,
    load(`${text}P,Q,?!,new\n`, { where: 'kind=new' }),
    'INVALID_VALUE',
    'line 20004',
  );
  const typed = parquet({ winner: ['P', 'P', ''], loser: ['Q', 'Q', 'Q'], n: [2, 1, 1] });
  await refuses(t, load(typed, { where: 'n=1' }), 'INVALID_VALUE', 'row 3');
});

test('a whole file may be left out, but not all', async (t) => {
  const comparisons = ['P,Q,1', 'Q,P,2'].map((row) => file('g.csv', `winner,loser,n\n${row}`));
  const data = await Dataset.fromFiles({ comparisons, where: 'n=2' });
  t.deepEqual(recordsOf(data), { 'P Q': [1, 0, 0] });
  await refuses(t, load(GAMES, { where: 'season=24' }), 'NO_COMPARISONS', '"24"', '"2024"');
  const unplayed = load('a,b,result,n\nP,Q,1,1\nP,Q,,2', { where: 'n=2' });
  await refuses(t, unplayed, 'INVALID_VALUE', 'line 3', 'no result');
});

test('a mistyped condition does not pass unsaid', async (t) => {
  const data = await load(GAMES, { where: ['winner!=', 'season!=2204'] });
  t.regex(warningOf(data, 'DOUBTFUL_RESULTS').message, /No row has "2204" in "season"/);
  await refuses(t, load(GAMES, { where: 'saeson=2024' }), 'UNKNOWN_COLUMN', '"season"');
  for (const where of ['season', '=2024', 'season>=2024', { season: 2024 }, [3]])
    await refuses(t, load(GAMES, { where }), 'INVALID_OPTION');
});
