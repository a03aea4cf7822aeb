/* One estimate stands behind the board and every other call of its model. */
import fc from 'fast-check';
import { Dataset, Model, rank } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { column, randomInput, VARIANTS } from '../helpers/problems.js';

const DRAWS = 1000;
const SEASONS = 4;

const anyRecipe = fc.record({
  seed: fc.nat(1e6),
  items: fc.integer({ min: 4, max: 24 }),
  covariates: fc.constantFrom(0, 2),
  spread: fc.constantFrom(0.3, 1),
  graph: fc.constantFrom('uniform', 'leagues', 'matchmaking'),
  variant: fc.constantFrom(...Object.values(VARIANTS)),
  isDated: fc.boolean(),
});

async function boardFor(prior, { variant, isDated, ...recipe }, run) {
  const input = randomInput({ ...recipe, ...variant });
  const hasTimes = isDated && prior !== 'mixture';
  const time = hasTimes ? input.a.map((_, row) => row % SEASONS) : undefined;
  const dataset = await Dataset.fromArrays({ ...input, time }, run);
  return rank(dataset, { prior, k: 2, ...(hasTimes && { drift: 0.2, period: 1 }), ...run });
}

async function assertRanksAgree(t, { rows, model }, run) {
  const likely = (await model.likelyRanks({ k: 2, ...run })).rows;
  for (const [own, other] of [
    ['id', 'id'],
    ['rank', 'rank'],
    ['likelyLower', 'rankLower'],
    ['likelyUpper', 'rankUpper'],
    ['topProbability', 'topProbability'],
  ])
    t.deepEqual(column(rows, own), column(likely, other), own);
  for (const [own, other] of [
    ['score', 'score'],
    ['standardError', 'standardError'],
    ['scoreLower', 'lower'],
    ['scoreUpper', 'upper'],
  ])
    assertClose(t, column(rows, own), column(likely, other), 1e-9);

  const cautious = await model.rankIntervals({ items: column(rows, 'id'), ...run });
  t.deepEqual(column(cautious.rows, 'rank'), column(rows, 'rank'));
  t.deepEqual(column(cautious.rows, 'lower'), column(rows, 'rankLower'));
  t.deepEqual(column(cautious.rows, 'upper'), column(rows, 'rankUpper'));
  assertClose(t, column(cautious.rows, 'score'), column(rows, 'score'), 1e-9);
  t.like(rows, await model.leaderboard(run));
}

async function assertScoresAgree(t, { rows, model }, run) {
  for (const [k, row] of rows.entries()) {
    t.is(model.score(row.id), row.score);
    t.is(model.scores[model.ids.indexOf(row.id)], row.score);
    t.true(row.scoreLower < row.score && row.score < row.scoreUpper);
    if (k > 0) t.true(model.winProbability(rows[k - 1].id, row.id) >= 0.5);
  }
  const [first, last] = [rows[0], rows.at(-1)];
  const { difference } = await model.compare(first.id, last.id, run);
  assertClose(t, difference, first.score - last.score, 1e-9);
  if (model.time === undefined) return;
  for (const row of rows.filter(({ id }) => model.lastPlayed(id) === model.time)) {
    const now = (await model.history(row.id, run)).at(-1);
    assertClose(t, now.score, row.score, 1e-9);
    // Two sets of draws, each of which gives a standard error to 1/√(2·DRAWS) of itself.
    assertClose(t, now.standardError, row.standardError, 5 / Math.sqrt(DRAWS), 0);
  }
}

for (const prior of ['auto', 'field', 'opponents', 'mixture']) {
  testBoth(`every call agrees with the board, under the prior '${prior}'`, async (t, run) => {
    for (const recipe of fc.sample(anyRecipe, { seed: 1, numRuns: 4 })) {
      const board = await boardFor(prior, recipe, run);
      await assertRanksAgree(t, board, run);
      await assertScoresAgree(t, board, run);
      const { model, ...saved } = await Model.fromBytes(board.model.toBytes()).board({
        k: 2,
        ...run,
      });
      t.like(board, saved);
    }
  });
}
