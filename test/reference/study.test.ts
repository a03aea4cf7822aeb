/* The study's own machinery: its figures are only as good as this. */
import test from 'ava';
import { DESIGNS } from '../../study/designs.js';
import { lossesOf } from '../../study/forecasts/peers.js';
import { swiss } from '../../study/matchmaking.js';
import {
  calibration,
  calibrationGap,
  holds,
  likelyHeld,
  simultaneous,
} from '../../study/measure.js';
import { RATING_SYSTEMS } from '../../study/forecasts/rating-systems.js';
import { fitArrays, randomFor, Tally } from '../../study/runs.js';
import { inRounds } from '../../study/trials.js';
import { listOf, play } from '../../study/world.js';
import { assertClose } from '../helpers/assertions.js';

test('simulated games have the stated chances of a win and a tie', (t) => {
  const meetings = listOf(2000, () => [0, 1, 50]);
  const { outcome, count } = play(
    { scores: [Math.log(3), 0], meetings, ties: 0.4 },
    randomFor('games'),
  );
  const shares = [0, 0.5, 1].map((result) =>
    count.reduce((sum, times, row) => sum + (outcome[row] === result ? times / 1e5 : 0), 0),
  );
  // p = ¾, so ties are 4·0.4·¾·¼ = 0.3. The tolerance is four standard errors.
  assertClose(t, shares, [0.1, 0.3, 0.6], 0.0062);
});

test("the study's shortcut gives the verdict that listing every difference does", async (t) => {
  const verdicts = new Set();
  for (const design of DESIGNS) {
    const random = randomFor(design.name);
    const world = design.draw(random, 1);
    const model = await fitArrays(play(world, random), { lambda: 'theory' });
    // Levels far apart, so that some hold and some miss.
    for (const level of [0.02, 0.3, 0.7, 0.95]) {
      const options = { method: 'full', level, draws: 64 };
      const { rows } = await model.differenceIntervals(options);
      const held = rows.every((row) => holds(row, world.scores[row.a] - world.scores[row.b]));
      t.is(
        (await simultaneous(model, world, options)).differences,
        held,
        `${design.name} at ${level}`,
      );
      verdicts.add(held);
    }
  }
  t.is(verdicts.size, 2);
});

test('likely intervals are scored against true ranks and centred scores', (t) => {
  const rows = [
    { id: '2', rankLower: 1, rankUpper: 1, lower: 1.5, upper: 2.5 },
    { id: '0', rankLower: 1, rankUpper: 2, lower: -1, upper: 1 },
    { id: '1', rankLower: 2, rankUpper: 3, lower: -1, upper: 2 },
  ];
  // The true ranks are 3, 2 and 1, and the centred scores −2, 0 and 2.
  t.deepEqual(likelyHeld(rows, [8, 10, 12]), {
    ranks: 2 / 3,
    top: 1,
    width: 2 / 3,
    scores: 2 / 3,
    'scores width': 2,
  });
});

test('the gap in calibration is that of the worst group', (t) => {
  const scores = listOf(40, (item) => -item);
  // Items 0 to 9 are the top. Even items are told 0.5 and odd ones 0.1, and a quarter of each are.
  const rows = listOf(40, (item) => ({ id: String(item), topProbability: item % 2 ? 0.1 : 0.5 }));
  t.is(calibrationGap(new Tally(listOf(10, () => calibration(rows, scores)))), '0.250');
});

test('Swiss pairing matches equal points, and avoids a second meeting', (t) => {
  const items = listOf(16, (item) => item);
  const matchmaker = swiss(randomFor('swiss'), items.length);
  const first = matchmaker.pairs(items);
  for (const pair of first) matchmaker.learn(pair, 1);
  const winners = new Set(first.map(([a]) => a));
  const second = matchmaker.pairs(items);
  t.is(new Set(second.flat()).size, items.length);
  t.true(second.every(([a, b]) => winners.has(a) === winners.has(b)));

  const small = swiss(randomFor('swiss'), 4);
  small.learn([0, 1], 1);
  small.learn([1, 0], 1);
  t.true(small.pairs([0, 1, 2, 3]).every(([a, b]) => a < 2 !== b < 2));
});

for (const system of RATING_SYSTEMS) {
  test(`${system.name} predicts a year from earlier years alone, and favours the host`, (t) => {
    const match = (year, isHome) => ({ year, month: 0, home: 'A', away: 'B', isHome, outcome: 1 });
    const matches = [match(2005, 0), match(2005, 0), match(2005, 1), match(2006, 0)];
    const [first, second, atHome, later] = lossesOf(system, system.start, matches);
    assertClose(t, [first, second], [Math.LN2, Math.LN2], 1e-12);
    t.true(atHome < first && later < first);
  });
}

test('β from the free scores is not inflated when items have few games', async (t) => {
  const random = randomFor('few games');
  const alpha = listOf(4000, () => random.normal());
  const { input, beta } = inRounds(random, alpha, 20);
  using model = await fitArrays(input, { lambda: 'theory' });
  const rows = await model.coefficients({ method: 'full' });
  // The error along β itself, in standard errors: about 4 if the outward bias is left in.
  const error = rows.reduce((sum, row, k) => sum + beta[k] * (row.estimate - beta[k]), 0);
  t.true(Math.abs(error) < 2.5 * Math.hypot(...rows.map((row, k) => beta[k] * row.standardError)));
});

test('likely ranks stay finite where every item has just two games', async (t) => {
  for (let run = 0; run < 5; run++) {
    const random = randomFor('cycles', run);
    const alpha = listOf(100, () => random.normal());
    using model = await fitArrays(inRounds(random, alpha, 2).input);
    const { rows } = await model.likelyRanks({ draws: 100 });
    t.true(rows.every(({ lower, upper }) => Number.isFinite(upper - lower)));
  }
});
