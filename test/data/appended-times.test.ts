/* Times that are appended are read as they would have been in one call. */
import test from 'ava';
import { Dataset, fit, Model } from '../../lib/index.js';
import { timesOf } from './inspect.js';

const SECONDS = 1_745_000_000;
const MILLISECONDS = 1_745_200_000_000;
const rowsAt = (...times) => times.map((time) => ({ winner: 'P', loser: 'Q', time }));
const build = (comparisons, more) => Dataset.fromRows({ comparisons, time: 'time', ...more });

for (const [first, second] of [
  [SECONDS, MILLISECONDS],
  [MILLISECONDS, SECONDS],
  [2024, SECONDS],
]) {
  test(`${second} cannot follow ${first}, however it arrives`, async (t) => {
    const refused = { code: 'INVALID_VALUE', message: /as earlier/ };
    await t.throwsAsync(build(rowsAt(first, second)), refused);
    const data = await build(rowsAt(first));
    const appended = await data.append({ comparisons: rowsAt(first + 1) });
    const loaded = Model.fromBytes((await fit(appended, { spread: 1, drift: 0 })).toBytes());
    for (const each of [data, appended, loaded.dataset])
      await t.throwsAsync(each.append({ comparisons: rowsAt(second) }), refused);
  });
}

test('a unit that is stated, at first or on appending, holds whatever the size', async (t) => {
  const stated = await build(rowsAt(SECONDS), { timeUnit: 'number' });
  t.is((await stated.append({ comparisons: rowsAt(MILLISECONDS) })).comparisonCount, 2);
  const guessed = await build(rowsAt(SECONDS));
  const both = await guessed.append({ comparisons: rowsAt(MILLISECONDS), timeUnit: 'ms' });
  t.deepEqual(timesOf(both), timesOf(await build(rowsAt(1000 * SECONDS, MILLISECONDS))));
});
