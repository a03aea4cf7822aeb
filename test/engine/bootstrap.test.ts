import test from 'ava';
import { CURVATURE } from '../../lib/engine/engine.js';
import { NormalStream } from '../../lib/engine/js/simd/normals.js';
import { inTurns } from '../../lib/engine/passes/contrasts.js';
import { assertClose } from '../helpers/assertions.js';
import * as dense from '../helpers/dense.js';
import { countClear, largestRatio } from '../helpers/plain-inference.js';
import { GRAPH_KINDS, randomSource, VARIANTS } from '../helpers/problems.js';
import { indexes, prepare, setUp, systemOf, testEngines } from './engines.js';

const { chain, mapEntries, pack, sequence, sum, table, transpose, unpack, wrap } = dense;
const RAW = { kind: 'draws' };

async function drawsOf(ask, request) {
  const { values, stop } = await ask('bootstrap', { ...request, statistic: RAW });
  const columns = request.estimator.rows.rows;
  return stop === 'converged' && unpack({ rows: request.draws, columns, values });
}

/** Noise that is the gradient's own, times a scale for each item. */
async function directRequest(run, recipe, draws) {
  const problem = await setUp(run, recipe);
  const none = pack(table(problem.plain.n, 0));
  const diagonal = new Float64Array(none.rows).map(randomSource(4).uniform);
  const blockInverse = { diagonal, corner: pack([]) };
  const { ask } = await prepare(run, systemOf(problem, { blockInverse }));
  const noise = { kind: 'observed', factor: 1, minClusters: 0 };
  const estimator = { dense: false, rows: none, independent: none };
  return { ask, request: { noise, estimator, draws, seed: 5 } };
}

/** Two groups and some items in neither, with variances far apart. */
function contrastsOf(n, asked, among, isExact) {
  const random = randomSource(6);
  const group = Int32Array.from(
    sequence(n, (item) => (item % 10 === 9 ? -1 : Number(item % 3 === 0))),
  );
  const variance = new Float64Array(n).map(() => Math.exp(1.5 * random.normal()));
  const deviations = table(n, n, (i, j) => {
    if (i === j || group[i] < 0 || group[i] !== group[j]) return Infinity;
    return Math.sqrt((isExact ? 0.3 + 0.1 * ((i * j) % 11) : 1) * (variance[i] + variance[j]));
  });
  const precision = pack(
    table(asked.length, among.length, (m, k) => 1 / deviations[asked[m]][among[k]]),
  );
  return {
    deviations,
    contrasts: { asked, among, group, variance, ...(isExact && { precision }) },
  };
}

test('the JavaScript normals have the right moments and tails, and no correlation', (t) => {
  const rows = 2 ** 13;
  const [x, nextBlock, nextSeed] = [
    [1, 0],
    [1, 1],
    [2, 0],
  ].map(([seed, block]) => {
    const values = new Float64Array(32 * rows);
    new NormalStream(seed, block).fill(values, rows);
    return values;
  });
  const meanIs = (term, mean, variance) => {
    const found = x.reduce((total, value, k) => total + term(value, k), 0) / x.length;
    assertClose(t, found - mean, 0, 5 * Math.sqrt(variance / x.length));
  };
  [
    [0, 1],
    [1, 2],
    [0, 15],
    [3, 96],
  ].forEach(([mean, variance], k) => meanIs((z) => z ** (k + 1), mean, variance));
  for (const [cut, tail] of [
    [1, 0.158655],
    [3, 0.0013499],
    [3.5, 0.000232629],
  ]) {
    for (const sign of [1, -1]) meanIs((z) => Number(sign * z > cut), tail, tail * (1 - tail));
  }
  const lagged = [1, 16, 32].map((lag) => (k) => x[(k + lag) % x.length]);
  for (const other of [...lagged, (k) => nextBlock[k], (k) => nextSeed[k]]) {
    meanIs((z, k) => z * other(k), 0, 1);
    meanIs((z, k) => (z * z - 1) * (other(k) ** 2 - 1), 0, 4);
  }
});

for (const kind of ['expected', 'observed', 'clustered']) {
  // A block inverse is applied after the draws, so one kind of those is enough for it.
  for (const isBlock of kind === 'observed' ? [false, true] : [false]) {
    const bread = isBlock ? 'a block inverse' : 'the inverse';
    testEngines(
      `draws of the ${kind} variance through ${bread} have the sandwich covariance`,
      async (t, run) => {
        const recipe = { ...VARIANTS['context, weights and clusters'], items: 8, rows: 100 };
        const problem = await setUp(run, recipe);
        const { plain, covariates, place } = problem;
        const draws = 4096;
        const { normal } = randomSource(8);
        const z = table(8, 2, () => normal() / 3);
        const extra = table(8, 1, () => normal() / 5);
        const free = isBlock ? sequence(8) : [0, 5];
        const design = plain.design(free);
        // A block inverse leaves out whatever joins an α to anything else.
        const hessian = mapEntries(
          wrap(transpose(design), plain.curvature(place)),
          (value, i, j) => (isBlock && i !== j && Math.min(i, j) < 8 ? 0 : value),
        );
        const inverse = dense.inverse(hessian);
        const map = chain(plain.design(free, z).slice(0, 8), inverse, transpose(design));
        const expected = mapEntries(
          wrap(map, plain[kind](place)),
          (value, i, j) => 2 * value + extra[i][0] * extra[j][0],
        );

        const penalty = { precision: 0, ridge: new Float64Array(2) };
        const system = systemOf(problem, { covariates, free: Uint32Array.from(free), penalty });
        if (isBlock) {
          system.blockInverse = {
            diagonal: Float64Array.from(dense.diagonal(inverse).slice(0, 8)),
            corner: pack(inverse.slice(8).map((row) => row.slice(8))),
          };
        }
        const { ask } = await prepare(run, system);
        const estimator = { dense: true, rows: pack(z), independent: pack(extra) };
        const noise = { kind, factor: 2, minClusters: 5 };
        const drawn = await drawsOf(ask, { noise, estimator, draws, seed: 3 });
        const errors = mapEntries(chain(transpose(drawn), drawn), (value, i, j) => {
          const variance = (expected[i][i] * expected[j][j] + expected[i][j] ** 2) / draws;
          return Math.abs(value / draws - expected[i][j]) / Math.sqrt(variance);
        });
        assertClose(t, Math.max(...errors.flat()), 0, 4.5);
      },
    );
  }
}

for (const kind of GRAPH_KINDS) {
  testEngines(
    `conjugate gradients draw what the inverse does on a ${kind} graph`,
    async (t, run) => {
      const n = 160;
      const problem = await setUp(run, { items: n, rows: 2400, graph: kind, context: true });
      const none = pack(table(n, 0));
      const { ask } = await prepare(run, systemOf(problem));
      const drawsBy = (dense) => {
        const estimator = { dense, rows: none, independent: none };
        return drawsOf(ask, { estimator, noise: CURVATURE, draws: 32, seed: 1 });
      };
      const iterative = await drawsBy(false);
      const exact = await drawsBy(true);
      // Between neighbours and across the graph, as a share of each difference's own size.
      for (const gap of [1, n / 2]) {
        const shares = sequence(n - gap, (i) => {
          const [found, expected] = [iterative, exact].map((draws) =>
            draws.map((x) => x[i] - x[i + gap]),
          );
          return Math.sqrt(
            sum(found.map((x, k) => (x - expected[k]) ** 2)) / dense.inner(expected, expected),
          );
        });
        assertClose(t, Math.max(...shares), 0, 0.02);
      }
    },
  );
}

testEngines(
  'fewer draws, mean squares and largest values come from the same draws',
  async (t, run) => {
    const { ask, request } = await directRequest(run, {}, 70);
    const draws = await drawsOf(ask, request);
    t.deepEqual(await drawsOf(ask, { ...request, draws: 38 }), draws.slice(0, 38));
    const squares = await ask('bootstrap', { ...request, statistic: { kind: 'variances' } });
    const expected = transpose(draws).map((noise) => dense.inner(noise, noise) / 70);
    assertClose(t, squares.values, expected, 1e-5, 0);
    const { values } = await ask('bootstrap', { ...request, statistic: { kind: 'largest' } });
    t.deepEqual(
      [...values],
      draws.map((noise) => Math.max(...noise.map(Math.abs))),
    );
  },
);

function marginalOf(draws, m, among, deviations, twoSided, keep) {
  return Float64Array.from(draws, (noise) => largestRatio(noise, [m], among, deviations, twoSided))
    .sort()
    .at(-keep);
}

for (const isExact of [true, false]) {
  const scales = isExact ? 'exact' : 'separable';

  testEngines(`pruned maxima match every pair, with ${scales} scales`, async (t, run) => {
    const { ask, request } = await directRequest(run, { items: 90, rows: 900 }, 75);
    const draws = await drawsOf(ask, request);
    for (const [asked, among] of [
      [indexes(90), indexes(90)],
      [Uint32Array.of(80, 3, 9, 10, 41), indexes(45, (k) => 88 - 2 * k)],
    ]) {
      const { contrasts, deviations } = contrastsOf(90, asked, among, isExact);
      for (const twoSided of [true, false]) {
        const valuesOf = async (kind, part = contrasts) => {
          const statistic = { kind, contrasts: part, twoSided, keep: 6 };
          return (await ask('bootstrap', { ...request, statistic })).values;
        };
        const overall = draws.map((noise) =>
          largestRatio(noise, asked, among, deviations, twoSided),
        );
        assertClose(t, await valuesOf('simultaneous'), overall, 1e-5);
        const marginal = [...asked].map((m) =>
          marginalOf(draws, m, among, deviations, twoSided, 6),
        );
        for (const turn of [90, 37]) {
          const found = await inTurns(contrasts, turn, (part) => valuesOf('marginal', part));
          assertClose(t, found, marginal, 1e-5);
        }
      }
    }
  });

  testEngines(`rank counts match every pair, with ${scales} scales`, async (t, run) => {
    const [n, random] = [400, randomSource(9)];
    const [asked, among] = [indexes(n, (k) => n - 1 - k), indexes(n / 2, (k) => 2 * k)];
    const { contrasts, deviations } = contrastsOf(n, asked, among, isExact);
    const scores = new Float64Array(n).map((_, item) =>
      item % 4 ? 5 * random.normal() : random.below(5),
    );
    const criticalValues = new Float64Array(n).map((_, m) => (m % 7 ? 4 * random.uniform() : 0));
    const { above, below } = await run('countRanks', { contrasts, scores, criticalValues });
    t.deepEqual(
      sequence(n, (m) => [above[m], below[m]]),
      sequence(n, (m) => countClear(scores, asked[m], among, deviations, criticalValues[m])),
    );
  });
}
