/* Scores that walk: the drift that is learnt, and intervals now, in the past and along a history. */
import type { ArraysInput, Model } from '../lib/index.js';
import type { Random } from '../lib/simulate/random.js';
import { normalItems } from './designs.js';
import { atRandom, byRating, Log } from './matchmaking.js';
import { holds, likelyHeld, meanOf } from './measure.js';
import { fitArrays, prefixed, repeat, RUN, table } from './runs.js';
import type { Findings, Measures, Settings } from './runs.js';
import { listOf } from './world.js';

const ITEMS = 120;
const SEASONS = 20;
const SPREAD = 0.9;
const DRIFT = 0.2;
const MIDDLE = SEASONS / 2;
/** The items whose histories are checked in a run. */
const HISTORIES = 10;
/** Of the usual number of runs. */
const SHARE = 0.1;

interface Walk {
  name: string;
  drift: number;
  /** In a season. */
  rounds: number;
  isMatchmade?: boolean;
  /** Each item plays for ten seasons on end, some of which may lie outside the data. */
  hasTurnover?: boolean;
}

const WALKS: Walk[] = [
  { name: 'Random opponents', drift: DRIFT, rounds: 8 },
  { name: 'Elo matchmaking', drift: DRIFT, rounds: 8, isMatchmade: true },
  { name: 'Come and go', drift: DRIFT, rounds: 16, hasTurnover: true },
  { name: 'Come and go, Elo', drift: DRIFT, rounds: 16, hasTurnover: true, isMatchmade: true },
  { name: 'No drift, Elo', drift: 0, rounds: 8, isMatchmade: true },
];

/** The true scores in each season, with the covariates' part centred as a model's is. */
function simulateWalk(walk: Walk, random: Random): { input: ArraysInput; path: number[][] } {
  const items = listOf(ITEMS, (item) => item);
  const alpha = items.map(() => SPREAD * random.normal());
  const { scores, covariates } = normalItems(random, alpha);
  const centre = meanOf(scores, (score, item) => score - alpha[item]);
  const stay = walk.hasTurnover ? SEASONS / 2 : Infinity;
  const arrivals = items.map(() =>
    walk.hasTurnover ? random.below(SEASONS + stay - 1) - stay + 1 : 0,
  );
  const matchmaker = walk.isMatchmade ? byRating(random, ITEMS) : atRandom(random);
  const log = new Log();
  const time: number[] = [];
  const path: number[][] = [];
  let now = scores.map((score) => score - centre);
  for (let season = 0; season < SEASONS; season++) {
    const active = items.filter(
      (item) => season >= arrivals[item] && season < arrivals[item] + stay,
    );
    for (let round = 0; round < walk.rounds; round++)
      log.playRound(matchmaker, active, now, random);
    while (time.length < log.a.length) time.push(season);
    path.push(now);
    now = now.map((score, item) =>
      season < arrivals[item] ? score : score + walk.drift * random.normal(),
    );
  }
  return { input: { itemCount: ITEMS, covariates, time, ...log.columns }, path };
}

async function historiesHeld(model: Model, path: number[][], seed: number): Promise<Measures> {
  const points = [];
  for (let item = 0; item < HISTORIES; item++) {
    const history = await model.history(item, { seed, ...RUN });
    points.push(...history.map((point) => ({ ...point, truth: path[Number(point.time)][item] })));
  }
  return {
    history: meanOf(points, (point) => holds(point, point.truth)),
    'history width': meanOf(points, ({ lower, upper }) => upper - lower),
  };
}

async function walkOnce(walk: Walk, random: Random, seed: number): Promise<Measures> {
  const { input, path } = simulateWalk(walk, random);
  using model = await fitArrays(input);
  using past = model.at(MIDDLE);
  const heldBy = async (asked: Model, season: number): Promise<Measures> =>
    likelyHeld((await asked.likelyRanks({ seed, ...RUN })).rows, path[season]);
  const drift = model.drift ?? NaN;
  return {
    drift,
    ...prefixed('now', await heldBy(model, SEASONS - 1)),
    ...prefixed('past', await heldBy(past, MIDDLE)),
    ...(await historiesHeld(model, path, seed)),
  };
}

export async function drift({ runs }: Settings): Promise<Findings> {
  const rows: (string | number)[][] = [];
  for (const walk of WALKS) {
    const tally = await repeat(`drift, ${walk.name}`, Math.ceil(SHARE * runs), (random, seed) =>
      walkOnce(walk, random, seed),
    );
    rows.push([
      walk.name,
      tally.runs.length,
      `${tally.cell('drift')} ± ${tally.deviation('drift').toFixed(3)}`,
      ...['now', 'past'].flatMap((when) => [
        `${tally.cell(`${when} ranks`)} (${tally.cell(`${when} width`, 0)})`,
        tally.withWidth(`${when} scores`),
      ]),
      tally.withWidth('history'),
    ]);
  }
  const header = ['Walk', 'Runs', 'Learnt w', 'Ranks', 'Scores', 'Ranks, `at`', 'Scores, `at`'];
  return { tables: { drift: table([...header, '`history`'], rows) } };
}
