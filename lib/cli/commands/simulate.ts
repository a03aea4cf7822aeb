import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { simulate as simulated, type SimulateOptions, type Simulation } from '../../index.js';
import { counted } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { type Flags, isGiven, numeric, refuseIf, valuesOf, wholeNumber } from '../flags.js';
import { SEED, type Subcommand } from '../job.js';
import { writeFailure, writeLines } from '../paths.js';

/** Unlike the library's bare numbers, these cannot be taken for ranks. None needs quoting. */
const idOf = (item: number): string => `item${item + 1}`;

function* comparisonLines({ input: { a, b, outcome } }: Simulation): Generator<string> {
  yield 'a,b,outcome';
  for (let row = 0; row < a.length; row++) yield `${idOf(a[row])},${idOf(b[row])},${outcome[row]}`;
}

function* itemLines({ input }: Simulation): Generator<string> {
  const { names, values } = input.covariates ?? { names: [], values: [] };
  yield ['id', ...names].join(',');
  for (const item of input.ids.keys()) {
    yield [idOf(item), ...names.map((_, column) => values[item * names.length + column])].join(',');
  }
}

function* truthLines({ truth: { scores, alpha } }: Simulation): Generator<string> {
  yield 'id,score,intrinsic';
  for (const item of scores.keys()) yield `${idOf(item)},${scores[item]},${alpha[item]}`;
}

const FILES = {
  'comparisons.csv': comparisonLines,
  'items.csv': itemLines,
  'truth.csv': truthLines,
};
const NAMES = Object.keys(FILES);
const chance = numeric('a number above 0 and at most 1', (value) => value > 0 && value <= 1);

const DESIGN: Flags = {
  '--items <count>': ['how many items', wholeNumber(2, LIMITS.items), 50],
  '--covariates <count>': [
    'how many, named x1, x2, … (default: 3)',
    wholeNumber(0, LIMITS.covariates),
  ],
  '--non-zero <count>': ['items with an intrinsic score (default: 1 in 20)', wholeNumber(0)],
  '--comparisons <count>': ['how many comparisons (default: 30 for each item)', wholeNumber(1)],
  '--graph <kind>': ['who meets whom', ['uniform', 'zipf', 'matchmaking']],
  '--edge-probability <p>': ['instead, let each pair meet with this chance', chance],
  '--repeats <count>': ['and compare it this often (default: 1)', wholeNumber(1)],
  ...SEED,
};

export const simulate: Subcommand<SimulateOptions & { out?: string; force?: boolean }> = {
  description: 'make up comparisons whose true ranking is known',
  flags: {
    'Options:': DESIGN,
    'Output:': {
      '--out <folder>': `write ${NAMES.join(', ')} there, instead of printing the first`,
      '--force': 'replace those files if they exist',
    },
  },
  examples: [
    'care-rank simulate --items 200 --covariates 3 --non-zero 5 --comparisons 20000 --out demo',
    'care-rank simulate --edge-probability 0.5 --repeats 25 --seed 7 | care-rank rank -',
  ],
  async run(_operands, job) {
    const { terminal, out, items, edgeProbability } = job;
    refuseIf(job.repeats && !edgeProbability, '--repeats needs --edge-probability.');
    refuseIf(
      edgeProbability && isGiven(job.comparisons, job.graph),
      '--edge-probability cannot be used with --comparisons or --graph.',
    );
    const options = { ...valuesOf(job, DESIGN), items, ...job.run };
    if (out === undefined) return terminal.print(comparisonLines(await simulated(options)));
    const existing = NAMES.map((name) => join(out, name)).find(existsSync);
    refuseIf(existing && !job.force, `${existing} already exists. Add --force to replace it.`);
    await mkdir(out, { recursive: true }).catch(writeFailure(out));
    const simulation = await simulated(options);
    for (const [name, lines] of Object.entries(FILES))
      await writeLines(join(out, name), lines(simulation));
    const { dataset, truth } = simulation;
    const made = counted(dataset.comparisonCount, 'comparison');
    terminal.note(`Simulated ${made} in ${out}: ${NAMES.join(', ')}`);
    if (truth.beta.length > 0) terminal.note(`The true coefficients are ${truth.beta.join(', ')}`);
  },
};
