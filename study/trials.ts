/* The designs on which likely ranks are measured, each as a truth and the results drawn from it. */
import type { Random } from '../lib/simulate/random.js';
import { drawScenario, home, raters, type Scenario } from './adjustment.js';
import { normalItems, type Design } from './designs.js';
import { atRandom, byRating, Log, swiss, type Matchmaker } from './matchmaking.js';
import { listOf, play, type Trial } from './world.js';

const ITEMS = 300;
/** With the covariates' part, scores then have a standard deviation of 1.2. */
const MATCHED_SPREAD = 0.9;

export interface Experiment {
  name: string;
  draw(random: Random): Trial;
  /** Of the usual number of runs. */
  share?: number;
}

export function fromDesign(design: Design, share?: number): Experiment {
  return {
    name: design.name,
    share,
    draw(random) {
      const world = design.draw(random, 1);
      return { input: play(world, random), scores: world.scores, beta: world.beta };
    },
  };
}

/** Every item plays once a round. */
export function inRounds(
  random: Random,
  alpha: number[],
  rounds: number,
  matchmaker: Matchmaker = atRandom(random),
): Trial {
  const { scores, beta, covariates } = normalItems(random, alpha);
  const items = listOf(scores.length, (item) => item);
  const log = new Log();
  for (let round = 0; round < rounds; round++) log.playRound(matchmaker, items, scores, random);
  return { scores, beta, input: { itemCount: items.length, covariates, ...log.columns } };
}

function normals(random: Random, deviation: number, count = ITEMS): number[] {
  return listOf(count, () => deviation * random.normal());
}

/** Student's t on two degrees of freedom, which has no variance. */
function heavyTailed(random: Random): number {
  return random.normal() / Math.sqrt(-Math.log(random.uniform()));
}

export function eloTrial(random: Random, rounds: number, noise?: number): Trial {
  return inRounds(random, normals(random, MATCHED_SPREAD), rounds, byRating(random, ITEMS, noise));
}

export function withoutCovariates({ input, scores }: Trial): Trial {
  return { input: { ...input, covariates: undefined }, scores };
}

function weighted(random: Random): Trial {
  const trial = inRounds(random, normals(random, 0.5), 60);
  const weight = listOf(trial.input.a?.length ?? 0, () => Math.exp(random.normal()));
  return { ...trial, input: { ...trial.input, weight } };
}

/** Ten groups of 30, which never meet. */
function apart(random: Random): Trial {
  const mixed = atRandom(random);
  const pairs: Matchmaker['pairs'] = (items) =>
    listOf(10, (group) => mixed.pairs(items.slice(30 * group, 30 * (group + 1)))).flat();
  return inRounds(random, normals(random, 0.5), 60, { ...mixed, pairs });
}

function fromScenario(name: string, scenario: Scenario): Experiment {
  return {
    name,
    draw(random) {
      const { input, adjustment, ...truth } = drawScenario(scenario, random);
      return { ...truth, input: { ...input, ...adjustment } };
    },
  };
}

export const FURTHER: Experiment[] = [
  { name: 'Thin', draw: (random) => inRounds(random, normals(random, 1), 8) },
  {
    name: 'Heavy tails',
    draw(random) {
      const alpha = listOf(ITEMS, () => 0.3 * heavyTailed(random));
      return inRounds(random, alpha, 60);
    },
  },
  { name: '12 items', draw: (random) => inRounds(random, normals(random, 0.5, 12), 44) },
  {
    name: '20,000 items',
    share: 0.02,
    draw: (random) => inRounds(random, normals(random, 0.5, 20_000), 60),
  },
  {
    name: 'No covariates',
    draw: (random) => withoutCovariates(inRounds(random, normals(random, 0.5), 30)),
  },
  { name: 'Groups apart', draw: apart },
  { name: 'Weights', draw: weighted },
  fromScenario('Home advantage', home),
  fromScenario('100 raters', raters(100)),
  fromScenario('8 raters', raters(8)),
];

export const MATCHMADE: Experiment[] = [
  ...[20, 60, 300].map((rounds) => ({
    name: `Elo, ${rounds} rounds`,
    draw: (random: Random) => eloTrial(random, rounds),
  })),
  {
    name: 'Swiss, 9 rounds',
    draw: (random) => inRounds(random, normals(random, MATCHED_SPREAD), 9, swiss(random, ITEMS)),
  },
];
