/* Repeats an experiment, and sums up what it measured. */
import { crc32 } from 'node:zlib';
import { Dataset, fit, type ArraysInput, type FitOptions, type Model } from '../lib/index.js';
import { Random } from '../lib/simulate/random.js';

/** Jobs this small are quickest with a thread each and two in flight. */
export const RUN = { threads: 1 };
const IN_FLIGHT = 2;

export interface Settings {
  runs: number;
  /** The folder that holds pokemon.csv and combats.csv, if they are there. */
  data?: string;
}

/** Markdown tables by the name of their marker in docs/study.md, and SVG plots by file name. */
export interface Findings {
  tables: Record<string, string>;
  plots?: Record<string, string>;
}

/** What one run measured. It leaves out what it could not. */
export type Measures = Record<string, number | boolean>;

/** Each name has its own stream, so no result depends on what else is run. */
export function randomFor(name: string, run = 0): Random {
  return new Random(crc32(name) * 2 ** 20 + run);
}

export class Tally {
  constructor(readonly runs: Measures[]) {}

  values(name: string): number[] {
    return this.runs.filter((run) => name in run).map((run) => Number(run[name]));
  }

  mean(name: string): number | undefined {
    const values = this.values(name);
    return values.length > 0 ? values.reduce((a, b) => a + b) / values.length : undefined;
  }

  deviation(name: string): number {
    const [values, mean = 0] = [this.values(name), this.mean(name)];
    return Math.sqrt(values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (values.length - 1));
  }

  /** The mean, as a table shows it. */
  cell(name: string, digits = 3): string {
    return this.mean(name)?.toFixed(digits) ?? '–';
  }
}

/** `once` also gets a seed for the bootstrap, so that its error averages out over the runs. */
export async function repeat(
  name: string,
  runs: number,
  once: (random: Random, seed: number) => Promise<Measures>,
): Promise<Tally> {
  const started = performance.now();
  const results: Measures[] = [];
  let next = 0;
  async function work(): Promise<void> {
    while (next < runs) {
      const run = ++next;
      results[run - 1] = await once(randomFor(name, run), run);
    }
  }
  await Promise.all(Array.from({ length: IN_FLIGHT }, work));
  console.error(`${name}: ${runs} runs in ${((performance.now() - started) / 1000).toFixed(1)} s`);
  return new Tally(results);
}

export async function fitArrays(input: ArraysInput, options: FitOptions = {}): Promise<Model> {
  using data = await Dataset.fromArrays(input, RUN);
  return await fit(data, { ...options, ...RUN });
}

export function prefixed(prefix: string, measures: Measures): Measures {
  return Object.fromEntries(
    Object.entries(measures).map(([name, value]) => [`${prefix} ${name}`, value]),
  );
}

export function table(header: string[], rows: (string | number)[][]): string {
  const rule = header.map((_, column) => (column === 0 ? '---' : '--:'));
  return [header, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
