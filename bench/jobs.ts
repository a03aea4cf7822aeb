/* What is timed. Each job prepares a fresh state, so that no run finds another's cached work. */
import { Dataset, fit, type Model } from '../dist/index.js';
import { contextFor, type Arrays } from './workloads.js';

export interface Settings {
  backend?: 'native' | 'js';
  threads?: number;
  lambda?: number | 'cv';
  tau?: number;
  draws?: number;
  pooled?: boolean;
  withoutCovariates?: boolean;
}

/** Figures that say what was computed, for checking one engine against another. */
export type Answer = Record<string, number>;

export interface Prepared {
  run(): Promise<Answer>;
  /** Figures of accuracy, worked out once the clock has stopped. */
  judge?(): Answer;
  /** Disposed after the run. */
  owned: Disposable[];
}

export type Job = (arrays: Arrays, settings: Settings, folder: string) => Promise<Prepared>;

function runOptions({
  backend = 'native',
  threads,
}: Settings): Pick<Settings, 'backend' | 'threads'> {
  return { backend, threads };
}

function fitOptions(settings: Settings): Settings {
  return { ...runOptions(settings), lambda: settings.lambda ?? 15, tau: settings.tau };
}

function answerOf(model: Model): Answer {
  const { objective, iterations, converged } = model.summary;
  if (!converged) throw new Error('The fit did not converge.');
  return { objective, iterations, support: model.support.length, lambda: model.lambda };
}

const datasetAndFit: Job = async (arrays, settings) => {
  const owned: Disposable[] = [];
  return {
    owned,
    async run() {
      const dataset = await Dataset.fromArrays(arrays, runOptions(settings));
      const model = await fit(dataset, fitOptions(settings));
      owned.push(dataset, model);
      return { ...answerOf(model), pairs: dataset.pairCount };
    },
  };
};

export function inference(ask: (model: Model, options: Settings) => Promise<Answer>): Job {
  return async (arrays, settings) => {
    const dataset = await Dataset.fromArrays(arrays);
    const model = await fit(dataset, { lambda: settings.lambda ?? 15 });
    const options = { ...runOptions(settings), draws: settings.draws ?? 1000 };
    const size = { pairs: dataset.pairCount, draws: options.draws };
    return {
      owned: [dataset, model],
      run: async () => ({ ...(await ask(model, options)), ...size }),
    };
  };
}

function intervals(options: Parameters<Model['rankIntervals']>[0]): Job {
  return inference(async (model, given) => {
    const { criticalValue, rows } = await model.rankIntervals({ ...given, ...options });
    return {
      criticalValue,
      width: rows.reduce((sum, row) => sum + row.upper - row.lower, 0) / rows.length,
    };
  });
}

/** The last 1% of the rows arrive as objects, after a fit to the rest. */
const appendAndRefit: Job = async (arrays, settings) => {
  const kept = Math.round(arrays.a.length / 1.01);
  const [a, b, outcome] = [arrays.a, arrays.b, arrays.outcome].map((column) =>
    column.subarray(0, kept),
  );
  const before = await Dataset.fromArrays({ ...arrays, a, b, outcome });
  const warmStart = await fit(before, fitOptions(settings));
  const comparisons = Array.from(arrays.a.subarray(kept), (first, k) => ({
    a: String(first),
    b: String(arrays.b[kept + k]),
    outcome: arrays.outcome[kept + k],
  }));
  // A server has looked an id up long before its first append.
  warmStart.score('0');
  const owned: Disposable[] = [before, warmStart];
  return {
    owned,
    async run() {
      const after = await before.append({ comparisons });
      const model = await fit(after, { ...fitOptions(settings), warmStart });
      owned.push(after, model);
      return answerOf(model);
    },
  };
};

const building: Job = async (arrays, settings) => {
  const owned: Disposable[] = [];
  return {
    owned,
    async run() {
      const built = await Dataset.fromArrays(arrays, runOptions(settings));
      owned.push(built);
      return { pairs: built.pairCount, rows: built.comparisonCount };
    },
  };
};

export const PART_JOBS = {
  dataset: building,
  datasetAndFit,
  datasetAndFitWithContext: (arrays, settings, folder) =>
    datasetAndFit({ ...arrays, context: contextFor(arrays) } as Arrays, settings, folder),
  async fit(arrays, settings) {
    const dataset = await Dataset.fromArrays(arrays);
    const owned: Disposable[] = [dataset];
    return {
      owned,
      async run() {
        const model = await fit(dataset, fitOptions(settings));
        owned.push(model);
        return answerOf(model);
      },
    };
  },
  appendAndRefit,
  /** With a solver named, so that it times the draws for each pair. */
  goodnessOfFit: inference(async (model, options) => {
    const { statistic, criticalValue } = await model.goodnessOfFit({
      ...options,
      solver: 'iterative',
    });
    return { statistic, criticalValue };
  }),
  debiased: intervals({ method: 'debiased' }),
  marginal: intervals({ method: 'debiased', simultaneous: false }),
  full: intervals({ method: 'full' }),
  solved: intervals({ method: 'full', solver: 'iterative' }),
  intervals: intervals({}),
  screening: inference(async (model, options) => ({
    kept: (await model.screenTopK(100, { ...options, method: 'debiased' })).ids.length,
  })),
  /** Everything from arrays to a screened list, for the peak memory of them all together. */
  async pipeline(arrays, settings) {
    return {
      owned: [],
      async run() {
        using dataset = await Dataset.fromArrays(arrays);
        using model = await fit(dataset, fitOptions(settings));
        const { draws } = settings;
        await model.goodnessOfFit({ draws });
        const { ids } = await model.screenTopK(100, { draws, method: 'debiased' });
        return { pairs: dataset.pairCount, kept: ids.length };
      },
    };
  },
} satisfies Record<string, Job>;
