import { CURVATURE } from '../../lib/engine/engine.js';
import { assertClose } from '../helpers/assertions.js';
import * as dense from '../helpers/dense.js';
import { GRAPH_KINDS, randomSource, VARIANTS } from '../helpers/problems.js';
import { indexes, pointAt, prepare, setUp, systemOf, testEngines } from './engines.js';

const { apply, chain, diagonal, mapEntries, pack, sequence, table, transpose, unpack } = dense;

function slopes(valueAt, place, step = 1e-5) {
  const moved = (k, by) => valueAt(place.map((value, j) => value + (j === k ? by : 0)));
  return place.map((_, k) => {
    const [up, down] = [moved(k, step), moved(k, -step)].map((value) => [value].flat());
    return up.map((value, i) => (value - down[i]) / (2 * step));
  });
}

for (const [name, variant] of Object.entries(VARIANTS)) {
  testEngines(`gradient and Hessian match finite differences, with ${name}`, async (t, run) => {
    const { plain, graph, place, point } = await setUp(run, variant);
    const directions = pack(table(plain.n, plain.n, (i, j) => Number(i === j)));
    const { loss, gradient, corner } = await run('assemble', {
      graph,
      point,
      information: CURVATURE,
      directions,
    });
    assertClose(t, loss, plain.loss(place), 1e-12);
    const expected = slopes((at) => plain.loss(at), place).flat();
    assertClose(t, gradient, expected, 1e-6);
    assertClose(t, plain.gradient(place), expected, 1e-6);
    assertClose(t, corner.values, slopes((at) => plain.gradient(at), place).flat(), 1e-6);
  });

  testEngines(`every information matrix matches its dense matrix, with ${name}`, async (t, run) => {
    const { plain, graph, covariates, place, point } = await setUp(run, { ...variant, items: 40 });
    const subset = [39, 2, 17, 16];
    const units = pack(table(40, 4, (item, k) => Number(item === subset[k])));
    const basis = plain.design([]);
    for (const kind of [
      'curvature',
      'expected',
      'observed',
      ...(variant.clusters ? ['clustered'] : []),
    ]) {
      const information = { kind, factor: 1.5, minClusters: 5 };
      const found = await run('assemble', { graph, point, information, directions: covariates });
      const whole = mapEntries(plain[kind](place), (value) => 1.5 * value);
      assertClose(t, found.diagonal, diagonal(whole).slice(0, 40), 1e-10);
      assertClose(t, found.border.values, chain(whole, basis).slice(0, 40).flat(), 1e-10);
      assertClose(t, found.corner.values, dense.wrap(transpose(basis), whole).flat(), 1e-10);
      const { corner } = await run('assemble', { graph, point, information, directions: units });
      assertClose(
        t,
        unpack(corner)
          .slice(0, 4)
          .flatMap((row) => row.slice(0, 4)),
        table(4, 4, (i, j) => whole[subset[i]][subset[j]]).flat(),
        1e-10,
      );
    }
  });
}

testEngines('loss and gradient stay exact at margins where exp overflows', async (t, run) => {
  const { plain, graph, covariates } = await setUp(run, {});
  const place = sequence(plain.n, (item) => 900 * item);
  const point = pointAt(place, plain.n);
  const { loss, gradient } = await run('assemble', {
    graph,
    point,
    information: CURVATURE,
    directions: covariates,
  });
  const each = (row, margin) => row.count * (Math.max(0, margin) - row.y * margin);
  assertClose(
    t,
    loss,
    dense.sum(plain.rows.map((row) => each(row, plain.margin(row, place)))),
    1e-12,
  );
  assertClose(t, gradient, plain.gradient(place), 1e-12);
});

/** More than the coarse level has cells. */
const N = 160;

for (const kind of GRAPH_KINDS) {
  testEngines(`solve meets its right-hand sides on a ${kind} graph`, async (t, run) => {
    const recipe = { items: N, rows: 2400, graph: kind, context: true, weights: true };
    const { plain, graph, place, point } = await setUp(run, recipe);
    const curvature = plain.curvature(place);
    for (const [free, x, ridge] of [
      [indexes(N), table(N, 0), 0],
      [indexes(N), plain.x, 0.01],
      [indexes(N / 4, (k) => 4 * k), plain.x, 0],
    ]) {
      const design = plain.design([...free], x);
      const times = (y) =>
        apply(transpose(design), apply(curvature, apply(design, y))).map(
          (value, k) => value + (k < y.length - plain.q ? ridge * y[k] : 0),
        );
      // In the range of the matrix, which is singular where every score is free.
      const side = times(design[0].map(randomSource(1).normal));
      const d = x[0].length;
      const penalty = { precision: ridge, ridge: new Float64Array(d).fill(ridge) };
      const parts = d > 0 ? { covariates: pack(x), free, penalty } : {};
      const { ask } = await prepare(run, systemOf({ graph, point }, parts));
      // Functions and solutions have an entry for every node, free or not.
      const places = [...free, ...sequence(d + plain.q, (k) => N + k)];
      const functions = pack(table(1, N + d + plain.q, (_, k) => side[places.indexOf(k)] ?? 0));
      for (const dense of [false, true]) {
        const { solutions, stop } = await ask('solve', { functions, dense });
        t.is(stop, 'converged');
        const reached = times(places.map((k) => solutions.values[k]));
        assertClose(t, reached, side, 1e-6, Math.max(...side.map(Math.abs)) / 10);
      }
    }
  });
}

testEngines('multiply matches loops for each transposition', async (t, run) => {
  const { normal } = randomSource(2);
  for (const [rows, middle, columns] of [
    [1, 1, 1],
    [3, 700, 2],
    [67, 35, 41],
  ]) {
    const [x, y] = [table(rows, middle, normal), table(middle, columns, normal)];
    for (const [transposeLeft, transposeRight] of sequence(4, (k) => [k % 2 === 1, k > 1])) {
      const [left, right] = [
        pack(transposeLeft ? transpose(x) : x),
        pack(transposeRight ? transpose(y) : y),
      ];
      const found = await run('multiply', { left, right, transposeLeft, transposeRight });
      t.like(found, { rows, columns });
      assertClose(t, found.values, chain(x, y).flat(), 1e-12);
    }
  }
});

testEngines('invert matches elimination, and leaves out a dependent column', async (t, run) => {
  const factor = table(70, 90, randomSource(3).normal);
  const expected = dense.inverse(chain(factor, transpose(factor)));
  factor.splice(
    50,
    0,
    factor[3].map((value, k) => value - 2 * factor[40][k]),
  );
  const { inverse, dependent } = await run('invert', {
    matrix: pack(chain(factor, transpose(factor))),
  });
  t.deepEqual([...dependent], [50]);
  const padded = expected
    .map((row) => row.toSpliced(50, 0, 0))
    .toSpliced(
      50,
      0,
      sequence(71, () => 0),
    );
  assertClose(t, unpack(inverse).flat(), padded.flat(), 1e-11);
});
