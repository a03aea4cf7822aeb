/* Likely ranks from simulated margins, against those from the same games' results alone. */
import { Dataset, rank } from '../../lib/index.js';
import type { Random } from '../../lib/simulate/random.js';
import { meanOf, trueRanks } from '../measure.js';
import {
  prefixed,
  repeat,
  RUN,
  table,
  type Findings,
  type Measures,
  type Settings,
} from '../runs.js';
import { listOf, logistic } from '../world.js';

interface Design {
  name: string;
  items: number;
  gamesEach: number;
  /** For a side that is the stronger by `gap`. */
  margin(random: Random, gap: number): number;
  /** The true chance of a tie. */
  tie(gap: number): number;
}

/** A side's mean goals against an equal. */
const GOALS = 1.3;
const MOST_RUNS = 50;

const goalChances = (rate: number): number[] => {
  let chance = Math.exp(-rate);
  return listOf(30, (goals) => (chance *= goals > 0 ? rate / goals : 1));
};

function poisson(random: Random, rate: number): number {
  let left = random.uniform();
  return goalChances(rate).filter((chance) => (left -= chance) > 0).length;
}

const rateAt = (gap: number): number => GOALS * Math.exp(gap / 3);

const points: Pick<Design, 'margin' | 'tie'> = {
  margin(random, gap) {
    const u = random.uniform();
    return Math.round(2 * (gap + Math.log(u / (1 - u))));
  },
  tie: (gap) => logistic(0.25 - gap) - logistic(-0.25 - gap),
};

const goals: Pick<Design, 'margin' | 'tie'> = {
  margin: (random, gap) => poisson(random, rateAt(gap)) - poisson(random, rateAt(-gap)),
  tie(gap) {
    const [own, other] = [gap, -gap].map((lead) => goalChances(rateAt(lead)));
    return own.reduce((sum, chance, count) => sum + chance * other[count], 0);
  },
};

const DESIGNS: Design[] = [
  { name: 'Points', items: 100, gamesEach: 40, ...points },
  { name: 'Points, thin', items: 200, gamesEach: 8, ...points },
  { name: 'Goals', items: 100, gamesEach: 40, ...goals },
  { name: 'Goals, one season', items: 20, gamesEach: 38, ...goals },
];

async function once(design: Design, random: Random, seed: number): Promise<Measures> {
  const { items, gamesEach } = design;
  const scores = listOf(items, () => 0.8 * random.normal());
  const a = listOf((items * gamesEach) / 2, (game) => game % items);
  const b = a.map((own) => (own + 1 + random.below(items - 1)) % items);
  const gaps = a.map((own, game) => scores[own] - scores[b[game]]);
  const margin = gaps.map((gap) => design.margin(random, gap));
  const outcome = margin.map((lead) => (1 + Math.sign(lead)) / 2);
  const truth = trueRanks(scores);
  const ties = gaps.map(design.tie);
  const measures: Measures = {};
  for (const [name, results] of Object.entries({ margins: { margin }, results: { outcome } })) {
    using data = await Dataset.fromArrays({ itemCount: items, a, b, ...results }, RUN);
    const board = await rank(data, { seed, ...RUN });
    using model = board.model;
    const { rows } = board;
    const errors = ties.map((tie, game) => model.chances(a[game], b[game]).tie - tie);
    const own = {
      held: meanOf(
        rows,
        ({ id, likelyLower, likelyUpper }) =>
          likelyLower <= truth[Number(id)] && truth[Number(id)] <= likelyUpper,
      ),
      'held width': meanOf(rows, (row) => row.likelyUpper - row.likelyLower),
      tie: meanOf(errors, Math.abs),
    };
    Object.assign(measures, prefixed(name, own));
  }
  return measures;
}

export async function margins({ runs }: Settings): Promise<Findings> {
  const rows: (string | number)[][] = [];
  for (const design of DESIGNS) {
    const { name, items, gamesEach } = design;
    const tally = await repeat(`margins, ${name}`, Math.min(runs, MOST_RUNS), (random, seed) =>
      once(design, random, seed),
    );
    const ranks = ['margins held', 'results held'].map((key) => tally.withWidth(key));
    rows.push([
      name,
      items,
      gamesEach,
      ...ranks,
      tally.cell('margins tie'),
      tally.cell('results tie'),
    ]);
  }
  const header = [
    'Design',
    'Items',
    'Games each',
    'Ranks held, margins',
    'Results alone',
    'Error in a tie, margins',
    'Results alone',
  ];
  return { tables: { margins: table(header, rows) } };
}
