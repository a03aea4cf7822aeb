import { Dataset, fit, Model } from '../../lib/index.js';
import { fitBest } from '../../lib/model/best.js';
import { fittedOf } from '../../lib/model/model.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth, testNative } from '../helpers/backends.js';
import { chain, mapEntries, sequence, sum, table, transpose } from '../helpers/dense.js';
import { logistic } from '../helpers/plain-model.js';
import { codesOf, randomInput, randomSource, warningOf } from '../helpers/problems.js';
import { decisive, differenceVariance } from './plain-pooled.js';
import { plainPosterior } from './plain-posterior.js';

const bestOfRows = async (comparisons, options, more) =>
  fitBest(await Dataset.fromRows({ comparisons, ...more }), options);

/** `pairsIn` gives a round's pairs, and may look at Elo ratings that start at `starts`. */
function play(scores, rounds, pairsIn, { starts = scores.map(() => 0), step = 0.3 } = {}) {
  const random = randomSource(2);
  const ratings = [...starts];
  const games = sequence(rounds).flatMap(() =>
    pairsIn(ratings, random).map(([a, b]) => {
      const outcome = Number(random.uniform() < logistic(scores[a] - scores[b]));
      const move = step * (outcome - logistic(ratings[a] - ratings[b]));
      ratings[a] += move;
      ratings[b] -= move;
      return { a, b, outcome };
    }),
  );
  const [a, b, outcome] = ['a', 'b', 'outcome'].map((name) => games.map((game) => game[name]));
  return { itemCount: scores.length, a, b, outcome };
}

function neighboursBy(keyOf, noise) {
  return (ratings, random) => {
    const keys = ratings.map((rating, item) => keyOf(item, rating) + noise * random.normal());
    const order = sequence(keys.length).sort((x, y) => keys[x] - keys[y]);
    return sequence(keys.length / 2, (k) => order.slice(2 * k, 2 * k + 2));
  };
}

const { normal } = randomSource(1);
const SCORES = sequence(600, () => 1.2 * normal());
const leagueOf = (item) => Math.floor(item / 20);
const LEVELS = sequence(30, normal);
const IN_LEAGUES = SCORES.map((score, item) => score / 2 + LEVELS[leagueOf(item)]);
const byRating = neighboursBy((_, rating) => rating, 0.15);
const SCHEDULES = {
  'random opponents': [
    play(
      SCORES,
      30,
      neighboursBy(() => 0, 1),
    ),
    'field',
    /well mixed/,
  ],
  'Elo matchmaking': [play(SCORES, 30, byRating), 'field', /Results picked/],
  leagues: [play(IN_LEAGUES, 60, neighboursBy(leagueOf, 0.2)), 'opponents', /groups/],
  'opponents of like skill': [
    play(
      SCORES,
      30,
      neighboursBy((item) => SCORES[item], 0.1),
    ),
    'opponents',
    /near equals/,
  ],
};

for (const [name, [input, prior, reason]] of Object.entries(SCHEDULES)) {
  testNative(`the results choose the prior for ${name}`, async (t, run) => {
    const model = await fitBest(await Dataset.fromArrays(input), run);
    t.is(model.prior, prior);
    t.regex(model.reason, reason);
    t.like(Model.fromBytes(model.toBytes()), { prior, reason: model.reason });
  });
}

testNative('a window of a settled ladder keeps its order, and warns', async (t, run) => {
  const starts = SCORES.map((score) => score + 0.3 * normal());
  const input = play(SCORES, 30, byRating, { starts, step: 0.15 });
  const model = await fitBest(await Dataset.fromArrays(input), run);
  t.regex(warningOf(model, 'SETTLED_LADDER').message, /starting rating as a covariate/);
  const products = (x, y) => sum(x.map((value, item) => value * y[item]));
  const found = [...model.scores];
  t.true(
    products(found, SCORES) / Math.sqrt(products(found, found) * products(SCORES, SCORES)) > 0.95,
  );
});

testBoth('the opponents prior and its errors match dense ones', async (t, run) => {
  const { count, ...input } = decisive(
    randomInput({ items: 30, rows: 500, graph: 'leagues', spread: 0.7 }),
  );
  const [n, spread] = [30, 0.6];
  const options = { prior: 'opponents', spread, tolerance: 1e-9, ...run };
  const model = await fitBest(await Dataset.fromArrays(input), options);

  const meetings = table(n, n);
  input.a.forEach((a, row) => {
    meetings[a][input.b[row]]++;
    meetings[input.b[row]][a]++;
  });
  // The parameters are each α, and then β. Each circle's level has a standard deviation of 1.5.
  const gaps = table(n, n + 2, (i, j) =>
    j < n ? Number(i === j) - meetings[i][j] / sum(meetings[i]) : 0,
  );
  const circles = fittedOf(model, 'model').fit.posterior.effects[0].extras;
  const held = (i, j) => (i === j && i < n ? circles[i] / 1.5 ** 2 : 0);
  const x = sequence(n, (i) => input.covariates.values.slice(2 * i, 2 * i + 2));
  const centre = [0, 1].map((k) => sum(x.map((row) => row[k])) / n);
  // An item's own variance takes β as known, so the plain fit is in scores and β.
  const toAlpha = table(n + 2, n + 2, (i, j) =>
    i < n && j >= n ? centre[j - n] - x[i][j - n] : Number(i === j),
  );
  const inScores = (matrix) => chain(transpose(toAlpha), matrix, toAlpha);
  const unit = (item) => sequence(n + 2, (k) => Number(k === item));
  const expected = plainPosterior({
    games: input.a.map((a, row) => ({ a: unit(a), b: unit(input.b[row]), y: input.outcome[row] })),
    precision: inScores(
      mapEntries(chain(transpose(gaps), gaps), (value, i, j) => value / spread ** 2 + held(i, j)),
    ),
    local: table(n + 2, n + 2, (i, j) => Number(i === j) / spread ** 2 + held(i, j)),
    owners: sequence(n + 2),
  });
  assertClose(t, [...model.scores, ...model.beta], expected.means, 1e-6);
  for (const solver of ['dense', 'iterative']) {
    const { standardError } = await Model.fromBytes(model.toBytes()).compare(3, 27, {
      solver,
      ...run,
    });
    assertClose(t, standardError ** 2, differenceVariance(expected.covariance, 3, 27), 1e-5, 0);
  }
});

testBoth('a circle is as large as the group that an item is confined to', async (t, run) => {
  const sizes = [4, 16];
  const comparisons = sizes.flatMap((size) =>
    table(size, size, (i, j) => ({ winner: `${size} ${i}`, loser: `${size} ${j}` })).flatMap(
      (row, i) => row.toSpliced(i, 1),
    ),
  );
  const model = await bestOfRows(comparisons, { prior: 'opponents', ...run });
  const { extras } = fittedOf(model, 'model').fit.posterior.effects[0];
  // The mean of 32 squared normal numbers is within a factor of two of their variance.
  t.true(model.ids.every((id, item) => Math.abs(Math.log2(extras[item] * parseInt(id))) < 1));
});

testBoth(
  "with covariates the mixture is one estimate, beside the paper's answers",
  async (t, run) => {
    const data = await Dataset.fromArrays(randomInput({ items: 60, rows: 2000 }));
    const [fresh, paper] = [await fitBest(data, run), await fit(data, run)];
    const { rows } = await paper.likelyRanks(run);
    for (const model of [fresh, Model.fromBytes(fresh.toBytes())]) {
      t.is(model.prior, 'mixture');
      assertClose(
        t,
        rows.map(({ id }) => model.score(id)),
        rows.map(({ score }) => score),
        1e-12,
      );
      assertClose(
        t,
        (await model.compare(5, 9, run)).difference,
        model.scores[5] - model.scores[9],
        1e-12,
      );
      assertClose(
        t,
        (await model.coefficients(run)).map(({ estimate }) => estimate),
        model.beta,
        1e-12,
      );
      t.deepEqual(await model.goodnessOfFit(run), await paper.goodnessOfFit(run));
      t.deepEqual(await model.intrinsicScores(run), await paper.intrinsicScores(run));
    }
    const dated = await Dataset.fromArrays({
      ...randomInput(),
      time: sequence(840, (row) => row % 3),
    });
    await t.throwsAsync(fitBest(dated, { prior: 'mixture', ...run }), { code: 'INVALID_OPTION' });
  },
);

testBoth('a few wins do not make a leader', async (t, run) => {
  const games = 'Ann Bo 70,Bo Ann 30,Bo Cy 70,Cy Bo 30,Ann Cy 85,Cy Ann 15,Zed Cy 3'.split(',');
  const comparisons = games
    .map((game) => game.split(' '))
    .map(([winner, loser, count]) => ({ winner, loser, count: Number(count) }));
  const chance = (await bestOfRows(comparisons, run)).winProbability('Zed', 'Ann');
  t.true(chance > 0.35 && chance < 0.6);
});

testBoth('many ties make the decisive results count for more', async (t, run) => {
  const comparisons = [
    [1, 60],
    [0, 30],
    [0.5, 910],
  ].map(([outcome, count]) => ({ a: 'Ann', b: 'Bo', outcome, count }));
  const { lower, difference, upper } = await (
    await bestOfRows(comparisons, run)
  ).compare('Ann', 'Bo', run);
  // The mean result is 0.515, with a standard error of 0.0047.
  assertClose(t, [lower, difference, upper], [0.023, 0.06, 0.097], 0.003);
});

const OLD_GAMES = ['2023-03-04', '2023-06-10', '2023-11-18', '2024-02-03', '2024-09-14'].flatMap(
  (day, k) => [
    { winner: 'Ann', loser: k % 2 ? 'Bo' : 'Cy', day },
    { winner: k % 2 ? 'Cy' : 'Bo', loser: 'Di', day },
  ],
);

function newcomersOn(dayOf) {
  const { a, b, outcome } = play(
    SCORES.slice(0, 300),
    12,
    neighboursBy(() => 0, 1),
  );
  return a.map((_, row) => ({ a: a[row], b: b[row], outcome: outcome[row], day: dayOf(row) }));
}

testNative('a busy day after a quiet year leaves the drift plausible', async (t, run) => {
  const busy = newcomersOn((row) => new Date(Date.UTC(2026, 5, 1, 0, 0, 40 * row)));
  const model = await bestOfRows([...OLD_GAMES, ...busy], run, { time: 'day' });
  t.true(model.drift < 1.5);
  t.true(model.score('Ann') < 3);
  t.is(model.at('2030-01-01').score('Ann'), model.score('Ann'));
});

testNative('a result dated far ahead is named, and does not move the board', async (t, run) => {
  for (const rows of [24, 1800]) {
    const usual = newcomersOn((row) => `2026-0${1 + (row % 9)}-01`).slice(0, rows);
    const slip = { winner: usual[0].b, loser: usual[1].a, day: '2206-03-01' };
    const [clean, model] = await Promise.all(
      [usual, [...usual, slip]].map((games) => bestOfRows(games, run, { time: 'day' })),
    );
    t.regex(warningOf(model, 'STRAY_TIME').message, /2206-03-01/);
    t.false(codesOf(clean).includes('STRAY_TIME'));
    t.deepEqual(model.time, clean.time);
    assertClose(t, model.scores, clean.scores, 0.25);
  }
});
