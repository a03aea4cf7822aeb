/* Large logs start from coarse periods, and go finer only as far as their drift demands. */
import test from 'ava';
import { assertClose } from '../helpers/assertions.js';
import { logistic } from '../helpers/plain-model.js';
import { fitInput, randomSource } from '../helpers/problems.js';

const ITEMS = 2000;
const ROWS = 520_000;
const YEAR = 365 * 86_400_000;

/** A year of games between random opponents. */
function yearOf(drift) {
  const random = randomSource(2);
  const scores = new Float64Array(ITEMS).map(random.normal);
  const seen = new Float64Array(ITEMS);
  const scoreAt = (item, year) => {
    scores[item] += drift * Math.sqrt(year - seen[item]) * random.normal();
    seen[item] = year;
    return scores[item];
  };
  const a = new Uint32Array(ROWS).map(() => random.below(ITEMS));
  const b = a.map((item) => (item + 1 + random.below(ITEMS - 1)) % ITEMS);
  const outcome = new Float64Array(ROWS).map((_, row) =>
    Number(random.uniform() < logistic(scoreAt(a[row], row / ROWS) - scoreAt(b[row], row / ROWS))),
  );
  const time = outcome.map((_, row) => Date.UTC(2025, 0, 1) + Math.floor((row / ROWS) * YEAR));
  return { itemCount: ITEMS, a, b, outcome, time, timeUnit: 'ms' };
}

test('a large log without drift keeps coarse periods', async (t) => {
  const model = await fitInput(yearOf(0), {});
  t.is(model.period, 'quarter');
  t.true(model.drift < 0.1);
});

test('a large log with drift gets finer periods, and learns that drift', async (t) => {
  const model = await fitInput(yearOf(0.5), {});
  t.true(['month', 'week'].includes(model.period));
  assertClose(t, model.drift, 0.5, 0.1, 0);
});
