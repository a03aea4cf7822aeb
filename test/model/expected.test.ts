/* Figures from an independent dense implementation; those of the Pokémon fits agree with glmnet. */
import { readFileSync } from 'node:fs';
import { Dataset, fit } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sum } from '../helpers/dense.js';
import { column } from '../helpers/problems.js';
import { sharedPath, sharedTest } from '../helpers/shared.js';

const METHODS = ['debiased', 'refit', 'full'];
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Five significant digits; the floor matters only for values that should be 0. */
const assertFigure = (t, actual, expected) => assertClose(t, actual, expected, 1e-5, 1e-4);

async function checkEstimates(t, model, expected, run) {
  t.true(model.summary.converged);
  t.is(model.support.length, expected.supportSize);
  assertFigure(t, [model.summary.objective, ...model.beta], [expected.objective, ...expected.beta]);
  const errors = async (variance) =>
    column(await model.coefficients({ variance, ...run }), 'standardError');
  assertFigure(t, await errors('model'), expected.betaErrorModel);
  assertFigure(t, await errors('robust'), expected.betaErrorRobust);
  const rows = await model.intrinsicScores(run);
  for (const [id, figures] of Object.entries(expected.items)) {
    const row = rows[model.ids.indexOf(id)];
    assertFigure(
      t,
      Object.keys(figures).map((name) => row[name]),
      Object.values(figures),
    );
  }
  for (const method of METHODS.filter((name) => expected[name])) {
    const { compare, compareAtNewCovariates: moved } = expected[method];
    for (const pair of moved ? [...compare, moved] : compare) {
      const covariates = pair === moved ? expected.newCovariates : undefined;
      const found = await model.compare(pair.a, pair.b, { method, covariates, ...run });
      assertFigure(
        t,
        [found.difference, found.standardError],
        [pair.difference, pair.standardError],
      );
    }
  }
}

/** These carry Monte Carlo error: 3% at 2,000 draws, or `ranks` in the mean width. */
async function checkBootstraps(t, model, expected, run, { ranks, methods = METHODS } = {}) {
  const options = { draws: 2000, ...run };
  const { statistic, criticalValue } = await model.goodnessOfFit(options);
  assertFigure(t, statistic, expected.goodnessOfFit.statistic);
  assertClose(t, criticalValue, expected.goodnessOfFit.criticalValue, 0.03);
  for (const method of methods.filter((name) => expected[name])) {
    const { criticalValue, rows } = await model.rankIntervals({ method, ...options });
    const { meanWidth } = expected[method];
    assertClose(t, criticalValue, expected[method].criticalValue, 0.03);
    const width = sum(rows.map(({ lower, upper }) => upper - lower)) / rows.length;
    assertClose(t, width - meanWidth, 0, ranks ?? 0.03 * meanWidth);
  }
}

testBoth('a small problem gives the reference figures', async (t, run) => {
  const { input, expected } = readJson(new URL('small.json', import.meta.url));
  const { lambda, tau } = expected;
  const model = await fit(await Dataset.fromArrays(input, run), {
    lambda,
    tau,
    tolerance: 1e-9,
    ...run,
  });
  await checkEstimates(t, model, expected, run);
  await checkBootstraps(t, model, expected, run, { ranks: 0.5 });
});

function readRows(name) {
  const lines = readFileSync(sharedPath(`data/${name}`), 'utf8')
    .trim()
    .split(/\r\n?|\n/);
  return lines.slice(1).map((line) => line.split(','));
}

const STATS = ['HP', 'Attack', 'Defense', 'SpAtk', 'SpDef', 'Speed'];

function pokemon() {
  const comparisons = readRows('combats.csv').map(([a, b, winner]) => ({
    a,
    b,
    outcome: Number(winner === a),
  }));
  const items = readRows('pokemon.csv').map(([id, name, , , ...stats]) => ({
    id,
    mega: name.startsWith('Mega '),
    ...Object.fromEntries(STATS.map((stat, k) => [stat, Number(stats[k])])),
  }));
  return { comparisons, items };
}

for (const index of [0, 1, 2]) {
  testBoth(
    `the Pokémon combats give the reference figures at λ = ${10 + 20 * index}`,
    async (t, run) => {
      const expected = readJson(sharedPath('expected/pokemon.json'))[index];
      const { comparisons, items } = pokemon();
      const fought = new Set(comparisons.flatMap(({ a, b }) => [a, b]));
      const covariates = ['log(Attack)', 'log(HP)', 'mega'];
      const data = await Dataset.fromRows({
        comparisons,
        items: items.filter(({ id }) => fought.has(id)),
        covariates,
        ...run,
      });
      const model = await fit(data, {
        lambda: expected.lambda,
        tau: expected.tau,
        tolerance: 1e-9,
        ...run,
      });
      await checkEstimates(t, model, expected, run);
      // The engines make the same draws, so one of the slow JavaScript runs is enough.
      if (run.backend === 'native') await checkBootstraps(t, model, expected, run);
      else if (index === 1)
        await checkBootstraps(t, model, expected, run, { methods: ['debiased'] });
    },
    sharedTest,
  );
}

testBoth(
  'the default fit predicts held-out combats better than covariates or free scores alone',
  async (t, run) => {
    const { comparisons, items } = pokemon();
    const [training, heldOut] = [false, true].map((held) =>
      comparisons.slice(0, 4000).filter((_, row) => (row % 5 === 4) === held),
    );
    async function logLoss(covariates, options) {
      const data = await Dataset.fromRows({ comparisons: training, items, covariates, ...run });
      const model = await fit(data, { ...options, ...run });
      const chances = heldOut.map(({ a, b, outcome }) =>
        outcome ? model.winProbability(a, b) : model.winProbability(b, a),
      );
      return -sum(chances.map(Math.log)) / heldOut.length;
    }
    const logs = STATS.map((stat) => `log(${stat})`);
    const losses = [
      await logLoss(logs),
      await logLoss(logs, { lambda: Infinity }),
      await logLoss([]),
    ];
    t.true(losses[0] < Math.min(losses[1], losses[2]), `${losses}`);
  },
  sharedTest,
);
