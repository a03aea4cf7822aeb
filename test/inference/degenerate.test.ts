/* Tiny and degenerate data through every call: a sensible answer or an error that explains itself. */
import { deepStrictEqual, ok } from 'node:assert';
import fc from 'fast-check';
import { Model } from '../../lib/index.js';
import { testBoth } from '../helpers/backends.js';
import { sequence } from '../helpers/dense.js';
import { codesOf, fitInput } from '../helpers/problems.js';
import {
  driftsWildly,
  factsOf,
  isPooledPastCertainty,
  refusalsOfFit,
  refusalsOfQuestion,
} from './refusals.js';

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

const poolings = fc.record({
  pooled: fc.constant(true),
  spread: fc.constantFrom(undefined, undefined, undefined, 0.01, 10),
});

const timedInputs = inputs.chain((input) =>
  columnOf(input.a.length, [5], [0, 1], sequence(12), [-1e9, 0, 1e-3, 1e9]).map((time) => ({
    ...input,
    time,
  })),
);

const driftings = fc.record({ drift: fc.constantFrom(undefined, undefined, 0, 0.3) });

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

/** The result, or nothing after one of the refusals allowed. */
async function checked(name, pending, allowed) {
  try {
    const result = await pending;
    checkNumbers(result);
    return result;
  } catch (error) {
    if (allowed.includes(error.code)) return undefined;
    throw new Error(`${name}: ${error.code} ${error.message}`, { cause: error });
  }
}

/** Asks every question that suits the model, and returns the answers by name. */
async function askEverything(model, facts, question, run) {
  const isPooled = model.spread !== undefined;
  const { solver, method = 'auto' } = question;
  const sampled = { draws: 32, ...run };
  const ranked = { solver, method, ...sampled };
  const covariates = model.beta.length > 0 ? { 0: { x0: 7 } } : undefined;
  const free = { free: !isPooled };
  const asAsked = {
    refit: method === 'refit',
    free: !isPooled && ['auto', 'full'].includes(method),
  };
  const answers = {};
  async function ask(name, uses, ...args) {
    const allowed = refusalsOfQuestion(facts, model, uses);
    answers[name] = await checked(name, model[name](...args), allowed);
  }
  await ask('intrinsicScores', {}, sampled);
  await ask('coefficients', {}, run);
  if (!isPooled) {
    await ask('coefficients', free, { method: 'full', ...run });
    await ask('goodnessOfFit', {}, sampled);
    await ask('refit', { refit: true }, { solver, ...sampled });
  }
  await ask('compare', asAsked, 0, 1, ranked);
  await ask('differenceIntervals', asAsked, { covariates, ...ranked });
  await ask('rankIntervals', asAsked, { among: model.ids, ...ranked });
  await ask('leaderboard', asAsked, { simultaneous: false, ...ranked });
  await ask('testTopK', asAsked, 1, 1, ranked);
  await ask('screenTopK', asAsked, 1, ranked);
  await ask('likelyRanks', free, { k: 1, solver, ...sampled });
  await ask('nextPairs', {}, { count: 2, ...run });
  if (model.time !== undefined) await ask('history', {}, 0, sampled);
  ok(answers.screenTopK?.ids.length !== 0, 'the screen keeps nobody');
  ok(answers.nextPairs?.length !== 0, 'no pair is offered');
  return answers;
}

async function checkInput(input, options, question, run) {
  const facts = factsOf(input);
  const model = await checked('fit', fitInput(input, { ...options, ...run }), refusalsOfFit(facts));
  if (!model) return 0;
  deepStrictEqual(facts.ofFit, [], 'the fit was not refused');
  // Such data can take the fit past double precision, and it must then say so.
  const isExtreme =
    facts.isHuge ||
    facts.isLopsided ||
    isPooledPastCertainty(input, model) ||
    driftsWildly(input, options);
  const isExcused = isExtreme && codesOf(model).includes('NOT_CONVERGED');
  ok(model.summary.converged || isExcused, 'the fit did not converge');
  const answers = await askEverything(model, facts, question, run);
  const loaded = Model.fromBytes(model.toBytes());
  deepStrictEqual(loaded.scores, model.scores);
  if (input.time) {
    deepStrictEqual(await askEverything(loaded, facts, question, run), answers);
    await askEverything(model.at(0.5), facts, question, run);
    await askEverything(model.at(model.time + 100), facts, question, run);
  }
  return Number(!facts.isHuge && !facts.isLopsided);
}

const solvers = questions.map(({ solver }) => ({ solver }));

for (const [kind, arbitraries, settings] of [
  ['sparse', [inputs, penalties, questions], { numRuns: 100, examples: RARE }],
  ['pooled', [inputs, poolings, solvers], { numRuns: 50 }],
  ['drifting', [timedInputs, driftings, solvers], { numRuns: 30 }],
]) {
  testBoth(
    `a ${kind} model of degenerate data answers all that it has no cause to refuse`,
    async (t, run) => {
      let withoutExcuse = 0;
      const property = fc.asyncProperty(...arbitraries, async (...drawn) => {
        withoutExcuse += await checkInput(...drawn, run);
      });
      await fc.assert(property, { seed: 1, endOnFailure: true, ...settings });
      t.true(withoutExcuse > settings.numRuns / 3, `only ${withoutExcuse} inputs had no excuse`);
    },
  );
}
