import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { parseHTML } from 'linkedom';
import { run } from '../../lib/cli/program.js';
import { Terminal } from '../../lib/cli/terminal.js';
import { backtest, Dataset, Model, rank } from '../../lib/index.js';
import { assertFails, json, output, recorder } from '../cli/run.js';
import { assertClose } from '../helpers/assertions.js';
import { sequence, sum } from '../helpers/dense.js';
import { league } from './league.js';

const { rows } = league({ home: 0.5 });
const dated = (comparisons, more = {}) =>
  Dataset.fromRows({ comparisons, time: 'season', ...more });
const lossOf = (y, p) => -y * Math.log(p) - (1 - y) * Math.log(1 - p);

async function forecastsOf(dataset, options) {
  const forecasts = [];
  const result = await backtest(dataset, { ...options, onForecast: (one) => forecasts.push(one) });
  return { forecasts, result };
}

test('a backtest scores what a loop over the seasons would', async (t) => {
  const losses = [];
  for (const season of [4, 5]) {
    const { model } = await rank(await dated(rows.filter((row) => row.season < season)));
    const then = model.at(season);
    for (const { a, b, outcome, context } of rows.filter((row) => row.season === season))
      losses.push(lossOf(outcome, then.winProbability(a, b, context)));
  }
  const result = await backtest(await dated(rows), { from: 4, every: 1 });
  const mean = sum(losses) / losses.length;
  t.is(result.count, 400);
  assertClose(t, result.logLoss, mean, 1e-3);
  const error = Math.sqrt(sum(losses.map((loss) => (loss - mean) ** 2))) / losses.length;
  assertClose(t, result.standardError, error, 0.01, 0);
  t.is(sum(result.calibration.map(({ count }) => count)), 400);
  t.deepEqual(result.warnings, []);
});

test('nothing is learnt from the stretch being forecast, or from a later one', async (t) => {
  const turned = rows.map((row) =>
    row.season < 4
      ? row
      : { ...row, outcome: Number(row.a < row.b), margin: row.a < row.b ? 9 : -9 },
  );
  const [before, after] = await Promise.all(
    [rows, turned].map(async (comparisons) =>
      forecastsOf(await dated(comparisons, { margin: 'margin' }), { from: 3, every: 1 }),
    ),
  );
  const chancesOf = ({ forecasts }, season) => {
    const own = forecasts.filter(({ time }) => time === season);
    return [...new Set(own.map(({ a, b, win, tie }) => `${a} ${b} ${win} ${tie}`))].sort();
  };
  t.deepEqual(chancesOf(after, 4), chancesOf(before, 4));
  t.notDeepEqual(chancesOf(after, 5), chancesOf(before, 5));
});

test('a newcomer is forecast from the prior', async (t) => {
  const late = { a: 'new', b: 'newer', outcome: 1, season: 5 };
  const { forecasts } = await forecastsOf(await dated([...rows, late]), { from: 5 });
  const { win, loss } = forecasts.find(({ a }) => a[0].startsWith('new'));
  assertClose(t, win, loss, 1e-9);
});

test('without times a fifth is held out, however the rows are counted', async (t) => {
  const comparisons = [
    { winner: 'a', loser: 'b', count: 7500 },
    { winner: 'b', loser: 'a', count: 2500 },
  ];
  const result = await backtest(await Dataset.fromRows({ comparisons }));
  t.true(Math.abs(result.count - 2000) < 3 * 40);
  assertClose(t, result.logLoss, lossOf(0.75, 0.75), 3 * result.standardError);
  t.is(result.warnings[0].code, 'HELD_OUT_AT_RANDOM');
  t.is(result.threeWayLogLoss, undefined);
});

test('a ranking is forecast pair by pair', async (t) => {
  const comparisons = sequence(60, (season) => ({ ranking: ['a', 'b', 'c', 'd'], season }));
  const result = await backtest(await dated(comparisons), { from: 50, every: 5 });
  t.like(result, { count: 60, accuracy: 1 });
  t.is((await backtest(await Dataset.fromRows({ comparisons }))).count % 6, 0);
});

test('leaving out a real home advantage costs more than its standard error', async (t) => {
  const dataset = await dated(league({ home: 1 }).rows);
  const { baselines } = await backtest(dataset, { from: 3, every: 3, leaveOut: true });
  t.deepEqual(
    baselines.map(({ name }) => name),
    ['without home', 'without drift', 'Elo'],
  );
  t.true(baselines[0].behindBy > 2 * baselines[0].standardError);
  t.true(Math.abs(baselines[2].behindBy) < 0.03);
});

test('a backtest with nothing on one side of its start is refused', async (t) => {
  const dataset = await dated(rows);
  for (const from of [0, 6])
    await t.throwsAsync(backtest(dataset, { from }), { code: 'NO_COMPARISONS' });
  await t.throwsAsync(backtest(dataset, { every: 'week' }), { message: /for every/ });
  const timeless = await Dataset.fromRows({ comparisons: rows });
  await t.throwsAsync(backtest(timeless, { from: 3 }), { code: 'NO_TIMES' });
});

const folder = mkdtempSync(join(tmpdir(), 'care-rank-'));
test.after.always(() => rmSync(folder, { recursive: true }));
const [games, saved, page] = ['games.csv', 'model.care', 'test.html'].map((name) =>
  join(folder, name),
);
const { rows: played } = league({ games: 600, home: 0.5 });
const lines = played.map(({ a, b, margin, season }) =>
  [a, b, Math.max(0, margin), Math.max(0, -margin), season].join(),
);
writeFileSync(games, ['home,away,home_score,away_score,season', ...lines].join('\n'));
const FLAGS = ['--time', 'season', '--home-advantage', '--margins'];

test("the command's backtest is the library's, with each part left out", async (t) => {
  const result = await json('backtest', games, FLAGS, '--from', 4, '--every', 2, '--report', page);
  const dataset = await Dataset.fromRows({ comparisons: played, time: 'season', margin: 'margin' });
  t.deepEqual(result, await backtest(dataset, { from: 4, every: 2, leaveOut: true }));
  t.deepEqual(
    result.baselines.map(({ name }) => name),
    ['without home', 'without margins', 'without drift', 'Elo'],
  );
  const { document } = parseHTML(readFileSync(page, 'utf8'));
  t.is(document.querySelectorAll('#calibration circle').length, result.calibration.length);
  t.is(document.querySelectorAll('#scores tbody tr').length, 5);
});

test('a backtest draws its progress on a terminal', async (t) => {
  const [stdout, stderr] = [recorder(), recorder({ isTTY: true })];
  t.is(await run(['backtest', games, '--no-leave-out'], new Terminal(stdout, stderr)), 0);
  t.regex(stdout.text, /as given +0\.\d{4}.*\nElo .* ± /);
  t.regex(stderr.text, /HELD_OUT_AT_RANDOM/);
  t.is(/% backtesting/.test(stderr.text), process.env.TERM !== 'dumb');
  await assertFails(t, ['backtest', games, '--from', 3], 2, /--from needs times/);
});

test('predict gives ties, teams and fields as the model does', async (t) => {
  await output('rank', games, FLAGS, '--save', saved);
  const model = await Model.load(saved);
  const [prediction] = (await json('predict', saved, 't1', 't2', '--home')).predictions;
  t.like(prediction, {
    probability: model.winProbability('t1', 't2', { home: 1 }),
    ...model.chances('t1', 't2', { home: 1 }),
  });
  t.regex(await output('predict', saved, 't1', 't2'), /P\(A wins\) +P\(tie\) +P\(B wins\)/);
  const [ofTeams] = (await json('predict', saved, 't1+t2', 't3 + t4')).predictions;
  t.is(ofTeams.probability, model.winProbability(['t1', 't2'], ['t3', 't4']));
  const { field } = await json('predict', saved, '--field', 't1,t2,t3');
  const chances = model.winProbabilities(['t1', 't2', 't3']);
  t.deepEqual(Object.fromEntries(field.map(({ id, probability }) => [id, probability])), {
    t1: chances[0],
    t2: chances[1],
    t3: chances[2],
  });
  await assertFails(t, ['predict', saved, 't1', '--field', 't2,t3'], 2, /--field names all/);
});
