/* Home advantage and raters who vote many times: intervals that allow for them, and that do not. */
import type { ArraysInput } from '../lib/index.js';
import type { Random } from '../lib/simulate/random.js';
import { normalItems } from './designs.js';
import { holds, simultaneous, single } from './measure.js';
import { fitArrays, prefixed, repeat, RUN, table } from './runs.js';
import type { Findings, Measures, Settings } from './runs.js';
import { listOf, logistic, randomPairs, type Trial } from './world.js';

const ITEMS = 30;
const HOME_ADVANTAGE = 0.5;
/** These designs are small, and cover close enough to the level to need a finer measure. */
const MORE_RUNS = 4;

interface Game {
  a: number;
  b: number;
  /** That a wins. */
  chance: number;
  rater?: number;
}

export interface Scenario {
  name: string;
  schedule(random: Random, scores: number[]): Game[];
  adjustment(games: Game[]): Pick<ArraysInput, 'context' | 'cluster'>;
}

/** Side a is at home, and stronger teams host more often. */
export const home: Scenario = {
  name: 'Home advantage',
  schedule(random, scores) {
    const pull = scores.map((score) => score + random.normal());
    return randomPairs(random, ITEMS, 1, 8).flatMap(([i, j, games]) =>
      listOf(games, () => {
        const a = random.uniform() < logistic(2 * (pull[i] - pull[j])) ? i : j;
        const b = a === i ? j : i;
        return { a, b, chance: logistic(scores[a] - scores[b] + HOME_ADVANTAGE) };
      }),
    );
  },
  adjustment: (games) => ({ context: { names: ['home'], values: games.map(() => 1) } }),
};

/** Tastes move each chance up and down by equal amounts, so the model holds for the average rater. */
export const raters = (count: number): Scenario => ({
  name: 'Raters',
  schedule: (random, scores) =>
    listOf(count, (rater) => {
      const taste = scores.map(() => random.below(2));
      const votes = Math.round(20 - 100 * Math.log(random.uniform()));
      return listOf(votes, () => {
        const a = random.below(ITEMS);
        const b = (a + 1 + random.below(ITEMS - 1)) % ITEMS;
        const p = logistic(scores[a] - scores[b]);
        return { a, b, rater, chance: p + p * (1 - p) * (taste[a] - taste[b]) };
      });
    }).flat(),
  adjustment: (games) => ({ cluster: games.map(({ rater = 0 }) => rater) }),
});

/** The input leaves out the adjustment. */
export function drawScenario(
  scenario: Scenario,
  random: Random,
): Trial & { adjustment: ReturnType<Scenario['adjustment']> } {
  const { scores, beta, covariates } = normalItems(
    random,
    listOf(ITEMS, () => 0.3 * random.normal()),
  );
  const games = scenario.schedule(random, scores);
  const input = {
    itemCount: ITEMS,
    covariates,
    a: games.map(({ a }) => a),
    b: games.map(({ b }) => b),
    outcome: games.map(({ chance }) => Number(random.uniform() < chance)),
  };
  return { scores, beta, input, adjustment: scenario.adjustment(games) };
}

async function adjustOnce(scenario: Scenario, random: Random, seed: number): Promise<Measures> {
  const { scores, input, adjustment } = drawScenario(scenario, random);
  async function measure(given: ArraysInput): Promise<Measures> {
    using model = await fitArrays(given);
    const gamma = (await model.coefficients(RUN)).find(({ name }) => name === 'home');
    return {
      ...(await simultaneous(model, { scores }, { seed })),
      ...(await single(model, scores, random)),
      ...(gamma && { gamma: holds(gamma, HOME_ADVANTAGE) }),
    };
  }
  return {
    ...prefixed('adjusted', await measure({ ...input, ...adjustment })),
    ...prefixed('unadjusted', await measure(input)),
  };
}

export async function adjustment(settings: Settings): Promise<Findings> {
  const runs = MORE_RUNS * settings.runs;
  const rows: (string | number)[][] = [];
  for (const scenario of [home, raters(100)]) {
    const tally = await repeat(scenario.name, runs, (random, seed) =>
      adjustOnce(scenario, random, seed),
    );
    for (const kind of ['adjusted', 'unadjusted']) {
      const cells = ['ranks', 'differences', 'single', 'gamma'].map((name) =>
        tally.cell(`${kind} ${name}`),
      );
      rows.push([`${scenario.name}, ${kind}`, runs, ...cells, tally.cell(`${kind} width`, 1)]);
    }
  }
  const header = ['Design', 'Runs', 'All ranks', 'All differences', 'One difference', 'γ', 'Width'];
  return { tables: { adjustment: table(header, rows) } };
}
