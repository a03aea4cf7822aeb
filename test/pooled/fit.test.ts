import { Dataset, fit, Model } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sequence } from '../helpers/dense.js';
import { logistic } from '../helpers/plain-model.js';
import {
  codesOf,
  column,
  fitInput,
  GRAPH_KINDS,
  randomInput,
  withIdleItems,
} from '../helpers/problems.js';
import { decisive, differenceVariance, PlainPooled } from './plain-pooled.js';

const EXACT = { pooled: true, tolerance: 1e-9 };

for (const graph of GRAPH_KINDS) {
  testBoth(`the pooled fit and its errors match dense ones on a ${graph} graph`, async (t, run) => {
    const input = decisive(
      randomInput({ items: 30, rows: 400, graph, spread: 0.7, context: true }),
    );
    const expected = new PlainPooled(input).fit({ spread: 0.8, dispersion: 1 });
    const model = await fitInput(input, { ...EXACT, spread: 0.8, ...run });
    assertClose(t, model.scores, expected.scores, 1e-6);
    assertClose(t, [...model.beta, ...model.gamma], [...expected.beta, ...expected.gamma], 1e-6);

    for (const solver of ['dense', 'iterative']) {
      const { standardError, method } = await model.compare(3, 27, { solver, ...run });
      t.is(method, 'pooled');
      assertClose(t, standardError ** 2, differenceVariance(expected.covariance, 3, 27), 1e-5, 0);
    }
    const ofGamma = column(await model.coefficients(run), 'standardError').slice(2);
    assertClose(
      t,
      ofGamma,
      [30, 31].map((k) => Math.sqrt(expected.covariance[k][k])),
      1e-5,
      0,
    );

    const k = (1 + (Math.PI * (expected.variances[3] + expected.variances[27])) / 8) ** -0.5;
    const margin = expected.scores[3] - expected.scores[27] + expected.gamma[0];
    assertClose(t, model.winProbability(3, 27, { home: 1 }), logistic(k * margin), 1e-6);
  });
}

testBoth('ties and weights enter through the dispersion alone', async (t, run) => {
  const input = randomInput({ items: 20, spread: 0.7, weights: true });
  const model = await fitInput(input, { ...EXACT, spread: 0.8, ...run });
  const dispersion = model.tau * 0.8 ** 2;
  // Weights of ½, 1 and 3 have a mean square of 2.28 times their mean, and ties take a tenth off that.
  assertClose(t, dispersion, 2.28 * 0.88, 0.1, 0);
  assertClose(
    t,
    model.scores,
    new PlainPooled(input).fit({ spread: 0.8, dispersion }).scores,
    1e-6,
  );
});

testBoth('the learnt spread is the one that its own dense fit asks for', async (t, run) => {
  for (const rows of [300, 3000]) {
    const input = decisive(randomInput({ items: 40, rows, spread: 0.7 }));
    const { spread } = await fitInput(input, { pooled: true, ...run });
    // The trace comes from 32 probes.
    assertClose(t, new PlainPooled(input).fit({ spread, dispersion: 1 }).asked[0], spread, 0.03, 0);
  }
});

testBoth('items never compared change nothing, and rank by their covariates', async (t, run) => {
  const input = decisive(randomInput({ items: 20, spread: 0.7 }));
  const options = { ...EXACT, spread: 0.8, ...run };
  const alone = await fitInput(input, options);
  const model = await fitInput(withIdleItems(input, 5), options);
  assertClose(t, model.scores.slice(0, 20), alone.scores, 1e-7);
  t.deepEqual([...model.alpha.slice(20)], [0, 0, 0, 0, 0]);
  const { standardError } = await model.compare(20, 21, run);
  t.true(standardError >= Math.SQRT2 * 0.8);
});

testBoth('a pooled model answers alike once saved and opened', async (t, run) => {
  const recipe = { spread: 0.7, context: true, weights: true, clusters: 40 };
  const model = await fitInput(randomInput(recipe), { pooled: true, ...run });
  const opened = Model.fromBytes(model.toBytes());
  t.is(opened.spread, model.spread);
  for (const question of [
    'likelyRanks',
    'leaderboard',
    'coefficients',
    'intrinsicScores',
    'differenceIntervals',
  ]) {
    t.deepEqual(await opened[question](run), await model[question](run), question);
  }
  t.deepEqual(await opened.screenTopK(3, run), await model.screenTopK(3, run));
});

testBoth('what has no meaning for a pooled model is a coded error', async (t, run) => {
  const data = await Dataset.fromArrays(randomInput(), run);
  const model = await fit(data, { pooled: true, ...run });
  await t.throwsAsync(model.goodnessOfFit(run), { code: 'WRONG_MODEL' });
  await t.throwsAsync(model.refit(run), { code: 'WRONG_MODEL' });
  await t.throwsAsync(model.history(0, run), { code: 'NO_TIMES' });
  t.throws(() => model.at(3), { code: 'NO_TIMES' });
  for (const options of [{ lambda: 1 }, { tau: 1 }, { spread: 0 }, { spread: NaN }]) {
    await t.throwsAsync(fit(data, { pooled: true, ...options, ...run }), {
      code: 'INVALID_OPTION',
    });
  }
});

testBoth('results that are never upset give finite scores in the right order', async (t, run) => {
  const input = {
    itemCount: 8,
    a: sequence(7),
    b: sequence(7, (k) => k + 1),
    count: sequence(7, () => 50),
  };
  const model = await fitInput(input, { pooled: true, ...run });
  const { rows } = await model.likelyRanks(run);
  t.deepEqual(column(rows, 'id'), sequence(8, String));
  t.true(rows.every((row) => row.lower < row.score && row.score < row.upper));
  t.false(codesOf(model).includes('NOT_CONVERGED'));
});
