import test from 'ava';
import { studentT, widen } from '../../lib/inference/distributions.js';
import { criticalValueOf, pValueOf } from '../../lib/inference/uncertainty.js';
import { assertClose } from '../helpers/assertions.js';
import { sequence } from '../helpers/dense.js';

const POINTS = [0.01, 1, 2.5, 6, 30];
const LEVELS = [0.01, 0.5, 0.95, 0.999999];

/** Degrees of freedom, then R's 2·pt(−POINTS) and qt((1 + LEVELS)/2). */
// prettier-ignore
const FROM_R = [
  [2.5, [0.9927639943579, 0.4040610272783, 0.1045699630782, 0.01528172988552, 0.0002910647091574],
    [0.0138200725704, 0.7850136829923, 3.574654842004, 290.5230615957]],
  [39, [0.9920722672096, 0.3234749451714, 0.0167337847472, 5.178887825573e-7, 1.483059524694e-28],
    [0.01261407430598, 0.6808325565646, 2.022690920037, 5.794287382994]],
  [99999, [0.992021307319, 0.3173129275883, 0.01242091920844, 1.979929523244e-9, 7.378684844435e-197],
    [0.01253350084702, 0.6744922035778, 1.959987707772, 4.891943343758]],
  [Infinity, [0.9920212873707, 0.3173105078629, 0.01241933065155, 1.973175290075e-9, 9.813427854296e-198],
    [0.01253346950807, 0.6744897501961, 1.95996398454, 4.891638475693]],
];

test('tails and quantiles agree with R', async (t) => {
  for (const [freedom, tails, quantiles] of FROM_R) {
    const distribution = await studentT(freedom);
    assertClose(
      t,
      POINTS.map((x) => distribution.tail(-x)),
      tails,
      1e-8,
      0,
    );
    assertClose(
      t,
      LEVELS.map((level) => distribution.quantile(level)),
      quantiles,
      1e-8,
      0,
    );
    assertClose(
      t,
      FROM_R.at(-1)[2].map((x) => widen(x, distribution)),
      quantiles,
      1e-8,
      0,
    );
  }
});

test('one and two degrees of freedom follow their closed forms, far into both ends', async (t) => {
  const one = await studentT(1);
  const two = await studentT(2);
  for (const x of sequence(41, (k) => 10 ** (k - 20))) {
    assertClose(t, one.tail(x), (2 / Math.PI) * Math.atan(1 / x), 1e-10, 0);
    assertClose(
      t,
      two.tail(x),
      2 / Math.hypot(x, Math.SQRT2) / (Math.hypot(x, Math.SQRT2) + x),
      1e-10,
      0,
    );
  }
  for (const level of [1e-100, 1e-9, 0.3, 0.999]) {
    assertClose(t, one.quantile(level), Math.tan((Math.PI * level) / 2), 1e-8, 0);
  }
  for (const freedom of [1, 30, Infinity]) {
    const distribution = await studentT(freedom);
    t.deepEqual(
      [0, Infinity, 1e200].map((x) => distribution.tail(x)),
      [1, 0, 0],
    );
    t.is(widen(0, distribution), 0);
  }
});

test('a quantile far in the tail is finite, and has that tail', async (t) => {
  for (const freedom of [1, 1.0001, 1.5, 2, 2.6, 4, 30, 5000]) {
    const distribution = await studentT(freedom);
    for (const tail of [1e-6, 1e-20, 1e-80, 1e-140]) {
      assertClose(t, distribution.tail(distribution.quantile(1 - tail, tail)), tail, 1e-8, 0);
    }
    t.true(Number.isFinite(widen(1e6, distribution)));
  }
});

test('critical values and p-values count draws as a Monte Carlo test does', (t) => {
  const drawsOf = (count) => Float64Array.from(sequence(count, (k) => count - k));
  for (const [count, level, position] of [
    [1000, 0.95, 951],
    [19, 0.95, 19],
    [99, 0.9, 90],
    [99, 0.07, 7],
    [5, 1e-12, 1],
  ]) {
    t.is(criticalValueOf(drawsOf(count), level), position);
  }
  t.deepEqual(
    [0, 95, 95.5, 100].map((statistic) => pValueOf(statistic, drawsOf(99))),
    [1, 0.06, 0.05, 0.01],
  );
});
