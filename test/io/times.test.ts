import test from 'ava';
import { Dataset } from '../../lib/index.js';
import { contentOf, refuses, timesOf } from '../data/inspect.js';
import { sharedPath, sharedTest } from '../helpers/shared.js';
import { copyTo } from './duckdb.js';
import { file, load, parquet, workbook } from './files.js';

const columns = { time: 'date' };
const CSV = 'date,winner,loser\n1978-02-04,P,Q\n2002-08-17,Q,P';

test('reads the same dates from every format', async (t) => {
  const expected = contentOf(await load(CSV, { columns }));
  t.deepEqual(expected.graph.time, [Date.UTC(1978, 1, 4), Date.UTC(2002, 7, 17)]);
  const rows = [
    [new Date('1978-02-04'), 'P', 'Q'],
    [new Date('2002-08-17'), 'Q', 'P'],
  ];
  const game = (date, result) =>
    `[White "P"]\n[Black "Q"]\n[Result "${result}"]\n${date}\n\n${result}\n`;
  const sources = [
    file('serial.csv', 'date,winner,loser\n28525,P,Q\n37485,Q,P'),
    file('a.xlsx', await workbook({ Games: [['date', 'winner', 'loser'], ...rows] })),
    file(
      'a.pgn',
      game('[Date "1978.02.04"]', '1-0') + game('[Date "????.??.??"][UTCDate "2002.08.17"]', '0-1'),
    ),
    file(
      'a.jsonl',
      rows
        .map(([date, winner, loser]) => JSON.stringify({ date: date / 1000, winner, loser }))
        .join('\n'),
    ),
    [
      file('1.csv', 'date,winner,loser\n04/02/78,P,Q'),
      file('2.csv', 'date,winner,loser\n17/08/2002,Q,P'),
    ],
  ];
  const values = `(VALUES ('1978-02-04', 'P', 'Q'), ('2002-08-17', 'Q', 'P')) t(day, winner, loser)`;
  for (const type of ['DATE', 'TIMESTAMP', 'TIMESTAMP_NS']) {
    sources.push(
      await copyTo('a.parquet', `SELECT day::${type} AS date, winner, loser FROM ${values}`),
    );
  }
  sources.push(
    await copyTo(
      'parts',
      `SELECT day AS date, winner, loser FROM ${values}`,
      'FORMAT parquet, PARTITION_BY date',
    ),
  );
  for (const comparisons of sources) {
    const data = await load('', { comparisons, columns });
    t.deepEqual([contentOf(data), data.timeKind], [expected, 'date'], String(comparisons));
  }
});

test('names the file, line and value of a bad or ambiguous date', async (t) => {
  await refuses(
    t,
    load(`${CSV}\n2002-02-30,P,Q`, { columns }),
    'INVALID_VALUE',
    'games.csv, line 4',
    '2002-02-30',
  );
  await refuses(t, load(`${CSV}\n,P,Q`, { columns }), 'INVALID_VALUE', 'line 4, column "date"');
  const doubtful = `${CSV}\n01/02/2003,P,Q`;
  await refuses(
    t,
    load(doubtful, { columns }),
    'AMBIGUOUS_DATE',
    'line 4',
    '01/02/2003',
    'dateOrder',
  );
  const data = await load(doubtful, { columns, dateOrder: 'mdy' });
  t.is(timesOf(data)[2], '2003-01-02T00:00:00.000Z');
  t.regex(data.source.description.join(), /"date" as time.*month, day, year/);
});

test('a fixture not yet played needs no date', async (t) => {
  t.is(
    (await load('date,a,b,score\n2020-01-01,P,Q,1-0\nTBD,P,Q,', { columns })).comparisonCount,
    1,
  );
});

test('uses dates only when asked, and mentions those that it sees', async (t) => {
  const hint = async (content, options?) =>
    (await load(content, options)).source.description.find((line) => line.includes('--time'));
  t.is((await load(CSV)).timeKind, undefined);
  t.regex(await hint(CSV), /"date"/);
  t.regex(await hint(CSV.replace('date', 'Datum')), /"Datum"/);
  t.regex(await hint(parquet({ winner: ['P'], loser: ['Q'], tstamp: [1.7e9] })), /"tstamp"/);
  t.is(await hint(CSV, { columns }), undefined);
  t.is(await hint(CSV, { columns: { cluster: 'date' } }), undefined);
  t.is(await hint('winner,loser,time,version\nP,Q,20:00,1.2.3'), undefined);
});

sharedTest('reads the dates of the football files', async (t) => {
  const range = async (names, time) => {
    const comparisons = names.map((name) => sharedPath(`data/${name}`));
    const data = await Dataset.fromFiles({ comparisons, columns: { time } });
    const times = timesOf(data);
    return [data.comparisonCount, times[0].slice(0, 10), times.at(-1).slice(0, 10)];
  };
  const seasons = ['1993-1994', '2003-2004', '2019-2020'].map(
    (years) => `football/Premier_${years}.csv`,
  );
  t.deepEqual(await range(seasons, 'Date'), [1222, '1993-08-14', '2020-07-26']);
  t.deepEqual(await range(['football/eng.1_2020-21.csv'], 'Date'), [
    380,
    '2020-09-12',
    '2021-05-23',
  ]);
  t.deepEqual(await range(['international_results.csv'], 'date'), [
    49_520,
    '1872-11-30',
    '2026-07-19',
  ]);
});

test('a later file tells that the events of an earlier one were in a season', async (t) => {
  const race = (season) =>
    `season,race,position,driver\n${['1,P', '2,Q', '3,R'].map((entry) => `${season},${season},${entry}`).join('\n')}`;
  const comparisons = ['2011-12', '2012-13'].map((season) => file('races.csv', race(season)));
  const data = await load('', { comparisons, columns: { time: 'season', event: 'race' } });
  t.deepEqual(contentOf(data).rankings, ['P > Q > R t2011', 'P > Q > R t2012']);
  t.regex(data.source.description.join(), /plain numbers/);
});
