/* The process that measures what a server cares about: stalls, aborts, and memory over time. */
import { join } from 'node:path';
import { Dataset, fit, Model, simulate, type Run } from '../../dist/index.js';
import { abortDelay, type Call, discard, longestStall, slowestAbort } from './delays.js';
import { settledMemory } from '../memory.js';
import { readWorkload } from '../workloads.js';

export interface ServerFigures {
  /** The longest time without a turn of the event loop, by call, in milliseconds. */
  stalls: Record<string, number>;
  /** The longest time from an abort to its rejection, likewise. */
  aborts: Record<string, number>;
  /** Resident bytes after each tenth of the soak. */
  soak: number[];
}

const SOAK_ROUNDS = 10_000;

/** Each makes its call on a fresh model, so that nothing is cached. */
async function callsOn(folder: string): Promise<Record<string, () => Promise<Call>>> {
  const arrays = readWorkload(folder);
  const dataset = await Dataset.fromArrays(arrays);
  const warmStart = await fit(dataset, { lambda: 15 });
  const path = join(folder, 'model.care');
  await warmStart.save(path);
  const onModel =
    (ask: (model: Model, run: Run) => Promise<unknown>) => async (): Promise<Call> => {
      const model = await fit(dataset, { lambda: 15, warmStart });
      return (run) => ask(model, run);
    };
  const comparisons = Array.from({ length: 100_000 }, (_, k) => ({
    winner: arrays.a[k],
    loser: arrays.b[k],
  }));
  const draws = 128;
  return {
    append: async () => (run) => dataset.append({ comparisons }, run),
    fit: async () => (run) => fit(dataset, run),
    'fit at λ = 0': async () => (run) => fit(dataset, { ...run, lambda: 0 }),
    intrinsicScores: onModel((model, run) => model.intrinsicScores(run)),
    coefficients: onModel((model, run) => model.coefficients(run)),
    goodnessOfFit: onModel((model, run) => model.goodnessOfFit({ ...run, draws })),
    compare: onModel((model, run) => model.compare(0, 1, run)),
    refit: onModel((model, run) => model.refit({ ...run, draws })),
    leaderboard: onModel((model, run) => model.leaderboard({ ...run, draws })),
    likelyRanks: onModel((model, run) => model.likelyRanks({ ...run, draws })),
    'coefficients by full': onModel((model, run) => model.coefficients({ ...run, method: 'full' })),
    nextPairs: onModel((model, run) => model.nextPairs({ ...run, count: 10_000 })),
    rankIntervals: onModel((model, run) =>
      model.rankIntervals({ ...run, draws, method: 'debiased', simultaneous: false }),
    ),
    testTopK: onModel((model, run) =>
      model.testTopK(0, 100, { ...run, draws, method: 'debiased' }),
    ),
    screenTopK: onModel((model, run) => model.screenTopK(100, { ...run, draws, method: 'refit' })),
    save: onModel((model, run) => model.save(path, run)),
    load: async () => (run) => Model.load(path, run),
  };
}

/** Each round builds and fits one data set, and aborts another fit part of the way through. */
async function soak(): Promise<number[]> {
  const { input } = await simulate({ items: 400, comparisons: 20_000 });
  const samples: number[] = [];
  for (let round = 1; round <= SOAK_ROUNDS; round++) {
    using dataset = await Dataset.fromArrays(input);
    discard(await fit(dataset, { lambda: 5 }));
    await abortDelay((run) => fit(dataset, run), round % 3);
    if (round % (SOAK_ROUNDS / 10) === 0) samples.push(await settledMemory());
  }
  return samples;
}

const folder = process.argv[2];
const figures: ServerFigures = {
  stalls: {},
  aborts: {},
  soak: await soak(),
};
for (const [name, prepare] of Object.entries(await callsOn(folder))) {
  const { stall, duration } = await longestStall(await prepare());
  figures.stalls[name] = stall;
  figures.aborts[name] = await slowestAbort(prepare, duration);
}
console.log(JSON.stringify(figures));
