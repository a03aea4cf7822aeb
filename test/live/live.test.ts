import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import fc from 'fast-check';
import { Dataset, fit, Live, Model, rank } from '../../lib/index.js';
import { Ladder } from '../../lib/live/ladder.js';
import { Random } from '../../lib/simulate/random.js';
import { assertClose } from '../helpers/assertions.js';
import { games, logistic } from './games.js';

const attenuation = (variance) => 1 / Math.sqrt(1 + (Math.PI * variance) / 8);

async function liveFor(t, start, options?) {
  const live = await Live.from(start, options);
  t.teardown(() => live.dispose());
  return live;
}

const modelOf = async (input, options?) =>
  (await rank(await Dataset.fromRows(input), options)).model;

test('a ladder ranks as counting does, through moves, ties and emptied runs', (t) => {
  const random = new Random(3);
  const draw = () => (random.uniform() < 0.3 ? 0 : Math.round(300 * random.normal()));
  const scores = Array.from({ length: 6000 }, draw);
  const ladder = new Ladder();
  for (const score of scores) ladder.add(score);
  for (let move = 0; move < 30_000; move++) {
    const at = random.below(scores.length);
    ladder.remove(scores[at]);
    scores[at] = draw() + Math.floor(move / 5000) * 500;
    ladder.add(scores[at]);
    if (move % 100 > 0) continue;
    const probe = scores[random.below(scores.length)] + random.below(2) / 2;
    t.is(ladder.rankOf(probe), 1 + scores.filter((score) => score > probe).length);
  }
});

test('one game moves two newcomers by one Newton step', async (t) => {
  const live = await liveFor(t, { items: ['Ann', 'Bo', 'Cy'] });
  t.deepEqual(live.rating('Zed'), {
    id: 'Zed',
    score: 0,
    standardError: 1,
    rank: 1,
    comparisons: 0,
  });
  t.is(live.quality('Ann', 'Bo'), 1);
  const [ann, bo] = live.record({ winner: 'Ann', loser: 'Bo' });
  const k = attenuation(2);
  const damping = 1 + (2 * k ** 2) / 4;
  const [score, variance] = [k / 2 / damping, 1 - k ** 2 / 4 / damping];
  assertClose(t, [ann.score, bo.score, ann.standardError ** 2], [score, -score, variance], 1e-12);
  t.deepEqual([ann.rank, bo.rank, ann.comparisons, live.rating('Cy').rank], [1, 2, 1, 2]);
  const chance = logistic(attenuation(2 * variance) * 2 * score);
  assertClose(t, live.winProbability('Ann', 'Bo'), chance, 1e-12);
  assertClose(t, live.quality('Bo', 'Ann'), 4 * chance * (1 - chance), 1e-12);
});

test('a ranking of two moves as a pair does, and a longer one keeps its order', async (t) => {
  const [pair, two, five] = await Promise.all([0, 1, 2].map(() => liveFor(t, {})));
  const scores = (ratings) => ratings.map(({ score }) => score);
  const expected = scores(pair.record({ winner: 'A', loser: 'B' }));
  assertClose(t, scores(two.record({ ranking: ['A', 'B'] })), expected, 1e-12);
  const ratings = five.record({ ranking: ['A', ['B', 'C']], unplaced: ['D', 'E'] });
  t.deepEqual(
    ratings.map(({ rank }) => rank),
    [1, 2, 2, 4, 4],
  );
});

test('between refits, ratings stay close to what a refit gives', async (t) => {
  const comparisons = games(3200, 40);
  const before = await modelOf({ comparisons: comparisons.slice(0, 2000) });
  const live = await liveFor(t, before);
  for (const game of comparisons.slice(2000)) live.record(game);
  const after = await modelOf({ comparisons });
  const gap = (score) => Math.hypot(...after.ids.map((id) => score(id) - after.score(id)));
  t.true(gap((id) => live.rating(id).score) < 0.15 * gap((id) => before.score(id)));
});

for (const time of [undefined, 'time']) {
  test(`results that arrive during refits count once, ${time ? 'with' : 'without'} times`, async (t) => {
    const comparisons = games(160, 12);
    const live = await liveFor(t, { time });
    const models = new Set();
    for (const [k, game] of comparisons.entries()) {
      live.record(game);
      const played = comparisons.slice(0, k + 1).filter(({ a, b }) => [a, b].includes('p3'));
      t.is(live.rating('p3').comparisons, played.length);
      t.is((live.model?.dataset.comparisonCount ?? 0) + live.pending, k + 1);
      models.add(live.model);
      await (k % 40 === 20 ? live.settle() : nextTurn());
    }
    await live.settle();
    t.true(models.size > 4);
    const whole = await modelOf({ comparisons, time });
    t.deepEqual([live.model.ids, live.model.scores], [whole.ids, whole.scores]);
    t.is(live.rating('p3').score, whole.score('p3'));
    assertClose(t, live.winProbability('p3', 'p9'), whole.winProbability('p3', 'p9'), 1e-12);
  });
}

test('teams, rankings and raters settle on the board of rank', async (t) => {
  const comparisons = games(150, 12).map(({ a, b, outcome }, k) => {
    const [winner, loser] = outcome ? [a, b] : [b, a];
    const forms = [
      { a, b, outcome },
      { winner, loser },
      { winner: [winner, 'x'], loser },
      { ranking: [{ team: [winner, 'y'] }, loser], unplaced: ['x'] },
    ];
    return { ...forms[k % 4], judge: `r${k % 3}` };
  });
  const live = await liveFor(t, { rater: 'judge' });
  for (const [k, game] of comparisons.entries()) {
    live.record(game);
    if (k % 60 === 0) await live.settle();
  }
  const [x, p1, p2] = ['x', 'p1', 'p2'].map((id) => live.rating(id));
  const moved = live.record({ winner: ['x', 'p1'], loser: 'p2', judge: 'r0' });
  const shares = [x, p1, p2].map((old, k) => (moved[k].score - old.score) / old.standardError ** 2);
  assertClose(t, shares, [shares[0], shares[0], -shares[0]], 1e-9);
  await live.settle();
  comparisons.push({ winner: ['x', 'p1'], loser: 'p2', judge: 'r0' });
  const board = await rank(await Dataset.fromRows({ comparisons, rater: 'judge' }));
  t.deepEqual((await live.model.board()).rows, board.rows);
  const game = [['p1', 'p2'], 'p3'];
  assertClose(t, live.winProbability(...game), board.model.winProbability(...game), 1e-12);
});

test('margins reach the refit, and a ranking is refused beside them', async (t) => {
  const comparisons = games(200, 8).map(({ a, b, outcome }, k) => ({
    a,
    b,
    lead: (2 * outcome - 1) * (k % 5),
  }));
  const live = await liveFor(
    t,
    await modelOf({ comparisons: comparisons.slice(0, 100), margin: 'lead' }),
  );
  for (const game of comparisons.slice(100)) live.record(game);
  t.throws(() => live.record({ ranking: ['p1', 'p2', 'p3'] }), { code: 'INVALID_VALUE' });
  await live.settle();
  t.deepEqual(live.model.scores, (await modelOf({ comparisons, margin: 'lead' })).scores);
});

test('settings that no refit could use are refused at the start', async (t) => {
  const model = await modelOf({ comparisons: games(30, 4) });
  for (const start of [{}, model]) {
    await t.throwsAsync(Live.from(start, { drift: 1 }), { code: 'NO_TIMES' });
    await t.throwsAsync(Live.from(start, { prior: 'best' }), { code: 'INVALID_OPTION' });
  }
  t.is((await liveFor(t, model, { spread: 0.5 })).model.spread, 0.5);
});

test("a ladder's first rounds keep the field prior, and so forecast no worse than a coin", async (t) => {
  const random = new Random(5);
  const scores = Array.from({ length: 600 }, () => 1.2 * random.normal());
  const live = await liveFor(t, {});
  let loss = 0;
  let count = 0;
  for (let round = 0; round < 10; round++) {
    const active = [...scores.keys()].filter(() => random.uniform() < 0.5);
    const seen = new Map(active.map((id) => [id, live.rating(id).score + random.normal() / 4]));
    active.sort((a, b) => seen.get(a) - seen.get(b));
    for (let k = 1; k < active.length; k += 2, count++) {
      const [a, b] = [active[k - 1], active[k]];
      const isUpset = random.uniform() > logistic(scores[a] - scores[b]);
      const [winner, loser] = isUpset ? [b, a] : [a, b];
      loss -= Math.log(live.winProbability(winner, loser));
      live.record({ winner, loser });
    }
    await live.settle();
    t.is(live.model.prior, 'field');
  }
  t.true(loss / count < Math.LN2 + 0.01);
});

test('a few results are fitted too, without being asked', async (t) => {
  const live = await liveFor(t, await modelOf({ comparisons: games(500, 10) }));
  live.record({ winner: 'new', loser: 'p1' });
  while (live.pending > 0) await sleep(20);
  t.true(live.model.ids.includes('new'));
});

test('refits keep what a saved model was given, and outlive its disposal', async (t) => {
  const comparisons = games(300, 12);
  const given = { drift: 0.3, period: 'quarter', prior: 'opponents' };
  const early = await modelOf({ comparisons: comparisons.slice(0, 200), time: 'time' }, given);
  const saved = Model.fromBytes(early.toBytes());
  const live = await liveFor(t, saved);
  saved.dispose();
  live.append({ comparisons: comparisons.slice(200) });
  await live.settle();
  t.deepEqual(live.model.scores, (await modelOf({ comparisons, time: 'time' }, given)).scores);

  // An idle player's variance grows by w² a year.
  const { standardError } = live.rating('p5');
  live.record({ winner: 'p1', loser: 'p2', time: +live.model.time + 365.2425 * 86_400_000 });
  assertClose(t, live.rating('p5').standardError ** 2, standardError ** 2 + 0.09, 1e-9);
});

test('times in milliseconds and then in seconds both mean what they say', async (t) => {
  const live = await liveFor(t, await modelOf({ comparisons: games(60, 5), time: 'time' }));
  live.record({ winner: 'p0', loser: 'p1', time: Date.UTC(2021, 0, 5) });
  live.record({ winner: 'p2', loser: 'p3', time: Date.UTC(2021, 0, 9) / 1000 });
  t.throws(() => live.record({ winner: 'p2', loser: 'p3', time: '01/02/2021' }));
  await live.settle();
  t.deepEqual(live.model.lastPlayed('p0'), new Date('2021-01-05'));
  t.deepEqual(live.model.lastPlayed('p2'), new Date('2021-01-09'));
});

test('a context of zeros is none, and the first one given names the columns', async (t) => {
  const live = await liveFor(t, await fit(await Dataset.fromRows({ comparisons: games(60, 5) })));
  const game = { winner: 'p0', loser: 'p1' };
  live.record({ ...game, context: { home: 0 } });
  await live.settle();
  t.throws(() => live.record({ ...game, cluster: 'r' }), { code: 'MIXED_CLUSTERS' });
  live.record({ ...game, context: { home: 1 } });
  t.throws(() => live.record({ ...game, context: { x: 1 } }), { code: 'MIXED_CONTEXT' });
  await live.settle();
  t.deepEqual([live.model.contextNames, live.model.dataset.comparisonCount], [['home'], 62]);
});

test('a newcomer starts from its covariates, and a batch counts whole or not at all', async (t) => {
  const items = Array.from({ length: 12 }, (_, k) => ({ id: `p${k}`, size: k + 1 }));
  const model = await modelOf({ comparisons: games(300, 12), items, covariates: ['log(size)'] });
  const live = await liveFor(t, model);
  const batch = {
    items: [{ id: 'new', size: '30' }],
    comparisons: [{ winner: 'p1', loser: 'new' }],
  };
  t.throws(() => live.record(batch.comparisons[0]), { code: 'UNKNOWN_ID' });
  t.throws(() => live.append({ items: [{ id: 'p1', size: 9 }] }), { code: 'ITEM_CHANGED' });
  t.throws(() => live.append({ items: [{ id: 'new' }] }), { code: 'MISSING_VALUE' });
  t.throws(() => live.append({ ...batch, comparisons: [...batch.comparisons, { winner: 'p1' }] }));
  const full = () => {
    throw new Error('full');
  };
  t.throws(() => live.append(batch, full), { message: 'full' });
  t.deepEqual([live.has('new'), live.pending], [false, 0]);
  live.append({ items: batch.items });
  assertClose(t, live.rating('new').score, model.score({ size: 30 }), 1e-12);
  live.append(batch);
  await live.settle();
  t.is(live.model.ids.at(-1), 'new');
});

test.serial('a failed refit is reported, keeps the last model, and loses nothing', async (t) => {
  const model = await modelOf({ comparisons: games(50, 5) });
  const errors = [];
  const live = await liveFor(t, model, { onError: (error) => errors.push(error.message) });
  const { append } = Dataset.prototype;
  t.teardown(() => (Dataset.prototype.append = append));
  Dataset.prototype.append = () => Promise.reject(new Error('no memory'));
  const [moved] = live.record({ winner: 'p0', loser: 'p4' });
  await t.throwsAsync(live.settle(), { message: 'no memory' });
  t.deepEqual(
    [errors, live.failure.message, live.rating('p0')],
    [['no memory'], 'no memory', moved],
  );
  t.is(live.model, model);
  Dataset.prototype.append = append;
  await live.settle();
  t.deepEqual([live.failure, live.model.dataset.comparisonCount], [undefined, 51]);
});

test('whatever is accepted can be refitted, and all else gets a code', async (t) => {
  const id = fc.constantFrom('A', 'B', 'C', 'D', 'E', 7, '');
  const side = fc.oneof(id, id, fc.array(id, { maxLength: 2 }));
  const shape = fc.oneof(
    fc.record({ winner: side, loser: side }),
    fc.record({ a: side, b: side, outcome: fc.constantFrom(0, 0.5, 0.5, 0.3, 1, 2) }),
    fc.record({
      ranking: fc.array(fc.oneof(id, fc.array(id, { maxLength: 2 })), { maxLength: 4 }),
    }),
    fc.record({ winner: id, unplaced: fc.array(id, { maxLength: 2 }) }),
  );
  const extras = fc.record(
    {
      rater: fc.constantFrom('r', 's', 3, ''),
      category: fc.constantFrom('c', 'd', null),
      count: fc.constantFrom(0, 1, 3, 1e6, 1e15),
      weight: fc.constantFrom(0, 1e-12, 0.5, 1, 1e12),
      time: fc.constantFrom(
        '2024-01-31',
        '0001-01-01',
        '9999-12-31',
        1.7e9,
        1.7e12,
        5,
        -1e12,
        1e300,
      ),
      context: fc.constantFrom({}, { x: 0 }, { x: 1 }, { x: -1e15 }, { x: 1e-300 }, { y: 1 }),
    },
    { requiredKeys: [] },
  );
  const starts = fc.constantFrom(
    {},
    { rater: 'rater', category: 'category' },
    { time: 'time' },
    { time: 'time', timeUnit: 'number' },
  );
  const rows = fc.array(fc.tuple(shape, extras, fc.boolean()), { minLength: 8, maxLength: 30 });
  const property = fc.asyncProperty(starts, rows, async (start, results) => {
    const live = await Live.from(start, { onError() {} });
    let count = 0;
    for (const [sides, more, settles] of results) {
      try {
        const ratings = live.record({ time: '2024-02-01', ...sides, ...more });
        count += more.count ?? 1;
        for (const rating of ratings) t.true(Number.isFinite(rating.score + rating.standardError));
      } catch (error) {
        if (error.name !== 'CareRankError') throw error;
      }
      if (settles) await live.settle();
    }
    await live.settle();
    live.dispose();
    return (live.model?.dataset.comparisonCount ?? 0) === count;
  });
  await fc.assert(property, {
    seed: 1,
    numRuns: 30,
    includeErrorInReport: true,
    endOnFailure: true,
  });
});

test('pairs come before any result, and cover every item', async (t) => {
  const items = Array.from({ length: 10 }, (_, k) => `p${k}`);
  const live = await liveFor(t, { items });
  const pairs = await live.nextPairs({ count: 5 });
  t.deepEqual(pairs.flatMap(({ a, b }) => [a, b]).sort(), items);
  t.is((await live.nextPairs({ count: 99, exclude: pairs })).length, 40);
  await t.throwsAsync(live.nextPairs({ count: 1, among: ['x'] }), { code: 'UNKNOWN_ITEM' });
});
