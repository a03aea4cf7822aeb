/* A prepared system keeps work from call to call, which must never show in an answer. */
import test from 'ava';
import { CURVATURE } from '../../lib/engine/engine.js';
import { testBoth } from '../helpers/backends.js';
import { pack, table } from '../helpers/dense.js';
import { fitInput, randomInput, randomSource } from '../helpers/problems.js';
import { indexes, prepare, runner, setUp, systemOf, testEngines } from './engines.js';

const N = 60;
const none = pack(table(N, 0));
const estimatorOf = (dense) => ({ dense, rows: none, independent: none });
const { normal } = randomSource(1);
/** Each is a difference of two scores, plus some of γ. */
const functions = pack(
  table(3, N + 2, (k, j) => (j < N ? Number(j === k) - Number(j === N - 1 - k) : normal())),
);
const DRAWS = { noise: CURVATURE, statistic: { kind: 'draws' }, draws: 40, seed: 1 };
const CALLS = [
  ['solve', { functions, dense: false }],
  ['bootstrap', { ...DRAWS, estimator: estimatorOf(false) }],
  ['covariance', { nodes: indexes(N) }],
  ['solve', { functions, dense: true }],
  ['bootstrap', { ...DRAWS, estimator: estimatorOf(true) }],
];

async function systemOn(run, graph) {
  const problem = await setUp(run, { items: N, rows: 900, graph, context: true, weights: true });
  return systemOf(problem, { variance: { ...CURVATURE, kind: 'expected' } });
}

// The cheap preconditioner serves on the first, and the strong one on the second.
for (const graph of ['uniform', 'chain']) {
  testEngines(`no call changes the bits of another, on a ${graph} graph`, async (t, run) => {
    const system = await systemOn(run, graph);
    const alone = [];
    for (const call of CALLS) alone.push(await (await prepare(run, system)).ask(...call));
    t.true(alone.every(({ stop }) => stop === 'converged'));
    for (const order of [
      [0, 1, 2, 3, 4, 0, 1],
      [4, 3, 2, 1, 0],
    ]) {
      const { ask } = await prepare(run, system);
      for (const k of order) t.deepEqual(await ask(...CALLS[k]), alone[k]);
    }
    const { ask } = await prepare(run, system);
    t.deepEqual(await Promise.all(CALLS.map((call) => ask(...call))), alone);
  });
}

// The JavaScript engine leaves its systems to the garbage collector.
test('a native system finishes its calls when released, and then refuses more', async (t) => {
  const run = runner({ backend: 'native' });
  const prepared = await run('prepare', await systemOn(run, 'chain'));
  const control = { signal: new AbortController().signal, threads: 2, progress() {} };
  const askAll = () => CALLS.map(([operation, request]) => prepared[operation](request, control));
  const expected = await Promise.all(askAll());
  const running = askAll();
  prepared.release();
  prepared.release();
  t.deepEqual(await Promise.all(running), expected);
  await Promise.all(askAll().map((call) => t.throwsAsync(call, { code: 'INVALID_REQUEST' })));
});

for (const [kind, options] of Object.entries({ sparse: { lambda: 5 }, pooled: { pooled: true } })) {
  testBoth(
    `a ${kind} model that is disposed during its calls still answers them`,
    async (t, run) => {
      const input = randomInput({ items: 40, rows: 1000, spread: 0.3 });
      const sampled = { solver: 'iterative', draws: 64, ...run };
      const askAll = (model) => [
        model.rankIntervals(sampled),
        model.likelyRanks(sampled),
        model.compare(0, 1, run),
      ];
      const expected = await Promise.all(askAll(await fitInput(input, { ...options, ...run })));
      for (const isPrepared of [false, true]) {
        const model = await fitInput(input, { ...options, ...run });
        if (isPrepared) await Promise.all(askAll(model));
        const running = askAll(model);
        model.dispose();
        t.deepEqual(await Promise.all(running), expected);
        await t.throwsAsync(model.likelyRanks(sampled), { code: 'DISPOSED' });
      }
    },
  );
}

testEngines(
  'a block of draws that cannot be solved is reported, and spoils no other',
  async (t, run) => {
    const { graph, point } = await setUp(run, { items: N });
    const stopOf = async ({ ask }, noise, dense = false) => {
      const estimator = estimatorOf(dense);
      const request = { estimator, noise, statistic: { kind: 'largest' }, draws: 64, seed: 1 };
      return (await ask('bootstrap', request)).stop;
    };
    // The system and its plan are sound here. Only the blocks' own right-hand sides are not.
    const spoilt = await prepare(
      run,
      systemOf({ graph: { ...graph, squares: graph.squares.with(7, Infinity) }, point }),
    );
    t.is(await stopOf(spoilt, CURVATURE), 'converged');
    t.not(await stopOf(spoilt, { ...CURVATURE, kind: 'observed' }), 'converged');
    t.is(await stopOf(spoilt, CURVATURE), 'converged');

    // Nothing fixes the level of the scores, and the system does not say so.
    const floating = new Int32Array(N).fill(-1);
    t.is(
      await stopOf(await prepare(run, systemOf({ graph, point }, { floating })), CURVATURE, true),
      'singular',
    );
  },
);
