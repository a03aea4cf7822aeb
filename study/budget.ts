/* What a budget of comparisons buys, when `nextPairs` chooses them and when chance does. */
import type { Model } from '../lib/index.js';
import type { Random } from '../lib/simulate/random.js';
import { atRandom, Log, type Pair } from './matchmaking.js';
import { likelyHeld, meanOf, TOP, trueRanks } from './measure.js';
import { budgetPlot } from './plots.js';
import { fitArrays, prefixed, repeat, RUN, table } from './runs.js';
import type { Findings, Measures, Settings, Tally } from './runs.js';
import { listOf } from './world.js';

const ITEMS = 100;
const SPREAD = 1.2;
const BATCH = 100;
const BUDGETS = [200, 500, 1000, 2000, 4000, 8000, 16_000];
/** Each run fits some ninety models. */
const SHARE = 0.2;

interface Strategy {
  name: string;
  /** For `nextPairs`. Without them, pairs are random. */
  options?: { k?: number };
  /** The largest budget. */
  most: number;
}

const STRATEGIES: Strategy[] = [
  { name: 'Random', most: 16_000 },
  { name: 'Chosen', options: {}, most: 4000 },
  { name: `Chosen, k = ${TOP}`, options: { k: TOP }, most: 4000 },
];

/** Rounds in which every item plays once, which is the best that chance can do. */
function randomBatch(random: Random): Pair[] {
  const items = listOf(ITEMS, (item) => item);
  return listOf((2 * BATCH) / ITEMS, () => atRandom(random).pairs(items)).flat();
}

async function accuracy(model: Model, scores: number[], seed: number): Promise<Measures> {
  const { rows } = await model.likelyRanks({ seed, ...RUN });
  const ranks = trueRanks(scores);
  return {
    ...likelyHeld(rows, scores),
    found: meanOf(rows.slice(0, TOP), ({ id }) => ranks[Number(id)] <= TOP),
    error: meanOf(rows, ({ id }, place) => Math.abs(place + 1 - ranks[Number(id)])),
  };
}

async function spend(
  { options, most }: Strategy,
  scores: number[],
  random: Random,
  seed: number,
): Promise<Measures> {
  const log = new Log();
  const measures: Measures = {};
  let batch = randomBatch(random);
  for (let spent = BATCH; spent <= most; spent += BATCH) {
    for (const pair of batch) log.play(pair, scores, random);
    if (!options) batch = randomBatch(random);
    if (!options && !BUDGETS.includes(spent)) continue;
    using model = await fitArrays({ itemCount: ITEMS, ...log.columns }, { pooled: true });
    if (BUDGETS.includes(spent))
      Object.assign(measures, prefixed(String(spent), await accuracy(model, scores, seed)));
    if (!options) continue;
    const chosen = await model.nextPairs({ count: BATCH, seed: seed + spent, ...options, ...RUN });
    batch = chosen.map(({ a, b }) => [Number(a), Number(b)]);
  }
  return measures;
}

/** All strategies face the same truth. */
async function spendOnce(random: Random, seed: number): Promise<Measures> {
  const scores = listOf(ITEMS, () => SPREAD * random.normal());
  const measures: Measures = {};
  for (const strategy of STRATEGIES)
    Object.assign(measures, prefixed(strategy.name, await spend(strategy, scores, random, seed)));
  return measures;
}

function budgetTable(tally: Tally): string {
  const cell = (key: string): string =>
    tally.mean(`${key} found`) === undefined
      ? '–'
      : `${tally.cell(`${key} found`, 2)} / ${tally.cell(`${key} error`, 1)} / ` +
        `${tally.cell(`${key} ranks`)} (${tally.cell(`${key} width`, 0)})`;
  return table(
    [`Comparisons (${tally.runs.length} runs)`, ...STRATEGIES.map(({ name }) => name)],
    BUDGETS.map((spent) => [
      spent.toLocaleString('en'),
      ...STRATEGIES.map(({ name }) => cell(`${name} ${spent}`)),
    ]),
  );
}

export async function budget({ runs }: Settings): Promise<Findings> {
  const tally = await repeat('budget', Math.ceil(SHARE * runs), spendOnce);
  const pointsOf = (measure: string): { strategy: string; spent: number; value: number }[] =>
    STRATEGIES.flatMap(({ name, most }) =>
      BUDGETS.filter((spent) => spent <= most).map((spent) => ({
        strategy: name,
        spent,
        value: tally.mean(`${name} ${spent} ${measure}`) ?? NaN,
      })),
    );
  return {
    tables: { budget: budgetTable(tally) },
    plots: {
      'study-budget-top.svg': budgetPlot(pointsOf('found'), `Share of the top ${TOP} found`),
      'study-budget-all.svg': budgetPlot(pointsOf('error'), 'Mean error in rank'),
    },
  };
}
