import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { parseHTML } from 'linkedom';
import { run } from '../../lib/cli/program.js';
import { Terminal } from '../../lib/cli/terminal.js';
import { backtest, Dataset, Model } from '../../lib/index.js';
import { assertFails, json, output, recorder } from '../cli/run.js';
import { league } from './league.js';

const folder = mkdtempSync(join(tmpdir(), 'care-rank-'));
test.after.always(() => rmSync(folder, { recursive: true }));
const [games, saved, page] = ['games.csv', 'model.care', 'test.html'].map((name) =>
  join(folder, name),
);
const { rows } = league({ games: 600, home: 0.5 });
const lines = rows.map(({ a, b, margin, season }) =>
  [a, b, Math.max(0, margin), Math.max(0, -margin), season].join(),
);
writeFileSync(games, ['home,away,home_score,away_score,season', ...lines].join('\n'));
const FLAGS = ['--time', 'season', '--home-advantage', '--margins'];

test("the command's backtest is the library's, with each part left out", async (t) => {
  const result = await json('backtest', games, FLAGS, '--from', 4, '--every', 2, '--report', page);
  const dataset = await Dataset.fromRows({ comparisons: rows, time: 'season', margin: 'margin' });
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
