/* Without covariates, goodnessOfFit tests whether all items are equal. */
import test from 'ava';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sequence } from '../helpers/dense.js';
import { fitInput, randomSource } from '../helpers/problems.js';

const DRAWS = 20_000;

/** Wins, losses, ties, and twice the normal tail beyond (wins − losses)/√(wins + losses). */
const SIGN_TESTS = [
  [60, 30, 0, 0.001565],
  [550, 450, 0, 0.001565],
  [60, 30, 910, 0.001565],
  [55, 45, 0, 0.3173],
  [3, 0, 0, 0.08326],
];

testBoth('for two items it is the sign test, whatever the ridge', async (t, run) => {
  for (const [wins, losses, ties, expected] of SIGN_TESTS) {
    const games = { a: [0, 0, 0], b: [1, 1, 1], outcome: [1, 0, 0.5], count: [wins, losses, ties] };
    for (const tau of [undefined, 0.001, 100]) {
      const model = await fitInput({ itemCount: 2, ...games }, { tau, ...run });
      const { pValue } = await model.goodnessOfFit({ draws: DRAWS, ...run });
      assertClose(t, pValue, expected, 4 * Math.sqrt(expected / DRAWS));
    }
  }
});

test('a light ridge shows that a ladder differs, though all but its ends win half their games', async (t) => {
  const a = sequence(38, (row) => row >> 1);
  const outcome = a.map((_, row) => row % 2);
  const count = outcome.map((won) => (won ? 60 : 40));
  const model = await fitInput(
    { itemCount: 20, a, b: a.map((item) => item + 1), outcome, count },
    { tau: 0.01 },
  );
  t.true((await model.goodnessOfFit()).reject);
});

test('three equal items are found to differ one time in twenty', async (t) => {
  const random = randomSource(1);
  const runs = 600;
  const a = sequence(90, (row) => row % 3);
  let rejected = 0;
  for (let seed = 0; seed < runs; seed++) {
    const games = { a, b: a.map((item) => (item + 1) % 3), outcome: a.map(() => random.below(2)) };
    const model = await fitInput({ itemCount: 3, ...games }, { tau: 1 });
    if ((await model.goodnessOfFit({ draws: 199, seed })).reject) rejected++;
  }
  assertClose(t, rejected / runs, 0.05, 3 * Math.sqrt((0.05 * 0.95) / runs));
});
