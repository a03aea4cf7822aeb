/* Schedules on which the wrong prior fails: uneven ladders, leagues that barely meet, and windows. */
import type { Random } from '../../lib/simulate/random.js';
import { byRating, Log, type Matchmaker, type Pair } from '../matchmaking.js';
import type { Experiment } from '../trials.js';
import { listOf, logistic, type Trial } from '../world.js';

const ITEMS = 300;
const LEAGUE_SIZE = 20;
const EVERY_ITEM = listOf(ITEMS, (item) => item);

const normals = (random: Random, deviation: number, count = ITEMS): number[] =>
  listOf(count, () => deviation * random.normal());

const trialOf = (log: Log, scores: number[]): Trial => ({
  scores,
  input: { itemCount: ITEMS, ...log.columns },
});

/** Some play in most of 150 rounds, and some in two. */
function unevenActivity(random: Random): Trial {
  const scores = normals(random, 1.2);
  const activity = normals(random, 1.1).map((z) => Math.exp(z - 2));
  const [log, matchmaker] = [new Log(), byRating(random, ITEMS, 0.25)];
  for (let round = 0; round < 150; round++) {
    const active = EVERY_ITEM.filter((item) => round < 2 || random.uniform() < activity[item]);
    log.playRound(matchmaker, active, scores, random);
  }
  return trialOf(log, scores);
}

function leagueScores(random: Random): number[] {
  const levels = normals(random, 1, ITEMS / LEAGUE_SIZE);
  return EVERY_ITEM.map((item) => levels[Math.floor(item / LEAGUE_SIZE)] + 0.6 * random.normal());
}

/** Every pair of a league meets once, and so many pairs from anywhere. */
function season(random: Random, visits: number): Pair[] {
  const within = EVERY_ITEM.flatMap((a) => listOf(a % LEAGUE_SIZE, (k): Pair => [a, a - k - 1]));
  const between = listOf(visits, (): Pair => {
    const a = random.below(ITEMS);
    return [a, (a + 1 + random.below(ITEMS - 1)) % ITEMS];
  });
  return [...within, ...between];
}

function leagues(random: Random, visits: number): Trial {
  const [log, scores] = [new Log(), leagueScores(random)];
  for (let year = 0; year < 3; year++) {
    for (const pair of season(random, visits)) log.play(pair, scores, random);
  }
  return trialOf(log, scores);
}

/** The truth is that of the last of six seasons. */
function driftingLeagues(random: Random): Trial {
  const log = new Log();
  const time: number[] = [];
  let scores = leagueScores(random);
  for (let year = 0; year < 6; year++) {
    scores = scores.map((score) => score + 0.25 * random.normal());
    for (const pair of season(random, 100)) {
      log.play(pair, scores, random);
      time.push(year);
    }
  }
  return { scores, input: { itemCount: ITEMS, ...log.columns, time } };
}

/** Thirty rounds of a ladder whose ratings had settled before the log began. */
function window(random: Random, hasRatings: boolean): Trial {
  const scores = normals(random, 1.2);
  const starts = scores.map((score) => score + 0.3 * random.normal());
  const ratings = [...starts];
  const matchmaker: Matchmaker = {
    pairs(items) {
      const keys = ratings.map((rating) => rating + 0.15 * random.normal());
      const order = items.toSorted((a, b) => keys[a] - keys[b]);
      return listOf(ITEMS / 2, (k) => [order[2 * k], order[2 * k + 1]]);
    },
    learn([a, b], outcome) {
      const step = 0.1 * (outcome - logistic(ratings[a] - ratings[b]));
      ratings[a] += step;
      ratings[b] -= step;
    },
  };
  const log = new Log();
  for (let round = 0; round < 30; round++) log.playRound(matchmaker, EVERY_ITEM, scores, random);
  const covariates = hasRatings ? { names: ['rating'], values: starts } : undefined;
  return { scores, input: { itemCount: ITEMS, ...log.columns, covariates } };
}

export const SCHEDULES: Experiment[] = [
  { name: 'Elo, uneven activity', draw: unevenActivity },
  { name: 'Leagues that often meet', draw: (random) => leagues(random, 300) },
  { name: 'Leagues that barely meet', draw: (random) => leagues(random, 15) },
  { name: 'Leagues with drift', draw: driftingLeagues },
  { name: 'A window of a ladder', draw: (random) => window(random, false) },
  { name: 'A window, with starting ratings', draw: (random) => window(random, true) },
];
