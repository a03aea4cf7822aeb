/* The paper's three simulations. Its loss averages a pair's L games, so our λ is its λ times L. */
import type { Model } from '../../lib/index.js';
import type { Random } from '../../lib/simulate/random.js';
import { simultaneous, trueRanks } from '../measure.js';
import { powerPlot, quantilePlot, type Sample } from '../plots.js';
import { fitArrays, prefixed, randomFor, repeat, RUN, table } from '../runs.js';
import type { Findings, Measures, Settings, Tally } from '../runs.js';
import { itemsOf, listOf, play, randomPairs, signedBetween, type World } from '../world.js';

const COVARIATES = 3;
const SUPPORT = 5;
const DRAWS = 200;

/** The paper's p, L and λ. */
type Setting = [chance: number, games: number, lambda: number];

const NORMALITY_SETTINGS: Setting[] = [
  [0.5, 25, 3],
  [0.5, 25, 1],
  [0.1, 10, 1.2],
  [0.1, 10, 0.4],
];

/** The paper's Table 1: by item, the coverage of differences and the length, in one and two stages. */
const PRINTED_RANKS = [
  { item: 1, debiased: [0.96, 27.61], refit: [0.94, 13.0] },
  { item: 2, debiased: [0.95, 9.41], refit: [0.93, 4.23] },
  { item: 3, debiased: [0.97, 14.06], refit: [0.94, 8.35] },
  { item: 6, debiased: [0.95, 25.22], refit: [0.88, 3.68] },
  { item: 7, debiased: [0.98, 38.95], refit: [0.89, 6.03] },
  { item: 8, debiased: [0.97, 24.4], refit: [0.89, 3.56] },
];
const STAGES = ['debiased', 'refit'] as const;

/** One truth serves all runs of an experiment. The first five α have sizes from 1 to ln 5 units. */
function truthOf(
  name: string,
  n: number,
  unit: number,
): Omit<World, 'meetings'> & { alpha: number[]; beta: number[] } {
  const random = randomFor(name);
  const raw = listOf(n, () => listOf(COVARIATES, () => random.uniform() - 0.5));
  const means = listOf(COVARIATES, (k) => raw.reduce((sum, row) => sum + row[k] / n, 0));
  const centred = raw.map((row) => row.map((x, k) => x - means[k]));
  const radius = Math.sqrt((COVARIATES + 1) / n);
  const longest = Math.max(...centred.map((row) => Math.hypot(...row)));
  const rows = centred.map((row) => row.map((x) => (x * radius) / longest));
  const direction = listOf(COVARIATES, () => random.normal());
  const beta = direction.map((x) => (0.5 * x) / radius / Math.hypot(...direction));
  const alpha = listOf(n, (item) =>
    item < SUPPORT ? unit * signedBetween(random, 1, Math.log(5)) : 0,
  );
  return { ...itemsOf(rows, beta, alpha), alpha, beta };
}

function fitOnce(
  truth: Omit<World, 'meetings'>,
  [chance, games, lambda]: Setting,
  random: Random,
): Promise<Model> {
  const meetings = randomPairs(random, truth.scores.length, chance, games);
  return fitArrays(play({ ...truth, meetings }, random), { lambda: lambda * games, tau: 0 });
}

export async function normality({ runs }: Settings): Promise<Findings> {
  const truth = truthOf('normality', 200, 0.3);
  const rows: (string | number)[][] = [];
  const samples: Sample[] = [];
  for (const setting of NORMALITY_SETTINGS) {
    const name = setting.join(', ');
    const tally = await repeat(`normality, ${name}`, runs, async (random) => {
      using model = await fitOnce(truth, setting, random);
      const [alpha] = await model.intrinsicScores(RUN);
      const [beta] = await model.coefficients({ variance: 'model', ...RUN });
      return {
        'α₁': (alpha.debiased - truth.alpha[0]) / alpha.standardError,
        'β₁': (beta.estimate - truth.beta[0]) / beta.standardError,
      };
    });
    const estimates = ['α₁', 'β₁'];
    rows.push([
      name,
      runs,
      ...estimates.flatMap((x) => [tally.cell(x, 2), tally.deviation(x).toFixed(2)]),
    ]);
    for (const estimate of estimates)
      samples.push({ setting: name, estimate, values: tally.values(estimate) });
  }
  return {
    tables: { normality: table(['p, L, λ', 'Runs', 'α₁ mean', 'α₁ sd', 'β₁ mean', 'β₁ sd'], rows) },
    plots: { 'study-normality.svg': quantilePlot(samples) },
  };
}

export async function power({ runs }: Settings): Promise<Findings> {
  const shares: number[] = [];
  for (let signal = 0; signal <= 5; signal++) {
    const truth = truthOf('power', 200, 0.03 * signal);
    const tally = await repeat(`power, ρ = ${signal}`, runs, async (random, seed) => {
      using model = await fitOnce(truth, [0.5, 160, 0.5], random);
      return { reject: (await model.goodnessOfFit({ draws: DRAWS, seed, ...RUN })).reject };
    });
    shares.push(tally.mean('reject') ?? 0);
  }
  const row = [`Rejected, of ${runs} runs`, ...shares.map((share) => share.toFixed(3))];
  return {
    tables: { power: table(['ρ', ...shares.map((_, signal) => String(signal))], [row]) },
    plots: { 'study-power.svg': powerPlot(shares) },
  };
}

function rankRows(tally: Tally, scores: number[]): (string | number)[][] {
  return STAGES.flatMap((method) =>
    PRINTED_RANKS.map(({ item, [method]: [covered, length] }) => {
      const key = `${method} ${item}`;
      return [
        `${method}, item ${item}`,
        trueRanks(scores)[item - 1],
        tally.cell(`${key} ranks`),
        tally.cell(`${key} differences`),
        covered.toFixed(2),
        `${tally.cell(`${key} width`, 1)} ± ${tally.deviation(`${key} width`).toFixed(1)}`,
        length.toFixed(1),
      ];
    }),
  );
}

export async function ranks({ runs }: Settings): Promise<Findings> {
  const truth = truthOf('ranks', 100, 0.3);
  const tally = await repeat('ranks', runs, async (random, seed) => {
    using model = await fitOnce(truth, [0.5, 160, 1], random);
    const measures: Measures = {};
    for (const method of STAGES) {
      for (const { item } of PRINTED_RANKS) {
        const options = { method, items: [item - 1], draws: DRAWS, seed };
        Object.assign(
          measures,
          prefixed(`${method} ${item}`, await simultaneous(model, truth, options)),
        );
      }
    }
    return measures;
  });
  const header = [
    `${runs} runs`,
    'True rank',
    'Rank held',
    'Differences held',
    'Paper',
    'Width',
    'Paper',
  ];
  return { tables: { ranks: table(header, rankRows(tally, truth.scores)) } };
}
