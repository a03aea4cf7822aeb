/* Every call against dense matrices, with and without context, weights and clusters. */
import { studentT, widen } from '../../lib/inference/distributions.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth, testNative } from '../helpers/backends.js';
import { diagonal, inverse, sequence, table, wrap } from '../helpers/dense.js';
import {
  countClear,
  deviationOf,
  largestRatio,
  PlainInference,
  simulated,
} from '../helpers/plain-inference.js';
import { codesOf, column, fitInput, randomInput, VARIANTS } from '../helpers/problems.js';

const N = 14;
const ALL = sequence(N);
const LEVEL = 0.9;
const MOVED = { 0: { x1: 1.5 }, 5: { x1: 4, x2: -6 } };
/** About four standard errors of the difference between two simulated critical values. */
const MONTE_CARLO = 0.04;

async function plainOf(input, model) {
  const plain = new PlainInference(input, model);
  plain.distribution = await studentT(plain.freedom);
  return plain;
}

function movedRows(plain) {
  return plain.scaled(plain.raw.map(([x1, x2], item) => Object.values({ x1, x2, ...MOVED[item] })));
}

function assertRows(t, rows, estimates, errors, { distribution }) {
  const reach = distribution.quantile(LEVEL);
  const expected = estimates.flatMap((value, k) => [
    errors[k],
    value - reach * errors[k],
    value + reach * errors[k],
    distribution.tail(value / errors[k]),
  ]);
  assertClose(
    t,
    rows.flatMap((row) => [row.standardError, row.lower, row.upper, row.pValue]),
    expected,
    1e-6,
  );
}

const quantileOf = (sorted) => sorted[Math.floor(LEVEL * sorted.length)];

for (const [name, variant] of Object.entries(VARIANTS)) {
  // The second engine meets each column in the variant that has them all.
  const declare = Object.keys(variant).length === 1 ? testNative : testBoth;
  const input = randomInput({ ...variant, rows: 1200 });
  const lambda = variant.weights ? 20 : 12;
  async function setUp(run) {
    const model = await fitInput(input, { lambda, tau: 0.05, tolerance: 1e-10, ...run });
    return { model, plain: await plainOf(input, model), options: { level: LEVEL, ...run } };
  }

  declare(`intrinsic scores and coefficients, with ${name}`, async (t, run) => {
    const { model, plain, options } = await setUp(run);
    assertRows(t, await model.intrinsicScores(options), plain.alpha, plain.alphaError, plain);
    for (const variance of ['model', 'robust']) {
      const rows = await model.coefficients({ variance, ...options });
      t.deepEqual(column(rows, 'name'), ['x1', 'x2', ...(input.context?.names ?? [])]);
      assertRows(
        t,
        rows,
        [...model.beta, ...model.gamma],
        plain.errorsOf(plain[`${variance}Covariance`]),
        plain,
      );
    }
  });

  declare(`the goodness-of-fit test, with ${name}`, async (t, run) => {
    const { model, plain, options } = await setUp(run);
    const { scores, noise, covariance } = plain.goodnessOfFit();
    const largest = (values) => Math.max(...values.map(Math.abs));
    const found = await model.goodnessOfFit({ draws: 3000, ...options });
    assertClose(t, found.statistic, largest(scores), 1e-7);
    assertClose(t, found.criticalValue, quantileOf(simulated(noise, largest)), MONTE_CARLO);
    t.like(found, { reject: true, pValue: 1 / 3001 });
    const modelled = await model.goodnessOfFit({ draws: 3000, variance: 'model', ...options });
    const spread = input.cluster ? 1 : Math.sqrt(plain.dispersion(plain.place));
    const expected = spread * quantileOf(simulated(covariance, largest));
    assertClose(t, modelled.criticalValue, expected, MONTE_CARLO);
  });

  declare(`the refit's estimates, with ${name}`, async (t, run) => {
    const { model, plain, options } = await setUp(run);
    const { support, estimates, estimateCovariance, scores } = plain.refit();
    const units = [...support.map(() => 1), ...plain.scale];
    const values = estimates.map((value, k) => value * (units[k] ?? 1));
    const errors = diagonal(estimateCovariance).map(
      (value, k) => Math.sqrt(value) * (units[k] ?? 1),
    );
    const dense = await model.refit(options);
    t.deepEqual(dense.support, support.map(String));
    t.true(support.length > 0 && codesOf(dense).includes('POST_SELECTION'));
    assertClose(t, dense.scores, scores, 1e-7);
    assertRows(t, [...dense.intrinsicScores, ...dense.coefficients], values, errors, plain);
    const drawn = await model.refit({ solver: 'iterative', draws: 2000, ...options });
    assertRows(
      t,
      drawn.coefficients,
      values.slice(support.length),
      errors.slice(support.length),
      plain,
    );
    // A standard deviation from 2,000 draws, within four of its own.
    assertClose(
      t,
      column(drawn.intrinsicScores, 'standardError'),
      errors.slice(0, support.length),
      4 / Math.sqrt(4000),
      0,
    );
  });

  for (const method of ['debiased', 'refit', 'full']) {
    declare(`${method} differences and ranks, with ${name}`, async (t, run) => {
      const { model, plain, options } = await setUp(run);
      for (const covariates of [undefined, MOVED]) {
        const expected = plain[method](covariates && movedRows(plain));
        const { scores } = expected;
        const deviations = table(N, N, (m, k) => deviationOf(expected, m, k));
        const asked = { method, covariates, ...options };
        for (const [a, b] of [
          [0, 5],
          [13, 1],
          [4, 7],
        ]) {
          assertRows(
            t,
            [await model.compare(a, b, asked)],
            [scores[a] - scores[b]],
            [deviations[a][b]],
            plain,
          );
        }

        const draws = covariates ? 3000 : 100;
        const { criticalValue, rows } = await model.differenceIntervals({ draws, ...asked });
        t.is(rows.length, (N * (N - 1)) / 2);
        const ends = ({ a, b }) =>
          [-1, 1].map((sign) => scores[a] - scores[b] + sign * criticalValue * deviations[a][b]);
        assertClose(
          t,
          rows.flatMap(({ lower, upper }) => [lower, upper]),
          rows.flatMap(ends),
          1e-6,
        );
        if (covariates) {
          const maxima = simulated(expected.noise, (noise) =>
            largestRatio(noise, ALL, ALL, deviations, true),
          );
          assertClose(t, criticalValue, widen(quantileOf(maxima), plain.distribution), MONTE_CARLO);
          continue;
        }

        const ranked = await model.rankIntervals({ draws, ...asked });
        t.like(ranked, { method, criticalValue, scale: 'exact' });
        assertClose(t, column(ranked.rows, 'score'), scores, 1e-7);
        const bounds = ALL.map((m) => {
          const [above, below] = countClear(scores, m, ALL, deviations, criticalValue);
          return {
            rank: 1 + countClear(scores, m, ALL, deviations, 0)[0],
            lower: 1 + above,
            upper: N - below,
          };
        });
        t.like(ranked.rows, bounds);
      }
    });
  }

  if (!variant.context) continue;
  declare(
    `at λ = 0, γ has the error of a regression on free scores, with ${name}`,
    async (t, run) => {
      const model = await fitInput(input, { lambda: 0, tau: 0, tolerance: 1e-10, ...run });
      const plain = await plainOf(input, model);
      const covariance = wrap(inverse(plain.anchored(plain.place)), plain.variance(plain.place));
      const rows = (await model.coefficients({ level: LEVEL, ...run })).slice(2);
      assertRows(t, rows, [...model.gamma], diagonal(covariance).slice(N).map(Math.sqrt), plain);
    },
  );
}
