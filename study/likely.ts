/* Likely ranks, score intervals, β and the chances of the top, from `fit` with the model that suits each design. */
import type { FitOptions, Model } from '../lib/index.js';
import type { Random } from '../lib/simulate/random.js';
import { DESIGNS, LARGE_DESIGN, MIXED_DESIGN } from './designs.js';
import {
  calibration,
  calibrationGap,
  holds,
  isWarned,
  likelyHeld,
  meanOf,
  single,
  TOP,
} from './measure.js';
import { pokemonDesign } from './pokemon.js';
import { fitArrays, repeat, RUN, table } from './runs.js';
import type { Findings, Measures, Settings, Tally } from './runs.js';
import { fromDesign, FURTHER, MATCHMADE, type Experiment } from './trials.js';
import type { Trial } from './world.js';

/** Only the first runs also measure the simultaneous width, which varies little. */
const FIRST_RUNS = 30;

type Results = [Experiment, Tally][];

async function betaHeld(model: Model, beta: number[]): Promise<Measures> {
  const method = model.spread === undefined ? 'full' : undefined;
  const rows = (await model.coefficients({ method, ...RUN })).slice(0, beta.length);
  return {
    beta: meanOf(rows, (row, k) => holds(row, beta[k])),
    'beta width': meanOf(rows, ({ lower, upper }) => upper - lower),
  };
}

async function measureModel(
  { input, scores, beta }: Trial,
  options: FitOptions,
  random: Random,
  run: number,
): Promise<Measures> {
  using model = await fitArrays(input, options);
  const { rows } = await model.likelyRanks({ k: TOP, seed: run, ...RUN });
  const measures = {
    ...likelyHeld(rows, scores),
    ...calibration(rows, scores),
    ...(beta && (await betaHeld(model, beta))),
    ...((options.pooled || run <= FIRST_RUNS) && (await single(model, scores, random))),
    ...(options.lambda === undefined && { warned: isWarned(model) }),
  };
  if (run > FIRST_RUNS) return measures;
  const ranking = await model.rankIntervals({ seed: run, ...RUN });
  return { ...measures, simultaneous: meanOf(ranking.rows, ({ lower, upper }) => upper - lower) };
}

async function measureOnce(experiment: Experiment, random: Random, run: number): Promise<Measures> {
  const { isMatchmade: pooled = false, share } = experiment;
  const trial = experiment.draw(random);
  // The free scores of connected items do not depend on λ, so long series stop cross-validating it.
  const isQuick = !pooled && share === undefined && run > FIRST_RUNS;
  return measureModel(trial, isQuick ? { lambda: 'theory' } : { pooled }, random, run);
}

function widthCell(tally: Tally, name: string): string {
  return tally.cell(name, (tally.mean(name) ?? 0) < 20 ? 1 : 0);
}

function likelyTable(results: Results): string {
  const hasPairs = results.every(([{ isMatchmade }]) => isMatchmade);
  const header = ['Design', 'Runs', 'Ranks', 'Top 5%', 'Width', 'Simultaneous', 'Scores', 'β'];
  return table(
    [...header, 'Chances', hasPairs ? 'One difference' : 'Warned'],
    results.map(([{ name }, tally]) => [
      name,
      tally.runs.length,
      tally.cell('ranks'),
      tally.cell('top'),
      widthCell(tally, 'width'),
      widthCell(tally, 'simultaneous'),
      tally.withWidth('scores'),
      tally.withWidth('beta'),
      calibrationGap(tally),
      hasPairs ? tally.cell('single') : tally.cell('warned', 2),
    ]),
  );
}

async function runAll(experiments: Experiment[], runs: number): Promise<Results> {
  const results: Results = [];
  for (const experiment of experiments) {
    const { name, share = 1 } = experiment;
    const tally = await repeat(`likely, ${name}`, Math.ceil(share * runs), (random, run) =>
      measureOnce(experiment, random, run),
    );
    results.push([experiment, tally]);
  }
  return results;
}

export async function likely({ runs, data }: Settings): Promise<Findings> {
  const experiments = [
    ...DESIGNS.map((design) => fromDesign(design)),
    ...(data === undefined ? [] : [fromDesign(await pokemonDesign(data), 0.1)]),
    fromDesign(LARGE_DESIGN, 0.04),
    fromDesign(MIXED_DESIGN, 0.1),
    ...FURTHER,
  ];
  const results = await runAll(experiments, runs);
  return { tables: { likely: likelyTable(results) } };
}

export async function pooled({ runs }: Settings): Promise<Findings> {
  const results = await runAll(MATCHMADE, runs);
  return { tables: { pooled: likelyTable(results) } };
}
