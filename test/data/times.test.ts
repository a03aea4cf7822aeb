import test from 'ava';
import fc from 'fast-check';
import { toTime } from '../../lib/data/times/times.js';
import { CareRankError, Dataset } from '../../lib/index.js';
import { testBoth } from '../helpers/backends.js';
import { contentOf, games, refuses, stateOf, timesOf } from './inspect.js';

// Far from UTC, with summer time, so that any use of the machine's zone shows.
process.env.TZ = 'Pacific/Chatham';

const rowsAt = (times) => times.map((when) => ({ winner: 'P', loser: 'Q', when }));
const build = (times, options = {}) =>
  Dataset.fromRows({ comparisons: rowsAt(times), time: 'when', backend: 'js', ...options });
const read = async (times, options?) => timesOf(await build(times, options));
const iso = (text) => new Date(text.includes('T') ? `${text}Z` : text).toISOString();

const WRITTEN = {
  '2024-01-31': [
    '2024-01-31',
    ' 2024/1/31 ',
    '2024.01.31',
    '20240131',
    20240131,
    '31.01.2024',
    '31. 1. 2024',
    '1/31/24',
    'Jan 31, 2024',
    '31st January 2024',
    '31-JAN-24',
    'Wednesday, January 31, 2024',
    '2024-W05-3',
    '２０２４-０１-３１',
  ],
  '2024-01-31T17:30': [
    '2024-01-31T17:30',
    '2024-01-31 17:30:00',
    '2024-01-31T18:30:00+01:00',
    '2024-01-31 12:00:00-0530',
    '2024-01-31 19:30:00+02',
    '2024-01-31 17:30:00.000400 UTC',
    '20240131T173000Z',
    '1/31/2024 5:30 PM',
    '1/31/2024, 5:30:00\u202fpm',
    'Wed, 31 Jan 2024 17:30:00 GMT',
    'Wed Jan 31 2024 18:30:00 GMT+0100 (Central European Standard Time)',
    1706722200,
    '1706722200',
    1706722200_000,
    1706722200_000_000n,
    1706722200_000_000_000n,
    new Date(1706722200_000),
  ],
  '2024-01-31T00:05:00.250': [
    '2024-01-31T00:05:00.25Z',
    'Jan 31 2024 12:05:00.250 am',
    '1706659500.25',
  ],
  '2019-08-09': ['Fri Aug 9 2019', 'Fri Aug 9 2019(P)'],
  '2019-09-22': ['Sep 22, 2019', 'Sept. 22, 2019'],
  '1993-08-14': ['14/08/93'],
  '1997-01-01': ['1997.??.??', '01/01/1997'],
  '1997-03-01': ['1997.03.??', '1997-03', 'March 1997'],
  '0001-01-01': ['0001-01-01'],
  '9999-12-31': ['9999-12-31'],
};

for (const [date, forms] of Object.entries(WRITTEN)) {
  test(`reads ${date} however it is written`, async (t) => {
    for (const form of forms) t.deepEqual(await read([form]), [iso(date)], String(form));
  });
}

test('reads years, rounds and seasons as plain numbers', async (t) => {
  const data = await build([2019, '2020', -1.5, '2011/12', '2012-13', '1999-2000', '2009-10']);
  t.is(data.timeKind, 'number');
  t.deepEqual(timesOf(data), [-1.5, 1999, 2009, 2011, 2012, 2019, 2020]);
});

test('the whole column tells seasons from months, in any order', async (t) => {
  for (const [column, expected] of [
    [
      ['2011-12', '2012-13'],
      [2011, 2012],
    ],
    [
      ['2011-12', 2015],
      [2011, 2015],
    ],
    [
      ['2009-10', '2010-11', '2011-12'],
      [2009, 2010, 2011],
    ],
    [['2011/12'], [2011]],
    [['2011-12'], [iso('2011-12-01')]],
    [['2010-11', '2011-12', '2012-01'], ['2010-11-01', '2011-12-01', '2012-01-01'].map(iso)],
    [['2000/01', '2000/02'], ['2000-01-01', '2000-02-01'].map(iso)],
  ]) {
    t.deepEqual(await read(column), expected);
    t.deepEqual(await read(column.toReversed()), expected);
  }
  await refuses(t, build([1706725800, '2012-13']), 'MIXED_TIMES', 'row 2');
});

test('reads a date and a time of day written as one number', async (t) => {
  t.deepEqual(await read([20240131, '202401311830', 20240131183059]), [
    '2024-01-31T00:00:00.000Z',
    '2024-01-31T18:30:00.000Z',
    '2024-01-31T18:30:59.000Z',
  ]);
  const in1976 = new Date(202401311830).toISOString();
  t.is((await read([1706725800000, 202401311830]))[0], in1976);
  t.deepEqual(timesOf(await build([202401311830], { timeUnit: 'ms' })), [in1976]);
  await refuses(t, build([202401311830, 1706725800000]), 'INVALID_VALUE', 'row 2', 'timeUnit');
});

test('refuses what is no date, naming the row and the value', async (t) => {
  for (const bad of [
    '2023-02-29',
    '31/31/2024',
    '2024-01-31 25:00',
    '12:30',
    'May',
    'May 5',
    '????.??.??',
    '2024-01-31 12:00 EST',
    true,
  ]) {
    await refuses(t, build(['2024-01-01', bad]), 'INVALID_VALUE', 'row 2', '"when"', String(bad));
  }
  for (const bad of ['', null, NaN, Infinity, new Date(NaN), 20230229, 20240131250000]) {
    await refuses(t, build([bad]), 'INVALID_VALUE', 'row 1');
  }
  await refuses(t, build(['2024-01-01', undefined]), 'MIXED_TIMES', 'row 2', '"when"');
  await refuses(t, build(['2024-01-01', 2024]), 'MIXED_TIMES', 'row 2');
  await refuses(t, build([2024, new Date(0)]), 'MIXED_TIMES', 'row 2');
  await refuses(t, build([1], { time: 3 }), 'INVALID_OPTION');
  await refuses(t, build([1], { time: undefined, dateOrder: 'dmy' }), 'INVALID_OPTION');
});

test('keeps a column of numbers to one unit', async (t) => {
  await refuses(t, build([1706722200, 1706722200_000]), 'INVALID_VALUE', 'row 2', 'timeUnit');
  await refuses(t, build([1706722200_000, 1706722201]), 'INVALID_VALUE', 'row 2', 'timeUnit');
  await refuses(t, build([0, 1706722200]), 'INVALID_VALUE', 'row 2', 'timeUnit');
  t.deepEqual(await read([-1e9, 0]), [iso('1938-04-24T22:13:20'), iso('1970-01-01')]);
  t.deepEqual(await read([0, 86_400], { timeUnit: 's' }), [iso('1970-01-01'), iso('1970-01-02')]);
  t.deepEqual(await read([1, 1706722200], { timeUnit: 'number' }), [1, 1706722200]);
});

test('lets the whole column settle day against month, or asks', async (t) => {
  t.deepEqual(await read(['04.02.1978', '13.02.1978']), [iso('1978-02-04'), iso('1978-02-13')]);
  t.deepEqual(await read(['04/02/78 9:00', '04/13/78']), [
    iso('1978-04-02T09:00'),
    iso('1978-04-13'),
  ]);
  await refuses(
    t,
    build(['01/01/78', '04/02/78']),
    'AMBIGUOUS_DATE',
    'row 2',
    '04/02/78',
    'dateOrder',
  );
  await refuses(t, build(['13/02/78', '02/13/78']), 'AMBIGUOUS_DATE', 'row 2', 'row 1');
  await refuses(t, build(['24-01-15']), 'AMBIGUOUS_DATE', 'year, month, day');
  for (const [dateOrder, date] of [
    ['dmy', '2003-02-01'],
    ['mdy', '2003-01-02'],
    ['ymd', '2001-02-03'],
  ]) {
    t.deepEqual(await read(['01/02/03'], { dateOrder }), [iso(date)]);
  }
  await refuses(t, build(['13/02/78'], { dateOrder: 'mdy' }), 'INVALID_VALUE', 'month, day, year');
});

test('settles the order even by the last of several batches of rows', async (t) => {
  const doubtful = Array.from({ length: 300_000 }, (_, k) => `0${1 + (k % 2)}/03/2020`);
  const data = await build([...doubtful, '03/31/2020'], { backend: 'auto' });
  t.deepEqual(timesOf(data), ['2020-01-03', '2020-02-03', '2020-03-31'].map(iso));
  t.is(data.comparisonCount, 300_001);
});

test('any instant survives being written in any zone', (t) => {
  const anyInstant = fc.integer({ min: -6e13, max: 2.5e14 });
  const property = fc.property(anyInstant, fc.integer({ min: -47, max: 56 }), (time, quarters) => {
    const zone = `${quarters < 0 ? '-' : '+'}${new Date(Math.abs(quarters) * 9e5).toISOString().slice(11, 16)}`;
    const text = new Date(time + quarters * 9e5).toISOString().replace('Z', zone);
    t.is(toTime(text, 'date', 'at'), time, text);
    t.is(toTime(new Date(time).toISOString(), 'date', 'at'), time);
  });
  fc.assert(property, { seed: 8, numRuns: 300 });
});

test('a damaged date gives a time in range, or a coded error', (t) => {
  const texts = Object.values(WRITTEN)
    .flat()
    .filter((form) => typeof form === 'string');
  const anyDamage = fc.tuple(
    fc.constantFrom(...texts),
    fc.nat(30),
    fc.nat(3),
    fc.string({ maxLength: 2 }),
  );
  const property = fc.property(anyDamage, ([text, at, cut, put]) => {
    try {
      t.false(
        Number.isNaN(
          new Date(toTime(text.slice(0, at) + put + text.slice(at + cut), 'date', 'at')).getTime(),
        ),
      );
    } catch (error) {
      t.true(error instanceof CareRankError, String(error));
    }
  });
  fc.assert(property, { seed: 9, numRuns: 300 });
});

test('turns one value into a time of the given kind', (t) => {
  const day = Date.UTC(2020, 0, 1);
  for (const value of [new Date(day), day, '2020-01-01', '2020', '20200101', '1 Jan 2020']) {
    t.is(toTime(value, 'date', 'at'), day);
  }
  t.is(toTime(86_400_000 * 30, 'date', 'at'), Date.UTC(1970, 0, 31));
  for (const value of [2020, '2020', '2020/21']) t.is(toTime(value, 'number', 'at'), 2020);
  t.is(toTime(2e9, 'number', 'at'), 2e9);
  const refused = {
    date: ['01/02/2020', 2020, NaN, 'soon', '7', undefined],
    number: [new Date(day), '2020-01-01', Infinity],
  };
  for (const [kind, values] of Object.entries(refused)) {
    for (const value of values)
      t.throws(() => toTime(value, kind, '--at'), { code: 'INVALID_OPTION', message: /--at/ });
  }
});

testBoth('arrays and rows give the same records, one for each pair and time', async (t, run) => {
  const time = [5e11, 6e11, 5e11];
  const columns = { ids: ['P', 'Q'], a: [0, 0, 0], b: [1, 1, 1], ...run };
  const dated = await Dataset.fromArrays({
    ...columns,
    time: Float64Array.from(time),
    timeUnit: 'ms',
  });
  t.deepEqual(
    contentOf(dated),
    contentOf(
      await build(
        time.map((ms) => new Date(ms)),
        run,
      ),
    ),
  );
  t.like(contentOf(dated).graph, { time: [5e11, 6e11], total: [2, 1] });
  t.like(dated, { timeKind: 'date', pairCount: 1 });
  t.is((await Dataset.fromArrays({ ...columns, time })).timeKind, 'number');
  t.is((await Dataset.fromArrays(columns)).timeKind, undefined);
  const from = (more) => Dataset.fromArrays({ ...columns, ...more });
  await refuses(t, from({ time: [1, NaN, 2] }), 'INVALID_VALUE', 'row 2', '"time"');
  await refuses(t, from({ time: [1, 1e18, 2], timeUnit: 'ms' }), 'INVALID_VALUE', 'milliseconds');
  await refuses(t, from({ time: [1] }), 'LENGTH_MISMATCH');
  await refuses(t, from({ timeUnit: 'ms' }), 'INVALID_OPTION');
});

testBoth('appends times as they were first read', async (t, run) => {
  const data = await build(['13/01/2020'], run);
  const more = await data.append(
    { comparisons: rowsAt(['01/02/2020', new Date('2020-01-13')]) },
    run,
  );
  const whole = await build(['2020-01-13', '2020-02-01', '2020-01-13'], run);
  t.deepEqual(contentOf(more), contentOf(whole));
  t.deepEqual(stateOf(more).survey, stateOf(whole).survey);
  t.deepEqual(contentOf(await data.append({ comparisons: [] }, run)), contentOf(data));
  const renamed = { comparisons: [{ winner: 'A', loser: 'P', on: '2021-05-06' }], time: 'on' };
  t.deepEqual(timesOf(await data.append(renamed, run)), ['2020-01-13', '2021-05-06'].map(iso));

  await refuses(t, data.append({ comparisons: games('P>Q') }), 'MIXED_TIMES', '"when"');
  await refuses(t, data.append({ comparisons: rowsAt([7]) }), 'MIXED_TIMES');
  const timeless = await Dataset.fromRows({ comparisons: rowsAt([1]), ...run });
  t.is(stateOf(timeless).graph.time, undefined);
  await refuses(t, timeless.append(renamed), 'MIXED_TIMES');
});
