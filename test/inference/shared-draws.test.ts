import { testBoth } from '../helpers/backends.js';
import { fitInput, randomInput, VARIANTS } from '../helpers/problems.js';

for (const name of ['plain rows', 'context, weights and clusters']) {
  testBoth(
    `the test answers the same after a ranking whose draws it shares, with ${name}`,
    async (t, run) => {
      const input = randomInput({ ...VARIANTS[name], items: 40 });
      const options = { draws: 333, seed: 4, ...run };
      const fresh = () => fitInput(input, { lambda: 8, ...run });
      const expected = await (await fresh()).goodnessOfFit(options);

      const model = await fresh();
      await model.rankIntervals({ method: 'debiased', ...options });
      t.deepEqual(await model.goodnessOfFit(options), expected);
      for (const other of [{ seed: 5 }, { draws: 334 }, { variance: 'model' }]) {
        const asked = { ...options, ...other };
        t.deepEqual(await model.goodnessOfFit(asked), await (await fresh()).goodnessOfFit(asked));
      }
    },
  );
}
