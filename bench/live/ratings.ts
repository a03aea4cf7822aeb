/* Live ratings beside openskill and glicko2, game by game on the ladder log. */
import { createRequire } from 'node:module';
import { predictWin, rate, type Rating } from 'openskill';
import { Live } from '../../dist/index.js';
import { type Ladder, ladderArrays, playerId } from '../ladder/log.js';
import type { Section } from '../ratios.js';

interface Rater {
  predict(a: number, b: number): number;
  learn(a: number, b: number, outcome: number): void;
  /** Between stretches of games. */
  pause?(played: number): Promise<void>;
}

/** All are positive, so that a search can scale them. */
type Settings = Record<string, number>;
type System = (players: number, settings: Settings) => Rater;

/** The part of the glicko2 package that is used here. It comes without types. */
interface GlickoPlayer {
  adv_ranks: number[];
  adv_rds: number[];
  outcomes: number[];
  addResult(opponent: GlickoPlayer, outcome: number): void;
  update_rank(): void;
  predict(opponent: GlickoPlayer): number;
}
const { Glicko2 } = createRequire(import.meta.url)('glicko2') as {
  Glicko2: new (settings: Settings) => { makePlayer(): GlickoPlayer };
};

const STRETCH = 2000;
/** The peers are tuned on a ladder with as many games a player, but this many times smaller. */
const TUNING_SHRINK = 50;

/** It updates on a logistic scale but predicts on a normal one, with a β of its own. */
const openSkill: System = (players, { sigma, tau, beta }) => {
  const ratings: Rating[] = Array.from({ length: players }, () => ({ mu: 0, sigma }));
  return {
    predict: (a, b) => predictWin([[ratings[a]], [ratings[b]]], { beta })[0],
    learn(a, b, outcome) {
      const score = [outcome, 1 - outcome];
      [[ratings[a]], [ratings[b]]] = rate([[ratings[a]], [ratings[b]]], { score, tau });
    },
  };
};

/** Each game is a rating period of its own, for its two players. */
const glicko: System = (players, settings) => {
  const league = new Glicko2(settings);
  const all = Array.from({ length: players }, () => league.makePlayer());
  return {
    predict: (a, b) => all[a].predict(all[b]),
    learn(a, b, outcome) {
      all[a].addResult(all[b], outcome);
      all[b].addResult(all[a], 1 - outcome);
      for (const player of [all[a], all[b]]) {
        player.update_rank();
        Object.assign(player, { adv_ranks: [], adv_rds: [], outcomes: [] });
      }
    },
  };
};

/** The log loss before each game, with a tie as half a win, and the time spent learning. */
async function play(
  rater: Rater,
  { a, b, outcome }: Ladder,
): Promise<{ loss: number; ms: number }> {
  let loss = 0;
  let ms = 0;
  for (let game = 0; game < a.length; game++) {
    const chance = rater.predict(a[game], b[game]);
    loss -= outcome[game] * Math.log(chance) + (1 - outcome[game]) * Math.log(1 - chance);
    const start = performance.now();
    rater.learn(a[game], b[game], outcome[game]);
    ms += performance.now() - start;
    if (game % STRETCH === STRETCH - 1) await rater.pause?.(game + 1);
  }
  return { loss: loss / a.length, ms };
}

/** Scales one setting at a time, for as long as that lowers the loss. */
async function tuned(system: System, start: Settings, ladder: Ladder): Promise<Settings> {
  const lossAt = async (settings: Settings): Promise<number> =>
    (await play(system(ladder.itemCount, settings), ladder)).loss;
  let best = { settings: start, loss: await lossAt(start) };
  for (const step of [1.5, 1.15]) {
    for (const [name, factor] of Object.keys(start).flatMap((key) =>
      [step, 1 / step].map((f) => [key, f] as const),
    )) {
      for (;;) {
        const settings = { ...best.settings, [name]: factor * best.settings[name] };
        const loss = await lossAt(settings);
        if (!(loss < best.loss - 1e-6)) break;
        best = { settings, loss };
      }
    }
  }
  return best.settings;
}

export function liveRatings({ players = 100_000, games = 2_000_000 } = {}): Section {
  return async () => {
    const ladder = ladderArrays({ players, games });
    const ids = Array.from({ length: players }, (_, player) => playerId(player));
    using live = await Live.from();
    const startedAt = performance.now();
    const ours = await play(
      {
        predict: (a, b) => live.winProbability(ids[a], ids[b]),
        learn: (a, b, outcome) => live.record({ a: ids[a], b: ids[b], outcome }),
        // A year's games arrive far more slowly than a refit runs, so one that is due is waited for.
        pause: async (played) => (11 * live.pending >= played ? live.settle() : undefined),
      },
      ladder,
    );
    const wholeSeconds = (performance.now() - startedAt) / 1000;
    const askedAt = performance.now();
    for (const id of ids) live.rating(id);
    const ratingMs = (performance.now() - askedAt) / players;
    live.dispose();

    const shrunk = { players: players / TUNING_SHRINK, games: games / TUNING_SHRINK, seed: 2 };
    const peer = async (system: System, start: Settings): ReturnType<typeof play> =>
      play(system(players, await tuned(system, start, ladderArrays(shrunk))), ladder);
    const skill = await peer(openSkill, { sigma: 7, tau: 0.05, beta: 6 });
    const glicko2 = await peer(glicko, { rd: 200, vol: 0.01 });
    const name = `Live, ${games.toLocaleString('en-US')} games`;
    const gain = (loss: number): object => ({ value: loss - ours.loss, atLeast: 0 });
    return [
      {
        name: `${name}: openskill's rate / record`,
        value: skill.ms / ours.ms,
        unit: '×',
        atLeast: 1,
      },
      { name: `${name}: one record`, value: (1000 * ours.ms) / games, unit: ' µs' },
      { name: `${name}: all, with forecasts and every refit`, value: wholeSeconds, unit: ' s' },
      { name: `${name}: one rating`, value: ratingMs, unit: ' ms', atMost: 1 },
      { name: `${name}: log loss before each game`, value: ours.loss, unit: '' },
      { name: `${name}: tuned openskill's, less that`, unit: '', ...gain(skill.loss) },
      { name: `${name}: tuned glicko2's, less that`, unit: '', ...gain(glicko2.loss) },
    ];
  };
}
