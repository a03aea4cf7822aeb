/* The figures that the project promises, each from measurements of the same run. */
import { ladder, ladderEngines, ladderMillion, walking } from './ladder/board.js';
import { readingCsv, readingParquet } from './ladder/reading.js';
import type { Timing } from './measure.js';
import { liveRatings } from './live/ratings.js';
import { serving } from './live/serving.js';
import { building, server } from './pauses/pauses.js';
import { raters } from './raters.js';
import { teams } from './teams.js';
import { rankings } from './rankings.js';
import { agreement, memory, ratio, type Section, type Target } from './ratios.js';
import { command, defaults, drift, likely, rivals } from './user-targets.js';
import type { WorkloadName } from './workloads.js';

function fitting(workload: WorkloadName, lambda: number): Section {
  return async (bench) => {
    // glmnet has no separate ridge, so nobody gets one.
    const settings = { lambda, tau: 0 };
    const native = await bench.time('datasetAndFit', workload, settings);
    const js = await bench.time('datasetAndFit', workload, { ...settings, backend: 'js' });
    const glmnet = await bench.glmnet(workload, lambda);
    const solver = glmnet && { ...glmnet, median: glmnet.answer.solverSeconds };
    const single = await bench.time('datasetAndFit', workload, { ...settings, threads: 1 });
    const name = `Dataset and fit, ${workload}, λ = ${lambda}`;
    return [
      ratio(`${name}: glmnet / native`, glmnet, native, { atLeast: 60 }),
      ratio(`${name}: glmnet's solver alone / native on one thread`, solver, single),
      ratio(`${name}: JS / native`, js, native, { atLeast: 3 }),
      agreement(`${name}: glmnet`, 'objective', glmnet, native, 1e-6),
      agreement(`${name}: JS`, 'objective', js, native, 1e-10),
    ];
  };
}

function bootstrap(workload: WorkloadName, atLeast: number): Section {
  return async (bench) => {
    const native = await bench.time('goodnessOfFit', workload);
    const single = await bench.time('goodnessOfFit', workload, { threads: 1 });
    const js = await bench.time('goodnessOfFit', workload, { backend: 'js' });
    const name = `Goodness of fit, ${workload}`;
    const perDraw = (engine: string, { median, answer }: Timing): Target => ({
      name: `${name}: ${engine}, per pair and draw`,
      value: (median / answer.pairs / answer.draws) * 1e9,
      unit: ' ns',
    });
    return [
      ratio(`${name}: JS / native`, js, native, { atLeast }),
      ratio(`${name}: one thread / all`, single, native, { atLeast: 1.7 }),
      perDraw('native', native),
      perDraw('JS', js),
      agreement(`${name}: JS`, 'criticalValue', js, native, 1e-4),
    ];
  };
}

const small: Section = async (bench) => {
  const targets: Target[] = [];
  for (const job of ['datasetAndFit', 'intervals'] as const) {
    const native = await bench.time(job, 'small', { lambda: 3 });
    const js = await bench.time(job, 'small', { lambda: 3, backend: 'js' });
    targets.push(ratio(`100 items, ${job}: JS / native`, js, native, { atLeast: 1 }));
  }
  return targets;
};

const intervals: Section = async (bench) => {
  const base = await bench.time('goodnessOfFit', 'large');
  const targets: Target[] = [];
  for (const [job, atMost] of [
    ['debiased', 3],
    ['screening', 3],
    ['marginal', 5],
    ['solved', 15],
  ] as const) {
    targets.push(
      ratio(`Large: ${job} / goodness of fit`, await bench.time(job, 'large'), base, { atMost }),
    );
  }
  return targets;
};

function refitting(workload: WorkloadName): Section {
  return async (bench) => {
    const cold = await bench.time('fit', workload);
    const fromArrays = await bench.time('datasetAndFit', workload);
    const warm = await bench.time('appendAndRefit', workload);
    const name = `Append 1% and refit, ${workload}`;
    return [
      ratio(
        `λ = 'cv' / one fit, ${workload}`,
        await bench.time('fit', workload, { lambda: 'cv' }),
        cold,
        { atMost: workload === 'large' ? 5 : 30 },
      ),
      ratio(`${name} / cold Dataset and fit`, warm, fromArrays, { atMost: 0.5 }),
      ratio(`${name} / cold fit alone`, warm, cold, { atMost: 0.5 }),
      agreement(name, 'objective', warm, cold, 1e-10),
    ];
  };
}

const graphs: Section = async (bench) => {
  const targets: Target[] = [];
  for (const graph of ['zipf', 'matchmaking'] as const) {
    for (const [job, settings] of [
      ['fit', {}],
      ['fit', { lambda: 2 }],
      ['solved', {}],
    ] as const) {
      const name = `${graph} / uniform: ${job}${'lambda' in settings ? ', λ = 2' : ''}`;
      const [own, uniform] = [
        await bench.time(job, graph, settings),
        await bench.time(job, 'large', settings),
      ];
      targets.push(ratio(name, own, uniform, { atMost: 5 }));
    }
  }
  return targets;
};

const arena: Section = async (bench) => {
  const dataset = await bench.time('dataset', 'arena');
  const name = 'Arena: intervals / building the Dataset';
  return [
    ratio(name, await bench.time('intervals', 'arena'), dataset, { atMost: 1 }),
    memory('arena', dataset, dataset.answer.pairs),
  ];
};

const context: Section = async (bench) => [
  ratio(
    'Four context columns / plain: Dataset and fit, large',
    await bench.time('datasetAndFitWithContext', 'large'),
    await bench.time('datasetAndFit', 'large'),
    { atMost: 5 },
  ),
];

const peakMemory: Section = async (bench) => {
  const pipeline = await bench.time('pipeline', 'large');
  const others = [
    await bench.time('pipeline', 'large', { draws: 10_000 }),
    await bench.time('fit', 'large', { lambda: 'cv' }),
    await bench.time('marginal', 'large'),
    await bench.time('solved', 'large'),
  ];
  return others.map((timing) => memory('large', timing, pipeline.answer.pairs));
};

function scaling(smaller: WorkloadName, larger: WorkloadName): Section {
  return async (bench) => {
    const name = `${larger} / ${smaller}`;
    const targets: Target[] = [];
    for (const job of ['datasetAndFit', 'goodnessOfFit', 'pipeline'] as const) {
      targets.push(
        ratio(`${name}: ${job}`, await bench.time(job, larger), await bench.time(job, smaller), {
          atMost: 15,
        }),
      );
    }
    const [big, little] = [
      await bench.time('pipeline', larger),
      await bench.time('pipeline', smaller),
    ];
    const growth = {
      name: `${name}: peak memory`,
      value: big.peakBytes / little.peakBytes,
      unit: '×',
      atMost: 11,
    };
    return [...targets, growth, memory(larger, big, big.answer.pairs)];
  };
}

export const QUICK: Record<string, Section[]> = {
  ladder: [ladder(0.1)],
  defaults: [defaults('medium')],
  medium: [fitting('medium', 15), bootstrap('medium', 10), refitting('medium')],
  small: [small],
  arena: [arena],
};

export const ALL: Record<string, Section[]> = {
  ladder: [ladder(1)],
  'ladder-walking': [walking(1)],
  'ladder-engines': [ladderEngines(0.1)],
  'ladder-million': [ladderMillion],
  'small-ladder': [ladder(0.01), walking(0.01), ladderEngines(0.01)],
  defaults: [defaults('small'), defaults('medium'), defaults('large'), defaults('zipf')],
  million: [defaults('huge')],
  command: [command],
  likely: [likely],
  drift: [drift],
  rankings: [rankings],
  teams: [teams(1_000_000, 100_000)],
  'few-teams': [teams(100_000, 10_000)],
  raters: [raters(1_000_000, 1000)],
  'few-raters': [raters(100_000, 300)],
  rivals: [rivals],
  fit: [fitting('medium', 15), fitting('medium', 2)],
  'large-fit': [fitting('large', 15), fitting('large', 2)],
  bootstrap: [bootstrap('large', 25)],
  intervals: [intervals],
  refit: [refitting('large')],
  graphs: [graphs],
  arena: [arena],
  small: [small],
  context: [context],
  memory: [peakMemory],
  scaling: [scaling('medium', 'large'), scaling('large', 'huge')],
  reading: [readingCsv()],
  'reading-parquet': [readingParquet()],
  server: [server],
  building: [building],
  live: [liveRatings()],
  serve: [serving()],
};
