// An effect is one file above the engines. This one is not the product's, and yet gets all that they do.
import test from 'ava';
import { EFFECTS } from '../../lib/effects/effects.js';
import { Dataset, fit, Model } from '../../lib/index.js';
import { fittedOf } from '../../lib/model/model.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth, testNative } from '../helpers/backends.js';
import { apply, inner, sequence, sum, table, wrap } from '../helpers/dense.js';
import { logistic } from '../helpers/plain-model.js';
import { column, randomSource } from '../helpers/problems.js';
import { leagues } from './league-effect.js';
import { differenceVariance } from './plain-pooled.js';
import { plainLikelyRanks, plainPosterior } from './plain-posterior.js';

EFFECTS.push(leagues);

const [LEAGUES, SIZE, SPREAD] = [4, 5, 0.6];
const ITEMS = LEAGUES * SIZE;
const leagueOf = (item) => Math.floor(item / SIZE);
const IDS = sequence(ITEMS, (item) => `${leagueOf(item)}/${item % SIZE}`);

const random = randomSource(1);
const truth = sequence(ITEMS, (item) => leagueOf(item) + SPREAD * random.normal());
const GAMES = sequence(900, () => {
  const a = random.below(ITEMS);
  const b = random.uniform() < 0.2 ? random.below(ITEMS) : a - (a % SIZE) + random.below(SIZE);
  return { a, b, y: Number(random.uniform() < logistic(truth[a] - truth[b])) };
}).filter(({ a, b }) => a !== b);
const comparisons = GAMES.map(({ a, b, y }, row) => {
  return { a: IDS[a], b: IDS[b], outcome: y, season: Math.floor(row / 300) };
});

/** The parameters are each item's own level, and then each league's. */
function plainLeagues(deviation) {
  const size = ITEMS + LEAGUES;
  const design = table(ITEMS, size, (item, k) =>
    Number(k === item || k === ITEMS + leagueOf(item)),
  );
  const { means, covariance } = plainPosterior({
    games: GAMES.map(({ a, b, y }) => ({ a: design[a], b: design[b], y })),
    precision: table(size, size, (i, j) => Number(i === j) / (i < ITEMS ? SPREAD : deviation) ** 2),
    owners: sequence(size, (k) => (k < ITEMS ? k : -1)),
  });
  const levels = means.slice(ITEMS);
  const unexplained = sum(levels.map((_, k) => covariance[ITEMS + k][ITEMS + k]));
  const effective = LEAGUES - unexplained / deviation ** 2;
  const asked = Math.sqrt(inner(levels, levels) / (effective - 1 + (deviation / 2) ** 2));
  return { scores: apply(design, means), covariance: wrap(design, covariance), asked };
}

testBoth('a level for each league agrees with dense matrices, saved and loaded', async (t, run) => {
  const data = await Dataset.fromRows({ comparisons }, run);
  const fitted = await fit(data, { pooled: true, spread: SPREAD, tolerance: 1e-9, ...run });
  const { level } = fittedOf(fitted, 'model').fit.posterior.effects[1].deviations;
  const expected = plainLeagues(level);
  assertClose(t, level, expected.asked, 0.02, 0);
  const likely = plainLikelyRanks(expected.scores, expected.covariance, randomSource(2));

  for (const model of [fitted, Model.fromBytes(fitted.toBytes())]) {
    assertClose(t, model.scores, expected.scores, 1e-6);
    const { standardError } = await model.compare(IDS[1], IDS[17], run);
    assertClose(t, standardError ** 2, differenceVariance(expected.covariance, 1, 17), 1e-5, 0);

    const { rows } = await model.likelyRanks({ draws: 8000, ...run });
    const inOrder = IDS.map((id) => rows.find((row) => row.id === id));
    for (const end of ['lower', 'upper'])
      assertClose(t, column(inOrder, end), column(likely, end), 0.04);
    for (const end of ['rankLower', 'rankUpper']) {
      t.true(inOrder.every((row, item) => Math.abs(row[end] - likely[item][end]) <= 1));
    }
  }
});

testNative('it combines with drift, which when tiny changes nothing', async (t, run) => {
  const options = { pooled: true, spread: SPREAD, ...run };
  const still = await fit(await Dataset.fromRows({ comparisons }, run), options);
  const dated = await Dataset.fromRows({ comparisons, time: 'season' }, run);
  const drifting = await fit(dated, { ...options, drift: 1e-4, warmStart: still });
  assertClose(t, drifting.at(1).scores, still.scores, 0.01);
});

test('a model with an effect that is not known asks for an upgrade', async (t) => {
  const model = await fit(await Dataset.fromRows({ comparisons }), { pooled: true });
  const bytes = model.toBytes();
  EFFECTS.pop();
  t.throws(() => Model.fromBytes(bytes), { code: 'MODEL_TOO_NEW', message: /"leagues"/ });
  EFFECTS.push(leagues);
});
