// Teams, their sizes, drift and experience, against dense matrices.
import test from 'ava';
import { backtest, Dataset, fit, Model, rank } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { apply, inner, sequence, sum, table, wrap } from '../helpers/dense.js';
import { logistic } from '../helpers/plain-model.js';
import { randomSource } from '../helpers/problems.js';
import { differenceVariance } from './plain-pooled.js';
import { plainPosterior } from './plain-posterior.js';

const [PLAYERS, SEASONS, SPREAD, DRIFT] = [8, 3, 0.7, 0.4];
const IDS = sequence(PLAYERS, (k) => `p${k}`);
const named = (team) => team.map((player) => IDS[player]);

const random = randomSource(1);
const truth = IDS.map(() => SPREAD * random.normal());
const GAMES = sequence(240, (row) => {
  const free = sequence(PLAYERS, (k) => k);
  // Player 0 plays little, so that experience differs.
  if (row % 4 > 0) free.shift();
  const team = () =>
    sequence(1 + random.below(3), () => free.splice(random.below(free.length), 1)[0]);
  const [a, b] = [team(), team()];
  const lead = sum(a.map((k) => truth[k] + 0.8)) - sum(b.map((k) => truth[k] + 0.8));
  return { a, b, y: Number(random.uniform() < logistic(lead)), season: Math.floor(row / 80) };
});
const comparisons = GAMES.map(({ a, b, y, season }) => ({
  a: named(a),
  b: named(b),
  outcome: y,
  season,
}));

const gamesBefore = (player, season) =>
  GAMES.filter((game) => game.season < season && [...game.a, ...game.b].includes(player)).length;
const USUAL_EXPERIENCE = sum(IDS.map((_, k) => Math.log1p(gamesBefore(k, SEASONS)))) / PLAYERS;
const TEAMS = new Set(GAMES.flatMap(({ a, b }) => [a, b].map((team) => team.toSorted().join(''))));
const USUAL_SIZE = sum([...TEAMS].map(({ length }) => length)) / TEAMS.size;

/** The parameters are each player's levels, then the constant for size, then that for experience. */
function plainTeams({ drift, experience }) {
  const levels = drift ? SEASONS : 1;
  const [size, slope] = [PLAYERS * levels, PLAYERS * levels + 1];
  const rowOf = (team, season) => {
    const row = sequence(slope + 1, () => 0);
    for (const player of team) {
      row[player * levels + (drift ? season : 0)] = 1;
      if (experience) row[slope] += Math.log1p(gamesBefore(player, season)) - USUAL_EXPERIENCE;
    }
    return row;
  };
  const sideOf = (team, season) => rowOf(team, season).with(size, team.length - USUAL_SIZE);
  const precision = table(slope + 1, slope + 1);
  precision[size][size] = 1 / 4;
  precision[slope][slope] = 1;
  for (let k = 0; k < size; k++) {
    precision[k][k] += 1 / (k % levels === 0 ? SPREAD : drift) ** 2;
    if (k % levels === 0) continue;
    precision[k - 1][k - 1] += 1 / drift ** 2;
    precision[k - 1][k] = precision[k][k - 1] = -1 / drift ** 2;
  }
  const { means, covariance } = plainPosterior({
    games: GAMES.map(({ a, b, y, season }) => ({ a: sideOf(a, season), b: sideOf(b, season), y })),
    precision,
    owners: sequence(slope + 1, (k) => (k < size ? Math.floor(k / levels) : -1)),
  });
  const design = (season) => IDS.map((_, player) => rowOf([player], season));
  return {
    scoresAt: (season) => apply(design(season), means),
    covariance: wrap(design(SEASONS - 1), covariance),
    leadOf: (a, b) => inner(sideOf(a, SEASONS - 1), means) - inner(sideOf(b, SEASONS - 1), means),
  };
}

for (const options of [
  {},
  { drift: DRIFT },
  { drift: DRIFT, experience: true },
  { drift: 0, experience: true },
]) {
  testBoth(
    `unequal teams with ${JSON.stringify(options)} agree with dense matrices`,
    async (t, run) => {
      const time = 'drift' in options ? 'season' : undefined;
      const data = await Dataset.fromRows({ comparisons, time }, run);
      const fitted = await fit(data, { spread: SPREAD, tolerance: 1e-9, ...options, ...run });
      const expected = plainTeams(options);
      for (const model of [fitted, Model.fromBytes(fitted.toBytes())]) {
        assertClose(t, model.scores, expected.scoresAt(SEASONS - 1), 1e-6);
        if (time) assertClose(t, model.at(1).scores, expected.scoresAt(1), 1e-6);
        const { standardError } = await model.compare('p0', 'p5', run);
        assertClose(t, standardError ** 2, differenceVariance(expected.covariance, 0, 5), 1e-5, 0);
        // The doubt in five scores draws the chance a little toward a half.
        const chance = model.winProbability(['p1', 'p2', 'p3'], ['p4', 'p5']);
        const share = Math.log(chance / (1 - chance)) / expected.leadOf([1, 2, 3], [4, 5]);
        t.true(share > 0.85 && share < 1, String(share));
        assertClose(
          t,
          model.winProbabilities([
            ['p1', 'p2', 'p3'],
            ['p4', 'p5'],
          ])[0],
          chance,
          1e-12,
        );
      }
    },
  );
}

test('players who are never apart keep the doubt of the prior, and are named and split up', async (t) => {
  const twinned = (team) => (team.includes('p1') ? [...team, 'twin'] : team);
  const rows = comparisons.map((row) => ({ ...row, a: twinned(row.a), b: twinned(row.b) }));
  const board = await rank(await Dataset.fromRows({ comparisons: rows }), { spread: SPREAD });
  const warning = board.warnings.find(({ code }) => code === 'ALWAYS_TOGETHER');
  t.deepEqual(warning.ids, ['p1', 'twin']);
  const { standardError } = await board.model.compare('p1', 'twin');
  assertClose(t, standardError, Math.SQRT2 * SPREAD, 1e-4);
  const errorOf = (id) => board.rows.find((row) => row.id === id).standardError;
  t.true(errorOf('twin') > 1.5 * errorOf('p2'));
  const [{ a, b }] = await board.model.nextPairs({ count: 1 });
  t.deepEqual([a, b].sort(), ['p1', 'twin']);
});

test('a ranking of two teams is a game, and longer ones order the players', async (t) => {
  const asRanking = ({ a, b, outcome }) => ({
    ranking: (outcome ? [a, b] : [b, a]).map((team) => ({ team })),
  });
  const scoresOf = async (rows) =>
    (await fit(await Dataset.fromRows({ comparisons: rows }))).scores;
  assertClose(t, await scoresOf(comparisons.map(asRanking)), await scoresOf(comparisons), 1e-9);
  const races = sequence(600, () => {
    const free = sequence(PLAYERS, (k) => k);
    const teams = sequence(4, () =>
      sequence(2, () => free.splice(random.below(free.length), 1)[0]),
    );
    const runs = teams.map(([x, y]) => truth[x] + truth[y] - Math.log(-Math.log(random.uniform())));
    const order = [0, 1, 2, 3].sort((x, y) => runs[y] - runs[x]);
    return { ranking: order.map((k) => ({ team: named(teams[k]) })) };
  });
  const centred = truth.map((score) => score - sum(truth) / PLAYERS);
  assertClose(t, await scoresOf(races), centred, 0.2);
});

test('a backtest of teams forecasts as a fit to the earlier games does', async (t) => {
  const dated = comparisons.map((row) => ({ ...row, season: 2000 + row.season }));
  const of = (rows) => Dataset.fromRows({ comparisons: rows, time: 'season' });
  const options = { spread: SPREAD, drift: DRIFT, period: 1, experience: true };
  const forecasts = [];
  const onForecast = (one) => forecasts.push(one);
  await backtest(await of(dated), { from: 2002, ...options, onForecast });
  const model = (await fit(await of(dated.slice(0, 160)), options)).at(2002);
  const expected = forecasts.map(({ a, b }) => model.winProbability(a, b));
  assertClose(
    t,
    forecasts.map(({ win }) => win),
    expected,
    0.002,
  );
});

test('forecasts and options with no meaning are refused', async (t) => {
  const data = await Dataset.fromRows({ comparisons: [{ winner: ['a', 'b'], loser: ['c', 'd'] }] });
  const model = await fit(data);
  t.throws(() => model.winProbability(['a', 'b'], 'c'), { code: 'UNEQUAL_TEAMS' });
  t.throws(() => model.winProbability(['a', 'b'], ['c', 'a']), { code: 'REPEATED_PLAYER' });
  t.throws(() => model.winProbability([], []), { code: 'INVALID_VALUE' });
  await t.throwsAsync(rank(data, { experience: true }), { code: 'NO_TIMES' });
  await t.throwsAsync((await rank(data)).model.goodnessOfFit(), { code: 'TEAMS_NEED_POOLING' });
});
