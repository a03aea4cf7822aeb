/* Runs each measurement in a process of its own, once however many targets use it. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { JobName } from './all-jobs.js';
import type { Answer, Settings } from './jobs.js';
import { COVARIATES, WORKLOADS, writeWorkload, type WorkloadName } from './workloads.js';

export interface Measurement {
  seconds: number[];
  /** Resident memory above what the process held with the caller's arrays loaded. */
  peakBytes: number;
  answer: Answer;
}

export interface Timing extends Measurement {
  name: string;
  median: number;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function beside(file: string): string {
  return fileURLToPath(new URL(file, import.meta.url));
}

function jsonFrom<T>(command: string, args: string[]): T {
  const { status, stdout, error } = spawnSync(command, args, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  if (status !== 0) throw error ?? new Error(`${command} ${args.join(' ')} failed.`);
  return JSON.parse(stdout) as T;
}

export function runScript<T>(file: string, argument: string): T {
  return jsonFrom(process.execPath, ['--expose-gc', '--import=tsx', beside(file), argument]);
}

export class Bench {
  readonly timings = new Map<string, Timing>();
  #hasGlmnet: boolean | undefined;

  /** `root` is a scratch folder, and `other` holds another built care-rank. */
  constructor(
    readonly root: string,
    readonly other?: string,
  ) {}

  folderOf(workload: WorkloadName): Promise<string> {
    return writeWorkload(workload, this.root);
  }

  async time(job: JobName, workload: WorkloadName, settings: Settings = {}): Promise<Timing> {
    const folder = await this.folderOf(workload);
    const details = Object.entries(settings).map(([key, value]) => `${key} ${value}`);
    return this.once([`${workload}: ${job}`, ...details].join(', '), () =>
      runScript('measure-job.ts', JSON.stringify({ job, folder, settings })),
    );
  }

  /** The whole of `care-rank rank`, with default options. Its peak is that of the whole process. */
  command(name: string, input: string[], { project = beside('..'), runs: count = 3 } = {}): Timing {
    const args = [
      ...['--import', beside('report-peak.js'), join(project, 'dist/cli/main.js')],
      ...['rank', ...input, '--top', '10'],
    ];
    const runOnce = (): { seconds: number; peakBytes: number } => {
      const start = performance.now();
      const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
      if (status !== 0) throw new Error(stderr);
      return {
        seconds: (performance.now() - start) / 1000,
        peakBytes: Number(stderr.split('\n').at(-1)),
      };
    };
    return this.once(`${name}: command${project === this.other ? ', the other build' : ''}`, () => {
      const runs = Array.from({ length: count }, runOnce);
      const peakBytes = median(runs.map((run) => run.peakBytes));
      return { seconds: runs.map((run) => run.seconds), peakBytes, answer: {} };
    });
  }

  /** Nothing where R or glmnet is missing. */
  async glmnet(workload: WorkloadName, lambda: number): Promise<Timing | undefined> {
    this.#hasGlmnet ??= spawnSync('Rscript', ['-e', 'library(glmnet)']).status === 0;
    if (!this.#hasGlmnet) return undefined;
    const runs = WORKLOADS[workload].comparisons > 1e6 ? 1 : 3;
    const args = [beside('glmnet.R'), await this.folderOf(workload), lambda, COVARIATES, runs];
    return this.once(`${workload}: glmnet, lambda ${lambda}`, () =>
      jsonFrom('Rscript', args.map(String)),
    );
  }

  /** Measures only if nothing has this name yet. */
  once(name: string, measure: () => Measurement): Timing {
    let timing = this.timings.get(name);
    if (!timing) {
      console.error(`Measuring ${name}`);
      const measurement = measure();
      timing = { name, ...measurement, median: median(measurement.seconds) };
      this.timings.set(name, timing);
    }
    return timing;
  }
}
