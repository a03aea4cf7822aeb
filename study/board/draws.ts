/* Draws recombined from a few solves, against draws that are each solved, where items play in leagues. */
import { Dataset, rank, type ArraysInput, type Model } from '../../lib/index.js';
import type { Random } from '../../lib/simulate/random.js';
import { Log } from '../matchmaking.js';
import { holds, likelyHeld, meanOf, trueRanks } from '../measure.js';
import { fitArrays, prefixed, repeat, RUN, table } from '../runs.js';
import type { Findings, Measures, Settings } from '../runs.js';
import { listOf } from '../world.js';

const LEAGUES = { count: 200, size: 25, spread: 0.8 };
const ITEMS = LEAGUES.count * LEAGUES.size;
const SPREAD_WITHIN = 0.5;
const GAMES = 20 * ITEMS;
/** The share of games against any league. */
const ACROSS = 0.03;
const RATERS = 2000;
/** Each run solves some thousands of draws. */
const SHARE = 0.04;

type Columns = (random: Random) => Partial<ArraysInput>;

async function byDefault(input: ArraysInput): Promise<Model> {
  using data = await Dataset.fromArrays(input, RUN);
  return (await rank(data, { likely: false, draws: 19, ...RUN })).model;
}

const VARIANTS: Record<string, { fit: (input: ArraysInput) => Promise<Model>; more?: Columns }> = {
  'The chosen prior': { fit: byDefault },
  'With weights': {
    fit: byDefault,
    more: (random) => ({ weight: listOf(GAMES, () => 2 ** random.below(3)) }),
  },
  'With clusters': {
    fit: byDefault,
    more: (random) => ({ cluster: listOf(GAMES, () => random.below(RATERS)) }),
  },
  'Free scores': { fit: (input) => fitArrays(input, { lambda: 2 }) },
};

const WAYS = { recombined: 'auto', solved: 'iterative' } as const;

function season(random: Random): { scores: number[]; input: ArraysInput } {
  const { count, size, spread } = LEAGUES;
  const levels = listOf(count, () => spread * random.normal());
  const leagueOf = (item: number): number => Math.floor(item / size);
  const scores = listOf(ITEMS, (item) => levels[leagueOf(item)] + SPREAD_WITHIN * random.normal());
  const log = new Log();
  while (log.a.length < GAMES) {
    const a = random.below(ITEMS);
    const league = random.uniform() < ACROSS ? random.below(count) : leagueOf(a);
    const b = league * size + random.below(size);
    if (a !== b) log.play([a, b], scores, random);
  }
  return { scores, input: { itemCount: ITEMS, ...log.columns } };
}

async function bothWays(model: Model, scores: number[], seed: number): Promise<Measures> {
  const ranks = trueRanks(scores);
  const measures: Measures = {};
  for (const [way, solver] of Object.entries(WAYS)) {
    const options = { solver, seed, ...RUN };
    const method = model.spread === undefined ? 'full' : undefined;
    const { rows, criticalValue } = await model.rankIntervals({ method, ...options });
    const own = {
      ...likelyHeld((await model.likelyRanks(options)).rows, scores),
      criticalValue,
      cautious: rows.every((row) => holds(row, ranks[Number(row.id)])),
      'cautious width': meanOf(rows, ({ lower, upper }) => upper - lower),
    };
    Object.assign(measures, prefixed(way, own));
  }
  return measures;
}

const COLUMNS: [title: string, measure: string, digits: number][] = [
  ['Likely ranks held', 'ranks', 3],
  ['Width', 'width', 0],
  ['Critical value', 'criticalValue', 2],
  ['All cautious ranks held', 'cautious', 2],
  ['Width', 'cautious width', 0],
];

export async function draws({ runs }: Settings): Promise<Findings> {
  const count = Math.ceil(SHARE * runs);
  const rows: string[][] = [];
  for (const [name, { fit, more }] of Object.entries(VARIANTS)) {
    const tally = await repeat(`draws, ${name}`, count, async (random, seed) => {
      const { scores, input } = season(random);
      using model = await fit({ ...input, ...more?.(random) });
      return await bothWays(model, scores, seed);
    });
    const cells = COLUMNS.map(([, measure, digits]) =>
      Object.keys(WAYS)
        .map((way) => tally.cell(`${way} ${measure}`, digits))
        .join(' / '),
    );
    rows.push([name, ...cells]);
  }
  const header = [`Recombined / solved (${count} runs)`, ...COLUMNS.map(([title]) => title)];
  return { tables: { draws: table(header, rows) } };
}
