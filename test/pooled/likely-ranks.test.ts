/* Against a Metropolis-within-Gibbs sampler of the exact posterior, on a small problem. */
import { assertClose } from '../helpers/assertions.js';
import { testBoth, testNative } from '../helpers/backends.js';
import { sequence, sum } from '../helpers/dense.js';
import {
  codesOf,
  column,
  fitInput,
  randomInput,
  randomSource,
  withIdleItems,
} from '../helpers/problems.js';
import { decisive } from './plain-pooled.js';

const ITEMS = 24;
const TOP = 5;
const input = decisive(randomInput({ items: ITEMS, rows: 700, covariates: 0, spread: 0.8 }));

/* Each prior draws the items' variances, given their scores. */
const givenSpread = (scores) => scores.map(() => 0.9 ** 2);

/** One normal, with a flat prior on ln σ. */
function learntSpread(scores, random) {
  const variance = sum(scores.map((x) => x * x)) / sum(scores.map(() => random.normal() ** 2));
  return scores.map(() => variance);
}

/** Normals whose variances rise by fours, with Dirichlet shares that are integrated out. */
function scaleMixture() {
  const grid = sequence(5, (k) => 0.025 * 4 ** k);
  const variances = sequence(ITEMS, () => grid[3]);
  return (scores, random) => {
    for (let item = 0; item < ITEMS; item++) {
      const odds = grid.map((variance) => {
        const others = variances.filter((value, k) => k !== item && value === variance).length;
        return (
          ((others + 1 / grid.length) * Math.exp(-(scores[item] ** 2) / variance / 2)) /
          Math.sqrt(variance)
        );
      });
      const cut = random.uniform() * sum(odds);
      variances[item] = grid[odds.findIndex((_, k) => sum(odds.slice(0, k + 1)) >= cut)];
    }
    return variances;
  };
}

/** Centred draws of the scores. */
function gibbs(prior) {
  const random = randomSource(11);
  const games = sequence(ITEMS, (item) =>
    input.a.flatMap((a, row) => {
      const { b, outcome, count } = input;
      if (a === item) return [{ other: b[row], y: outcome[row], count: count[row] }];
      return b[row] === item ? [{ other: a, y: 1 - outcome[row], count: count[row] }] : [];
    }),
  );
  const scores = sequence(ITEMS, () => 0);
  let variances = scores.map(() => 1);
  const energy = (item, score) =>
    games[item].reduce(
      (total, { other, y, count }) => {
        const margin = score - scores[other];
        return total + count * (Math.log1p(Math.exp(margin)) - y * margin);
      },
      score ** 2 / variances[item] / 2,
    );
  const draws = sequence(12_500, () => {
    for (let item = 0; item < ITEMS; item++) {
      const proposal = scores[item] + 0.7 * random.normal();
      if (Math.log(random.uniform()) < energy(item, scores[item]) - energy(item, proposal))
        scores[item] = proposal;
    }
    variances = prior(scores, random);
    const mean = sum(scores) / ITEMS;
    return scores.map((score) => score - mean);
  });
  return draws.slice(500);
}

function summarise(draws) {
  const quantile = (values, share) =>
    values.toSorted((x, y) => x - y)[Math.floor(share * values.length)];
  return sequence(ITEMS, (item) => {
    const scores = draws.map((draw) => draw[item]);
    const ranks = draws.map((draw) => draw.filter((score) => score >= draw[item]).length);
    const score = sum(scores) / draws.length;
    return {
      score,
      standardError: Math.sqrt(sum(scores.map((value) => (value - score) ** 2)) / draws.length),
      rankLower: quantile(ranks, 0.025),
      rankUpper: quantile(ranks, 0.975),
      topProbability: ranks.filter((rank) => rank <= TOP).length / draws.length,
    };
  });
}

// `near` is in standard errors. The mixture's shares are estimated, where the sampler averages over them.
for (const [name, options, prior, near] of [
  ['a pooled model of given spread', { pooled: true, spread: 0.9 }, givenSpread, 0.15],
  ['a pooled model of learnt spread', { pooled: true }, learntSpread, 0.15],
  ['a sparse model', { lambda: 1 }, scaleMixture(), 0.5],
]) {
  const expected = summarise(gibbs(prior));

  testBoth(`likely ranks of ${name} agree with a Gibbs sampler`, async (t, run) => {
    const model = await fitInput(input, { ...options, ...run });
    const { rows } = await model.likelyRanks({ k: TOP, draws: 4000, ...run });
    t.deepEqual(
      column(rows, 'rank'),
      sequence(ITEMS, (k) => k + 1),
    );
    assertClose(t, sum(column(rows, 'topProbability')), TOP, 1e-9);
    for (const row of rows) {
      const exact = expected[row.id];
      assertClose(t, row.score - exact.score, 0, near * exact.standardError);
      assertClose(t, row.standardError, exact.standardError, 0.15, 0);
      assertClose(t, row.topProbability - exact.topProbability, 0, 0.4 * near);
      const ends = [row.rankLower - exact.rankLower, row.rankUpper - exact.rankUpper];
      assertClose(t, ends, [0, 0], near < 0.5 ? 1 : 2);
    }
  });
}

for (const options of [{ lambda: 5 }, { pooled: true }]) {
  const name = options.pooled ? 'pooled' : 'sparse';

  testBoth(`likely ranks of a ${name} model are among the items asked for`, async (t, run) => {
    const recipe = { items: 30, spread: 0.5, context: true, weights: true, clusters: 40 };
    const model = await fitInput(withIdleItems(randomInput(recipe), 2), { ...options, ...run });
    const among = ['0', '1', '7', '12', '31'];
    const { rows } = await model.likelyRanks({ among, ...run });
    t.deepEqual(column(rows, 'id').toSorted(), among.toSorted());
    assertClose(t, sum(column(rows, 'score')), 0, 1e-9);
    t.true(
      rows.every(
        (row) => row.rankLower <= row.rank && row.rank <= row.rankUpper && row.rankUpper <= 5,
      ),
    );
    const errorOf = (id) => rows.find((row) => row.id === id).standardError;
    t.true(errorOf('31') > errorOf('7'), 'an item never compared is the less sure');
  });

  testBoth(`likely ranks of a ${name} model follow the seed, not the threads`, async (t, run) => {
    const model = await fitInput(randomInput({ items: 200, spread: 0.5 }), { ...options, ...run });
    const ranks = (more) => model.likelyRanks({ k: 3, draws: 200, ...more, ...run });
    t.deepEqual(await ranks({ threads: 1 }), await ranks({ threads: 3 }));
    t.notDeepEqual(await ranks({ seed: 2 }), await ranks({ seed: 3 }));
  });
}

testNative(
  'opponents chosen from earlier results are noticed, and random ones are not',
  async (t, run) => {
    const [n, random] = [200, randomSource(5)];
    const scores = sequence(n, () => 1.2 * random.normal());
    const league = (orderBy) => {
      const played = { itemCount: n, a: [], b: [], outcome: [] };
      const wins = scores.map(() => 0);
      for (let round = 0; round < 30; round++) {
        const keys = wins.map(orderBy);
        const order = sequence(n).sort((i, j) => keys[i] - keys[j]);
        for (let k = 0; k < n; k += 2) {
          const [a, b] = order.slice(k, k + 2);
          const hasWon = random.uniform() * (1 + Math.exp(scores[b] - scores[a])) < 1;
          wins[hasWon ? a : b]++;
          played.a.push(a);
          played.b.push(b);
          played.outcome.push(Number(hasWon));
        }
      }
      return played;
    };
    const warns = async (played, options) =>
      codesOf(await fitInput(played, { ...options, ...run })).includes('MATCHED_OPPONENTS');
    const swiss = league((wins) => wins + random.uniform());
    t.true(await warns(swiss, {}));
    t.false(await warns(swiss, { pooled: true }));
    t.false(await warns(league(random.uniform), {}));
  },
);
