/* Different ways to state, or to solve, one problem. */
import { assertClose } from '../helpers/assertions.js';
import { testBoth, testNative } from '../helpers/backends.js';
import { sequence, sum } from '../helpers/dense.js';
import {
  column,
  fitInput,
  GRAPH_KINDS,
  pickRows,
  randomInput,
  randomSource,
  swapSides,
  VARIANTS,
} from '../helpers/problems.js';

async function answersOf(model, run, methods = ['debiased', 'refit', 'full']) {
  const options = { draws: 64, ...run };
  const { statistic, criticalValue } = await model.goodnessOfFit(options);
  const answers = [...model.scores, ...model.gamma, statistic, criticalValue];
  answers.push(
    ...column([...(await model.intrinsicScores(run)), ...(await model.coefficients(run))], 'upper'),
  );
  for (const method of methods) {
    answers.push(
      (await model.compare(0, 5, { method, covariates: { 5: { x1: 1 } }, ...run })).upper,
    );
    for (const solver of ['dense', 'iterative']) {
      const { criticalValue, rows } = await model.rankIntervals({ method, solver, ...options });
      answers.push(criticalValue, ...column(rows, 'lower'), ...column(rows, 'upper'));
    }
  }
  return answers;
}

for (const [name, variant] of Object.entries(VARIANTS)) {
  // The second engine meets each column in the variant that has them all.
  const declare = Object.keys(variant).length === 1 ? testNative : testBoth;
  const input = randomInput(variant);

  declare(
    `shuffling, swapping sides and unfolding counts change nothing, with ${name}`,
    async (t, run) => {
      const random = randomSource(3);
      const repeated = input.count.flatMap((count, row) =>
        sequence(count, () => [random.uniform(), row]),
      );
      const order = repeated.sort(([x], [y]) => x - y).map(([, row]) => row);
      const { count: _, ...restated } = swapSides(pickRows(input, order));
      const [model, other] = await Promise.all(
        [input, restated].map((each) => fitInput(each, run)),
      );
      t.deepEqual(other.crossValidation, model.crossValidation);
      t.deepEqual(await answersOf(other, run, ['auto']), await answersOf(model, run, ['auto']));
    },
  );

  if (name === 'weights' || name === 'context') continue;
  declare(`scaling all weights with λ and τ changes no interval, with ${name}`, async (t, run) => {
    const scaled = async (factor) => {
      const weight = input.a.map((_, row) => factor * (input.weight?.[row] ?? 1));
      const options = { lambda: 16 * factor, tau: 0.1 * factor, tolerance: 1e-9, ...run };
      return answersOf(await fitInput({ ...input, weight }, options), run);
    };
    const expected = await scaled(1);
    for (const factor of [1e-11, 3, 1e11]) assertClose(t, await scaled(factor), expected, 1e-4);
  });
}

testNative('a common weight leaves the default fit alone', async (t, run) => {
  for (const covariates of [0, 2]) {
    const input = randomInput({ covariates, spread: 0.3 });
    const { scores } = await fitInput(input, run);
    for (const weight of [1e-6, 1e6]) {
      assertClose(
        t,
        (await fitInput({ ...input, weight: input.a.map(() => weight) }, run)).scores,
        scores,
        1e-4,
      );
    }
  }
});

testBoth(
  'a count narrows intervals and a common weight does not, at the same scores',
  async (t, run) => {
    const { count: _, ...input } = randomInput();
    const threes = input.a.map(() => 3);
    const options = { lambda: 24, tau: 0.3, tolerance: 1e-9, ...run };
    const once = await fitInput(input, { ...options, lambda: 8, tau: 0.1 });
    const counted = await fitInput({ ...input, count: threes }, options);
    const weighted = await fitInput({ ...input, weight: threes }, options);
    assertClose(t, weighted.scores, counted.scores, 1e-8);
    const error = async (model) =>
      (await model.compare(2, 3, { method: 'debiased', ...run })).standardError;
    assertClose(
      t,
      [await error(weighted), Math.sqrt(3) * (await error(counted))],
      sequence(2).fill(await error(once)),
      1e-7,
    );
  },
);

for (const graph of GRAPH_KINDS) {
  for (const name of ['plain rows', 'context, weights and clusters']) {
    const declare = name === 'plain rows' || graph === 'leagues' ? testBoth : testNative;
    declare(
      `conjugate gradients agree with dense algebra on a ${graph} graph, with ${name}`,
      async (t, run) => {
        const n = 160;
        const model = await fitInput(
          randomInput({ ...VARIANTS[name], items: n, rows: 5000, graph }),
          { lambda: 'theory', ...run },
        );
        for (const method of ['full', 'refit']) {
          const [dense, iterative] = ['dense', 'iterative'].map((solver) => ({
            method,
            solver,
            draws: 96,
            ...run,
          }));
          // For one pair the scale cancels, so the same draws must give the same interval.
          for (const pair of [
            { items: [0], among: [n - 1] },
            { items: [70], among: [71] },
          ]) {
            const widths = [dense, iterative].map(async (options) => {
              const { criticalValue, rows } = await model.differenceIntervals({
                ...pair,
                ...options,
              });
              return [rows[0].upper - rows[0].difference, criticalValue];
            });
            const [[exact, criticalValue], [approximate]] = await Promise.all(widths);
            const { standardError } = await model.compare(pair.items[0], pair.among[0], iterative);
            assertClose(t, standardError, exact / criticalValue, 1e-5, 0);
            assertClose(t, approximate, exact, 0.02, 0);
          }
        }
      },
    );
  }
}

testNative(
  'separable scales give about the exact intervals on a well-mixed graph',
  async (t, run) => {
    const model = await fitInput(randomInput({ items: 80, rows: 6000, context: true }), {
      lambda: 'theory',
      ...run,
    });
    for (const method of ['debiased', 'full']) {
      const options = { method, draws: 128, ...run };
      const [exact, rough] = await Promise.all(
        ['dense', 'iterative'].map((solver) => model.rankIntervals({ solver, ...options })),
      );
      t.deepEqual([exact.scale, rough.scale], ['exact', 'separable']);
      const [narrow, wide] = [exact, rough].map(({ rows }) =>
        sum(rows.map(({ lower, upper }) => upper - lower)),
      );
      assertClose(t, wide, narrow, 0.03);
    }
  },
);
