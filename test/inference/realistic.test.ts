/*
 * A data set with the character of a real one, from a game's creatures and their fights: skewed and
 * correlated covariates, a rare flag, near-certain results, and items that never fight.
 */
import { assertClose } from '../helpers/assertions.js';
import { testBoth, testNative } from '../helpers/backends.js';
import {
  apply,
  chain,
  diagonal,
  inner,
  inverse,
  mapEntries,
  sequence,
  transpose,
} from '../helpers/dense.js';
import { logistic, PlainModel } from '../helpers/plain-model.js';
import { column, fitInput, randomSource } from '../helpers/problems.js';

const ITEMS = 800;
const RESULTS = 50_000;
const NAMES = ['health', 'attack', 'speed', 'weight', 'legendary'];
const EFFECTS = [0.004, 0.012, 0.055, 0, 0.5];
const isIdle = (item) => item % 50 === 7;

function creatures() {
  const { normal, uniform, below } = randomSource(1);
  const x = sequence(ITEMS, () => {
    const stage = normal();
    const statistic = () => Math.round(65 * Math.exp(0.28 * stage + 0.3 * normal()));
    const isLegendary = stage > 1.2 && uniform() < 0.25;
    return [
      statistic(),
      statistic(),
      statistic(),
      Math.exp(3 + stage + normal()),
      Number(isLegendary),
    ];
  });
  const scores = x.map((row) => inner(row, EFFECTS) + (uniform() < 0.1 ? 1.5 : 0.2) * normal());
  const input = { itemCount: ITEMS, a: [], b: [], outcome: [] };
  while (input.a.length < RESULTS) {
    const [a, b] = sequence(2, () => below(ITEMS));
    if (a === b || isIdle(a) || isIdle(b)) continue;
    input.a.push(a);
    input.b.push(b);
    input.outcome.push(Number(uniform() < logistic(scores[a] - scores[b])));
  }
  return { ...input, covariates: { names: NAMES, values: x.flat() } };
}

/** By Cholesky's method, for a matrix too large for the helpers' inverse. */
function solverOf(matrix) {
  const factor = matrix.map((row) => Float64Array.from(row));
  const rest = (value, x, y, length) => {
    for (let k = 0; k < length; k++) value -= x[k] * y[k];
    return value;
  };
  factor.forEach((row, i) => {
    for (let j = 0; j < i; j++) row[j] = rest(row[j], row, factor[j], j) / factor[j][j];
    row[i] = Math.sqrt(rest(row[i], row, row, i));
  });
  /** F⁻¹·side, whose squared length is side'·matrix⁻¹·side. */
  return (side) => {
    const solved = Float64Array.from(side);
    factor.forEach((row, i) => (solved[i] = rest(solved[i], row, solved, i) / row[i]));
    return solved;
  };
}

const input = creatures();
const plain = new PlainModel(input);
const { compared, scale } = plain;
const pick = (values) => compared.map((item) => values[item]);
const PAIRS = sequence(6, (k) => [compared[k * 100], compared[k * 100 + 55]]);

const models = {};
const modelOn = (run) => (models[run.backend] ??= fitInput(input, run));

testBoth(
  'the default fit is optimal, and gives the items that never fought no α',
  async (t, run) => {
    const model = await modelOn(run);
    const place = plain.placeOf(model);
    const certain = plain.rows.filter((row) => Math.abs(plain.margin(row, place)) > Math.log(99));
    t.true(certain.length > RESULTS / 20);
    t.true(model.summary.converged && model.support.length > 20);
    assertClose(t, plain.violation(model, model.lambda, model.tau), 0, 1e-4);
    assertClose(t, model.summary.objective, plain.objective(model, model.lambda, model.tau), 1e-11);
    assertClose(t, model.scores, place, 1e-10);
    t.deepEqual(model.support.map(Number).filter(isIdle), []);
  },
);

testBoth(
  'debiased scores, coefficients and the test match their dense formulas',
  async (t, run) => {
    const model = await modelOn(run);
    const place = plain.placeOf(model);
    const hessian = plain.curvature(place);
    const gradient = plain.gradient(place);
    const alpha = compared.map((i) => model.alpha[i] - gradient[i] / hessian[i][i]);
    const errors = pick(diagonal(hessian)).map((value) => 1 / Math.sqrt(value));
    const rows = pick(await model.intrinsicScores(run));
    assertClose(t, column(rows, 'debiased'), alpha, 1e-8);
    assertClose(t, column(rows, 'standardError'), errors, 1e-8, 0);
    const { statistic, reject } = await model.goodnessOfFit({ draws: 32, ...run });
    assertClose(
      t,
      statistic,
      Math.max(...alpha.map((value, k) => Math.abs(value) / errors[k])),
      1e-8,
    );
    t.true(reject);

    const border = chain(hessian, plain.x);
    const covariance = inverse(chain(transpose(plain.x), border));
    const pulls = pick(border).map((row, k) =>
      apply(covariance, row).map((value) => alpha[k] * value),
    );
    const variances = {
      model: diagonal(covariance),
      robust: transpose(pulls).map((values, k) =>
        Math.max(inner(values, values), covariance[k][k]),
      ),
    };
    for (const [variance, expected] of Object.entries(variances)) {
      const found = column(await model.coefficients({ variance, ...run }), 'standardError');
      assertClose(
        t,
        found,
        expected.map((value, k) => Math.sqrt(value) * scale[k]),
        1e-7,
        0,
      );
    }
  },
);

testBoth(
  'free scores solve their equation, and have the errors of the dense inverse',
  async (t, run) => {
    const model = await modelOn(run);
    const ranked = await model.rankIntervals({
      method: 'full',
      solver: 'iterative',
      draws: 32,
      ...run,
    });
    const place = sequence(ITEMS, () => 0);
    for (const { id, score } of ranked.rows) place[id] = score;
    assertClose(t, Math.max(...plain.firthGradient(place).map(Math.abs)), 0, 1e-4);
    // A constant added to every entry fixes the level, and changes no difference.
    const solve = solverOf(
      mapEntries(pick(plain.curvature(place)).map(pick), (value) => value + 1),
    );
    for (const [a, b] of PAIRS) {
      const solved = solve(compared.map((item) => Number(item === a) - Number(item === b)));
      const found = await model.compare(a, b, { method: 'full', solver: 'iterative', ...run });
      assertClose(t, found.difference, place[a] - place[b], 1e-9);
      assertClose(t, found.standardError, Math.sqrt(inner(solved, solved)), 1e-6, 0);
    }
  },
);

testNative(
  'the coefficients of free and of pooled scores are near the true effects',
  async (t, run) => {
    const model = await modelOn(run);
    const pooled = await fitInput(input, { pooled: true, ...run });
    for (const rows of [
      await model.coefficients({ method: 'full', ...run }),
      await pooled.coefficients(run),
    ]) {
      const misses = rows.map((row, k) => (row.estimate - EFFECTS[k]) / row.standardError);
      assertClose(
        t,
        misses,
        EFFECTS.map(() => 0),
        3.5,
      );
      t.true(rows[2].standardError < EFFECTS[2] / 20);
    }
  },
);
