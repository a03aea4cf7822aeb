/* Independent draws for well mixed items, against the draws that conjugate gradients solve. */
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sequence, sum } from '../helpers/dense.js';
import { column, fitInput, pickRows, randomInput } from '../helpers/problems.js';

const ITEMS = 2050;
const inputOf = (recipe) => randomInput({ items: ITEMS, rows: 50 * ITEMS, spread: 0.4, ...recipe });
const meanOf = (rows, value) => sum(rows.map(value)) / rows.length;

/** A call's result by default, and then by the solver. */
async function bothWays(model, call, options) {
  return [await model[call](options), await model[call]({ ...options, solver: 'iterative' })];
}

testBoth('well mixed items get the intervals that solved draws give', async (t, run) => {
  const model = await fitInput(inputOf({ context: true }), { lambda: 8, ...run });
  const options = { draws: 320, ...run };

  // The median of a maximum has a far smaller error than its tail: under 0.5% from these draws.
  const median = { level: 0.5, ...options };
  for (const [call, more] of [
    ['rankIntervals', { method: 'full' }],
    ['goodnessOfFit', {}],
    ['goodnessOfFit', { variance: 'model' }],
  ]) {
    const [quick, solved] = await bothWays(model, call, { ...median, ...more });
    t.not(quick.criticalValue, solved.criticalValue);
    assertClose(t, quick.criticalValue, solved.criticalValue, 0.025);
  }

  const [quick, solved] = await bothWays(model, 'likelyRanks', options);
  t.notDeepEqual(quick.rows, solved.rows);
  for (const size of [(row) => row.standardError, (row) => row.rankUpper - row.rankLower]) {
    assertClose(t, meanOf(quick.rows, size), meanOf(solved.rows, size), 0.005, 0);
  }
  const scoresOf = ({ rows }) =>
    column(
      rows.toSorted((a, b) => a.id - b.id),
      'score',
    );
  assertClose(t, scoresOf(quick), scoresOf(solved), 0.02);
});

/** Keeps the games within each half of the field, and this share of those between them. */
function inTwoLeagues(input, share) {
  const isKept = (row) => input.a[row] % 2 === input.b[row] % 2 || (row % 1000) / 1000 < share;
  return pickRows(input, sequence(input.a.length).filter(isKept));
}

const NOT_MIXED = {
  'two leagues': () => inTwoLeagues(inputOf({ rows: 90 * ITEMS }), 0.2),
  'two groups that never meet': () => inTwoLeagues(inputOf({ rows: 90 * ITEMS }), 0),
  'few opponents': () => inputOf({ rows: 10 * ITEMS }),
  weights: () => inputOf({ weights: true }),
  clusters: () => inputOf({ clusters: 40 }),
};

for (const [name, input] of Object.entries(NOT_MIXED)) {
  testBoth(`draws are solved where there are ${name}`, async (t, run) => {
    const model = await fitInput(input(), { lambda: 8, ...run });
    const options = { method: 'full', draws: 32, ...run };
    const [chosen, solved] = await bothWays(model, 'rankIntervals', options);
    t.is(chosen.criticalValue, solved.criticalValue);
  });
}
