/* The default ridge keeps estimates finite, and otherwise has no say in them. */
import test from 'ava';
import fc from 'fast-check';
import { Dataset, fit } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testNative } from '../helpers/backends.js';
import { inner, sequence, table } from '../helpers/dense.js';
import { logistic } from '../helpers/plain-model.js';
import { codesOf, column, fitInput, randomSource } from '../helpers/problems.js';

/** Games between random items, whose scores are x'β. */
function gamesOf(x, beta, rows, random) {
  const n = x.length;
  const scores = x.map((row) => inner(row, beta));
  const a = sequence(rows, () => random.below(n));
  const b = a.map((item) => (item + 1 + random.below(n - 1)) % n);
  const outcome = a.map((item, row) =>
    Number(random.uniform() < logistic(scores[item] - scores[b[row]])),
  );
  const covariates = { names: beta.map((_, k) => `x${k}`), values: x.flat() };
  return { itemCount: n, a, b, outcome, covariates };
}

/** How far the furthest coefficient is from that of the fit with τ = 0, in standard errors. */
async function pullOf(model, run) {
  const bare = await fit(model.dataset, { lambda: model.lambda, tau: 0, ...run });
  const rows = await bare.coefficients({ variance: 'model', ...run });
  const pulls = rows.map((row, k) => Math.abs(model.beta[k] - bare.beta[k]) / row.standardError);
  return Math.max(...pulls);
}

testNative(
  'a flag on two of 10,000 items does not shrink the other coefficient',
  async (t, run) => {
    const random = randomSource(1);
    const x = sequence(10_000, (item) => [random.normal(), Number(item < 2)]);
    const data = await Dataset.fromArrays(gamesOf(x, [0.8, 0], 60_000, random), run);
    const model = await fit(data, run);
    const again = await fit(data, { lambda: model.lambda, tau: model.tau, ...run });
    for (const each of [model, again]) {
      // Four standard errors.
      assertClose(t, each.beta[0], 0.8, 0.035);
      assertClose(t, await pullOf(each, run), 0, 0.1);
    }
  },
);

testNative('60,000 items that never play leave the effect of size alone', async (t, run) => {
  const games = {
    a: [0, 1, 1, 2, 0, 2, 2, 3],
    b: [1, 0, 2, 1, 2, 0, 3, 2],
    count: [70, 30, 70, 30, 85, 15, 70, 30],
  };
  const withItems = (itemCount, options) => {
    const values = sequence(itemCount, (item) => 4 - (item % 4));
    const covariates = { names: ['size'], values };
    return fitInput({ ...games, itemCount, covariates }, { ...options, ...run });
  };
  const alone = await withItems(4);
  const crowded = await withItems(60_004);
  const again = await withItems(60_004, { lambda: crowded.lambda, tau: crowded.tau });
  // The root of 300·(0.7 − logistic(β)) + 200·(0.85 − logistic(2β)).
  for (const model of [alone, crowded, again]) assertClose(t, model.beta, [0.856], 1e-3);
  assertClose(t, crowded.lambda, alone.lambda, 1e-9);
});

/** Each makes an item's second covariate, given its first. */
const AWKWARD_COLUMNS = {
  // On an odd number of items, since the lasso leaves β undecided between two middle ones.
  'a rare level': (item) => Number(item < 3),
  'an outlier': (item, first, random) => (item === 0 ? 1e4 : random.normal()),
  'a heavy tail': (item, first, random) => Math.exp(3 * random.normal()),
  'a near copy': (item, first, random) => first + 0.05 * random.normal(),
};

for (const [name, secondOf] of Object.entries(AWKWARD_COLUMNS)) {
  testNative(
    `the default τ moves no coefficient by a tenth of its error, with ${name}`,
    async (t, run) => {
      const recipes = fc.record({
        seed: fc.nat(),
        items: fc.constantFrom(10, 60, 400),
        gamesEach: fc.constantFrom(5, 20),
        weight: fc.constantFrom(1, 1e-9, 0.01, 50, 1e9),
        lambda: fc.constantFrom('cv', 'theory', Infinity),
      });
      let checked = 0;
      const property = fc.asyncProperty(
        recipes,
        async ({ seed, items, gamesEach, weight, lambda }) => {
          const random = randomSource(seed);
          const x = sequence(items, random.normal).map((first, item) => [
            first,
            secondOf(item, first, random),
          ]);
          const input = gamesOf(x, [0.8, 0], items * gamesEach, random);
          input.weight = input.a.map(() => weight * (1 + random.below(3)));
          const model = await fitInput(input, { lambda, ...run });
          if (codesOf(model).includes('SEPARATION')) return;
          checked++;
          const again = await fit(model.dataset, { lambda: model.lambda, tau: model.tau, ...run });
          for (const each of [model, again]) {
            const pull = await pullOf(each, run);
            if (!(pull <= 0.1)) throw new Error(`a coefficient moved by ${pull} standard errors`);
          }
        },
      );
      await fc.assert(property, { seed: 1, numRuns: 16, endOnFailure: true });
      t.true(checked >= 12);
    },
  );
}

// The ridge's pull grows with the variance inflation, which is 10,000 here.
test('the default τ moves no coefficient by a tenth of its error, with a closer copy', async (t) => {
  const random = randomSource(2079928142);
  const x = sequence(400, random.normal).map((first) => [first, first + 0.01 * random.normal()]);
  const model = await fitInput(gamesOf(x, [0.8, 0], 2000, random), { lambda: Infinity });
  assertClose(t, await pullOf(model, {}), 0, 0.1);
});

for (const [name, valueOf] of Object.entries({
  ...AWKWARD_COLUMNS,
  noise: (item, first, random) => random.normal(),
})) {
  if (name === 'a near copy') continue;
  testNative(
    `an irrelevant column of ${name} moves nothing else beyond its noise`,
    async (t, run) => {
      for (const seed of [1, 2, 3]) {
        const random = randomSource(seed);
        const x = table(1000, 2, random.normal);
        const input = gamesOf(x, [0.8, -0.4], 10_000, random);
        const values = x.flatMap((row, item) => [...row, valueOf(item, row[0], random)]);
        const wider = { ...input, covariates: { names: ['x0', 'x1', 'irrelevant'], values } };
        const options = { lambda: 'theory', ...run };
        const model = await fitInput(input, options);
        const other = await fitInput(wider, options);
        const errorsOf = async (each) =>
          column(await each.coefficients({ variance: 'model', ...run }), 'standardError').slice(
            0,
            2,
          );
        const errors = await errorsOf(model);
        // A column with correlation r moves an estimate by about z·r errors, and r is about 0.03.
        assertClose(
          t,
          errors.map((error, k) => (other.beta[k] - model.beta[k]) / error),
          [0, 0],
          0.3,
        );
        assertClose(t, await errorsOf(other), errors, 0.01, 0);
        assertClose(t, other.lambda, model.lambda, 0.02, 0);
      }
    },
  );
}

test('β falls with τ without a jump, with light weights as with heavy', async (t) => {
  const random = randomSource(4);
  const input = gamesOf(table(200, 1, random.normal), [1], 4000, random);
  for (const weight of [1 / 4000, 1]) {
    const bound = 0.01 * weight;
    const data = await Dataset.fromArrays({ ...input, weight: input.a.map(() => weight) });
    const betaAt = async (tau) => (await fit(data, { lambda: Infinity, tau })).beta[0];
    for (const tau of [0.001, bound, 2 * bound]) {
      const [below, at, above] = await Promise.all(
        [1 - 1e-6, 1, 1 + 1e-6].map((factor) => betaAt(factor * tau)),
      );
      assertClose(t, [below, above], [at, at], 1e-5);
    }
    const betas = await Promise.all([1, 1.25, 1.5, 2, 3].map((factor) => betaAt(factor * bound)));
    t.true(betas.every((beta, k) => k === 0 || beta < betas[k - 1]));
  }
});
