import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { simulate, type SimulateOptions, type Simulation } from '../../index.js';
import { counted } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import {
  addExamples,
  addRunFlags,
  choice,
  numeric,
  runOptions,
  usageError,
  wholeNumber,
} from '../flags.js';
import { checkNewFiles, makeFolder, writeLines } from '../paths.js';
import type { Terminal } from '../terminal.js';

interface SimulateFlags extends SimulateOptions {
  out?: string;
  force?: boolean;
}

/** Unlike the library's bare numbers, these cannot be taken for ranks. None needs quoting. */
function idOf(item: number): string {
  return `item${item + 1}`;
}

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

async function writeSimulation(flags: SimulateFlags, terminal: Terminal): Promise<void> {
  const { out, force, ...options } = flags;
  if (options.repeats !== undefined && options.edgeProbability === undefined) {
    throw usageError('--repeats needs --edge-probability.');
  }
  if (out !== undefined && !force) checkNewFiles(Object.keys(FILES).map((name) => join(out, name)));
  if (out !== undefined) await makeFolder(out);
  const simulation = await simulate({ ...options, ...runOptions(flags, terminal) });
  if (out === undefined) return terminal.print(comparisonLines(simulation));
  for (const [name, lines] of Object.entries(FILES)) {
    await writeLines(join(out, name), lines(simulation));
  }
  const { dataset, truth } = simulation;
  const made = counted(dataset.comparisonCount, 'comparison');
  terminal.note(`Simulated ${made} in ${out}: ${Object.keys(FILES).join(', ')}`);
  if (truth.beta.length > 0) terminal.note(`The true coefficients are ${truth.beta.join(', ')}`);
}

export function addSimulateCommand(program: Command, terminal: Terminal): void {
  const probability = numeric('a number above 0 and at most 1', (value) => value > 0 && value <= 1);
  const command = program
    .command('simulate')
    .description('make up comparisons whose true ranking is known')
    .option('--items <count>', 'how many items', wholeNumber(2, LIMITS.items), 50)
    .option(
      '--covariates <count>',
      'how many covariates, named x1, x2, … (default: 3)',
      wholeNumber(0, LIMITS.covariates),
    )
    .option(
      '--non-zero <count>',
      'items with an intrinsic score (default: 1 in 20)',
      wholeNumber(0),
    )
    .option(
      '--comparisons <count>',
      'how many comparisons (default: 30 for each item)',
      wholeNumber(1),
    )
    .addOption(choice('--graph <kind>', 'who meets whom', ['uniform', 'zipf', 'matchmaking']))
    .addOption(
      new Option('--edge-probability <p>', 'instead, let each pair meet with this chance')
        .argParser(probability)
        .conflicts(['comparisons', 'graph']),
    )
    .option('--repeats <count>', 'and compare it this often (default: 1)', wholeNumber(1))
    .option('--seed <number>', 'the seed (default: 1)', wholeNumber(0))
    .option(
      '--out <folder>',
      `write ${Object.keys(FILES).join(', ')} there, instead of printing the first`,
    )
    .option('--force', 'replace those files if they exist')
    .action((flags: SimulateFlags) => writeSimulation(flags, terminal));
  addExamples(addRunFlags(command), [
    'care-rank simulate --items 200 --covariates 3 --non-zero 5 --comparisons 20000 --out demo',
    'care-rank simulate --edge-probability 0.5 --repeats 25 --seed 7 | care-rank rank -',
  ]);
}
