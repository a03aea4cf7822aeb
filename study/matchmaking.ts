/* Opponents picked from earlier results, as games and tournaments pick them. */
import type { Random } from '../lib/simulate/random.js';
import { listOf, logistic } from './world.js';

/** Noise on the ratings by which Elo matchmaking sorts. */
const CLOSE_MATCHING = 0.15;
/** The Elo step falls from 1 to this. */
const LEAST_STEP = 0.15;

export type Pair = [a: number, b: number];

export interface Matchmaker {
  /** Each of these items plays once, but for an odd one. */
  pairs(items: number[]): Pair[];
  learn(pair: Pair, outcome: number): void;
}

/** Single games, as columns for `Dataset.fromArrays`. */
export class Log {
  readonly a: number[] = [];
  readonly b: number[] = [];
  readonly outcome: number[] = [];

  /** Returns a's result. */
  play([a, b]: Pair, scores: number[], random: Random): number {
    const outcome = Number(random.uniform() < logistic(scores[a] - scores[b]));
    this.a.push(a);
    this.b.push(b);
    this.outcome.push(outcome);
    return outcome;
  }

  playRound(matchmaker: Matchmaker, items: number[], scores: number[], random: Random): void {
    for (const pair of matchmaker.pairs(items))
      matchmaker.learn(pair, this.play(pair, scores, random));
  }

  get columns(): { a: number[]; b: number[]; outcome: number[] } {
    return { a: this.a, b: this.b, outcome: this.outcome };
  }
}

function sortedBy(items: number[], keyOf: (item: number) => number): number[] {
  return items
    .map((item) => ({ item, key: keyOf(item) }))
    .sort((first, second) => second.key - first.key)
    .map(({ item }) => item);
}

function neighbours(order: number[]): Pair[] {
  return listOf(order.length >> 1, (k) => [order[2 * k], order[2 * k + 1]]);
}

export function atRandom(random: Random): Matchmaker {
  return {
    pairs: (items) => neighbours(sortedBy(items, () => random.uniform())),
    learn: () => undefined,
  };
}

/** Pairs neighbours in Elo rating, give or take normal noise. */
export function byRating(random: Random, itemCount: number, noise = CLOSE_MATCHING): Matchmaker {
  const ratings = new Float64Array(itemCount);
  const games = new Uint32Array(itemCount);
  function move(item: number, surprise: number): void {
    ratings[item] += Math.max(LEAST_STEP, 1 / (1 + games[item] / 4)) * surprise;
    games[item]++;
  }
  return {
    pairs: (items) =>
      neighbours(sortedBy(items, (item) => ratings[item] + noise * random.normal())),
    learn([a, b], outcome) {
      const surprise = outcome - logistic(ratings[a] - ratings[b]);
      move(a, surprise);
      move(b, -surprise);
    },
  };
}

/** From the top down, each item meets the next in points that it has not met yet. */
export function swiss(random: Random, itemCount: number): Matchmaker {
  const points = new Float64Array(itemCount);
  const met = listOf(itemCount, () => new Set<number>());
  return {
    pairs(items) {
      const waiting = sortedBy(items, (item) => points[item] + random.uniform());
      return listOf(items.length >> 1, () => {
        const [a] = waiting.splice(0, 1);
        const stranger = waiting.findIndex((item) => !met[a].has(item));
        const [b] = waiting.splice(Math.max(0, stranger), 1);
        return [a, b];
      });
    },
    learn([a, b], outcome) {
      points[outcome ? a : b]++;
      met[a].add(b);
      met[b].add(a);
    },
  };
}
