import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import { Dataset } from '../../lib/index.js';
import { assertFails, json } from '../cli/run.js';
import { contentOf, recordsOf, refuses, timesOf, warningOf } from '../data/inspect.js';
import { copyTo } from './duckdb.js';
import { file, load, parquet, stream, workbook } from './files.js';

const from = (comparisons, options = {}) => load('', { comparisons, ...options });

function folder(files) {
  const path = dirname(file('_SUCCESS', ''));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return path;
}

const CLEAN = 'winner,loser\nP,Q\nQ,R\nR,P';

test('joins files of any format, matching their columns by name', async (t) => {
  const data = await from([
    file('one.csv', 'winner,loser\nP,Q'),
    stream('Loser;Winner\nR;Q'),
    file('three.parquet', parquet({ loser: ['P'], winner: ['R'] })),
  ]);
  t.deepEqual(contentOf(data), contentOf(await load(CLEAN)));
  t.regex(data.source.description[0], /one.csv and 1 more file: read "winner" as winner/);
  const bad = [file('one.csv', CLEAN), file('two.csv', 'winner,loser\nP,')];
  await refuses(t, from(bad), 'INVALID_VALUE', 'two.csv, line 2');
});

test('reads a folder of parts, passing over its markers, checksums and items', async (t) => {
  const path = folder({
    'part-00000.csv': 'winner,loser\nP,Q\nQ,R\n',
    'part-00001.csv': 'winner,loser\n',
    'part-00002.csv': '',
    '000000000003': gzipSync('winner,loser\nR,P\n'),
    '.part-00000.csv.crc': 'crc\0',
    '_temporary/part-00009.csv': CLEAN,
    'README.md': '# Games',
    'teams.csv': 'id\nP\nQ\nR',
  });
  await refuses(t, from(path), 'UNKNOWN_LAYOUT', 'teams.csv');
  const listed = await Dataset.fromFiles({ comparisons: path, items: join(path, 'teams.csv') });
  t.deepEqual(contentOf(listed), contentOf(await load(CLEAN)));
  t.regex(warningOf(listed, 'SKIPPED_FILES').message, /1 file.*README/);
});

test('reads the parts that DuckDB writes as it does their CSV', async (t) => {
  const query = `SELECT 'p' || i % 7 AS a, 'q' || i % 5 AS b, {'own': i % 3, 'other': i % 4} AS goals,
    'Zoë ' || i % 2 AS judge, 1 + i % 3 AS count FROM range(300) t(i)`;
  const flat = `SELECT a, b, goals.own AS score_a, goals.other AS score_b, judge AS cluster, count FROM (${query})`;
  const expected = contentOf(await from(await copyTo('all.csv', flat, 'FORMAT csv')));
  const columns = { scoreA: 'goals.own', scoreB: 'goals.other', cluster: 'judge' };
  for (const options of [
    'FORMAT parquet, PER_THREAD_OUTPUT',
    'FORMAT parquet, PARTITION_BY (judge, count), COMPRESSION zstd',
  ]) {
    t.deepEqual(
      contentOf(await from(await copyTo('parts', query, options), { columns })),
      expected,
    );
  }
});

test('reads parts that have no header by position, losing no row', async (t) => {
  const columns = { winner: '@1', loser: '@2' };
  const data = await from(folder({ 'part-0': 'P,Q\nQ,R\n', 'part-1': 'R,P\n' }), { columns });
  t.deepEqual(contentOf(data), contentOf(await load(CLEAN)));
  t.regex(data.source.description.join(), /line 1 is data.*--header/);

  const count = async (content, options = {}) =>
    (await load(content, { columns, ...options })).comparisonCount;
  t.is(await count(CLEAN), 3);
  t.is(await count(CLEAN, { header: false }), 4);
  t.is(await count('best,rest,year\nP,Q,2020'), 1);
  t.is(await count('best,rest\nP,Q', { header: true }), 1);
  t.is(await count('P,Q,unknown\nP,R,2020'), 2);
  const scores = { a: '@1', b: '@2', scoreA: '@3', scoreB: '@4' };
  t.deepEqual(recordsOf(await load('P,Q,2,1', { columns: scores })), { 'P Q': [1, 1, 1] });
});

test('does not let 0 be a tie in one part and a loss in another', async (t) => {
  const path = folder({
    'a.csv': 'a,b,result\nP,Q,1\nP,Q,-1',
    'b.csv': 'a,b,result\nP,Q,1\nP,Q,0',
  });
  await refuses(t, from(path), 'AMBIGUOUS_WINNER', 'a.csv', 'b.csv', '--outcome-coding');
  t.deepEqual(recordsOf(await from(path, { outcomeCoding: 'sign' })), { 'P Q': [4, 2.5, 2.25] });
});

test('refuses what would count a file twice, or read nothing', async (t) => {
  const path = file('games.csv', CLEAN);
  await refuses(t, from([path, dirname(path)]), 'INVALID_OPTION', 'twice');
  await refuses(t, from([]), 'INVALID_OPTION');
  await refuses(t, from(folder({})), 'EMPTY_FILE', 'no file');
  await refuses(t, from(folder({ 'a.csv': '', 'b.csv': '' })), 'EMPTY_FILE');
  await refuses(
    t,
    from(folder({ '_delta_log/0.json': '', 'a.csv': CLEAN })),
    'UNSUPPORTED_FORMAT',
    'Delta',
  );
});

test('closes every stream of a list when one file fails', async (t) => {
  const waiting = stream(CLEAN);
  await refuses(t, from([file('bad.csv', 'x\ny'), waiting]), 'UNKNOWN_LAYOUT');
  t.true(waiting.destroyed);
});

test('refuses an Iceberg table and its folder of data, but not any folder called metadata', async (t) => {
  const table = folder({ 'metadata/v2.metadata.json': '{}', 'data/old.csv': CLEAN });
  await refuses(t, from(table), 'UNSUPPORTED_FORMAT', 'Iceberg');
  await refuses(t, from(join(table, 'data')), 'UNSUPPORTED_FORMAT', 'Iceberg');
  t.is((await from(folder({ 'metadata/README.md': '', 'data/a.csv': CLEAN }))).comparisonCount, 3);
});

test('reads partitions whose column starts with an underscore', async (t) => {
  const path = folder({ '_season=2023/a.csv': CLEAN, '_season=2024/a.csv': 'winner,loser\nP,Q' });
  t.deepEqual(
    timesOf(await from(path, { columns: { time: '_season' } })),
    [2023, 2023, 2023, 2024],
  );
});

test("counts PrefLib's voters once, though it gives them in several forms", async (t) => {
  const path = folder({
    '01.soi': '3: 1,2\n',
    '01.toc': '3: 1,2,{3,4}\n',
    '01.wmd': '1,2,3\n',
    '02.toc': '1: 2,1\n',
    'info.txt': 'Name: Votes',
  });
  const listed = ['01.toc', '01.soi', '02.toc'].map((name) => join(path, name));
  for (const comparisons of [path, listed]) {
    const data = await from(comparisons);
    t.deepEqual(recordsOf(data), { '1 2': [4, 3, 3] });
    t.is(data.rankingCount, 0);
    t.regex(warningOf(data, 'SKIPPED_FILES').message, /same voters.*01\.toc/);
  }
});

const ONE = 'winner,loser\nP,Q\nQ,R\n';
const TWO = 'loser,winner\nP,R\nR,P\n';
const board = async (...words) => (await json('rank', ...words, '--tau', 1)).leaderboard;

test('rank takes several files, a sheet, positions and a coding', async (t) => {
  const expected = await board(file('all.csv', `${ONE}R,P\nP,R`));
  t.deepEqual(await board(file('one.csv', ONE), file('two.csv', TWO)), expected);

  const games = [
    ['P', 'Q', 2],
    ['Q', 'R', 2],
    ['P', 'R', 0],
    ['P', 'R', 2],
  ];
  const book = file('games.xlsx', await workbook({ Old: [['x', 'y']], New: games }));
  const columns = ['--a', '@1', '--b', '@2', '--outcome', '@3', '--no-header'];
  t.deepEqual(
    await board(book, '--sheet', 'New', ...columns, '--outcome-coding', 'points'),
    expected,
  );
});

test('rank does not write over a file in the folder that it reads', async (t) => {
  const path = file('one.csv', ONE);
  await assertFails(t, ['rank', dirname(path), '--save', path], 2, /already uses/);
});

test('rank takes several conditions', async (t) => {
  const games = file('all.csv', 'winner,loser,season\nP,Q,2023\nQ,P,2024\nP,Q,2025\n,Q,2025');
  t.deepEqual(
    await board(games, '--where', 'winner!=', '--where', 'season!=2024'),
    await board(file('some.csv', 'winner,loser\nP,Q\nP,Q')),
  );
});

test('the command passes on --time, --date-order and --time-unit', async (t) => {
  const path = file('games.csv', 'date,winner,loser\n13/01/2020,P,Q\n');
  await assertFails(
    t,
    ['rank', path, '--time', 'date', '--date-order', 'mdy'],
    1,
    /month, day, year/,
  );
  await assertFails(t, ['rank', path, '--time-unit', 's'], 2, /--time\b/);
});
