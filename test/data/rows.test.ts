import test from 'ava';
import fc from 'fast-check';
import { Dataset } from '../../lib/data/dataset.js';
import { testBoth } from '../helpers/backends.js';
import { sequence } from '../helpers/dense.js';
import { contentOf, games, recordsFor, recordsOf, refuses, warningOf, stateOf } from './inspect.js';

const anyId = fc.oneof(
  fc.constantFrom('A', 'a', 'B', '__proto__', 'é', '😀'),
  fc.nat(60).map(String),
);
const anyRow = fc.record({
  a: anyId,
  b: anyId,
  outcome: fc.constantFrom(0, 0.25, 0.5, 1),
  count: fc.nat(3),
  weight: fc.constantFrom(1, 1, 2.5),
  cluster: fc.constantFrom('r2', 'r10', 'q'),
  context: fc.record({ length: fc.integer({ min: -1, max: 1 }), home: fc.nat(1) }),
});
const ANCHORS = ['q', 'r2'].map((cluster) => ({
  ...{ a: 'M', b: 'N', outcome: 1, count: 1, cluster },
  context: { home: 0, length: 0 },
}));
const anyRows = fc
  .array(anyRow, { maxLength: 80, size: 'max' })
  .map((rows) => [...ANCHORS, ...rows]);

function swapSides({ a, b, outcome, context, ...rest }) {
  const negated = { home: -context.home, length: -context.length };
  return { ...rest, a: b, b: a, outcome: 1 - outcome, context: negated };
}

testBoth('agrees with a plain tally, whatever the order, sides and repeats', async (t, run) => {
  const property = fc.asyncProperty(anyRows, async (rows) => {
    const data = await Dataset.fromRows({ comparisons: rows }, run);
    t.deepEqual(recordsOf(data), recordsFor(rows));
    t.deepEqual(data.ids, data.ids.toSorted());
    const comparisons = rows
      .toReversed()
      .map(swapSides)
      .flatMap((row) => (row.count > 1 ? Array(row.count).fill({ ...row, count: 1 }) : row));
    t.deepEqual(contentOf(await Dataset.fromRows({ comparisons }, run)), contentOf(data));
  });
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

testBoth('appending equals building from all the rows at once', async (t, run) => {
  const property = fc.asyncProperty(anyRows, fc.array(anyRow), async (rows, more) => {
    const first = await Dataset.fromRows({ comparisons: rows }, run);
    const before = contentOf(first);
    const appended = await first.append({ comparisons: more }, run);
    const whole = await Dataset.fromRows({ comparisons: [...rows, ...more] }, run);
    t.deepEqual(contentOf(first), before);
    first.dispose();
    t.deepEqual(contentOf(appended), contentOf(whole));
    t.deepEqual(appended.warnings, whole.warnings);
  });
  await fc.assert(property, { seed: 2, numRuns: 15 });
});

const LONG = 530_000;
/** The early rows repeat after this many. */
const CYCLE = 7 * 11 * 3;
const EARLY = LONG - (LONG % CYCLE) - 4 * CYCLE;

/** Two batches are full before new items, weights and a context appear. */
function longRow(row, earlyContext?) {
  const late = row >= EARLY;
  return {
    a: 90 - (row % (late ? 60 : 7)),
    b: row % 11,
    outcome: (row % 3) / 2,
    weight: late ? 2 : 1,
    context: late ? { home: 1 } : earlyContext,
  };
}

test('merges batches in which items, weights and context come late', async (t) => {
  const data = await Dataset.fromRows({ comparisons: sequence(LONG, (row) => longRow(row)) });
  t.is(data.comparisonCount, LONG);
  const early = sequence(CYCLE, (row) => ({ ...longRow(row, { home: 0 }), count: EARLY / CYCLE }));
  const late = sequence(LONG - EARLY, (row) => longRow(EARLY + row));
  t.deepEqual(recordsOf(data), recordsFor([...early, ...late]));
});

testBoth('reads an async iterable, and takes numbers as their decimal strings', async (t, run) => {
  async function* comparisons() {
    yield { winner: 1, loser: '007' };
    yield { a: '1', b: 12345678901234567890n, outcome: 0.7, date: 'ignored' };
    yield { winner: 0, loser: 'NA' };
  }
  const data = await Dataset.fromRows({ comparisons: comparisons() }, run);
  t.deepEqual(data.ids, ['0', '007', '1', '12345678901234567890', 'NA']);
  t.is(recordsOf(data)['1 12345678901234567890'][1], 0.7);
});

testBoth('names the row and field of a bad value', async (t, run) => {
  const sides = { a: 'A', b: 'B', outcome: 1 };
  const faults = [
    [{ ...sides, outcome: 1.2 }, '"outcome"', '1.2'],
    [{ ...sides, outcome: NaN }, '"outcome"', 'NaN'],
    [{ ...sides, outcome: '1' }, '"outcome"'],
    [{ a: 'A', b: 'B' }, '"outcome"', 'nothing'],
    [{ ...sides, count: -1 }, '"count"', '-1'],
    [{ ...sides, count: 0.5 }, 'give it a weight'],
    [{ ...sides, weight: null }, '"weight"'],
    [{ ...sides, context: { home: true } }, '"home"'],
    [{ ...sides, context: new Map([['home', 1]]) }, '"context"'],
    [{ ...sides, b: '' }, '"b"'],
    [{ ...sides, a: 1e20 }, 'lost digits'],
    [{ winner: 'A' }, '"loser"'],
    [{ winner: 'A', loser: 'B', outcome: 0.5 }, 'either'],
    [{ Winner: 'A' }, '"Winner"'],
    [['A', 'B'], 'an array'],
  ];
  for (const [row, ...parts] of faults) {
    const building = Dataset.fromRows({ comparisons: [sides, row] }, run);
    await refuses(t, building, 'INVALID_VALUE', 'row 2 (index 1)', ...parts);
  }
});

testBoth('refuses rows that disagree on clusters or context', async (t, run) => {
  const build = (...extras) =>
    Dataset.fromRows({ comparisons: extras.map((x) => ({ winner: 1, loser: 2, ...x })) }, run);
  await refuses(t, build({ cluster: 1 }, {}), 'MIXED_CLUSTERS', 'row 2');
  await refuses(t, build({}, { cluster: 1 }), 'MIXED_CLUSTERS', 'row 2');
  await refuses(t, build({ cluster: 1 }, { cluster: '1' }), 'ONE_CLUSTER');
  await refuses(
    t,
    build({ context: { home: 1 } }, { context: { hom: 1 } }),
    'MIXED_CONTEXT',
    '"hom"',
  );
  await refuses(t, build(), 'NO_COMPARISONS');
  await refuses(t, Dataset.fromRows({ comparisons: 'games.csv' }, run), 'INVALID_OPTION');
});

testBoth('skips rows in which an item meets itself, with one warning', async (t, run) => {
  const data = await Dataset.fromRows({ comparisons: games('A>A A>B B>A C>C') }, run);
  t.like(data, { ids: ['A', 'B'], comparisonCount: 2 });
  t.is(data.warnings.length, 1);
  t.regex(warningOf(data, 'SELF_COMPARISONS').message, /2 rows/);
});

testBoth('warns of groups that never meet', async (t, run) => {
  const data = await Dataset.fromRows({ comparisons: games('A>B B>A C>D D>E E>C') }, run);
  t.like(data.warnings, [{ code: 'DISCONNECTED', ids: ['A', 'B'] }]);
  t.deepEqual(data.warnings[0].groups, [
    ['C', 'D', 'E'],
    ['A', 'B'],
  ]);
});

testBoth('warns of unbeaten and winless items, but not of ties or absentees', async (t, run) => {
  const comparisons = [...games('A>B B>C C>B C>D'), { a: 'E', b: 'B', outcome: 0.5 }];
  const items = [...'ABCDEF'].map((id) => ({ id }));
  const { warnings } = await Dataset.fromRows({ comparisons, items }, run);
  t.deepEqual(
    warnings.map(({ code, ids }) => [code, ids]),
    [
      ['UNBEATEN', ['A']],
      ['WINLESS', ['D']],
    ],
  );
  t.regex(warnings[0].message, /penalty, not the data/);
});

testBoth('warns below 30 clusters', async (t, run) => {
  const comparisons = Array.from({ length: 30 }, (_, cluster) => ({
    winner: 1,
    loser: 2,
    cluster,
  }));
  const few = await Dataset.fromRows({ comparisons: comparisons.slice(1) }, run);
  t.regex(warningOf(few, 'FEW_CLUSTERS').message, /29/);
  t.falsy(warningOf(await few.append({ comparisons }, run), 'FEW_CLUSTERS'));
});

testBoth('appended tallies and components equal those of all the rows', async (t, run) => {
  const items = [...'ABCDE'].map((id) => ({ id }));
  const build = (text) => Dataset.fromRows({ comparisons: games(text), items }, run);
  // Known pairs and new ones; an item's first game; a link between two groups.
  for (const [old, more] of [
    ['A>B B>C', 'B>A A>C A>C'],
    ['A>B B>C', 'D>A'],
    ['A>B C>D', 'B>C'],
  ]) {
    const appended = await (await build(old)).append({ comparisons: games(more) }, run);
    t.deepEqual(stateOf(appended).survey, stateOf(await build(`${old} ${more}`)).survey);
  }
});
