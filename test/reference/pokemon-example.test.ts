import { spawnSync } from 'node:child_process';
import test from 'ava';
import { analyse } from '../../examples/pokemon/analysis.js';
import { sharedPath, sharedTest } from '../helpers/shared.js';

const run = (...args) =>
  spawnSync(process.execPath, ['--import=tsx', 'examples/pokemon/main.ts', ...args], {
    encoding: 'utf8',
  });

sharedTest("the Pokémon example reaches the paper's conclusions", async (t) => {
  const { tests, ranks } = await analyse(sharedPath('data'));
  t.deepEqual(
    tests.map(({ lambda }) => lambda),
    [10, 20, 30, 40, 50],
  );
  for (const [k, { statistic, criticalValue, support }] of tests.entries()) {
    t.true(statistic > 2 * criticalValue);
    t.true(k === 0 || support < tests[k - 1].support);
  }

  t.is(ranks.length, 28);
  for (const { name, debiased, refit, full } of ranks) {
    t.regex(name, /^Mega /);
    for (const [lower, upper] of [debiased, refit, full])
      t.true(1 <= lower && lower <= upper && upper <= 28);
  }
  const width = (method) => ranks.reduce((sum, row) => sum + row[method][1] - row[method][0], 0);
  t.true(2 * width('refit') < width('debiased'));
});

sharedTest('the Pokémon example prints both tables', (t) => {
  const { status, stdout } = run(sharedPath('data'));
  t.is(status, 0);
  t.regex(stdout, /criticalValue.*Mega Beedrill/s);
});

test('the Pokémon example says what a wrong folder lacks', (t) => {
  const { status, stderr } = run('examples');
  t.is(status, 2);
  t.regex(stderr, /pokemon\.csv and combats\.csv/);
});
