/* A solver that has no answer says so. */
import { CURVATURE } from '../../lib/engine/engine.js';
import { pack, table } from '../helpers/dense.js';
import { prepare, setUp, systemOf, testEngines } from './engines.js';

const ACCURACY = { tolerance: 1e-6, maxIterations: 50 };

testEngines('a NaN that reaches a fit stops it as not finite', async (t, run) => {
  const { graph, covariates } = await setUp(run, { context: true });
  const start = { alpha: new Float64Array(14), coefficients: new Float64Array(4) };
  for (const lambda of [0, 3, Infinity]) {
    const stopWith = async (changes) => {
      const penalties = {
        lambdas: Float64Array.of(lambda),
        taus: Float64Array.of(0.1),
        ridge: new Float64Array(2),
      };
      const [step] = await run('fit', {
        graph,
        covariates,
        start,
        ...penalties,
        ...ACCURACY,
        ...changes,
      });
      return step.summary.stop;
    };
    t.is(await stopWith({}), 'converged');
    const values = covariates.values.with(5, NaN);
    t.is(await stopWith({ covariates: { ...covariates, values } }), 'notFinite');
    t.is(await stopWith({ graph: { ...graph, wins: graph.wins.with(7, NaN) } }), 'notFinite');
    for (const k of [0, 3]) {
      const coefficients = start.coefficients.with(k, NaN);
      t.is(await stopWith({ start: { ...start, coefficients } }), 'notFinite');
    }
    t.is(await stopWith({ maxIterations: 1 }), 'iterationLimit');
  }
});

testEngines("a NaN that reaches Firth's fit stops it as not finite", async (t, run) => {
  const { graph, point } = await setUp(run, { context: true });
  const stopWith = async (changes) =>
    (await run('freeScores', { graph, start: point, spanningLinks: 13, ...ACCURACY, ...changes }))
      .summary.stop;
  t.is(await stopWith({}), 'converged');
  t.is(await stopWith({ start: { ...point, scores: point.scores.with(3, NaN) } }), 'notFinite');
  t.is(await stopWith({ start: { ...point, gamma: point.gamma.with(1, NaN) } }), 'notFinite');
  t.is(await stopWith({ graph: { ...graph, wins: graph.wins.with(7, NaN) } }), 'notFinite');
  t.is(await stopWith({ maxIterations: 1 }), 'iterationLimit');
});

testEngines(
  'a block of draws that cannot be solved is reported, and spoils no other',
  async (t, run) => {
    const { graph, point } = await setUp(run, { items: 60 });
    const none = pack(table(60, 0));
    const stopOf = async ({ ask }, noise, dense = false) => {
      const estimator = { dense, rows: none, independent: none };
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
    const floating = new Int32Array(60).fill(-1);
    t.is(
      await stopOf(await prepare(run, systemOf({ graph, point }, { floating })), CURVATURE, true),
      'singular',
    );
  },
);
