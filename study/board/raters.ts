/* Likely ranks within categories and among careless raters, and how well those raters are found. */
import { Dataset, type Model } from '../../lib/index.js';
import { fitBest } from '../../lib/model/best.js';
import type { Random } from '../../lib/simulate/random.js';
import { likelyHeld, meanOf, trueRanks } from '../measure.js';
import { prefixed, repeat, RUN, table } from '../runs.js';
import type { Findings, Measures, Settings } from '../runs.js';
import { listOf, logistic } from '../world.js';

const VOTES_PER_ITEM = 100;
/** Of the votes. In the last, an item is seen about 3 times. */
const CATEGORY_SHARES = [0.4, 0.25, 0.15, 0.1, 0.05, 0.035, 0.015];

interface Design {
  name: string;
  raters: number;
  /** By each rater. */
  votes: number;
  /** The share of raters who toss a coin. */
  careless?: number;
  /** Standard deviations. Scores have 1 unless stated, and the others 0. */
  spread?: number;
  category?: number;
  taste?: number;
  bias?: number;
}

/** Of the usual number of runs. Each run averages over its items and raters. */
const SHARE = 0.1;

const DESIGNS: Design[] = [
  { name: 'Categories that differ by 0.5', raters: 1, votes: 20_000, category: 0.5 },
  { name: 'Categories that differ by 0.2', raters: 1, votes: 6000, category: 0.2 },
  { name: 'Honest raters', raters: 60, votes: 100 },
  { name: 'A fifth careless', raters: 60, votes: 100, careless: 0.2 },
  { name: 'The same, close scores', raters: 60, votes: 100, careless: 0.2, spread: 0.5 },
  { name: 'The same, 10 votes each', raters: 600, votes: 10, careless: 0.2 },
  {
    name: 'A fifth careless, taste, side bias, categories',
    raters: 150,
    votes: 100,
    careless: 0.2,
    category: 0.5,
    taste: 0.4,
    bias: 0.3,
  },
];

function categoryFrom(random: Random): number {
  let left = random.uniform();
  const found = CATEGORY_SHARES.findIndex((share) => {
    left -= share;
    return left < 0;
  });
  return Math.max(0, found);
}

async function held(model: Model, scores: number[], seed: number): Promise<Measures> {
  const { rows } = await model.likelyRanks({ seed, ...RUN });
  const ranks = trueRanks(scores);
  const error = meanOf(rows, ({ id }, place) => Math.abs(place + 1 - ranks[Number(id)]));
  return { ...likelyHeld(rows, scores), error };
}

async function once(design: Design, random: Random, seed: number): Promise<Measures> {
  const { spread = 1, category = 0, taste = 0, bias = 0, careless = 0 } = design;
  const items = (design.raters * design.votes) / VOTES_PER_ITEM;
  const normals = (deviation: number): number[] => listOf(items, () => deviation * random.normal());
  const levels = normals(spread);
  const scores = CATEGORY_SHARES.map(() =>
    normals(category).map((own, item) => own + levels[item]),
  );
  const isCareless = (rater: number): boolean => rater < careless * design.raters;
  const comparisons = listOf(design.raters, (rater) => {
    const [tastes, lean] = [normals(taste), bias * random.normal()];
    return listOf(design.votes, () => {
      const [a, topic] = [random.below(items), categoryFrom(random)];
      const b = (a + 1 + random.below(items - 1)) % items;
      const margin = scores[topic][a] - scores[topic][b] + tastes[a] - tastes[b] + lean;
      const outcome = Number(random.uniform() < logistic(isCareless(rater) ? 0 : margin));
      return { a, b, outcome, topic, rater };
    });
  }).flat();
  const hasRaters = design.raters > 1;
  const fields = {
    ...(category > 0 && { category: 'topic' }),
    ...(hasRaters && { rater: 'rater' }),
  };
  using data = await Dataset.fromRows({ comparisons, ...fields }, RUN);
  using model = await fitBest(data, RUN);
  using plainData = await Dataset.fromRows({ comparisons }, RUN);
  using plain = await fitBest(plainData, RUN);

  const overall = levels.map((_, item) =>
    CATEGORY_SHARES.reduce((sum, share, k) => sum + share * scores[k][item], 0),
  );
  const measures = {
    ...(await held(model, overall, seed)),
    ...prefixed('plain', await held(plain, overall, seed)),
  };
  if (category > 0) {
    const last = CATEGORY_SHARES.length - 1;
    using smallest = model.within(last);
    Object.assign(measures, prefixed('small', await held(smallest, scores[last], seed)));
  }
  const raters = hasRaters ? await model.raters(RUN) : [];
  for (const kind of ['careless', 'honest']) {
    const own = raters.filter(({ id }) => isCareless(Number(id)) === (kind === 'careless'));
    if (own.length > 0) measures[kind] = meanOf(own, ({ flags }) => flags.length > 0);
  }
  return measures;
}

export async function raters({ runs }: Settings): Promise<Findings> {
  const count = Math.max(2, Math.ceil(SHARE * runs));
  const rows: string[][] = [];
  for (const design of DESIGNS) {
    const tally = await repeat(design.name, count, (random, seed) => once(design, random, seed));
    const errors = `${tally.cell('error', 2)} (${tally.cell('plain error', 2)})`;
    const [overall, small] = ['', 'small '].map((board) => {
      const width = tally.mean(`${board}width`);
      return width === undefined ? '–' : `${tally.cell(`${board}ranks`)} (${width.toFixed(1)})`;
    });
    const [careless, honest] = ['careless', 'honest'].map((name) => tally.cell(name));
    rows.push([design.name, overall, small, errors, careless, honest]);
  }
  const header = [
    `Design (${count} runs)`,
    'Ranks held (width)',
    'In the smallest category',
    'Error in rank (plain board)',
    'Careless flagged',
    'Honest flagged',
  ];
  return { tables: { raters: table(header, rows) } };
}
