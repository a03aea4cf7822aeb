import {
  appendFileSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import Database from 'libsql';
import { readContents } from '../../lib/cli/items-file.js';
import { Dataset, Model, rank } from '../../lib/index.js';
import { checkAccess, checkPictures } from '../../lib/serve/index.js';
import { temporaryFile, temporaryFolder } from '../cli/harness.js';
import { games } from '../live/games.js';
import { appFor, settled } from './harness.js';

const GAME = { winner: 'Ann', loser: 'Bo' };
const TOKEN = 'a token for this test';
const listed = (...ids) => new Map(ids.map((id) => [id, {}]));
const rankOf = async (input, options?) => rank(await Dataset.fromRows(input), options);
const refusal = (status, code) => ({ status, body: { code } });

test('a result returns an id and new ratings, and a retry with its key counts once', async (t) => {
  const { ask, db, close } = await appFor(t);
  t.like(await ask('GET /board'), { status: 200, body: { rows: [], comparisons: 0 } });
  const teams = { winner: ['Ann', 'Cy/2'], loser: 'Bo' };
  const key = { 'idempotency-key': 'game 1' };
  const { status, body } = await ask('POST /results', teams, key);
  const places = body.ratings.map(({ id, rank }) => `${id} ${rank}`);
  t.deepEqual([status, body.id, places], [201, 1, ['Ann 1', 'Cy/2 1', 'Bo 3']]);
  t.like(await ask('POST /results', GAME, key), refusal(409, 'KEY_REUSED'));
  for (const unfit of ['', 'k'.repeat(201)]) {
    const reply = await ask('POST /results', GAME, { 'idempotency-key': unfit });
    t.like(reply, refusal(400, 'INVALID_OPTION'));
  }
  t.true((await ask('GET /chances?a=Ann&a=Cy%2F2&b=Bo')).body.winProbability > 0.5);
  t.is((await ask('GET /pairs?count=9')).body.pairs.length, 3);
  await close();

  const again = await appFor(t, { db });
  const retry = await again.ask('POST /results', teams, key);
  t.deepEqual([retry.status, retry.body.id, retry.body.ratings.length], [201, 1, 3]);
  t.deepEqual((await again.ask('GET /players/Cy%2F2')).body, retry.body.ratings[1]);
  t.is((await settled(again.ask)).comparisons, 1);
});

test('the settled board is that of rank, also after a restart, with the drift given', async (t) => {
  const comparisons = games(120, 10);
  const given = { drift: 0.4 };
  const early = await rankOf({ comparisons: comparisons.slice(0, 80), time: 'time' }, given);
  const model = Model.fromBytes(early.model.toBytes());
  const { ask, db, close } = await appFor(t, { model });
  for (const game of comparisons.slice(80)) await ask('POST /results', game);
  await settled(ask);
  const { rows } = await rankOf({ comparisons, time: 'time' }, given);
  t.deepEqual((await ask('GET /board')).body.rows, rows);
  await close();
  t.deepEqual((await (await appFor(t, { model, db })).ask('GET /board')).body.rows, rows);
});

test('a withdrawal leaves the board as if that result had never come', async (t) => {
  const comparisons = games(50, 6).map(({ time, ...game }) => game);
  const { ask } = await appFor(t);
  const { ids } = (await ask('POST /comparisons', { comparisons: comparisons.slice(0, 40) })).body;
  const withdrawals = [ids[0], ids[7], ids[7]].map((id) => ask(`DELETE /results/${id}`));
  for (const game of comparisons.slice(40)) await ask('POST /results', game);
  for (const { status } of await Promise.all(withdrawals)) t.is(status, 200);
  t.like(await ask('DELETE /results/999'), refusal(404, 'NOT_FOUND'));
  await settled(ask);
  const { rows } = await rankOf({ comparisons: comparisons.filter((_, k) => k !== 0 && k !== 7) });
  t.deepEqual((await ask('GET /board')).body.rows, rows);

  const path = temporaryFile(t, 'results.csv', [(await ask('GET /results.csv')).body]);
  t.deepEqual((await rank(await Dataset.fromFiles({ comparisons: path }))).rows, rows);
});

test('the export keeps every field, and no cell is a formula', async (t) => {
  const { ask } = await appFor(t);
  await ask('POST /results', { winner: '=1+1', loser: 'Bo', note: 'x', count: 2 });
  const lines = async () =>
    (await ask('GET /results.csv')).body.replace(/\d{4}-[^,]*,/g, '').split('\n');
  t.deepEqual(await lines(), [
    'entry,received,winner,loser,count,other',
    `1,"'=1+1",Bo,2,"{""note"":""x""}"`,
    '',
  ]);
  await ask('POST /results', { a: ['Bo', 'Cy'], b: 'Di', outcome: 0.5 });
  t.like(await lines(), [
    'entry,received,a,b,outcome,count,other',
    `1,"'=1+1",Bo,1,2,"{""note"":""x""}"`,
    '2,"[""Bo"",""Cy""]",Di,0.5,1,',
  ]);
});

test('times in milliseconds and in seconds, and a context of zeros, all replay', async (t) => {
  const { model } = await rankOf({ comparisons: games(60, 5), time: 'time' });
  const { ask, db, close } = await appFor(t, { model });
  const game = { winner: 'p0', loser: 'p1' };
  for (const more of [{ time: 1.7e12 }, { time: 1.71e9 }, { time: 1.6e9, context: { home: 0 } }])
    t.is((await ask('POST /comparisons', { comparisons: [{ ...game, ...more }] })).status, 202);
  const status = {
    comparisons: 63,
    time: new Date(1.71e12).toISOString(),
    refitting: false,
    pending: 0,
  };
  t.deepEqual(await settled(ask), status);
  await close();
  t.deepEqual(await settled((await appFor(t, { model, db })).ask), status);
});

test.serial('a failed refit shows in the status, until one succeeds', async (t) => {
  const { model } = await rankOf({ comparisons: [GAME] });
  const { ask, errors } = await appFor(t, { model });
  const { append } = Dataset.prototype;
  t.teardown(() => (Dataset.prototype.append = append));
  Dataset.prototype.append = () => Promise.reject(new Error('no memory'));
  await ask('POST /results', GAME);
  t.like(await settled(ask), { comparisons: 1, pending: 1, failure: { message: 'no memory' } });
  t.is(errors.length, 1);
  Dataset.prototype.append = append;
  await ask('POST /votes', { a: 'Ann', b: 'Bo', outcome: 0 });
  t.deepEqual(await settled(ask), { comparisons: 3, refitting: false, pending: 0 });
});

test('what would be dropped is refused, and bad requests get their codes', async (t) => {
  const { ask } = await appFor(t, { items: listed('Ann', 'Bo') });
  const vote = { a: 'Ann', b: 'Bo', outcome: 1 };
  const cases = [
    ['POST /votes', { ...vote, cluster: 'r1' }, 400, 'MIXED_CLUSTERS'],
    ['GET /likely?id=Ann', undefined, 400, 'UNKNOWN_OPTION'],
    ['GET /board?top=x', undefined, 400, 'INVALID_OPTION'],
    ['GET /chances?a=Ann', undefined, 400, 'INVALID_VALUE'],
    ['GET /probability', undefined, 400, 'UNKNOWN_ITEM'],
    ['GET /history?id=Ann', undefined, 400, 'NO_TIMES'],
    ['GET /pair?not=Ann', undefined, 400, 'INVALID_OPTION'],
    ['POST /votes', { ...vote, outcome: 7 }, 400, 'INVALID_VALUE'],
    ['POST /results', { ...GAME, rater: {} }, 400, 'INVALID_VALUE'],
    ['POST /results', { winner: 'Ann', loser: 'Ann' }, 400, 'NO_COMPARISONS'],
    ['POST /results', undefined, 400, 'INVALID_VALUE'],
    ['POST /results', '{', 400, 'INVALID_JSON'],
    ['POST /results', { ...GAME, note: 'x'.repeat(1e5) }, 413, 'TOO_LARGE'],
    ['POST /comparisons', 'null', 400, 'INVALID_OPTION'],
    ['POST /comparisons', { comparisons: [GAME, { ...GAME, count: -1 }] }, 400, 'INVALID_VALUE'],
    ['POST /judges', {}, 400, 'INVALID_VALUE'],
    ['GET //', undefined, 404, 'NOT_FOUND'],
    ['GET /players/%E0', undefined, 400, 'INVALID_OPTION'],
  ];
  for (const [line, body, status, code] of cases)
    t.like(await ask(line, body), refusal(status, code), line);
  t.is((await ask('HEAD /')).status, 200);
  t.like(await ask('GET /likely'), { body: { itemCount: 2, comparisons: 0 } });
  const batch = { comparisons: [{ winner: 'Bo', loser: 'Bo' }, GAME] };
  const asCurl = { 'content-type': 'application/x-www-form-urlencoded' };
  t.deepEqual((await ask('POST /comparisons', batch, asCurl)).body, { ids: [1], skipped: 1 });
});

test('without a token, only loopback and its own pages are served', async (t) => {
  const { ask } = await appFor(t);
  const foreign = { host: 'other.invalid', origin: 'http://other.invalid' };
  t.like(await ask('POST /results', GAME, foreign), refusal(403, 'OTHER_SITE'));
  t.like(
    await ask('GET /board', undefined, { host: '127.0.0.1.other.invalid' }),
    refusal(403, 'OTHER_SITE'),
  );
  t.like(await ask('POST /results', GAME, { origin: 'null' }), refusal(403, 'OTHER_SITE'));
  const own = { host: '[::1]:8080', origin: 'http://[::1]:8080' };
  t.is((await ask('POST /results', GAME, own)).status, 201);

  // These only check the flags: nothing listens, and nothing is sent.
  for (const host of ['0.0.0.0', '::', 'other.invalid']) {
    t.throws(() => checkAccess(host, { rate: 1 }), { message: /CARE_RANK_TOKEN/ });
    t.throws(() => checkAccess(host, { rate: 1, token: 'short' }));
    t.notThrows(() => checkAccess(host, { rate: 1, token: TOKEN }));
  }
});

test("with a token, every write needs it or a judge's link", async (t) => {
  const { ask } = await appFor(t, { token: TOKEN, items: listed('Ann', 'Bo') });
  const vote = { a: 'Ann', b: 'Bo', outcome: 1 };
  const { paths, openapi } = (await ask('GET /openapi.json')).body;
  const writes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods)
      .filter((method) => method !== 'get')
      .map(
        (method) =>
          `${method.toUpperCase()} ${path.replace('{id}', '1').replace('{link}', 'guest')}`,
      ),
  );
  t.deepEqual([openapi, writes.length], ['3.1.0', 6]);
  for (const line of [...writes, 'GET /results.csv']) {
    for (const headers of [{}, { authorization: 'Bearer wrong' }])
      t.like(await ask(line, vote, headers), refusal(401, 'NOT_ALLOWED'), line);
  }
  const owner = { authorization: `Bearer ${TOKEN}`, host: 'ratings.invalid' };
  const { link } = (await ask('POST /judges', { name: 'Jo' }, owner)).body;
  t.is((await ask('POST /judges', { name: 'Jo' }, owner)).body.link, link);
  t.like(await ask(`POST ${link}/votes`, { ...vote, count: 99 }), refusal(400, 'UNKNOWN_OPTION'));
  t.deepEqual((await ask(`POST ${link}/votes`, vote)).body, { id: 1 });
  t.deepEqual((await ask(`GET ${link}/pair`)).body, { judge: 'Jo', votes: 1, sides: [] });
  t.regex((await ask('GET /results.csv', undefined, owner)).body, /,rater\n.*,Ann,Bo,1,Jo\n$/);
});

test('past the rate, requests are refused', async (t) => {
  const { ask } = await appFor(t, { rate: 2 });
  const replies = await Promise.all(Array.from({ length: 30 }, () => ask('GET /status')));
  t.is(replies[0].status, 200);
  const refused = replies.find(({ status }) => status !== 200);
  t.like(refused, { ...refusal(429, 'TOO_MANY_REQUESTS'), headers: { 'retry-after': '1' } });
});

test("pictures come only from the items' own folder", async (t) => {
  const outside = temporaryFolder(t);
  const folder = join(outside, 'items');
  mkdirSync(folder);
  for (const path of [
    join(outside, 'private.png'),
    join(folder, 'own.png'),
    join(folder, 'own.txt'),
  ])
    writeFileSync(path, path);
  symlinkSync(join(outside, 'private.png'), join(folder, 'link.png'));
  const itemsWith = (picture) => {
    writeFileSync(join(folder, 'items.csv'), `id,Image\nAnn,${picture}\nBo,\n`);
    return readContents(join(folder, 'items.csv'), { run: {} });
  };
  for (const name of [
    '../private.png',
    join(outside, 'private.png'),
    'link.png',
    'own.txt',
    'absent.png',
  ])
    await t.throwsAsync(checkPictures(await itemsWith(name)), { code: 'INVALID_VALUE' });

  const { ask } = await appFor(t, { items: await itemsWith('own.png') });
  t.like(await ask('GET /pictures/Ann'), {
    body: join(folder, 'own.png'),
    headers: { 'content-type': 'image/png' },
  });
  rmSync(join(folder, 'own.png'));
  symlinkSync(join(outside, 'private.png'), join(folder, 'own.png'));
  for (const id of ['Ann', 'Bo', '..%2Fprivate.png'])
    t.is((await ask(`GET /pictures/${id}`)).status, 404);
});

test('a journal is taken in whole or not at all, and each line once', async (t) => {
  const line = JSON.stringify({ comparisons: [GAME, { ...GAME, count: 0 }] });
  const path = temporaryFile(t, 'votes.jsonl', [line, line, 'broken']);
  const first = await appFor(t);
  await t.throwsAsync(first.league.takeInJournal(path), { message: /line 3/ });
  await first.close();

  const { league, ask } = await appFor(t, { db: first.db });
  writeFileSync(path, `${line}\n${line}\n${line.slice(0, 20)}`);
  t.deepEqual([await league.takeInJournal(path), await league.takeInJournal(path)], [2, 0]);
  appendFileSync(path, `${line.slice(20)}\n`);
  t.is(await league.takeInJournal(path), 1);
  t.is((await settled(ask)).comparisons, 3);
});

test('a journal may hold a large count, and bring several context columns', async (t) => {
  const contexts = [
    { x: 1, y: 0 },
    { x: 0, y: 1 },
    { x: -1, y: 1 },
  ];
  const games = [{ ...GAME, count: 2e6 }, ...contexts.map((context) => ({ ...GAME, context }))];
  const lines = games.map((game) => JSON.stringify({ comparisons: [game] }));
  const { league, ask } = await appFor(t);
  t.is(await league.takeInJournal(temporaryFile(t, 'votes.jsonl', lines)), 4);
  t.is((await settled(ask)).comparisons, 2e6 + 3);
});

test('a released database keeps its results, withdrawals, keys and judges', async (t) => {
  const db = join(temporaryFolder(t), 'results.db');
  const written = new Database(db);
  written.exec(readFileSync(new URL('database-1.sql', import.meta.url), 'utf8'));
  const [{ secret }] = written.prepare('SELECT secret FROM judges').all();
  written.close();

  const { ask } = await appFor(t, { db });
  const retry = await ask(
    'POST /results',
    { winner: 'Ann', loser: 'Bo' },
    { 'idempotency-key': 'first' },
  );
  t.is(retry.body.id, 1);
  t.like((await ask('GET /status')).body, { comparisons: 3, pending: 0 });
  t.like((await ask('GET /players/Ann')).body, { comparisons: 3 });
  t.true((await ask('POST /judges', { name: 'Eve' })).body.link.includes(secret));
});
