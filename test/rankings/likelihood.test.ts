import test from 'ava';
import { CURVATURE } from '../../lib/engine/engine.js';
import { zeros } from '../../lib/engine/matrix.js';
import { Task } from '../../lib/engine/task.js';
import { runner, testEngines } from '../engine/engines.js';
import { assertClose } from '../helpers/assertions.js';
import { diagonal, inverse, pack, sequence, sum, table, wrap } from '../helpers/dense.js';
import { randomSource } from '../helpers/problems.js';
import { graphOf, inOrder, plainModel, randomRows } from './plain.js';

const N = 9;
const KINDS = ['curvature', 'expected', 'observed', 'clustered'];
const random = randomSource(3);
const SCORES = sequence(N, random.normal);
const ROWS = randomRows({ items: N, rows: 60, scores: (i) => SCORES[i], rich: true });
const GRAPH = graphOf(N, ROWS, ['weight', 'cluster']);

const pointOf = (scores) => ({ scores: Float64Array.from(scores), gamma: new Float64Array(0) });
const identity = (n) => pack(table(n, n, (i, j) => Number(i === j)));

function assemble(run, graph, point, information = {}) {
  const directions = identity(graph.itemCount);
  return run('assemble', {
    graph,
    point,
    information: { ...CURVATURE, ...information },
    directions,
  });
}

testEngines('the gradient and the Hessian product match finite differences', async (t, run) => {
  const { gradient, border } = await assemble(run, GRAPH, pointOf(SCORES));
  const step = 1e-5;
  for (let i = 0; i < N; i++) {
    const up = await assemble(run, GRAPH, pointOf(SCORES.with(i, SCORES[i] + step)));
    const down = await assemble(run, GRAPH, pointOf(SCORES.with(i, SCORES[i] - step)));
    assertClose(t, gradient[i], (up.loss - down.loss) / (2 * step), 1e-6);
    const slopes = up.gradient.map((value, j) => (value - down.gradient[j]) / (2 * step));
    assertClose(t, border.values.subarray(i * N, (i + 1) * N), slopes, 1e-6);
  }
});

testEngines('every information matrix is the sum over stages, at any spread', async (t, run) => {
  for (const spread of [1, 40, 2000]) {
    const scores = SCORES.map((score) => spread * score);
    const plain = plainModel(ROWS, scores);
    for (const kind of KINDS) {
      const found = await assemble(run, GRAPH, pointOf(scores), { kind });
      assertClose(t, found.loss, plain.loss, 1e-11);
      assertClose(t, found.gradient, plain.gradient, 1e-9);
      assertClose(t, found.diagonal, diagonal(plain[kind]), 1e-9);
      assertClose(t, found.border.values, plain[kind].flat(), 1e-9);
    }
  }
});

testEngines('a nearly certain result keeps its tiny loss and slope', async (t, run) => {
  const found = await assemble(run, graphOf(3, [inOrder(0, 1, 2)]), pointOf([40, 0, -40]));
  const tiny = Math.exp(-40);
  assertClose(
    t,
    [found.loss, found.gradient[0], found.diagonal[0]],
    [2 * tiny, -tiny, tiny],
    1e-9,
    0,
  );
});

testEngines(
  'a ranking with an item seen in few clusters adds its expected variance',
  async (t, run) => {
    const rare = { ...inOrder(2, N, 5), weight: 2, cluster: 0 };
    const rows = [...ROWS, rare];
    const scores = [...SCORES, 0.3];
    const graph = graphOf(N + 1, rows, ['weight', 'cluster']);
    const found = await assemble(run, graph, pointOf(scores), {
      kind: 'clustered',
      minClusters: 2,
    });
    const added = plainModel([rare], scores).expected;
    const expected = plainModel(rows, scores).clustered.map((row, i) =>
      row.map((x, j) => x + added[i][j]),
    );
    assertClose(t, found.border.values, expected.flat(), 1e-9);
    assertClose(t, found.diagonal, diagonal(expected), 1e-9);
  },
);

async function asPairs(run, rows, itemCount) {
  const column = (value) => Float64Array.from(rows, value);
  const entrants = (row) => [...row.groups.flat(), ...row.unplaced];
  const { graph } = await run('fold', {
    ...{ itemCount, clusterCount: 12, contextCount: 0 },
    a: column((row) => entrants(row)[0]),
    b: column((row) => entrants(row)[1]),
    outcome: column((row) => 1 / row.groups[0].length),
    count: column((row) => row.count),
    weight: column((row) => row.weight),
    cluster: column((row) => row.cluster),
  });
  return graph;
}

testEngines('rankings of two are pairs, ties included', async (t, run) => {
  const recipe = { items: N, rows: 200, scores: (i) => SCORES[i], shortest: 2, longest: 2 };
  const rows = randomRows({ ...recipe, rich: true });
  t.true(rows.some((row) => row.groups[0].length === 2));
  const graphs = [graphOf(N, rows, ['weight', 'cluster']), await asPairs(run, rows, N)];
  const both = (call) => Promise.all(graphs.map(call));
  const totals = await both((graph) => run('totals', graph));
  assertClose(t, ...totals.map(Object.values), 1e-10);
  const variances = Float64Array.from(SCORES, Math.abs);
  for (const point of [pointOf(SCORES), { ...pointOf(SCORES), variances }]) {
    for (const kind of KINDS) {
      const [found, pairs] = await both((graph) => assemble(run, graph, point, { kind }));
      for (const field of ['loss', 'gradient', 'diagonal']) {
        assertClose(t, found[field], pairs[field], 1e-10);
      }
      assertClose(t, found.border.values, pairs.border.values, 1e-10);
    }
  }

  const accuracy = { tolerance: 1e-10, maxIterations: 100 };
  const penalty = {
    lambdas: Float64Array.of(2),
    taus: Float64Array.of(0.1),
    ridge: Float64Array.of(0.1),
  };
  const covariates = pack(SCORES.map((score, i) => [score + Math.sin(i)]));
  const [[fitted], [paired]] = await both((graph) =>
    run('fit', { graph, covariates, ...penalty, ...accuracy }),
  );
  assertClose(
    t,
    [...fitted.alpha, ...fitted.coefficients],
    [...paired.alpha, ...paired.coefficients],
    1e-8,
  );

  const request = { start: pointOf(SCORES), ...accuracy };
  const corrected = await both((graph) => run('firth', { graph, ...request }));
  const [left, right] = corrected.map(({ scores }) => scores.map((score) => score - scores[0]));
  // Pairs pool their weights before the correction, and rankings do not.
  assertClose(t, left, right, 0.02);
  const [surveyed, pairsSurveyed] = await both((graph) => run('survey', { graph }));
  t.deepEqual({ ...surveyed, pairCount: 0 }, { ...pairsSurveyed, pairCount: 0 });
});

testEngines("Firth's correction is the slope of half the log of the diagonal", async (t, run) => {
  const rows = ROWS.map((row) => ({ ...row, weight: 1 }));
  const request = {
    start: pointOf(SCORES),
    tolerance: 1e-10,
    maxIterations: 100,
  };
  const { scores } = await run('firth', { graph: graphOf(N, rows), ...request });
  const objective = (at) => {
    const { loss, curvature } = plainModel(rows, at);
    return loss - sum(diagonal(curvature).map(Math.log)) / 2;
  };
  const slopeOf = (i) =>
    (objective([...scores].with(i, scores[i] + 1e-4)) -
      objective([...scores].with(i, scores[i] - 1e-4))) /
    2e-4;
  assertClose(
    t,
    sequence(N, slopeOf),
    sequence(N, () => 0),
    1e-5,
  );
});

function systemOf(graph, scores, kind, free) {
  const n = graph.itemCount;
  return {
    ...{ graph, point: pointOf(scores), covariates: zeros(n, 0), free: Uint32Array.from(free) },
    penalty: { precision: 0, ridge: new Float64Array(0) },
    variance: { ...CURVATURE, kind },
    floating: new Int32Array(n).fill(-1),
  };
}

function withSystem(options, system, body) {
  return Task.run(options, async (task) => body(await task.engine.prepare(system, task), task));
}

for (const backend of ['native', 'js']) {
  test(`draws have the covariance of the sandwich [${backend}]`, async (t) => {
    const free = sequence(N - 2);
    const plain = plainModel(ROWS, SCORES);
    const cut = (matrix) => free.map((i) => free.map((j) => matrix[i][j]));
    const draws = 8000;
    for (const [k, kind] of KINDS.entries()) {
      const expected = wrap(inverse(cut(plain.curvature)), cut(plain[kind]));
      await withSystem({ backend }, systemOf(GRAPH, SCORES, kind, free), async (prepared, task) => {
        for (const dense of [true, false]) {
          const functions = pack(table(N - 2, N, (i, j) => Number(i === j)));
          const { covariance } = await prepared.solve({ dense, functions }, task);
          assertClose(t, covariance.values, expected.flat(), 1e-6, expected[0][0]);
        }
        const estimator = { dense: k % 2 === 1, rows: zeros(N, 0), independent: zeros(N, 0) };
        const noise = { ...CURVATURE, kind, factor: 2 };
        const request = { estimator, noise, statistic: { kind: 'draws' }, draws, seed: 1 };
        const { values } = await prepared.bootstrap(request, task);
        const errors = table(N - 2, N - 2, (i, j) => {
          const mean = sum(sequence(draws, (d) => values[d * N + i] * values[d * N + j])) / draws;
          const variance = (expected[i][i] * expected[j][j] + expected[i][j] ** 2) / draws;
          return Math.abs(mean / 2 - expected[i][j]) / Math.sqrt(variance);
        });
        t.true(Math.max(...errors.flat()) < 4.5, kind);
      });
    }
  });

  test(`conjugate gradients solve a long band of rankings [${backend}]`, async (t) => {
    const n = 300;
    const rows = randomRows({ items: n, rows: 1500, scores: () => 0, reach: 8 });
    const system = systemOf(graphOf(n, rows), sequence(n, Math.sin), 'curvature', sequence(n - 1));
    await withSystem({ backend }, system, async (prepared, task) => {
      const functions = pack([sequence(n, (i) => Number(i === 0))]);
      const exact = await prepared.solve({ dense: true, functions }, task);
      const found = await prepared.solve({ dense: false, functions }, task);
      assertClose(t, found.solutions.values, exact.solutions.values, 1e-6);
      const draw = (dense) => {
        const estimator = { dense, rows: zeros(n, 0), independent: zeros(n, 0) };
        const request = {
          estimator,
          noise: CURVATURE,
          statistic: { kind: 'draws' },
          draws: 32,
          seed: 1,
        };
        return prepared.bootstrap(request, task);
      };
      assertClose(t, (await draw(false)).values, (await draw(true)).values, 0.05);
    });
  });
}

test('results do not depend on the number of threads', async (t) => {
  const graph = graphOf(N, randomRows({ items: N, rows: 30_000, scores: (i) => SCORES[i] }));
  const on = (threads) => assemble(runner({ backend: 'native', threads }), graph, pointOf(SCORES));
  const single = await on(1);
  t.deepEqual(await on(4), single);
  const plain = await assemble(runner({ backend: 'js' }), graph, pointOf(SCORES));
  assertClose(t, single.border.values, plain.border.values, 1e-10);
});

test('the addon refuses rankings whose lengths or indexes are wrong', async (t) => {
  const { offsets, items, places, weight, cluster } = GRAPH.rankings;
  const faults = [
    { items: items.with(7, N) },
    { offsets: offsets.with(3, 2 ** 32 - 1) },
    { offsets: offsets.with(1, 0) },
    { offsets: offsets.slice(1) },
    { places: places.slice(1) },
    { weight: weight.slice(1) },
    { cluster: cluster.with(0, 12) },
    { cluster: undefined },
    { time: Float64Array.of(1) },
  ];
  for (const fault of faults) {
    const graph = { ...GRAPH, rankings: { ...GRAPH.rankings, ...fault } };
    await t.throwsAsync(runner({ backend: 'native' })('survey', { graph }), {
      code: 'INVALID_REQUEST',
    });
  }
});
