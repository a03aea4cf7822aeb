/*
 * The ladder log: a year of a game's matchmade results. Players differ in how often they play, and
 * in each round the active ones meet their neighbours by a noisy Elo rating.
 */
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Random } from '../../dist/simulate/random.js';

export interface LadderShape {
  players: number;
  games: number;
  regions: number;
  /** How far a score walks in the year, as a standard deviation. */
  drift: number;
  seed: number;
}

export const LADDER: LadderShape = {
  players: 100_000,
  games: 10_000_000,
  regions: 5000,
  drift: 0,
  seed: 1,
};

/** The second form, whose scores walk. */
export const WALKING: Partial<LadderShape> = { drift: 0.5 };

/** The games in order of time. Side a is white. */
export interface Ladder {
  itemCount: number;
  a: Uint32Array;
  b: Uint32Array;
  outcome: Float64Array;
  /** Whole seconds, as milliseconds since 1970. */
  time: Float64Array;
  /** White's own. */
  region: Uint32Array;
  /** The truth at the end of the year. */
  scores: Float64Array;
}

const START = Date.UTC(2025, 0, 1);
const YEAR_SECONDS = 365 * 86_400;
const SPREAD = 1.2;
const PAIRING_NOISE = 0.25;
const TIES = 0.06;
/** A rating and a player share one number, so that a typed array's own quick sort orders them. */
const PLAYER_KEYS = 2 ** 24;
const RATING_STEPS = 2 ** 20;
const RATING_OFFSET = 128;

const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

export function ladderArrays(changes: Partial<LadderShape> = {}): Ladder {
  const { players, games, regions, drift, seed } = { ...LADDER, ...changes };
  const random = new Random(seed);
  const perPlayer = (value: () => number): Float64Array => new Float64Array(players).map(value);
  const scores = perPlayer(() => SPREAD * random.normal());
  const activity = perPlayer(() => Math.exp(-2 + 1.1 * random.normal()));
  const home = perPlayer(() => random.below(regions));
  const rating = new Float64Array(players);
  const played = new Uint32Array(players);
  const walkedTo = new Float64Array(players);
  const queue = new Float64Array(players);
  const [a, b, region] = [0, 1, 2].map(() => new Uint32Array(games));
  const [outcome, time] = [0, 1].map(() => new Float64Array(games));

  const scoreAt = (player: number, year: number): number => {
    if (drift > 0) scores[player] += drift * Math.sqrt(year - walkedTo[player]) * random.normal();
    walkedTo[player] = year;
    return scores[player];
  };
  const rate = (player: number, surprise: number): void => {
    rating[player] += Math.max(0.12, 1 / (1 + played[player] / 4)) * surprise;
    played[player]++;
  };
  const play = (game: number, white: number, black: number): void => {
    const year = game / games;
    const chance = logistic(scoreAt(white, year) - scoreAt(black, year));
    // Ties are likeliest between equals, and leave white's expected share at `chance`.
    const tie = 4 * TIES * chance * (1 - chance);
    const luck = random.uniform();
    outcome[game] = luck < tie ? 0.5 : Number(luck < chance + tie / 2);
    a[game] = white;
    b[game] = black;
    region[game] = home[white];
    time[game] = START + 1000 * Math.floor(year * YEAR_SECONDS);
    const surprise = outcome[game] - logistic(rating[white] - rating[black]);
    rate(white, surprise);
    rate(black, -surprise);
  };

  for (let game = 0; game < games;) {
    let active = 0;
    for (let player = 0; player < players; player++) {
      if (random.uniform() >= activity[player]) continue;
      const seen = RATING_OFFSET + rating[player] + PAIRING_NOISE * random.normal();
      queue[active++] = Math.floor(seen * RATING_STEPS) * PLAYER_KEYS + player;
    }
    queue.subarray(0, active).sort();
    // The pairs play in random order, so that the time within a round says nothing of skill.
    const pairs = new Uint32Array(active >> 1).map((_, pair) => pair);
    for (let left = pairs.length; left > 0 && game < games; left--) {
      const pick = random.below(left);
      const white = 2 * pairs[pick] + random.below(2);
      pairs[pick] = pairs[left - 1];
      play(game++, queue[white] % PLAYER_KEYS, queue[white ^ 1] % PLAYER_KEYS);
    }
  }
  for (let player = 0; player < players; player++) scoreAt(player, 1);
  return { itemCount: players, a, b, outcome, time, region, scores };
}

export const playerId = (player: number): string => `player${player}`;

const RESULTS = ['0-1', '1/2-1/2', '1-0'];
const WRITTEN_AT_ONCE = 1 << 16;

function writeLog(path: string, { itemCount, a, b, outcome, time, region }: Ladder): void {
  const ids = Array.from({ length: itemCount }, (_, player) => playerId(player));
  const file = openSync(path, 'w');
  let text = 'played_at,white,black,result,region\n';
  let minute = '';
  for (let game = 0; game < a.length; game++) {
    const second = (time[game] / 1000) % 60;
    const isNewMinute = game === 0 || time[game] - 1000 * second > time[game - 1];
    if (isNewMinute) minute = new Date(time[game]).toISOString().slice(0, 17);
    const stamp = `${minute}${second < 10 ? '0' : ''}${second}Z`;
    text += `${stamp},${ids[a[game]]},${ids[b[game]]},${RESULTS[2 * outcome[game]]},region${region[game]}\n`;
    if (text.length < WRITTEN_AT_ONCE) continue;
    writeSync(file, text);
    text = '';
  }
  writeSync(file, text);
  closeSync(file);
}

/** The path of the log as `played_at,white,black,result,region`. It is written once, and kept. */
export function ladderCsv(changes: Partial<LadderShape> = {}): string {
  const shape = { ...LADDER, ...changes };
  const folder = join(tmpdir(), 'care-rank-ladder');
  const path = join(folder, `${Object.values(shape).join('-')}.csv`);
  if (existsSync(path)) return path;
  mkdirSync(folder, { recursive: true });
  // Another process must never find half a file.
  const unfinished = `${path}.${process.pid}`;
  writeLog(unfinished, ladderArrays(shape));
  renameSync(unfinished, path);
  return path;
}
