/* Items that were never compared have no say in anything about the others. */
import fc from 'fast-check';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sequence } from '../helpers/dense.js';
import { column, fitInput, randomInput, VARIANTS } from '../helpers/problems.js';

const ITEMS = 16;
const IDS = sequence(ITEMS, (item) => `item ${item}`);

/** Each idle item stands before the item `before`, or last. */
function withIdle({ itemCount: _, ...input }, idle) {
  const { names, values } = input.covariates;
  const played = IDS.map((id, item) => ({
    id,
    before: item,
    x: values.slice(2 * item, 2 * item + 2),
  }));
  const table = [...idle.map((item, k) => ({ ...item, id: `idle ${k}` })), ...played].sort(
    (x, y) => x.before - y.before,
  );
  const ids = column(table, 'id');
  const moved = (side) => side.map((item) => ids.indexOf(IDS[item]));
  const covariates = { names, values: column(table, 'x').flat() };
  return { ...input, ids, a: moved(input.a), b: moved(input.b), covariates };
}

/** All that does not rest on random draws, which are dealt by position. */
async function figuresOf(model, run) {
  const figures = [model.lambda, model.tau, ...model.gamma, ...IDS.map((id) => model.score(id))];
  for (const { estimate, standardError } of await model.coefficients(run)) {
    figures.push(estimate, standardError);
  }
  const isPooled = model.spread !== undefined;
  for (const method of isPooled ? ['auto'] : ['auto', 'debiased', 'full']) {
    const { difference, standardError } = await model.compare(IDS[0], IDS[9], { method, ...run });
    figures.push(difference, standardError);
  }
  if (!isPooled) figures.push((await model.goodnessOfFit({ draws: 32, ...run })).statistic);
  return figures;
}

const wild = fc.constantFrom(0, 3, -1e3, 1e9, 1e-9, -1e100);
const idleItems = fc.array(fc.record({ before: fc.nat(ITEMS), x: fc.tuple(wild, wild) }), {
  minLength: 1,
  maxLength: 80,
  size: 'max',
});

for (const [name, options] of Object.entries({
  'the default fit': {},
  'the λ of the theory': { lambda: 'theory' },
  'λ = 0': { lambda: 0 },
  'a large τ': { lambda: 3, tau: 2 },
  'a pooled fit': { pooled: true },
})) {
  testBoth(
    `idle items with wild covariates, anywhere in the table, leave ${name} alone`,
    async (t, run) => {
      const variants = fc.constantFrom(...Object.values(VARIANTS));
      const cases = fc.sample(fc.tuple(variants, fc.nat(), idleItems), { seed: 1, numRuns: 8 });
      for (const [variant, seed, idle] of cases) {
        const input = randomInput({ ...variant, items: ITEMS, rows: 400, spread: 0.3, seed });
        const figuresWith = async (more) =>
          figuresOf(
            await fitInput(withIdle(input, more), { tolerance: 1e-9, ...options, ...run }),
            run,
          );
        assertClose(t, await figuresWith(idle), await figuresWith([]), 1e-6);
      }
    },
  );
}
