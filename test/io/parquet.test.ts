import { readFileSync } from 'node:fs';
import test from 'ava';
import { rankingsOf, recordsOf, refuses } from '../data/inspect.js';
import { copyTo } from './duckdb.js';
import { load, parquet } from './files.js';

const loadQuery = async (query, options = {}) =>
  load('', { comparisons: await copyTo('games.parquet', query), ...options });

test('keeps binary ids distinct, and reads unmarked text as text', async (t) => {
  const bytes = (k) => `unhex(printf('%02x', ${k}))`;
  const data = await loadQuery(
    `SELECT ${bytes('i')} AS winner, ${bytes('(i + 1) % 256')} AS loser FROM range(256) t(i)`,
  );
  t.like(data, { comparisonCount: 256, pairCount: 256 });
  t.is(data.ids.length, 256);
  const text = await loadQuery(`SELECT encode('Zoë') AS winner, '\\xFF\\x00'::BLOB AS loser`);
  t.deepEqual(text.ids, ['Zoë', '\\xff00']);
});

test('keeps timestamps a microsecond or a nanosecond apart distinct', async (t) => {
  for (const stamp of ['make_timestamp(i - 2000)', 'make_timestamp_ns(i - 2000)']) {
    const query = `SELECT 'P' AS winner, 'Q' AS loser, ${stamp} AS cluster FROM range(5000) t(i)`;
    t.is((await loadQuery(query)).clusterCount, 5000);
  }
});

test('reads decimals exactly', async (t) => {
  for (const [type, winner, loser] of [
    ['DECIMAL(18,0)', '9007199254740993', '9007199254740992'],
    ['DECIMAL(38,0)', '12345678901234567890123', '-12345678901234567890124'],
    ['DECIMAL(38,9)', '9007199254740993', '70'],
    ['DECIMAL(4,1)', '-0.3', '12'],
  ]) {
    const data = await loadQuery(
      `SELECT '${winner}'::${type} AS winner, '${loser}'::${type} AS loser, 0.125::DECIMAL(38,18) AS weight`,
    );
    t.deepEqual(Object.keys(recordsOf(data)), [`${[winner, loser].sort().join(' ')} *0.125`]);
  }
});

test('refuses Parquet files joined end to end', async (t) => {
  const small = parquet({ winner: ['P'], loser: ['Q'] });
  const alike = parquet({ winner: ['R'], loser: ['S'] });
  const query = 'SELECT i % 9 AS winner, 9 + i % 7 AS loser FROM range(999) t(i)';
  const large = readFileSync(await copyTo('large.parquet', query));
  for (const parts of [
    [small, alike],
    [small, alike, small],
    [large, large],
    [small, large],
    [large, small],
  ]) {
    await refuses(t, load(Buffer.concat(parts)), 'INVALID_FILE', 'joined');
  }
});

test('Parquet holds lists and entrants', async (t) => {
  const from = async (query) => rankingsOf(await loadQuery(query));
  t.deepEqual(await from("SELECT ['B', 'C', 'A'] AS ranking"), ['B > C > A']);
  const entrants = "FROM (VALUES (1, 'A', 2), (1, 'B', NULL), (1, 'C', 1)) t(race, driver, place)";
  t.deepEqual(await from(entrants), ['C > A | B']);
});

test('reads timestamps of any unit exactly, and their nulls as blanks', async (t) => {
  for (const [type, time] of [
    ['TIMESTAMP_MS', '1969-12-31T23:59:59.999'],
    ['TIMESTAMP', '1969-12-31T23:59:59.999999'],
    ['TIMESTAMP_NS', '2024-01-31T18:30:00.123456789'],
  ]) {
    const query = `FROM (VALUES ('${time}'::${type}, 'Q'), (NULL, 'R')) t(winner, loser)`;
    t.deepEqual((await loadQuery(query, { where: 'winner!=' })).ids, [`${time}Z`, 'Q']);
  }
});
