/* The command on dated results: who is on the board, and as of when. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Model } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { sharedPath, sharedTest } from '../helpers/shared.js';
import { temporaryFile, temporaryFolder } from './harness.js';
import { assertFails, command, json, output } from './run.js';
import { seasonsFile, TEAMS } from './seasons.js';

const TODAY = ['Rising', 'Good', 'Late', 'Poor', 'Falling'];
const idsOf = ({ leaderboard }) => leaderboard.map((row) => row.id);

async function savedSeasons(t, ...flags) {
  const path = join(temporaryFolder(t), 'model.care');
  await output('rank', seasonsFile(t), '--time', 'date', '--format', 'csv', '--save', path, flags);
  return path;
}

test("the board is today's, without the long idle, and says how many those are", async (t) => {
  const file = seasonsFile(t);
  for (const time of ['date', 'season']) {
    const result = await json('rank', file, '--time', time);
    t.deepEqual(idsOf(result), TODAY);
    t.like(result, { method: 'pooled', leftOff: { idle: 1 }, goodnessOfFit: undefined });
  }
  const { stdout, stderr } = await command('rank', file, '--time', 'date');
  t.regex(stderr, /Left off: 1 item with no result since 2018-06-01\. --active-since/);
  t.regex(stdout, /5 items ranked from .*as of 2019-06-01\. Left off: 1 item/);
  t.is(idsOf(await json('rank', file, '--time', 'date', '--all-items'))[0], 'Gone');
});

test('--active-since counts its own day, at any drift', async (t) => {
  const words = ['rank', seasonsFile(t), '--time', 'date', '--drift', 0, '--active-since'];
  t.true(idsOf(await json(words, '2005-06-01')).includes('Gone'));
  t.false(idsOf(await json(words, '2005-06-02')).includes('Gone'));
  await assertFails(t, [...words, '2030'], 2, /No item is left.*6 items with no result since/);
  await assertFails(t, [...words, 'spring'], 2, /--active-since.*"spring"/);
});

test('a stray date makes no item idle, and does not squash the chart', async (t) => {
  const report = join(temporaryFolder(t), 'report.html');
  for (const year of [2091, 9999]) {
    const file = seasonsFile(t, `Good,Poor,1,0,${year}-06-01,${year}`);
    const result = await json(
      'rank',
      file,
      '--time',
      'date',
      year > 9000 ? ['--report', report] : [],
    );
    t.deepEqual(idsOf(result).sort(), TODAY.toSorted());
  }
  t.regex(readFileSync(report, 'utf8'), />2010<\/text>/);
});

test('--at ranks the items of that time, as they were then', async (t) => {
  const result = await json('rank', seasonsFile(t), '--time', 'date', '--at', '2001-07-01');
  t.deepEqual(idsOf(result), ['Gone', 'Falling', 'Good', 'Poor', 'Rising']);
  t.like(result, { time: '2001-07-01T00:00:00.000Z', leftOff: { notYetCompared: 1, idle: 0 } });
});

test('--drift, --period and --spread reach the fit, and --no-pooled ignores the times', async (t) => {
  const words = ['rank', seasonsFile(t), '--time', 'date'];
  t.like(await json(words, '--drift', 0.2, '--period', 'year', '--spread', 2), {
    drift: 0.2,
    period: 'year',
    spread: 2,
  });
  t.like(await json(words, '--period', 730), { period: 730 });
  t.like(await json(words, '--no-pooled'), {
    method: 'full',
    drift: undefined,
    leftOff: { idle: 0 },
  });
});

test('a saved model answers predict, top and next as of any time', async (t) => {
  const path = await savedSeasons(t, '--at', '2003');
  const model = await Model.load(path);
  const chance = async (...flags) =>
    (await json('predict', path, 'Rising', 'Falling', flags)).predictions[0].probability;
  t.is(await chance(), model.winProbability('Rising', 'Falling'));
  t.is(await chance('--at', '2001'), model.at('2001').winProbability('Rising', 'Falling'));
  t.true((await chance()) > 0.9 && (await chance('--at', '2001')) < 0.1);
  t.deepEqual((await json('top', path, '--k', 1)).ids, ['Rising']);
  t.deepEqual((await json('top', path, '--k', 1, '--at', '2004')).ids, ['Gone']);
  t.like(await json('top', path, '--k', 1, '--item', 'Gone'), { reject: false });
  t.like((await json('predict', path, 'Rising')).predictions, [{ rank: 1, likelyUpper: 1 }]);
  const paired = async (...flags) =>
    new Set((await json('next', path, '--count', 99, flags)).pairs.flatMap(({ a, b }) => [a, b]));
  t.deepEqual([...(await paired())].sort(), TODAY.toSorted());
  t.false((await paired('--at', '2004')).has('Late'));
});

test('history follows the true scores, in every format', async (t) => {
  const path = await savedSeasons(t, '--period', 'year');
  const { history } = await json('history', path, 'Rising', 'Gone', '--anchor', 'Good=0.5');
  t.deepEqual(
    history.map((row) => row.id),
    [...Array(20).fill('Rising'), ...Array(6).fill('Gone')],
  );
  for (const { id, time, lower, upper } of history) {
    const truth = TEAMS[id](new Date(time).getUTCFullYear());
    t.true(lower < truth && truth < upper && upper - lower < 3, `${id} ${time}`);
  }
  assertClose(t, history[19].score - history[0].score, 3, 0.4);
  t.regex(
    await output('history', path, 'Late', '--format', 'csv', '--elo'),
    /^id,time,score,standardError,lower,upper,elo\nLate,2015-01-01,/,
  );
  t.regex(
    await output('history', path, 'Late'),
    /^Item +From +Score +95% interval\nLate {2}2015-01-01/,
  );
  await assertFails(t, ['history', path, 'Lat'], 1, /Did you mean "Late"/);
});

test('a model without times refuses the questions that need them', async (t) => {
  const path = join(temporaryFolder(t), 'model.care');
  await output('rank', seasonsFile(t), '--save', path);
  await assertFails(t, ['history', path, 'Good'], 1, /--time.*NO_TIMES/);
  await assertFails(t, ['top', path, '--k', '1', '--at', '2004'], 1, /--at needs.*NO_TIMES/);
});

test('the report holds the histories of at most 1,000 items, and says so', async (t) => {
  const rows = Array.from(
    { length: 3030 },
    (_, k) => `n${k % 1010},n${(k + 1 + (k % 7)) % 1010},${k % 3}`,
  );
  const file = temporaryFile(t, 'games.csv', ['winner,loser,round', ...rows]);
  const report = join(temporaryFolder(t), 'report.html');
  await output('rank', file, '--time', 'round', '--drift', 0.2, '--draws', 40, '--report', report);
  const page = readFileSync(report, 'utf8');
  t.is(JSON.parse(/id="histories">(.*?)<\/script>/.exec(page)[1]).series.length, 1000);
  t.regex(page, /first 1,000 items, and not the other 10\./);
});

sharedTest("football by date shows today's teams", async (t) => {
  const flags = ['--time', 'date', '--home-advantage', '--neutral', 'neutral', '--draws', 100];
  const ids = idsOf(await json('rank', sharedPath('data/international_results.csv'), flags));
  t.deepEqual(ids.slice(0, 3).sort(), ['Argentina', 'France', 'Spain']);
  t.false(ids.includes('Czechoslovakia'));
});

sharedTest('three Premier League seasons rank together, as of the last', async (t) => {
  const files = ['1993-1994', '2003-2004', '2019-2020'].map((season) =>
    sharedPath(`data/football/Premier_${season}.csv`),
  );
  const now = idsOf(await json('rank', files, '--time', 'Date'));
  const then = idsOf(await json('rank', files, '--time', 'Date', '--at', '2004-06-01'));
  t.deepEqual([now[0], now.length, then[0], then.length], ['Liverpool', 20, 'Arsenal', 20]);
});
