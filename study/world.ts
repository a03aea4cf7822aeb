/* A known truth, and data drawn from it. */
import type { ArraysInput, NamedColumns } from '../lib/index.js';
import type { Random } from '../lib/simulate/random.js';

/** Two item indexes, and how many times they meet. */
export type Meeting = [a: number, b: number, games: number];

export interface World {
  covariates: NamedColumns;
  /** Left out where α is not independent of the covariates. */
  beta?: number[];
  scores: number[];
  meetings: Meeting[];
  /** Whether who meets whom is drawn without regard to league or skill. */
  isMixed?: boolean;
  /** The share of ties between equals, at most ½. */
  ties?: number;
}

/** Results, and the truth behind them. */
export interface Trial {
  input: ArraysInput;
  scores: number[];
  beta?: number[];
}

export function listOf<T>(length: number, entry: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => entry(index));
}

export function logistic(margin: number): number {
  return 1 / (1 + Math.exp(-margin));
}

export function signedBetween(random: Random, low: number, high: number): number {
  return (low + (high - low) * random.uniform()) * (random.uniform() < 0.5 ? -1 : 1);
}

/** Scores α + x'β, for one row of covariates per item. */
export function itemsOf(
  rows: number[][],
  beta: number[],
  alpha: number[],
): Omit<World, 'meetings'> {
  return {
    covariates: { names: beta.map((_, k) => `x${k + 1}`), values: rows.flat() },
    beta,
    scores: rows.map((row, item) => row.reduce((sum, x, k) => sum + x * beta[k], alpha[item])),
  };
}

/** Visits every pair; those for which `games` is 0 never meet. */
export function pairsOf(itemCount: number, games: (a: number, b: number) => number): Meeting[] {
  const meetings: Meeting[] = [];
  for (let a = 0; a < itemCount; a++) {
    for (let b = a + 1; b < itemCount; b++) {
      const count = games(a, b);
      if (count > 0) meetings.push([a, b, count]);
    }
  }
  return meetings;
}

export function randomPairs(random: Random, n: number, chance: number, games: number): Meeting[] {
  return pairsOf(n, () => (random.uniform() < chance ? games : 0));
}

/** By inversion, from the nearer end. */
function binomial(random: Random, trials: number, chance: number): number {
  if (chance > 0.5) return trials - binomial(random, trials, 1 - chance);
  const odds = chance / (1 - chance);
  let count = 0;
  let mass = (1 - chance) ** trials;
  for (let rest = random.uniform(); rest > mass && count < trials; count++) {
    rest -= mass;
    mass *= (odds * (trials - count)) / (count + 1);
  }
  return count;
}

/** Plays every game. Ties take from wins and losses alike, so a's expected result stays p. */
export function play(world: World, random: Random): ArraysInput {
  const { covariates, scores, meetings, ties = 0 } = world;
  const a: number[] = [];
  const b: number[] = [];
  const outcome: number[] = [];
  const count: number[] = [];
  function add(meeting: Meeting, result: number, times: number): void {
    if (times === 0) return;
    a.push(meeting[0]);
    b.push(meeting[1]);
    outcome.push(result);
    count.push(times);
  }
  for (const meeting of meetings) {
    const p = logistic(scores[meeting[0]] - scores[meeting[1]]);
    const tie = 4 * ties * p * (1 - p);
    const tied = ties > 0 ? binomial(random, meeting[2], tie) : 0;
    const won = binomial(random, meeting[2] - tied, (p - tie / 2) / (1 - tie));
    add(meeting, 1, won);
    add(meeting, 0.5, tied);
    add(meeting, 0, meeting[2] - tied - won);
  }
  return { itemCount: scores.length, covariates, a, b, outcome, count };
}
