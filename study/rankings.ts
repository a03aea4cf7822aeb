/* Coverage on rankings of more than two. */
import { UNPLACED } from '../lib/engine/graph.js';
import type { ArraysInput, Model } from '../lib/index.js';
import type { Random } from '../lib/simulate/random.js';
import { meanOf } from './measure.js';
import { fitArrays, repeat, RUN, table } from './runs.js';
import type { Findings, Measures, Settings } from './runs.js';

const ITEMS = 60;
const BETA = [0.6, -0.4];

interface Contest {
  rankings: number;
  entrants: number;
  placed: number;
}

const CONTESTS: Record<string, Contest> = {
  'Rankings of 5': { rankings: 600, entrants: 5, placed: 5 },
  'Races of 20, 8 unplaced': { rankings: 120, entrants: 20, placed: 12 },
  'Choices from 4': { rankings: 1500, entrants: 4, placed: 1 },
};

const INTRINSIC: Record<string, (item: number, random: Random) => number> = {
  sparse: (item) => [1, -1, 0.7][item] ?? 0,
  dense: (_, random) => 0.7 * random.normal(),
};

/** Sorting scores plus Gumbel noise gives a Plackett–Luce order. */
function drawRankings(contest: Contest, scores: number[], random: Random): ArraysInput['rankings'] {
  const items: number[] = [];
  const offsets = [0];
  while (offsets.length <= contest.rankings) {
    const forms = new Map<number, number>();
    while (forms.size < contest.entrants) {
      const item = random.below(ITEMS);
      forms.set(item, scores[item] - Math.log(-Math.log(random.uniform())));
    }
    items.push(...[...forms].sort((x, y) => y[1] - x[1]).map(([item]) => item));
    offsets.push(items.length);
  }
  const places = items.map((_, entry) => entry % contest.entrants);
  return { items, offsets, places: places.map((k) => (k < contest.placed ? k : UNPLACED)) };
}

async function measure(model: Model, scores: number[], seed: number): Promise<Measures> {
  const scoreOf = (id: string): number => scores[Number(id)];
  const rankOf = (id: string): number => 1 + scores.filter((other) => other > scoreOf(id)).length;
  const differences = await model.differenceIntervals({ seed, ...RUN });
  const { rows: likely } = await model.likelyRanks({ seed, ...RUN });
  return {
    debiased: differences.method === 'debiased',
    differences: differences.rows.every(({ a, b, lower, upper }) => {
      const truth = scoreOf(a) - scoreOf(b);
      return lower <= truth && truth <= upper;
    }),
    differenceWidth: meanOf(differences.rows, (row) => row.upper - row.lower),
    ranks: meanOf(
      likely,
      (row) => row.rankLower <= rankOf(row.id) && rankOf(row.id) <= row.rankUpper,
    ),
    rankWidth: meanOf(likely, (row) => row.rankUpper - row.rankLower),
  };
}

export async function rankings({ runs }: Settings): Promise<Findings> {
  const lines: string[][] = [];
  for (const [name, contest] of Object.entries(CONTESTS)) {
    for (const [kind, intrinsic] of Object.entries(INTRINSIC)) {
      for (const pooled of kind === 'dense' ? [false, true] : [false]) {
        const title = `${name}, ${kind} α${pooled ? ', pooled' : ''}`;
        const tally = await repeat(title, runs, async (random, seed) => {
          const rows = Array.from({ length: ITEMS }, () => BETA.map(() => random.normal()));
          const scores = rows.map((row, item) =>
            row.reduce((sum, x, k) => sum + x * BETA[k], intrinsic(item, random)),
          );
          const covariates = { names: BETA.map((_, k) => `x${k + 1}`), values: rows.flat() };
          const input = {
            itemCount: ITEMS,
            covariates,
            rankings: drawRankings(contest, scores, random),
          };
          using model = await fitArrays(input, { pooled });
          return await measure(model, scores, seed);
        });
        lines.push([
          title,
          tally.cell('debiased', 2),
          tally.cell('differences'),
          tally.cell('differenceWidth', 2),
          tally.cell('ranks'),
          tally.cell('rankWidth', 1),
        ]);
      }
    }
  }
  const header = [
    'Design',
    'Debiased',
    'All differences held',
    'Width',
    'Likely ranks held',
    'Width',
  ];
  return { tables: { rankings: table(header, lines) } };
}
