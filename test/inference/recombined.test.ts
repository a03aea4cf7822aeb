/* Draws recombined from a few solves, against those that conjugate gradients solve one by one. */
import { Dataset, fit } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth, testNative } from '../helpers/backends.js';
import { sum } from '../helpers/dense.js';
import { column, fitInput, randomInput } from '../helpers/problems.js';

const ITEMS = 2050;
const DRAWS = 256;
const inputOf = (recipe) => randomInput({ items: ITEMS, rows: 12 * ITEMS, spread: 0.4, ...recipe });
const meanOf = (rows, value) => sum(rows.map(value)) / rows.length;
const byId = ({ rows }) => rows.toSorted((a, b) => a.id - b.id);

/** A call's result by default, and then by the solver. */
async function bothWays(model, call, options) {
  return [await model[call](options), await model[call]({ ...options, solver: 'iterative' })];
}

/** Eight rounds, in each of which every cluster takes part. */
function dated(input) {
  return { ...input, time: input.a.map((_, row) => Math.floor((8 * row) / input.a.length)) };
}

const pooled = async (input, options) =>
  fit(await Dataset.fromArrays(input), { pooled: true, ...options });

const MODELS = {
  'free scores': (run) => fitInput(inputOf({ context: true }), { lambda: 8, ...run }),
  'free scores with weights': (run) => fitInput(inputOf({ weights: true }), { lambda: 8, ...run }),
  'pooled leagues': (run) => pooled(inputOf({ items: 4000, rows: 40_000, graph: 'leagues' }), run),
  'pooled clusters': (run) => pooled(inputOf({ clusters: 400 }), run),
  'drift with weights and clusters': (run) =>
    pooled(dated(inputOf({ items: 300, weights: true, clusters: 400 })), { drift: 0.2, ...run }),
};

for (const [name, modelOf] of Object.entries(MODELS)) {
  // These two have every kind of own part that an engine finds.
  const declare = name.includes('weights') ? testBoth : testNative;
  declare(`recombined draws give the intervals of solved ones, for ${name}`, async (t, run) => {
    const model = await modelOf(run);
    const options = { draws: DRAWS, ...run };

    // The median of a maximum has a far smaller error than its tail: about 1% from these draws.
    const cautious = { level: 0.5, method: model.spread ? 'pooled' : 'full', ...options };
    const [quick, solved] = await bothWays(model, 'rankIntervals', cautious);
    t.not(quick.criticalValue, solved.criticalValue);
    assertClose(t, quick.criticalValue, solved.criticalValue, 0.04, 0);

    const [ours, theirs] = (await bothWays(model, 'likelyRanks', options)).map(byId);
    for (const size of [(row) => row.standardError, (row) => row.rankUpper - row.rankLower]) {
      assertClose(t, meanOf(ours, size), meanOf(theirs, size), 0.02, 0);
    }
    // Item by item, two sets of exact draws would differ by 1/√DRAWS.
    const gap = (row, k) => Math.log(row.standardError / theirs[k].standardError) ** 2;
    t.true(Math.sqrt(meanOf(ours, gap)) < 1.5 / Math.sqrt(DRAWS));
  });
}

testNative("the paper's test has the critical value of solved draws", async (t, run) => {
  const model = await MODELS['free scores'](run);
  for (const variance of ['residual', 'model']) {
    const options = { level: 0.5, draws: DRAWS, variance, ...run };
    const [quick, solved] = await bothWays(model, 'goodnessOfFit', options);
    t.not(quick.criticalValue, solved.criticalValue);
    assertClose(t, quick.criticalValue, solved.criticalValue, 0.025, 0);
  }
});

testNative('a history has the standard errors of solved draws', async (t, run) => {
  const model = await pooled(dated(inputOf({ items: 600 })), { drift: 0.2, ...run });
  const solved = await model.likelyRanks({ solver: 'iterative', ...run });
  const gaps = [];
  for (const { id, standardError } of solved.rows) {
    const last = (await model.history(id, run)).at(-1);
    if (last.time === 7) gaps.push(Math.log(last.standardError / standardError));
  }
  t.true(Math.abs(meanOf(gaps, (gap) => gap)) < 0.02);
  t.true(Math.sqrt(meanOf(gaps, (gap) => gap ** 2)) < 0.05);
});

testNative(
  'an answer does not depend on the solves that earlier questions left',
  async (t, run) => {
    const options = { draws: 64, ...run };
    const model = await MODELS['pooled clusters'](run);
    for (const other of [{}, { seed: 5 }, { covariates: { 3: { x1: 40 } } }]) {
      const asked = { ...options, ...other };
      await model.rankIntervals(options);
      const fresh = await MODELS['pooled clusters'](run);
      t.deepEqual(await model.likelyRanks(asked), await fresh.likelyRanks(asked));
    }
  },
);

testNative('every draw is solved for a few items, however many their records', async (t, run) => {
  const games = randomInput({ items: 5, rows: 20_000 });
  const input = { ...games, time: games.a.map((_, row) => row) };
  const [chosen, solved] = await bothWays(
    await pooled(input, { period: 5, drift: 0.01, ...run }),
    'likelyRanks',
    {
      draws: 64,
      ...run,
    },
  );
  assertClose(t, column(chosen.rows, 'lower'), column(solved.rows, 'lower'), 1e-3);
});
