import test from 'ava';
import { Dataset, fit } from '../../lib/index.js';
import { clusterAllowance } from '../../lib/inference/uncertainty.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';

testBoth("the test's variance comes from each pair, or from the model", async (t, run) => {
  // Twenty separate pairs, of which ten always tie. Each gives one independent normal.
  const comparisons = Array.from({ length: 20 }, (_, pair) =>
    (pair < 10 ? [0.5, 0.5] : [0, 1]).map((outcome) => ({ a: `a${pair}`, b: `b${pair}`, outcome })),
  ).flat();
  const model = await fit(await Dataset.fromRows({ comparisons }, run), {
    lambda: Infinity,
    ...run,
  });
  const criticalValue = async (variance) =>
    (await model.goodnessOfFit({ variance, draws: 20_000, ...run })).criticalValue;
  // Šidák's points for 10 and 20 normals; half the games are ties, so the model's variance is ½.
  assertClose(t, await criticalValue(undefined), 2.7996, 0.015);
  assertClose(t, await criticalValue('model'), 3.016 * Math.SQRT1_2, 0.015);
  await t.throwsAsync(criticalValue('robust'), { code: 'INVALID_OPTION' });
});

test('the inflation undoes what unequal clusters take from the sandwich', async (t) => {
  for (const sizes of [
    [5, 5, 5, 5],
    [1, 2, 3, 4, 10],
  ]) {
    const { inflation } = await clusterAllowance(Float64Array.from(sizes), {
      pace: async () => {},
    });
    // The mean Σ h·e of unit cluster effects has variance Σ h², and its sandwich is Σ h²·(e − mean)².
    const shares = sizes.map((size) => size / sizes.reduce((a, b) => a + b));
    const sum = (term) => shares.reduce((all, share, k) => all + term(share, k), 0);
    const expected = sum((h, c) => h ** 2 * sum((other, k) => (Number(k === c) - other) ** 2));
    const corrected = (inflation ** 2 * expected * sizes.length) / (sizes.length - 1);
    assertClose(
      t,
      corrected,
      sum((h) => h ** 2),
      1e-12,
    );
  }
});
