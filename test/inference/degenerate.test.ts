/* Tiny and degenerate data through every call: a sensible answer or an error that explains itself. */
import { ok } from 'node:assert';
import fc from 'fast-check';
import { CareRankError } from '../../lib/index.js';
import { testBoth } from '../helpers/backends.js';
import { sequence } from '../helpers/dense.js';
import { codesOf, fitInput } from '../helpers/problems.js';

const REFUSALS = [
  'NO_COMPARISONS',
  'ONE_CLUSTER',
  'CONSTANT_COVARIATE',
  'COLLINEAR_COVARIATES',
  'TOO_MANY_COVARIATES',
  'SUPPORT_TOO_LARGE',
  'CONTEXT_NOT_IDENTIFIED',
  'ILL_CONDITIONED',
];

const listOf = (length, values) => fc.array(values, { minLength: length, maxLength: length });
const sometimes = (values) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 2 }, values);
const columnOf = (length, ...sets) =>
  fc.oneof(...sets.map((set) => listOf(length, fc.constantFrom(...set))));

const inputs = fc
  .tuple(fc.integer({ min: 2, max: 8 }), fc.integer({ min: 1, max: 24 }), fc.nat(2))
  .chain(([n, rows, d]) =>
    fc.record({
      itemCount: fc.constant(n),
      a: listOf(rows, fc.nat(n - 1)),
      b: listOf(rows, fc.nat(n - 1)),
      outcome: columnOf(rows, [1], [0.5], [0, 1], [0, 0.5, 0.7, 1]),
      count: sometimes(columnOf(rows, [1, 30], [0, 1, 1e9], [1e14])),
      weight: sometimes(columnOf(rows, [0.5, 3], [1e-12], [1e12], [1e-6, 1, 1e6])),
      cluster: sometimes(columnOf(rows, [0, 1], sequence(9))),
      context: sometimes(
        columnOf(rows, [1], [0, 1], [-1e6, 0, 3]).map((values) => ({ names: ['u'], values })),
      ),
      covariates: columnOf(n * d, [0, 1], sequence(50)).map((values) =>
        d > 0 ? { names: sequence(d, (k) => `x${k}`), values } : undefined,
      ),
    }),
  );

const penalties = fc.record({
  lambda: fc.constantFrom('cv', 'cv', 'theory', 0, 1e-9, 0.3, 1e9, Infinity),
  tau: fc.constantFrom(undefined, undefined, 0, 1),
});

const questions = fc.record({
  method: fc.constantFrom('auto', 'debiased', 'refit', 'full'),
  solver: fc.constantFrom('dense', 'iterative'),
});

/** Rarer inputs, where a variance rounds below zero, draws overflow, or scores all but tie. */
// prettier-ignore
const RARE = [
  [
    { itemCount: 8, a: [0, 5, 0, 4, 2, 2, 1, 2], b: [4, 2, 3, 0, 4, 6, 5, 4], outcome: [0, 1, 0.5, 0, 1, 0.7, 0.5, 0],
      count: sequence(8, () => 1e14), weight: [0.5, 3, 0.5, 3, 0.5, 3, 0.5, 3], cluster: [3, 6, 7, 4, 4, 4, 7, 3] },
    { lambda: 0, tau: 0 }, { method: 'refit', solver: 'dense' },
  ],
  [
    { itemCount: 6, a: [4, 4, 3, 3, 1, 5, 2, 1, 2, 0], b: [1, 0, 1, 2, 5, 2, 4, 5, 4, 1],
      outcome: [0, 1, 1, 0, 1, 0, 1, 0, 0, 0], count: [1, 1, 1, 1e9, 1e9, 1e9, 1e9, 1e9, 1, 1],
      context: { names: ['u'], values: [3, -1e6, 0, 0, 0, -1e6, -1e6, 3, -1e6, 0] },
      covariates: { names: ['x0', 'x1'], values: [12, 6, 14, 19, 28, 45, 32, 43, 45, 34, 44, 18] } },
    { lambda: 'cv' }, { method: 'full', solver: 'dense' },
  ],
  [
    { itemCount: 6, a: [5, 3, 1], b: [1, 1, 3], outcome: [0.7, 0, 0.5], count: [1e9, 1, 1e9],
      context: { names: ['u'], values: [3, -1e6, 0] }, covariates: { names: ['x0'], values: [22, 16, 4, 42, 14, 17] } },
    { lambda: 0.3 }, { method: 'refit', solver: 'iterative' },
  ],
];

/** Only the width of an interval may be infinite. */
function checkNumbers(value, name) {
  if (typeof value === 'number') {
    const mayBeInfinite = ['standardError', 'lower', 'upper', 'lambda'].includes(name);
    ok(mayBeInfinite ? !Number.isNaN(value) : Number.isFinite(value), `${name} is ${value}`);
    if (name === 'pValue') ok(value >= 0 && value <= 1);
  } else if (typeof value === 'object') {
    for (const [key, part] of Object.entries(value)) checkNumbers(part, key);
    const { rank, difference, rankLower = value.lower, rankUpper = value.upper } = value;
    const centre = rank ?? difference ?? rankLower;
    if (rankUpper !== undefined)
      ok(rankLower <= centre && centre <= rankUpper, JSON.stringify(value));
  }
}

async function checked(pending) {
  try {
    const result = await pending;
    checkNumbers(result);
    return result;
  } catch (error) {
    if (error instanceof CareRankError && REFUSALS.includes(error.code)) return undefined;
    throw error;
  }
}

async function askEverything(model, question, run) {
  const sampled = { draws: 32, ...run };
  const ranked = { ...question, ...sampled };
  const covariates = model.beta.length > 0 ? { 0: { x0: 7 } } : undefined;
  const answers = [
    await checked(model.intrinsicScores(run)),
    await checked(model.coefficients(run)),
    await checked(model.goodnessOfFit(sampled)),
    await checked(model.refit({ solver: question.solver, ...sampled })),
    await checked(model.compare(0, 1, ranked)),
    await checked(model.differenceIntervals({ covariates, ...ranked })),
    await checked(model.rankIntervals({ among: model.ids, ...ranked })),
    await checked(model.leaderboard({ simultaneous: false, ...ranked })),
    await checked(model.testTopK(1, 1, ranked)),
    await checked(model.screenTopK(1, ranked)),
  ];
  ok(answers.at(-1)?.ids.length !== 0, 'the screen keeps nobody');
  return answers.filter(Boolean).length;
}

testBoth('tiny and degenerate data give sensible results or a coded error', async (t, run) => {
  const numRuns = 200;
  let answered = 0;
  const property = fc.asyncProperty(
    inputs,
    penalties,
    questions,
    async (input, penalty, question) => {
      const model = await checked(fitInput(input, { ...penalty, ...run }));
      if (!model) return;
      // Such counts, or a billion beside a context of a million, can take the fit past double
      // precision, and it must then say so.
      const isExtreme = input.count?.includes(1e14) || input === RARE[1][0];
      const excused = isExtreme && codesOf(model).includes('NOT_CONVERGED');
      ok(model.summary.converged || excused, 'the fit did not converge');
      answered += await askEverything(model, question, run);
    },
  );
  await fc.assert(property, { seed: 1, numRuns, endOnFailure: true, examples: RARE });
  t.true(answered > 5 * numRuns, `only ${answered} calls were answered`);
});
