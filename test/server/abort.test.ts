import { getEventListeners } from 'node:events';
import test from 'ava';
import { Task } from '../../lib/engine/task.js';
import { CareRankError, Dataset, fit, fitPath, Model, rank, simulate } from '../../lib/index.js';
import { testBoth, testNative } from '../helpers/backends.js';

const SIZE = { items: 24, covariates: 2, comparisons: 1500 };
const { dataset, input } = await simulate(SIZE);
const bytes = (await fit(dataset, { lambda: 8 })).toBytes();
const timed = await Dataset.fromArrays({
  ...input,
  time: Array.from(input.a, (_, row) => row % 4),
});
const DRIFTING = { spread: 0.5, drift: 0.2, period: 1 };
const timedBytes = (await fit(timed, DRIFTING)).toBytes();
const [a, b] = dataset.ids;
const comparisons = [{ winner: a, loser: b }];
const sampling = { draws: 32 };
const large = await fit((await simulate({ items: 500, comparisons: 40_000 })).dataset, {
  lambda: 3,
});

const CALLS = {
  simulate: async (model, run) => (await simulate({ ...SIZE, ...run })).truth,
  fromArrays: (model, run) => Dataset.fromArrays(input, run),
  fromRows: (model, run) => Dataset.fromRows({ comparisons, items: [{ id: a }, { id: b }] }, run),
  append: (model, run) => model.dataset.append({ comparisons }, run),
  fit: (model, run) => fit(model.dataset, run),
  fitPath: (model, run) => fitPath(model.dataset, { lambdas: [8, 0], warmStart: model, ...run }),
  intrinsicScores: (model, run) => model.intrinsicScores(run),
  coefficients: (model, run) => model.coefficients(run),
  refit: (model, run) => model.refit(run),
  goodnessOfFit: (model, run) => model.goodnessOfFit({ ...sampling, ...run }),
  compare: (model, run) => model.compare(a, b, { method: 'full', solver: 'iterative', ...run }),
  rankIntervals: (model, run) => model.rankIntervals({ method: 'full', ...sampling, ...run }),
  testTopK: (model, run) => model.testTopK(a, 3, { method: 'refit', ...sampling, ...run }),
  screenTopK: (model, run) => model.screenTopK(3, { method: 'debiased', ...sampling, ...run }),
  leaderboard: (model, run) => model.leaderboard({ simultaneous: false, ...sampling, ...run }),
  likelyRanks: (model, run) => model.likelyRanks({ k: 3, ...sampling, ...run }),
  'coefficients of free scores': (model, run) => model.coefficients({ method: 'full', ...run }),
  rank: async (model, run) => (await rank(model.dataset, { ...sampling, ...run })).rows,
  explain: (model, run) => model.explain({ ...sampling, ...run }),
  nextPairs: (model, run) => model.nextPairs({ count: 3, ...run }),
  'a pooled fit': (model, run) => fit(model.dataset, { pooled: true, ...run }),
};

const CALLS_WITH_TIMES = {
  'a fit with drift': (model, run) => fit(model.dataset, { ...DRIFTING, ...run }),
  history: (model, run) => model.history(a, { ...sampling, ...run }),
  'pooled coefficients': (model, run) => model.coefficients(run),
  'pooled likelyRanks': (model, run) => model.likelyRanks({ ...sampling, ...run }),
  'a pooled leaderboard': (model, run) => model.leaderboard({ ...sampling, ...run }),
};

/** Between them, these reach the engines' jobs. The other calls differ in policy alone. */
const ON_BOTH = [
  'append',
  'fit',
  'compare',
  'leaderboard',
  'explain',
  'a fit with drift',
  'pooled likelyRanks',
];

/** Calls `onStep` as each stage begins and just after each engine job has started. */
async function watchingSteps(onStep, body) {
  const { run } = Task;
  Task.run = (options, work) =>
    run.call(Task, options, (task) => {
      const thenStep =
        (target, method) =>
        (...args) => {
          const result = method.apply(target, args);
          if (Task.run !== run) onStep();
          return result;
        };
      const watched = (target, names) => ({
        ...target,
        ...Object.fromEntries(names.map((name) => [name, thenStep(target, target[name])])),
      });
      const jobs = Object.keys(task.engine).filter((name) => name !== 'name');
      const engine = watched(task.engine, jobs);
      // A model keeps its prepared systems, so their jobs count only while this call is watched.
      const prepare = async (...args) =>
        watched(await engine.prepare(...args), ['solve', 'covariance', 'bootstrap']);
      task.engine = { ...engine, prepare };
      task.stage = thenStep(task, task.stage);
      return work(task);
    });
  try {
    return await body();
  } finally {
    Task.run = run;
  }
}

for (const [name, call] of Object.entries({ ...CALLS, ...CALLS_WITH_TIMES })) {
  const saved = name in CALLS ? bytes : timedBytes;
  const title = `${name} can be aborted at every step, and that spoils no later call`;
  async function abortAtEveryStep(t, run) {
    let steps = 0;
    const expected = await watchingSteps(
      () => steps++,
      () => call(Model.fromBytes(saved), run),
    );
    t.true(steps > 0);
    for (let step = 0; step <= steps; step++) {
      using model = Model.fromBytes(saved);
      const controller = new AbortController();
      let left = step;
      const onStep = () => left-- === 0 && controller.abort('why');
      onStep();
      const calling = watchingSteps(onStep, () =>
        call(model, { signal: controller.signal, ...run }),
      );
      const error = await t.throwsAsync(calling, { instanceOf: CareRankError, code: 'ABORT_ERR' });
      t.like(error, { name: 'AbortError', cause: 'why' });
      t.deepEqual(getEventListeners(controller.signal, 'abort'), []);
      if (step % Math.ceil(steps / 3) === 0) t.deepEqual(await call(model, run), expected);
    }
  }
  (ON_BOTH.includes(name) ? testBoth : testNative)(title, abortAtEveryStep, test.serial);
}

// Left alone, a million draws take many seconds.
const endless = (run) => large.goodnessOfFit({ draws: 1e6, ...run });

testBoth('a timer stops a running job, and not its neighbour', async (t, run) => {
  const neighbour = large.goodnessOfFit({ draws: 64, ...run });
  await t.throwsAsync(endless({ signal: AbortSignal.timeout(100), ...run }), {
    name: 'AbortError',
  });
  t.deepEqual(await neighbour, await large.goodnessOfFit({ draws: 64, ...run }));
});

testBoth('progress is throttled and moves on, until the callback throws', async (t, run) => {
  const failure = new Error('enough');
  const reports = [];
  const startedAt = performance.now();
  function onProgress(progress) {
    reports.push({ ...progress, at: performance.now() - startedAt });
    if (reports.length >= 6 && progress.done > 0) throw failure;
  }
  await t.throwsAsync(endless({ onProgress, ...run }), { is: failure });
  reports.forEach(({ stage, done, total, at }, index) => {
    t.true(typeof stage === 'string' && done >= 0 && done <= total);
    t.true(at >= 50 * index, `report ${index} came after ${at} ms`);
  });
  const { length } = reports;
  await large.goodnessOfFit({ draws: 64, ...run });
  t.is(reports.length, length);
});

testBoth(
  'an asynchronous callback that rejects fails the call, not the process',
  async (t, run) => {
    const failure = new Error('enough');
    const signal = AbortSignal.timeout(5000);
    const onProgress = () => Promise.reject(failure);
    await t.throwsAsync(endless({ onProgress, signal, ...run }), { is: failure });
  },
);
