/* What rankings cost beside pairs, and pairs beside those of another build. */
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as careRank from '../dist/index.js';
import type { ArraysInput, FitOptions } from '../dist/index.js';
import { Random } from '../dist/simulate/random.js';
import { median } from './measure.js';
import type { Section, Target } from './ratios.js';

const ROUNDS = 5;
/** An entry of a long ranking waits for the one before it. A quadratic cost would give 100. */
const LONG_TO_SHORT = 3;
const RUN = { threads: 1 };
const COVARIATES = ['x1', 'x2', 'x3'];

/** Plackett–Luce orders among random entrants. Those of two are given as pairs. */
function inputOf(itemCount: number, count: number, length: number): ArraysInput {
  const random = new Random(1);
  const values = new Float64Array(itemCount * COVARIATES.length).map(() => random.normal());
  const scores = new Float64Array(itemCount).map(
    (_, item) => 0.5 * values[item * COVARIATES.length] + (item % 20 === 0 ? random.normal() : 0),
  );
  const items = new Uint32Array(count * length);
  for (let first = 0; first < items.length; first += length) {
    const forms = new Map<number, number>();
    while (forms.size < length) {
      const item = random.below(itemCount);
      forms.set(item, scores[item] - Math.log(-Math.log(random.uniform())));
    }
    const order = [...forms].sort((x, y) => y[1] - x[1]).map(([item]) => item);
    items.set(order, first);
  }
  const common = { itemCount, covariates: { names: COVARIATES, values } };
  if (length === 2) {
    const side = (k: number): Uint32Array => items.filter((_, entry) => entry % 2 === k);
    return { ...common, a: side(0), b: side(1) };
  }
  const offsets = new Uint32Array(count + 1).map((_, ranking) => ranking * length);
  return { ...common, rankings: { items, offsets } };
}

type Job = () => Promise<void>;

function datasetAndFit(input: ArraysInput, options: FitOptions, library = careRank): Job {
  return async () => {
    using dataset = await library.Dataset.fromArrays(input, RUN);
    using model = await library.fit(dataset, { ...options, ...RUN });
    if (!model.summary.converged) throw new Error('A fit did not converge.');
  };
}

/** Of processor time. The two take turns, so that a busy moment slows both. */
async function ratio(name: string, jobs: [Job, Job], atMost: number): Promise<Target> {
  const times: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [k, job] of jobs.entries()) {
      const start = process.cpuUsage();
      await job();
      const { user, system } = process.cpuUsage(start);
      times[k].push((user + system) / 1000);
    }
  }
  const [top, bottom] = times.map(median);
  const shown = `${name} (${top.toFixed(0)} ms / ${bottom.toFixed(0)} ms)`;
  return { name: shown, value: top / bottom, unit: '×', atMost };
}

const SETTINGS: Record<string, FitOptions> = {
  defaults: {},
  'λ = 15': { lambda: 15 },
  'λ = 0': { lambda: 0 },
};

export const rankings: Section = async (bench) => {
  const pairs = inputOf(1000, 400_000, 2);
  const fives = inputOf(1000, 100_000, 5);
  const long = inputOf(2000, 500, 1000);
  const short = inputOf(2000, 50_000, 10);
  const folder = bench.other;
  const other =
    folder &&
    ((await import(pathToFileURL(resolve(folder, 'dist/index.js')).href)) as typeof careRank);

  const targets: Target[] = [];
  for (const [name, options] of Object.entries(SETTINGS)) {
    const job = (input: ArraysInput): Job => datasetAndFit(input, options);
    targets.push(
      await ratio(`100,000 rankings of 5 / 400,000 pairs, ${name}`, [job(fives), job(pairs)], 3),
      await ratio(
        `500,000 entries in rankings of 1,000 / of 10, ${name}`,
        [job(long), job(short)],
        LONG_TO_SHORT,
      ),
    );
    if (!other) continue;
    const before = datasetAndFit(pairs, options, other);
    targets.push(
      await ratio(`400,000 pairs, this build / the other, ${name}`, [job(pairs), before], 1.05),
    );
  }
  return targets;
};
