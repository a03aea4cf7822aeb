/* The study's own machinery: its figures are only as good as this. */
import test from 'ava';
import { DESIGNS } from '../../study/designs.js';
import { holds, simultaneous } from '../../study/measure.js';
import { fitArrays, randomFor } from '../../study/runs.js';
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
