import test from 'ava';
import fc from 'fast-check';
import { UNPLACED } from '../../lib/engine/graph.js';
import { Dataset } from '../../lib/index.js';
import { LIMITS } from '../../lib/support/limits.js';
import { contentOf, rankingsOf, recordsOf, refuses, stateOf, warningOf } from './inspect.js';

const build = (comparisons, options = {}) => Dataset.fromRows({ comparisons, ...options });
const ABC = { ranking: ['A', 'B', 'C'] };

test('rows hold full and partial rankings, ties and choices, beside pairs', async (t) => {
  const data = await build([
    { ranking: ['D', ['C', 'B'], 'A'], unplaced: ['F', 'E'], count: 2, weight: 0.5 },
    { winner: 'B', unplaced: ['C', 'A'] },
    { winner: 'A', loser: 'B', ranking: 7, unplaced: ['C'] },
    { a: 'A', b: 'C', outcome: 0, ranking: ['A', 'B', 'C'] },
  ]);
  t.deepEqual(rankingsOf(data), ['D > B = C > A | E F x2 *0.5', 'B | A C']);
  t.deepEqual(recordsOf(data), { 'A B': [1, 1, 1], 'A C': [1, 0, 0] });
  t.is(data.rankingCount, 3);
  const { places } = stateOf(data).graph.rankings;
  t.deepEqual([...places.subarray(0, 6)], [0, 1, 1, 2, UNPLACED, UNPLACED]);
});

test('a ranking of two is a pair', async (t) => {
  const ranked = await build([
    { ranking: ['B', 'A'] },
    { ranking: [['A', 'C']] },
    { winner: 'C', unplaced: ['B'], count: 2 },
  ]);
  const paired = await build([
    { winner: 'B', loser: 'A' },
    { a: 'A', b: 'C', outcome: 0.5 },
    { winner: 'C', loser: 'B', count: 2 },
  ]);
  t.deepEqual(contentOf(ranked), contentOf(paired));
  t.is(ranked.rankingCount, 0);
});

test('a ranking that compares nothing is skipped and counted', async (t) => {
  const short = [{ ranking: ['Z'] }, { ranking: [] }, { ranking: [], unplaced: ['Y', 'Z'] }];
  const data = await build([ABC, ...short]);
  t.deepEqual(data.ids, ['A', 'B', 'C']);
  t.is(warningOf(data, 'SHORT_RANKINGS').rows, 3);
  t.is(warningOf(await data.append({ comparisons: short }), 'SHORT_RANKINGS').rows, 6);
  await refuses(t, build(short), 'NO_COMPARISONS', '3 rankings');
});

test('an item twice is refused, or keeps its best place', async (t) => {
  const rows = [ABC, { ranking: ['A', 'B', 'C'], unplaced: ['A'] }];
  await refuses(t, build(rows), 'REPEATED_ENTRANT', 'row 2', '"A"', 'repeatedEntrants');
  const data = await build(rows, { repeatedEntrants: 'best' });
  t.deepEqual(rankingsOf(data), ['A > B > C', 'A > B > C']);
  t.is(warningOf(data, 'REPEATED_ENTRANTS').rows, 1);
});

test('bad rankings name their row', async (t) => {
  const second = (row) => build([ABC, row]);
  await refuses(t, second({ ...ABC, context: { home: 1 } }), 'RANKING_CONTEXT', 'row 2');
  await refuses(t, second({ ranking: 'ABC' }), 'INVALID_VALUE', 'row 2', 'a list');
  await refuses(t, second({ ranking: ['A', [['B']]] }), 'INVALID_VALUE', 'an id');
  await refuses(t, second({ unplaced: ['A', 'B'] }), 'INVALID_VALUE', '"winner"');
  await refuses(t, second({ ...ABC, cluster: 1 }), 'MIXED_CLUSTERS', 'row 2');
  const longest = Array.from({ length: LIMITS.rankingLength }, (_, item) => item);
  t.is((await build([{ ranking: longest }])).ids.length, longest.length);
  await refuses(t, second({ ranking: longest, unplaced: ['A'] }), 'LIMIT_EXCEEDED', 'row 2');
});

test('pairs keep their context among rankings, which have none', async (t) => {
  const pair = { winner: 'A', loser: 'B', context: { home: 1 } };
  const data = await build([pair, { ranking: ['A', 'C'] }, ABC]);
  t.deepEqual(recordsOf(data), { 'A B 1': [1, 1, 1], 'A C 0': [1, 1, 1] });
});

test('a dropped item leaves its rankings, and the rest keep their order', async (t) => {
  const items = [...'ABCD'].map((id, k) => ({ id, x: id === 'B' ? null : k }));
  const rows = [{ ranking: [...'DBCA'] }, ABC, { ranking: ['B', 'A'] }];
  const data = await build(rows, { items, covariates: ['x'], missing: 'drop' });
  t.deepEqual(rankingsOf(data), ['D > C > A']);
  t.deepEqual(recordsOf(data), { 'A C': [1, 1, 1] });
  t.is(warningOf(data, 'DROPPED_ENTRANTS').rows, 3);
  await refuses(t, build([{ ranking: [...'ACZ'] }], { items }), 'UNKNOWN_ID', '"Z"');
});

test('a later date settles the day and month of earlier rankings', async (t) => {
  const rows = ['01/02/2024', '13/02/2024'].map((day) => ({ ...ABC, day }));
  const { time } = stateOf(await build(rows, { time: 'day' })).graph.rankings;
  t.deepEqual([...time], [Date.UTC(2024, 1, 1), Date.UTC(2024, 1, 13)]);
});

const IDS = [...'ABCDEFG'];
const entry = fc.record({
  items: fc.shuffledSubarray([...IDS.keys()], { minLength: 2 }),
  places: fc.array(fc.constantFrom(1, 2, 3, 9, Infinity), { minLength: 7, maxLength: 7 }),
  count: fc.integer({ min: 1, max: 3 }),
  weight: fc.constantFrom(1, 2),
  cluster: fc.constantFrom('x', 'y', 'z'),
  time: fc.nat(3),
});

function rowOf({ items, places, ...extras }) {
  const at = (place) => items.filter((_, k) => places[k] === place).map((item) => IDS[item]);
  const ranking = [1, 2, 3, 9].map(at).filter((tie) => tie.length > 0);
  return { ranking, unplaced: at(Infinity), ...extras };
}

for (const backend of ['js', 'auto']) {
  test(`rows, appended rows and arrays agree (${backend})`, async (t) => {
    const pair = { winner: 'A', loser: 'B', cluster: 'y', time: 1 };
    const whole = { items: [6, 5, 4, 3, 2, 1, 0], places: [1, 2, 2, 3, 3, 3, 9], count: 1 };
    const always = ['y', 'z'].map((cluster) => ({ ...whole, weight: 1, cluster, time: 0 }));
    const agree = async (some, more, hasPair) => {
      const entries = [...always, ...some, ...more];
      const rows = [...(hasPair ? [pair] : []), ...entries.map(rowOf)];
      const options = { time: 'time', timeUnit: 'number', backend };
      const expected = contentOf(await build(rows, options));
      const cut = rows.length - more.length;
      const first = await build(rows.slice(0, cut), options);
      const appended = await first.append({ comparisons: rows.slice(cut), backend });
      first.dispose();
      t.deepEqual(contentOf(appended), expected);

      const column = (field) => entries.map((one) => one[field]);
      const offsets = [0];
      for (const { items } of entries) offsets.push(offsets.at(-1) + items.length);
      const rankings = {
        items: Uint8Array.from(column('items').flat()),
        places: entries.flatMap(({ items, places }) => places.slice(0, items.length)),
        offsets,
        ...Object.fromEntries(['count', 'weight', 'cluster', 'time'].map((f) => [f, column(f)])),
      };
      const pairs = hasPair && { a: [0], b: [1], cluster: ['y'], time: [1] };
      const building = Dataset.fromArrays({ ids: IDS, ...pairs, rankings, backend });
      rankings.items.fill(0);
      t.deepEqual(contentOf(await building), expected);
    };
    const property = fc.asyncProperty(fc.array(entry), fc.array(entry), fc.boolean(), agree);
    await fc.assert(property, { seed: 1, numRuns: 20 });
  });
}

test('appending renumbers the old rankings, and sorts their ties again', async (t) => {
  const data = await build([{ ranking: ['D', ['F', 'B']] }]);
  const more = await data.append({ comparisons: [{ winner: 'E', unplaced: ['C', 'A'] }] });
  t.deepEqual(more.ids, [...'ABCDEF']);
  t.deepEqual(rankingsOf(more), ['D > B = F', 'E | A C']);
  t.deepEqual(rankingsOf(data), ['D > B = F']);
});

test('many rankings keep their order, and a late weight', async (t) => {
  const count = 70_000;
  const items = new Uint32Array(3 * count).map((_, entry) => entry % 101);
  const offsets = new Uint32Array(count + 1).map((_, r) => 3 * r);
  const weight = new Float64Array(count).fill(1).fill(2, count - 1);
  const data = await Dataset.fromArrays({ itemCount: 101, rankings: { items, offsets, weight } });
  const stored = stateOf(data).graph.rankings;
  for (const [name, given] of Object.entries({ items, offsets, weight })) {
    t.true(
      given.every((value, k) => value === stored[name][k]),
      name,
    );
  }
});

test('bad arrays of rankings name their place', async (t) => {
  const from = (rankings, rest) =>
    Dataset.fromArrays({
      itemCount: 3,
      rankings: { items: [2, 0, 1], offsets: [0, 3], ...rankings },
      ...rest,
    });
  t.deepEqual(rankingsOf(await from({})), ['2 > 0 > 1']);
  t.deepEqual(rankingsOf(await from({ places: Uint32Array.of(UNPLACED, 4, 0) })), ['1 > 0 | 2']);
  await refuses(t, from({ offsets: [1, 3] }), 'INVALID_VALUE', 'offsets[0]');
  await refuses(t, from({ offsets: [0, 2] }), 'INVALID_VALUE', 'offsets[1]');
  await refuses(t, from({ offsets: [0, 2, 1, 3] }), 'INVALID_VALUE', 'offsets[2]');
  await refuses(t, from({ items: [0, 1, 3] }), 'INVALID_VALUE', 'items[2]');
  await refuses(t, from({ items: [0, 1, 0] }), 'REPEATED_ENTRANT', 'rankings row 1');
  await refuses(t, from({ places: [0, NaN, 1] }), 'INVALID_VALUE', 'places[1]');
  await refuses(t, from({ count: [1, 1] }), 'LENGTH_MISMATCH', 'rankings.count');
  await refuses(t, from({ time: [NaN] }), 'INVALID_VALUE', '"time"');
  await refuses(t, from({ time: [1] }, { a: [0], b: [1] }), 'MIXED_TIMES');
  await refuses(t, from({ context: [] }), 'UNKNOWN_OPTION');
});
