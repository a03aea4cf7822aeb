/* The seeded problems. Each is written to a folder once, for every measuring process to read. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Task } from '../dist/engine/task.js';
import { Random } from '../dist/simulate/random.js';
import { simulateArrays } from '../dist/simulate/simulate.js';

export const COVARIATES = 10;
const CONTEXT_COLUMNS = 4;

export const WORKLOADS = {
  small: { items: 100, comparisons: 2_000, graph: 'uniform' },
  medium: { items: 10_000, comparisons: 1_000_000, graph: 'uniform' },
  large: { items: 100_000, comparisons: 10_000_000, graph: 'uniform' },
  zipf: { items: 100_000, comparisons: 10_000_000, graph: 'zipf' },
  matchmaking: { items: 100_000, comparisons: 10_000_000, graph: 'matchmaking' },
  huge: { items: 1_000_000, comparisons: 100_000_000, graph: 'uniform' },
  arena: { items: 200, comparisons: 10_000_000, graph: 'zipf' },
} as const;

export type WorkloadName = keyof typeof WORKLOADS;

export interface Arrays {
  itemCount: number;
  a: Uint32Array;
  b: Uint32Array;
  outcome: Float64Array;
  covariates: { names: string[]; values: Float64Array };
}

/** Returns the workload's own folder. */
export async function writeWorkload(name: WorkloadName, root: string): Promise<string> {
  const folder = join(root, name);
  if (existsSync(folder)) return folder;
  const shape = WORKLOADS[name];
  const options = { ...shape, covariates: COVARIATES, nonZero: shape.items / 100, seed: 1 };
  const { input, truth } = await Task.run({ backend: 'js' }, (task) =>
    simulateArrays(options, task),
  );
  mkdirSync(folder);
  for (const column of ['a', 'b', 'outcome'] as const)
    writeFileSync(join(folder, column), input[column]);
  writeFileSync(join(folder, 'covariates'), input.covariates?.values ?? '');
  writeFileSync(join(folder, 'scores'), truth.scores);
  return folder;
}

export function trueScores(folder: string): Float64Array {
  return new Float64Array(new Uint8Array(readFileSync(join(folder, 'scores'))).buffer);
}

export function readWorkload(folder: string): Arrays {
  // Copied where the file is small, since Node then shares one buffer among several.
  const bytesOf = (column: string): ArrayBufferLike => {
    const bytes = readFileSync(join(folder, column));
    return bytes.length === bytes.buffer.byteLength ? bytes.buffer : new Uint8Array(bytes).buffer;
  };
  const values = new Float64Array(bytesOf('covariates'));
  return {
    itemCount: values.length / COVARIATES,
    a: new Uint32Array(bytesOf('a')),
    b: new Uint32Array(bytesOf('b')),
    outcome: new Float64Array(new Uint8Array(bytesOf('outcome'))),
    covariates: { names: Array.from({ length: COVARIATES }, (_, k) => `x${k + 1}`), values },
  };
}

export const WALK = { periods: 100, drift: 0.1 };

/** The same pairs in time order, with results from scores that walk away from `scores`. */
export function walkFor(
  { a, b }: Arrays,
  scores: Float64Array,
): { outcome: Float64Array; time: Float64Array } {
  const random = new Random(3);
  const time = new Float64Array(a.length).map((_, row) =>
    Math.floor((row * WALK.periods) / a.length),
  );
  let now = scores;
  const outcome = time.map((period, row) => {
    if (period !== time[row - 1]) now = now.map((score) => score + WALK.drift * random.normal());
    return Number(random.uniform() * (1 + Math.exp(now[b[row]] - now[a[row]])) < 1);
  });
  return { outcome, time };
}

/** Continuous columns, so that no two rows fold. */
export function contextFor({ a }: Arrays): { names: string[]; values: Float64Array } {
  const random = new Random(2);
  return {
    names: Array.from({ length: CONTEXT_COLUMNS }, (_, k) => `u${k + 1}`),
    values: new Float64Array(a.length * CONTEXT_COLUMNS).map(() => 2 * random.uniform() - 1),
  };
}
