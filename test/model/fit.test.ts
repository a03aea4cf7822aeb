import test from 'ava';
import { Dataset, fit, fitPath } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { apply, diagonal, inner, sequence, sum, transpose } from '../helpers/dense.js';
import { logistic, PlainModel } from '../helpers/plain-model.js';
import {
  column,
  fitInput,
  pickRows,
  randomInput,
  VARIANTS,
  withIdleItems,
} from '../helpers/problems.js';

const EXACT = { tolerance: 1e-10 };
const estimatesOf = ({ alpha, beta, gamma }) => [...alpha, ...beta, ...gamma];

for (const [name, variant] of Object.entries(VARIANTS).filter(([name]) => name !== 'clusters')) {
  const input = randomInput({ ...variant, items: 12, rows: 300, spread: 0.3 });
  const plain = new PlainModel(input);
  const expected = plain.proximalGradient(4, 0.5);
  testBoth(
    `the fit is the limit of plain proximal gradient steps, with ${name}`,
    async (t, run) => {
      const model = await fitInput(input, { lambda: 4, tau: 0.5, ...EXACT, ...run });
      assertClose(t, estimatesOf(model), estimatesOf(expected), 1e-7);
      assertClose(t, model.scores, plain.placeOf(expected).slice(0, 12), 1e-7);
      assertClose(t, model.summary.objective, plain.objective(expected, 4, 0.5), 1e-11);
      t.deepEqual(
        model.support,
        model.ids.filter((_, item) => expected.alpha[item] !== 0),
      );
      t.true(model.support.length > 0 && model.support.length < 12);
    },
  );
}

for (const tau of [0, 0.001]) {
  testBoth(
    `at λ = 0 and τ = ${tau}, α is orthogonal to a constant and the covariates`,
    async (t, run) => {
      const input = withIdleItems(randomInput({ spread: 0.5, context: true }), 3);
      const model = await fitInput(input, { lambda: 0, tau, ...EXACT, ...run });
      const plain = new PlainModel(input);
      assertClose(
        t,
        [sum([...model.alpha]), ...apply(transpose(plain.x), model.alpha)],
        [0, 0, 0],
        1e-9,
      );
      assertClose(t, Math.hypot(...plain.gradient(plain.placeOf(model))), 0, 1e-7 + 5 * tau);
      t.deepEqual([...model.alpha.slice(14)], [0, 0, 0]);
    },
  );
}

testBoth("lambda: 'theory' follows its formula, from the covariates-only fit", async (t, run) => {
  for (const weights of [false, true]) {
    const input = randomInput({ context: true, weights });
    const plain = new PlainModel(input);
    const model = await fitInput(input, { lambda: 'theory', tau: 0.001, ...run });
    const bare = await fitInput(input, { lambda: Infinity, ...EXACT, ...run });
    t.deepEqual(bare.support, []);
    const largest = Math.max(...diagonal(plain.expected(plain.placeOf(bare))).slice(0, 14));
    assertClose(t, model.lambda, Math.sqrt(2 * Math.log(14) * largest), 1e-6);
    assertClose(t, plain.violation(model, model.lambda, 0.001), 0, 1e-4);
  }
});

testBoth('fitPath gives what separate fits give, in any order', async (t, run) => {
  const data = await Dataset.fromArrays(
    randomInput({ items: 30, spread: 0.4, context: true }),
    run,
  );
  const lambdas = [8, 2, 0, Infinity, 0.01, 8];
  const path = await fitPath(data, { lambdas, ...EXACT, ...run });
  t.deepEqual(column(path, 'lambda'), lambdas);
  for (const model of path) {
    const alone = await fit(data, { lambda: model.lambda, ...EXACT, ...run });
    assertClose(t, estimatesOf(model), estimatesOf(alone), 1e-5);
    t.deepEqual(model.support, alone.support);
  }
});

testBoth('the default path starts at the least λ with an empty support', async (t, run) => {
  const data = await Dataset.fromArrays(randomInput(), run);
  const path = await fitPath(data, run);
  t.is(path.length, 20);
  t.deepEqual(path[0].support, []);
  t.is((await fit(data, { lambda: 0.999 * path[0].lambda, ...run })).support.length, 1);
  assertClose(t, path[19].lambda, path[0].lambda / 100, 1e-12);
});

testBoth(
  'a warm start changes nothing but the work, whatever its items and columns',
  async (t, run) => {
    const input = randomInput({ items: 30, context: true });
    const options = { lambda: 4, ...EXACT, ...run };
    const data = await Dataset.fromArrays(input, run);
    const cold = await fit(data, options);
    const inOtherUnits = ({ names, values }) => ({
      names,
      values: values.map((value) => value / 1e6),
    });
    const { itemCount: _, ...other } = randomInput({ items: 40, covariates: 3, seed: 2 });
    for (const earlier of [
      pickRows(input, sequence(900)),
      { ...other, ids: sequence(40, (k) => 45 - k) },
      { ...input, covariates: inOtherUnits(input.covariates) },
      { ...input, context: inOtherUnits(input.context) },
    ]) {
      const warm = await fit(data, { ...options, warmStart: await fitInput(earlier, options) });
      assertClose(t, estimatesOf(warm), estimatesOf(cold), 1e-7);
    }
    const { itemCount: __, ...columns } = input;
    const [a, b] = [input.a, input.b].map((side) => side.map((item) => 29 - item));
    const values = new PlainModel(input).raw.toReversed().flatMap((row) => row.toReversed());
    const reversed = {
      ...columns,
      ids: sequence(30, (k) => 29 - k),
      a,
      b,
      covariates: { names: ['x2', 'x1'], values },
    };
    const matched = await fitInput(reversed, { ...options, tolerance: 1e-6, warmStart: cold });
    t.is(matched.summary.iterations, 0);
  },
);

testBoth(
  'cross-validation takes the λ of least held-out loss, and stops past it',
  async (t, run) => {
    const input = randomInput({ items: 60, rows: 4000 });
    const model = await fitInput(input, run);
    const [lambdas, losses] = ['lambda', 'heldOutLoss'].map((name) =>
      column(model.crossValidation, name),
    );
    const best = losses.indexOf(Math.min(...losses));
    t.is(model.lambda, lambdas[best]);
    t.true(best > 0 && best < losses.length - 2);
    t.true(lambdas.every((lambda, k) => k === 0 || lambda < lambdas[k - 1]));
    assertClose(t, new PlainModel(input).violation(model, model.lambda, 0.001), 0, 1e-4);
    t.deepEqual((await fitInput(input, run)).crossValidation, model.crossValidation);
    t.notDeepEqual(
      (await fitInput(input, { seed: 2, ...run })).crossValidation,
      model.crossValidation,
    );
  },
);

testBoth('with five clusters, cross-validation is leaving out each in turn', async (t, run) => {
  const input = randomInput({ clusters: 5, weights: true, context: true });
  const { crossValidation } = await fitInput(input, run);
  const rowsWhere = (keep) =>
    pickRows(
      input,
      sequence(input.a.length).filter((row) => keep(input.cluster[row])),
    );
  for (const { lambda, heldOutLoss } of [0, 3, -1].map((k) => crossValidation.at(k))) {
    let loss = 0;
    for (let fold = 0; fold < 5; fold++) {
      const model = await fitInput(
        rowsWhere((cluster) => cluster !== fold),
        { lambda, ...run },
      );
      loss += new PlainModel(rowsWhere((cluster) => cluster === fold)).loss([
        ...model.scores,
        ...model.gamma,
      ]);
    }
    assertClose(t, heldOutLoss, loss / inner(input.weight, input.count), 2e-4);
  }
});

testBoth('without covariates, τ is cross-validated in place of λ', async (t, run) => {
  const input = randomInput({ items: 40, rows: 500, covariates: 0, spread: 0.7 });
  const model = await fitInput(input, run);
  const losses = column(model.crossValidation, 'heldOutLoss');
  t.like(model, { lambda: 0, tau: model.crossValidation[losses.indexOf(Math.min(...losses))].tau });
  // Near the prior's precision, 1 / 0.7².
  t.true(model.tau > 0.5 && model.tau < 8, `τ = ${model.tau}`);
  assertClose(t, new PlainModel(input).violation(model, 0, model.tau), 0, 1e-4);
  t.like(await fitInput(input, { tau: 2, ...run }), { lambda: 0, tau: 2, crossValidation: [] });
});

test('scores and win probabilities follow the formula, for new items and contexts too', async (t) => {
  const input = randomInput({ context: true });
  const { mean, raw } = new PlainModel(input);
  const model = await fitInput(input, { lambda: 3 });
  const explained = (x) =>
    inner(
      x.map((value, k) => value - mean[k]),
      model.beta,
    );
  t.is(model.score('1'), model.scores[1]);
  assertClose(t, model.score({ x1: 2, x2: -7 }), explained([2, -7]), 1e-12);
  assertClose(t, model.score(0, { x2: 5 }), model.alpha[0] + explained([raw[0][0], 5]), 1e-12);
  const margin = model.scores[0] - explained([2, -7]) + 3 * model.gamma[1];
  assertClose(
    t,
    model.winProbability(0, { x1: 2, x2: -7 }, { length: 3 }),
    logistic(margin),
    1e-12,
  );
  t.throws(() => model.score('14'), { code: 'UNKNOWN_ITEM' });
  t.throws(() => model.score({ x1: 2 }), { name: 'CareRankError', message: /x2/ });
  t.throws(() => model.winProbability(0, 1, { hom: 1 }), {
    code: 'UNKNOWN_COLUMN',
    message: /"home"/,
  });
});

test("writing to a model's arrays changes none of its answers", async (t) => {
  const model = await fitInput(randomInput({ context: true }), { lambda: 12 });
  const answers = async () => [model.score(0), await model.leaderboard(), await model.refit()];
  const before = structuredClone(await answers());
  const refit = await model.refit();
  for (const values of [
    model.alpha,
    model.scores,
    model.beta,
    model.gamma,
    refit.alpha,
    refit.scores,
  ])
    values.fill(9);
  t.deepEqual(await answers(), before);
});

test('bad options are refused by name', async (t) => {
  const data = await Dataset.fromArrays(randomInput());
  await t.throwsAsync(fit(data, { lamda: 3 }), { code: 'UNKNOWN_OPTION', message: /"lambda"/ });
  const bad = {
    lambda: [-1, NaN, '3', null],
    tau: [-1, Infinity, 'cv'],
    tolerance: [0, NaN],
    maxIterations: [0, 1.5],
    seed: [-1, 0.5],
    warmStart: [{}, data],
    threads: [0],
    backend: ['gpu'],
  };
  for (const [name, values] of Object.entries(bad)) {
    for (const value of values) {
      await t.throwsAsync(fit(data, { [name]: value }), {
        code: 'INVALID_OPTION',
        message: new RegExp(name),
      });
    }
  }
  for (const lambdas of [[], [1, -1], 3]) {
    await t.throwsAsync(fitPath(data, { lambdas }), { code: 'INVALID_OPTION', message: /lambdas/ });
  }
  await t.throwsAsync(fit({}), { name: 'CareRankError', message: /Dataset/ });
});
