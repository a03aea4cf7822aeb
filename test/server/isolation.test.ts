import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import test from 'ava';
import { CareRankError, Dataset, fit, fitPath, simulate } from '../../lib/index.js';
import { LIMITS } from '../../lib/support/limits.js';
import { testBoth } from '../helpers/backends.js';

const { input, dataset } = await simulate({ items: 60, covariates: 2, comparisons: 15_000 });
const sampling = { draws: 64, method: 'debiased' };
const fitOf = (data, run) => fit(data, { lambda: 5, ...run });

const SPOILERS = {
  overwritten: (array) => array.fill(-1),
  detached: ({ buffer }) => structuredClone(buffer, { transfer: [buffer] }),
};

for (const [how, spoil] of Object.entries(SPOILERS)) {
  testBoth(`input arrays may be ${how} as soon as the call returns`, async (t, run) => {
    const weight = Float64Array.from(input.a, (item) => 1 + (item % 3));
    const context = { names: ['u'], values: Float32Array.from(input.b, (item) => item % 2) };
    const cluster = Uint32Array.from(input.a, (item, row) => row % 40);
    const whole = { ...input, weight, context, cluster, count: Uint8Array.from(weight) };
    const mine = structuredClone(whole);
    const building = Dataset.fromArrays(mine, run);
    [...Object.values(mine), mine.context.values, mine.covariates.values]
      .filter(ArrayBuffer.isView)
      .forEach(spoil);
    mine.ids.fill('gone');
    const [model, expected] = [
      await fitOf(await building, run),
      await fitOf(await Dataset.fromArrays(whole, run), run),
    ];
    t.true(Buffer.from(model.toBytes()).equals(expected.toBytes()));
  });

  testBoth(`a model's arrays may be ${how} while it works`, async (t, run) => {
    const [model, untouched] = [await fitOf(dataset, run), await fitOf(dataset, run)];
    const ask = (each, lambdas) =>
      Promise.all([
        each.leaderboard({ ...sampling, ...run }),
        fitPath(dataset, { lambdas, warmStart: each, ...run }),
      ]);
    const lambdas = Float64Array.of(4, 3);
    const asking = ask(model, lambdas);
    [model.alpha, model.scores, model.beta, lambdas].forEach(spoil);
    t.deepEqual(await asking, await ask(untouched, [4, 3]));
    t.is(model.score(dataset.ids[0]), untouched.scores[0]);
  });
}

testBoth(
  'an input that another thread keeps changing gives a sound result or an error',
  async (t, run) => {
    const a = new Uint32Array(new SharedArrayBuffer(4 * input.a.length));
    a.set(input.a);
    const scribble = `
    const { parentPort, workerData: a } = require('node:worker_threads');
    parentPort.postMessage('started');
    for (let i = 0; ; i = (i + 7919) % a.length) {
      Atomics.store(a, i, 2 ** 31);
      Atomics.store(a, i, (a[i ^ 1] + i) % 60);
    }`;
    const worker = new Worker(scribble, { eval: true, workerData: a, execArgv: [] });
    t.teardown(() => worker.terminate());
    await once(worker, 'message');
    for (let round = 0; round < 10; round++) {
      const data = await Dataset.fromArrays({ ...input, a }, run).catch((error) => error);
      if (data instanceof Error) t.true(data instanceof CareRankError, data.stack);
      else t.is(data.comparisonCount + (data.warnings[0]?.rows ?? 0), a.length);
    }
  },
  test.serial,
);

testBoth('calls at once on one model answer as they do alone', async (t, run) => {
  const ask = (model, seed) =>
    model.leaderboard({ seed, draws: 32, method: seed % 2 ? 'full' : 'debiased', ...run });
  const [seeds, shared] = [[1, 2, 3, 4], await fitOf(dataset, run)];
  const together = await Promise.all(seeds.map((seed) => ask(shared, seed)));
  for (const [k, seed] of seeds.entries())
    t.deepEqual(together[k], await ask(await fitOf(dataset, run), seed));
});

testBoth(
  'a model outlives its disposed data, and calls outlive a disposed model',
  async (t, run) => {
    const expected = await (await fitOf(dataset, run)).leaderboard({ ...sampling, ...run });
    let fitting, asking, model;
    {
      using data = await Dataset.fromArrays(input, run);
      fitting = fitOf(data, run);
    }
    {
      using fitted = await fitting;
      [model, asking] = [fitted, fitted.leaderboard({ ...sampling, ...run })];
    }
    t.deepEqual(await asking, expected);
    model.dispose();
    const disposed = { code: 'DISPOSED' };
    await t.throwsAsync(model.leaderboard(run), disposed);
    await t.throwsAsync(model.save('never written'), disposed);
    t.throws(() => model.winProbability(...dataset.ids.slice(0, 2)), disposed);
    t.throws(() => model.toBytes(), disposed);
    t.throws(() => model.dataset, disposed);
  },
);

testBoth('sizes past the limits are refused before any work', async (t, run) => {
  const model = await fitOf(dataset, run);
  const pair = { itemCount: 2, a: [0], b: [1], ...run };
  const columns = (count, length = count) => ({
    names: Array.from({ length: count }, (_, k) => `x${k}`),
    values: new Float64Array(length),
  });
  const calls = {
    items: () => Dataset.fromArrays({ ...pair, itemCount: LIMITS.items + 1 }),
    records: () => simulate({ items: 10, comparisons: LIMITS.records + 1, ...run }),
    covariates: () => Dataset.fromArrays({ ...pair, covariates: columns(LIMITS.covariates + 1) }),
    covariateCells: () => simulate({ items: LIMITS.items, covariates: 100, ...run }),
    contextColumns: () =>
      Dataset.fromArrays({ ...pair, context: columns(LIMITS.contextColumns + 1) }),
    draws: () => model.leaderboard({ draws: LIMITS.draws + 1, ...run }),
    pathLength: () =>
      fitPath(dataset, { lambdas: new Float64Array(LIMITS.pathLength + 1), ...run }),
  };
  for (const [name, call] of Object.entries(calls)) {
    const message = new RegExp(`is ${LIMITS[name].toLocaleString('en-US')};`);
    await t.throwsAsync(call, { code: 'LIMIT_EXCEEDED', message });
  }
});
