/* The simulated designs on which coverage is measured. Each run draws a new truth and graph. */
import type { Random } from '../lib/simulate/random.js';
import { itemsOf, listOf, pairsOf, randomPairs, signedBetween } from './world.js';
import type { Meeting, World } from './world.js';

const ITEMS = 300;
const BETA = [0.6, -0.4, 0.3];
const LEAGUE_SIZE = 20;

export interface Design {
  name: string;
  /** With `intrinsic` 0 every α is 0, and the graph is built in the same way. */
  draw(random: Random, intrinsic: 0 | 1): World;
}

type Alphas = (random: Random) => number[];
type Pairing = (random: Random, scores: number[]) => Meeting[];

/** Items with these α and three standard normal covariates. */
export function normalItems(random: Random, alpha: number[]): Omit<World, 'meetings'> {
  return itemsOf(
    alpha.map(() => BETA.map(() => random.normal())),
    BETA,
    alpha,
  );
}

function design(name: string, alphas: Alphas, pairing: Pairing, ties?: number): Design {
  return {
    name,
    draw(random, intrinsic) {
      const items = normalItems(
        random,
        alphas(random).map((value) => intrinsic * value),
      );
      const isMixed = pairing !== leagues && pairing !== likeSkill;
      return { ...items, meetings: pairing(random, items.scores), isMixed, ties };
    },
  };
}

function sparse(count: number, items = ITEMS): Alphas {
  return (random) => {
    const chosen = new Set<number>();
    while (chosen.size < count) chosen.add(random.below(items));
    return listOf(items, (item) => (chosen.has(item) ? signedBetween(random, 1, 2) : 0));
  };
}

function dense(deviation: number, items = ITEMS): Alphas {
  return (random) => listOf(items, () => deviation * random.normal());
}

const perLeague: Alphas = (random) =>
  listOf(ITEMS / LEAGUE_SIZE, () => random.normal()).flatMap((level) =>
    listOf(LEAGUE_SIZE, () => level),
  );

/** Each item meets about so many others. */
function uniform(games: number, opponents = 60): Pairing {
  return (random, { length }) => randomPairs(random, length, opponents / length, games);
}

/** 6,000 games by popularity, and one more for every item so that none is left out. */
const zipf: Pairing = (random) => {
  let total = 0;
  const cumulative = listOf(ITEMS, (item) => {
    total += (item + 1) ** -0.9;
    return total;
  });
  const popular = (other?: number): number => {
    const target = random.uniform() * total;
    const item = cumulative.findIndex((sum) => sum >= target);
    return item === other ? popular(other) : item;
  };
  const hosts = [...listOf(6000, () => popular()), ...listOf(ITEMS, (item) => item)];
  return hosts.map((host) => [host, popular(host), 1]);
};

const leagues: Pairing = (random) =>
  pairsOf(ITEMS, (a, b) =>
    Math.floor(a / LEAGUE_SIZE) === Math.floor(b / LEAGUE_SIZE)
      ? 8
      : Number(random.uniform() < 0.01),
  );

/** Two games against each item within 15 places in the true order. */
const likeSkill: Pairing = (_, scores) => {
  const order = listOf(ITEMS, (item) => item).sort((a, b) => scores[a] - scores[b]);
  return pairsOf(ITEMS, (a, b) => (b - a <= 15 ? 2 : 0)).map(([a, b, games]) => [
    order[a],
    order[b],
    games,
  ]);
};

export const DESIGNS = [
  design('Sparse', sparse(10), uniform(1)),
  design('Sparse, Zipf', sparse(10), zipf),
  design('Dense, weak', dense(0.3), uniform(10)),
  design('Dense, strong', dense(1), uniform(1)),
  design('Leagues', perLeague, leagues),
  design('Ties', dense(0.3), uniform(1), 0.5),
  design('Like skill', dense(0.3), likeSkill),
];

export const LARGE_DESIGN = design('2,100 items', dense(1, 2100), uniform(1));
/** With many opponents, so that nearly all of an item's noise is its own. */
export const MIXED_DESIGN = design('2,100, mixed', dense(0.3, 2100), uniform(1, 70));
