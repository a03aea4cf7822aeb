/* Groups between which every result goes the same way. */
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sequence } from '../helpers/dense.js';
import { codesOf, fitInput, warningOf } from '../helpers/problems.js';

/** From [winner, loser] pairs. */
const inputOf = (itemCount, games) => ({
  itemCount,
  a: games.map(([winner]) => winner),
  b: games.map(([, loser]) => loser),
});

/** Neighbours win one game each, but that the first half wins both against the second. */
function divided(n, reach, isOneWay = true) {
  const games = sequence(n).flatMap((i) =>
    sequence(Math.min(reach, n - 1 - i), (k) => i + 1 + k).flatMap((j) => [
      [i, j],
      isOneWay && i < n / 2 && j >= n / 2 ? [i, j] : [j, i],
    ]),
  );
  return inputOf(n, games);
}

for (const [n, reach] of [
  [2000, 5],
  [100, 1],
]) {
  testBoth(
    `a one-way divide is found among ${n} items that meet within ${reach} places`,
    async (t, run) => {
      const options = { lambda: 0, ...run };
      const { ids } = warningOf(await fitInput(divided(n, reach), options), 'ONE_WAY_RESULTS');
      const from = Number(ids[0]) < n / 2 ? 0 : n / 2;
      t.deepEqual(
        ids,
        sequence(n / 2, (k) => String(from + k)),
      );
      t.deepEqual(codesOf(await fitInput(divided(n, reach, false), options)), []);
    },
  );
}

for (const groups of [12, 150]) {
  testBoth(
    `free scores keep every gap finite along a chain of ${groups} one-way groups`,
    async (t, run) => {
      // Each group is three items that beat one another, and its last beats the next group's first.
      const games = sequence(groups).flatMap((group) => {
        const [x, y, z] = sequence(3, (k) => 3 * group + k);
        const within = [
          [x, y],
          [y, x],
          [y, z],
          [z, y],
          [x, z],
          [z, x],
        ];
        const onward = group + 1 < groups ? sequence(1 + (group % 3), () => [z, z + 1]) : [];
        return [...within, ...within, ...onward];
      });
      const model = await fitInput(inputOf(3 * groups, games), { lambda: 0, ...run });
      const ranked = await model.rankIntervals({ method: 'full', draws: 32, ...run });
      t.false(codesOf(ranked).includes('NOT_CONVERGED'));
      const scores = new Map(ranked.rows.map(({ id, score }) => [Number(id), score]));
      for (const group of sequence(groups - 1)) {
        const gap = scores.get(3 * group + 2) - scores.get(3 * group + 3);
        // Firth's estimate from w wins and no loss is ln(2w + 1). The engine's is approximate.
        assertClose(t, gap, Math.log(2 * (1 + (group % 3)) + 1), 1.5, 1);
        t.true(gap > 0);
      }
    },
  );
}
