import test from 'ava';
import { Dataset, fit, rank } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sequence, sum } from '../helpers/dense.js';
import { codesOf, column, randomSource, warningOf } from '../helpers/problems.js';
import { BOTH, datasetOf, simulatedVotes } from './votes.js';

const BY_RATER = { rater: 'judge' };
const honest = (count) => sequence(count, () => ({}));
const flagsOf = (rows) =>
  Object.fromEntries(
    rows.filter(({ flags }) => flags.length > 0).map(({ id, flags }) => [id, flags]),
  );

testBoth('careless, contrary and one-sided raters are flagged, and no others', async (t, run) => {
  const odd = [
    { care: 0, votes: 300 },
    { care: -1, votes: 200 },
    { bias: 2, votes: 150 },
  ];
  const votes = simulatedVotes({ items: 30, raters: [...odd, ...honest(15)] });
  const rows = await (await fit(await datasetOf(votes, BY_RATER, run), run)).raters(run);
  t.deepEqual(flagsOf(rows), { r0: ['careless'], r1: ['contrary'], r2: ['one-sided'] });
  t.deepEqual(column(rows, 'votes').slice(0, 4), [300, 200, 150, 100]);
  t.true(rows[0].careLower < 0 && rows[0].careUpper > 0 && rows[1].careUpper < 0);
  assertClose(t, sum(column(rows, 'influence')), 1, 1e-9);
  t.true(rows[0].influence + rows[1].influence < 0.01);
});

test('rankings show a careless rater too, and have no side bias', async (t) => {
  const random = randomSource(3);
  const scores = sequence(20, () => 1.2 * random.normal());
  const comparisons = sequence(500, (row) => {
    const care = row % 10 === 0 ? 0 : 1;
    const field = [...new Set(sequence(6, () => random.below(20)))];
    const forms = field.map((item) => [
      item,
      care * scores[item] - Math.log(-Math.log(random.uniform())),
    ]);
    return {
      ranking: column(
        forms.sort((x, y) => y[1] - x[1]),
        0,
      ),
      judge: `r${row % 10}`,
    };
  });
  const rows = await (await fit(await datasetOf(comparisons, BY_RATER))).raters();
  t.deepEqual(flagsOf(rows), { r0: ['careless'] });
  t.true(rows.every((row) => row.votes === 50 && !('sideBias' in row)));
});

test('where a is always the winner, no side bias takes the place of the scores', async (t) => {
  const votes = simulatedVotes({ items: 10, raters: honest(6) });
  const named = votes.map(({ a, b, outcome, judge }) => ({
    winner: outcome ? a : b,
    loser: outcome ? b : a,
    judge,
  }));
  const sorted = named.map(({ winner, loser, judge }) => ({
    a: winner,
    b: loser,
    outcome: 1,
    judge,
  }));
  const [one, other] = await Promise.all(
    [named, sorted].map(async (rows) => fit(await datasetOf(rows, BY_RATER))),
  );
  assertClose(t, other.scores, one.scores, 0.02);
  t.false('sideBias' in (await other.raters())[0]);
});

test("most of an item's votes from one rater, or one cluster, bring a warning", async (t) => {
  const votes = simulatedVotes({ items: 20, raters: honest(10) });
  t.false(codesOf(await fit(await datasetOf(votes, BY_RATER))).includes('DOMINANT_RATER'));
  const before = votes.filter(({ a, b }) => a === 'i3' || b === 'i3').length;
  const stuffed = [
    ...votes,
    ...sequence(300, (k) => ({ a: 'i3', b: `i${4 + (k % 16)}`, outcome: 1, judge: 'fan' })),
  ];
  const clustered = await Dataset.fromRows({
    comparisons: stuffed.map((vote) => ({ ...vote, cluster: vote.judge })),
  });
  for (const data of [await datasetOf(stuffed, BY_RATER), clustered]) {
    const { ids, message } = warningOf(await fit(data), 'DOMINANT_RATER');
    t.deepEqual(ids, ['i3']);
    t.true(message.includes(`"fan" gave 300 of the ${before + 300} votes`));
    t.is(message.includes('--rater'), data === clustered);
  }
});

const MIXED = simulatedVotes({
  items: 12,
  categories: 3,
  taste: 0.3,
  raters: [{ care: 0 }, ...honest(7)],
});

test('they combine with times, covariates and context, which here add nothing', async (t) => {
  const plain = await fit(await datasetOf(MIXED));
  const comparisons = MIXED.map((vote, row) => ({ ...vote, context: { noise: (row % 7) - 3 } }));
  const items = plain.ids.map((id, item) => ({ id, odd: item % 2 }));
  const data = await datasetOf(comparisons, {
    ...BOTH,
    time: 'season',
    items,
    covariates: ['odd'],
  });
  const model = await fit(data, { drift: 1e-3 });
  const gaps = ({ scores }) => scores.map((score) => score - scores[0]);
  assertClose(t, gaps(model.at(1).within('c1')), gaps(plain.within('c1')), 0.15);
  t.deepEqual(model.within('c1').at(1).scores, model.at(1).within('c1').scores);
  t.deepEqual(flagsOf(await model.raters()), flagsOf(await plain.raters()));
  const history = await model.within('c2').history('i3');
  assertClose(t, history.at(-1).score, model.within('c2').score('i3'), 1e-9);
  t.true(history.at(-1).standardError > (await model.history('i3')).at(-1).standardError);
});

test('appending labels that sort first, with a warm start, gives the same model', async (t) => {
  const isLate = ({ topic, judge }) => topic === 'c0' || judge === 'r1';
  const earlier = await fit(await datasetOf(MIXED.filter((vote) => !isLate(vote))));
  const data = await earlier.dataset.append({ comparisons: MIXED.filter(isLate) });
  const [warm, cold] = [await fit(data, { warmStart: earlier }), await fit(await datasetOf(MIXED))];
  assertClose(t, warm.within('c0').scores, cold.within('c0').scores, 0.02);
});

test('in a category, the next pairs go to the item that was never seen there', async (t) => {
  const votes = MIXED.filter(({ a, b, topic }) => topic !== 'c1' || (a !== 'i5' && b !== 'i5'));
  const model = await fit(await datasetOf(votes));
  const [{ a, b }] = await model.within('c1').nextPairs({ count: 1 });
  t.true([a, b].includes('i5'));
});

test("a category's board counts the comparisons in it", async (t) => {
  const { model } = await rank(await datasetOf(MIXED));
  const countOf = (id) =>
    MIXED.filter(({ a, b, topic }) => topic === 'c1' && [a, b].includes(id)).length;
  const { rows } = await model.within('c1').board({ minComparisons: 45 });
  t.deepEqual(column(rows, 'id').sort(), model.ids.filter((id) => countOf(id) >= 45).sort());
  t.deepEqual(column(rows, 'comparisons'), column(rows, 'id').map(countOf));
  t.true(rows.length < model.ids.length);
  await t.throwsAsync(model.within('c1').intrinsicScores(), { code: 'WRONG_MODEL' });
});

test('where every item is equal, no rater is flagged', async (t) => {
  const raters = sequence(20, () => ({ care: 0 }));
  for (const seed of [1, 2, 3, 4]) {
    const model = await fit(await datasetOf(simulatedVotes({ items: 20, raters, seed }), BY_RATER));
    t.deepEqual(flagsOf(await model.raters()), {});
  }
});

test('a category for every vote leaves the scores near the plain ones', async (t) => {
  const votes = MIXED.map((vote, row) => ({ ...vote, topic: row }));
  const model = await fit(await datasetOf(votes, { category: 'topic' }));
  assertClose(
    t,
    model.scores,
    (await fit(await datasetOf(votes, {}), { pooled: true })).scores,
    0.15,
  );
});

test('one category and one rater change nothing', async (t) => {
  const votes = MIXED.map((vote) => ({ ...vote, topic: 'all', judge: 'me' }));
  const model = await fit(await datasetOf(votes));
  assertClose(
    t,
    model.within('all').scores,
    (await fit(await datasetOf(votes, {}), { pooled: true })).scores,
    0.01,
  );
  await t.throwsAsync(model.raters(), { code: 'NO_RATERS' });
});

test('asking for what the model lacks is a coded error', async (t) => {
  const data = await datasetOf(MIXED);
  const [model, sparse] = [await fit(data), await fit(data, { pooled: false })];
  t.throws(() => model.within('c11'), { code: 'UNKNOWN_CATEGORY', message: /Did you mean "c1"/ });
  t.deepEqual(sparse.categories, []);
  t.throws(() => sparse.within('c1'), { code: 'NO_CATEGORIES' });
  await t.throwsAsync(sparse.raters(), { code: 'NO_RATERS' });
});
