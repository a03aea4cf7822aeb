import test from 'ava';
import { BATCH_ROWS, HeldRows, NO_CLUSTER } from '../../lib/data/rows/held-rows.js';
import { Dataset } from '../../lib/index.js';
import { hash } from '../../lib/support/hash.js';
import { stateOf } from './inspect.js';

const WIN = { outcome: 1, count: 1, weight: 1, time: 0 };
const itemOf = (row, side, itemCount) => (hash(side, row) >>> 0) % itemCount;

test('rows wait only while most are of distinct pairs', (t) => {
  const isReadyWith = (itemCount) => {
    const held = new HeldRows(false, 0);
    for (let row = 0; row < BATCH_ROWS; row++) {
      held.push(itemOf(row, 1, itemCount), itemOf(row, 2, itemCount), NO_CLUSTER, WIN);
    }
    return held.isReady;
  };
  t.deepEqual([3, 500, 3000].map(isReadyWith), [true, true, false]);
});

test('long rows of several kinds, which all wait, fold as arrays do', async (t) => {
  const itemCount = 5000;
  const length = 2 * BATCH_ROWS + 9999;
  const ids = Array.from({ length: itemCount }, (_, item) => String(item)).sort();
  const column = (valueOf) => new Float64Array(length).map((_, row) => valueOf(row));
  const a = column((row) => itemOf(row, 1, itemCount));
  const b = column((row) => itemOf(row, 2, itemCount));
  const outcome = column((row) => (row < 1000 ? 1 : (row % 3) / 2));
  const count = column((row) => (row % 97 === 0 ? 2 : 1));
  const home = column((row) => Number(row === length - 5));
  function* comparisons() {
    for (let row = 0; row < length; row++) {
      const context = home[row] ? { home: 1 } : undefined;
      yield { a: ids[a[row]], b: ids[b[row]], outcome: outcome[row], count: count[row], context };
    }
  }
  const context = { names: ['home'], values: home };
  const expected = stateOf(await Dataset.fromArrays({ ids, a, b, outcome, count, context })).graph;
  const { graph } = stateOf(await Dataset.fromRows({ comparisons: comparisons() }));
  for (const name of ['first', 'second', 'total', 'wins', 'squares', 'context']) {
    t.is(graph[name].length, expected[name].length);
    t.true(
      graph[name].every((value, k) => value === expected[name][k]),
      name,
    );
  }
});
