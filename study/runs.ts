/* Repeats an experiment, and sums up what it measured. */
import { appendFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { Dataset, fit, type ArraysInput, type FitOptions, type Model } from '../lib/index.js';
import { Random } from '../lib/simulate/random.js';

/** Jobs this small gain nothing from more threads. */
export const RUN = { threads: 1 };

let cacheFolder: string | undefined;

export interface Settings {
  runs: number;
  /** The folder of real data, if it holds the files that this part reads. */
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

  sum(name: string): number {
    return this.values(name).reduce((a, b) => a + b, 0);
  }

  mean(name: string): number | undefined {
    const count = this.values(name).length;
    return count > 0 ? this.sum(name) / count : undefined;
  }

  deviation(name: string): number {
    const values = this.values(name);
    const mean = this.mean(name) ?? 0;
    return Math.sqrt(values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (values.length - 1));
  }

  /** The mean, as a table shows it. */
  cell(name: string, digits = 3): string {
    return this.mean(name)?.toFixed(digits) ?? '–';
  }

  /** A coverage, with the mean width of its intervals in brackets. */
  withWidth(name: string): string {
    const width = this.mean(`${name} width`);
    return width === undefined ? '–' : `${this.cell(name)} (${width.toFixed(2)})`;
  }
}

/** From now on each run is kept in this folder, and one that is there already is not made again. */
export function cacheRunsIn(folder: string): void {
  mkdirSync(folder, { recursive: true });
  cacheFolder = folder;
}

function cachedRuns(file: string | undefined): Measures[] {
  if (!file || !existsSync(file)) return [];
  const lines = readFileSync(file, 'utf8').split('\n').slice(0, -1);
  return lines.map((line) => JSON.parse(line) as Measures);
}

/** `once` also gets a seed for the bootstrap, so that its error averages out over the runs. */
export async function repeat(
  name: string,
  runs: number,
  once: (random: Random, seed: number) => Promise<Measures>,
): Promise<Tally> {
  const file = cacheFolder && join(cacheFolder, `${name.replace(/[^\p{L}\p{N}.]+/gu, '-')}.jsonl`);
  const results = cachedRuns(file).slice(0, runs);
  const fresh = runs - results.length;
  const before = process.cpuUsage();
  for (let run = results.length + 1; run <= runs; run++) {
    const measures = await once(randomFor(name, run), run);
    // JSON would keep a NaN as null, which counts as 0.
    const faulty = Object.keys(measures).find((key) => !Number.isFinite(Number(measures[key])));
    if (faulty) throw new Error(`${name}, run ${run}: ${faulty} is not a finite number.`);
    results.push(measures);
    if (file) appendFileSync(file, `${JSON.stringify(measures)}\n`);
  }
  const { user, system } = process.cpuUsage(before);
  const seconds = ((user + system) / 1e6).toFixed(1);
  if (fresh > 0) console.error(`${name}: ${fresh} runs in ${seconds} s of CPU`);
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
