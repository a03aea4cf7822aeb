import { assertClose } from '../helpers/assertions.js';
import { sequence, sum } from '../helpers/dense.js';
import { PlainModel } from '../helpers/plain-model.js';
import { GRAPH_KINDS, pickRows, randomSource, VARIANTS } from '../helpers/problems.js';
import { graphOf, indexes, setUp, testEngines } from './engines.js';

function fitAlong(run, { graph, covariates, plain }, lambdas, tau, more = {}) {
  const path = { lambdas: Float64Array.from(lambdas), taus: Float64Array.from(lambdas, () => tau) };
  const ridge = Float64Array.from(plain?.ridge(tau) ?? []);
  return run('fit', {
    graph,
    covariates,
    ridge,
    ...path,
    tolerance: 1e-9,
    maxIterations: 200,
    ...more,
  });
}

/** For connected items, and by default from the origin. */
function firth(run, graph, start) {
  const { itemCount: n, contextCount: q } = graph;
  start ??= { scores: new Float64Array(n), gamma: new Float64Array(q) };
  return run('freeScores', {
    graph,
    start,
    spanningLinks: n - 1,
    tolerance: 1e-9,
    maxIterations: 300,
  });
}

function estimatesOf({ scale }, { alpha, coefficients }) {
  const beta = scale.map((value, k) => value * coefficients[k]);
  return { alpha, beta, gamma: coefficients.slice(scale.length) };
}

for (const kind of GRAPH_KINDS) {
  testEngines(`every fit of a path, down and up, is optimal on a ${kind} graph`, async (t, run) => {
    const recipe = {
      items: 160,
      rows: 2400,
      graph: kind,
      spread: 0.7,
      context: true,
      weights: true,
    };
    const problem = await setUp(run, recipe);
    const lambdas = [Infinity, 12, 3, 0.3, 1e-4, 0, 5, Infinity];
    for (const [k, step] of (await fitAlong(run, problem, lambdas, 0.001)).entries()) {
      const estimates = estimatesOf(problem.plain, step);
      t.is(step.summary.stop, 'converged', `λ = ${lambdas[k]}`);
      assertClose(t, problem.plain.violation(estimates, lambdas[k], 0.001), 0, 1e-6);
      assertClose(
        t,
        step.summary.objective,
        problem.plain.objective(estimates, lambdas[k], 0.001),
        1e-12,
      );
    }
  });

  testEngines(
    `a cold fit at a tiny λ and no ridge is optimal on a ${kind} graph`,
    async (t, run) => {
      const problem = await setUp(run, { items: 150, rows: 4500, graph: kind, spread: 0.5 });
      const [step] = await fitAlong(run, problem, [0.01], 0);
      t.is(step.summary.stop, 'converged');
      assertClose(t, problem.plain.violation(estimatesOf(problem.plain, step), 0.01, 0), 0, 1e-6);
    },
  );

  testEngines(`the Firth fit solves its equation on a ${kind} graph`, async (t, run) => {
    for (const variant of [{}, VARIANTS['context, weights and clusters']]) {
      const { plain, graph } = await setUp(run, {
        ...variant,
        items: 60,
        rows: kind === 'uniform' ? 180 : 1500,
        graph: kind,
      });
      const { scores, gamma, summary } = await firth(run, graph);
      t.is(summary.stop, 'converged');
      assertClose(t, Math.hypot(...plain.firthGradient([...scores, ...gamma])), 0, 1e-6);
    }
  });
}

testEngines('the Firth fit does not depend on its start', async (t, run) => {
  const { graph, point } = await setUp(run, { context: true });
  const gaps = [undefined, { ...point, scores: point.scores.map((score) => 8 * score) }].map(
    async (start) => {
      const { scores, gamma } = await firth(run, graph, start);
      return [...scores.map((score) => score - scores[0]), ...gamma];
    },
  );
  assertClose(t, ...(await Promise.all(gaps)), 1e-7);
});

testEngines('a wild start reaches the same fit, with α on the free items only', async (t, run) => {
  const problem = await setUp(run, { items: 40, context: true });
  const free = indexes(10, (k) => 3 * k);
  const [cold] = await fitAlong(run, problem, [0], 0.01, { free });
  t.deepEqual(
    sequence(40).filter((item) => cold.alpha[item] !== 0),
    [...free],
  );
  for (const size of [1, 30]) {
    const { normal } = randomSource(size);
    const [alpha, coefficients] = [40, 4].map((length) =>
      new Float64Array(length).map(() => size * normal()),
    );
    const [warm] = await fitAlong(run, problem, [0], 0.01, {
      free,
      start: { alpha, coefficients },
    });
    assertClose(
      t,
      [...warm.alpha, ...warm.coefficients],
      [...cold.alpha, ...cold.coefficients],
      1e-7,
    );
  }
});

testEngines('holding out clusters matches leaving out their rows', async (t, run) => {
  const problem = await setUp(run, VARIANTS['context, weights and clusters']);
  const { input, plain } = problem;
  const holdOut = {
    folds: 5,
    fold: 3,
    seed: 1,
    clusterFolds: indexes(40, (cluster) => cluster % 5),
  };
  const [training, held] = [false, true].map((isHeld) => {
    const rows = sequence(input.a.length).filter(
      (row) => (input.cluster[row] % 5 === 3) === isHeld,
    );
    return new PlainModel(pickRows(input, rows));
  });
  const [step] = await fitAlong(run, { ...problem, plain: training }, [5], 0.01, { holdOut });
  const estimates = estimatesOf(plain, step);
  assertClose(t, training.violation(estimates, 5, 0.01), 0, 1e-6);
  assertClose(t, step.heldOutLoss, held.loss(plain.placeOf(estimates)), 1e-12);
  t.is(step.heldOutWeight, sum(held.rows.map((row) => row.weight * row.count)));
});

/** One pair's held-out comparisons and wins in each fold, read from the loss at a fixed gap of 1. */
async function deal(run, graph, seed) {
  const problem = { graph, covariates: { rows: 2, columns: 0, values: new Float64Array(0) } };
  const start = { alpha: Float64Array.of(1, 0), coefficients: new Float64Array(0) };
  const shares = [];
  for (let fold = 0; fold < 5; fold++) {
    const stay = { start, tolerance: 1e9, holdOut: { folds: 5, fold, seed } };
    const [{ heldOutLoss, heldOutWeight: total }] = await fitAlong(run, problem, [0], 0, stay);
    shares.push({ total, wins: total * Math.log1p(Math.E) - heldOutLoss });
  }
  return shares;
}

for (const [outcome, count] of [
  [
    [1, 0.5, 0],
    [12, 3, 5],
  ],
  [
    [1, 0.5, 0],
    [600, 100, 300],
  ],
  [
    [0.7, 0.2],
    [20, 10],
  ],
]) {
  testEngines(`folds take binomial shares of ${count} results of ${outcome}`, async (t, run) => {
    const graph = await graphOf(run, {
      itemCount: 2,
      a: count.map(() => 0),
      b: count.map(() => 1),
      outcome,
      count,
    });
    const [total, wins, seeds] = [sum(count), sum(count.map((n, k) => n * outcome[k])), 30];
    let squares = 0;
    for (let seed = 0; seed < seeds; seed++) {
      const shares = await deal(run, graph, seed);
      t.is(sum(shares.map((share) => share.total)), total);
      assertClose(t, sum(shares.map((share) => share.wins)), wins, 1e-6);
      squares += sum(shares.map((share) => (share.total - total / 5) ** 2 / (total / 5)));
    }
    // Pearson's statistic, within four standard deviations.
    assertClose(t, squares, 4 * seeds, 4 * Math.sqrt(2 / (4 * seeds)));
  });
}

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
