import test from 'ava';
import { fit, simulate } from '../../lib/index.js';
import { testBoth, testNative } from '../helpers/backends.js';
import { runProgram } from './child.js';

// The JavaScript engine has no threads or memory of its own for a worker to leave behind.
testNative('workers rank alike, before and after others are stopped mid-job', async (t, run) => {
  const { dataset } = await simulate({
    items: 30,
    covariates: 2,
    comparisons: 2000,
    seed: 1,
    ...run,
  });
  const model = await fit(dataset, { lambda: 3, ...run });
  const ranked = { message: await model.leaderboard({ draws: 64, ...run }), code: 0 };
  t.deepEqual(await runProgram('workers', [run.backend]), {
    first: ranked,
    later: [ranked, ranked],
    codes: [1, 3, 1, 1, 1],
  });
});

test('a job keeps its arrays while the worker that lent them ends', async (t) => {
  t.deepEqual(await runProgram('terminate'), [1, 3, 1]);
});

testBoth('the process ends by itself after an abort', async (t, run) => {
  t.is(await runProgram('exit', ['abort', run.backend]), 'reached the end');
});

test('the process ends on demand, or by an error, while native jobs run', async (t) => {
  t.is(await runProgram('exit', ['exit', 'native']), 'reached the end');
  t.like(await t.throwsAsync(runProgram('exit', ['throw', 'native'])), { code: 1, signal: null });
});
