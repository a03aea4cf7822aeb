/* The flags that several commands share, and what a command is handed. */
import type { Method, Period, Run } from '../index.js';
import { FORMATS } from '../support/files.js';
import { LIMITS } from '../support/limits.js';
import { NAMED_PERIODS } from '../support/times.js';
import { type Flags, numeric, wholeNumber } from './flags.js';
import type { Output, OutputFlags } from './output.js';
import type { Terminal } from './terminal.js';

/** The values of a command's flags, which each command extends with its own. */
export interface Job extends OutputFlags {
  terminal: Terminal;
  /** The options that the flags give to any call of the library, and to any that draws. */
  run: Run;
  inference: Run & { level: number; draws?: number; seed?: number };
  method: Method | 'auto';
  seed?: number;
  marginal?: boolean;
  anchor?: string;
  at?: string;
  in?: string;
  activeSince?: string;
  minComparisons?: number;
  allItems?: boolean;
}

export interface Subcommand<Own = unknown> {
  description: string;
  /** Each one's usage, and its help. */
  operands?: Record<string, string>;
  /** Under their headings. */
  flags: Record<string, Flags>;
  /** Where given, --help shows only these flags, and --help-all every one. */
  common?: string[];
  examples: string[];
  run(operands: string[], job: Job & Own): Promise<Output | void> | void;
}

const level = numeric('a number between 0 and 1, such as 0.95', (p) => p > 0 && p < 1);
const positive = (expected: string): ((text: string) => number) =>
  numeric(expected, (value) => value > 0 && value < Infinity);
export const atLeastZero = numeric('a finite number of at least 0', (x) => x >= 0 && x < Infinity);

export function period(text: string): Period {
  const named = NAMED_PERIODS.find((name) => name === text);
  return named ?? positive(`${NAMED_PERIODS.join(', ')} or a positive number`)(text);
}

export const METHODS = ['auto', 'debiased', 'refit', 'full'];

export const RUNNING: Flags = {
  '--backend <name>': ['the engine', ['auto', 'native', 'js']],
  '--threads <count>': ['the most threads to use (default: all cores)', wholeNumber(1)],
};

export const FILE_FORM: Flags = {
  '--input-format <format>': ['how the files are written', FORMATS],
  '--sheet <name>': "a workbook's sheet, by name or by position from 1",
  '--encoding <name>': 'the text encoding, such as windows-1250',
  '--decimal <mark>': ['the decimal mark', ['.', ',']],
};

export const ITEM_COLUMNS: Flags = {
  '--id <column>': "the items' ids",
  '--label <column>': "the names to show for them, or their parts, as 'forename,surname'",
};

export const PAIR_COLUMNS: Flags = {
  '--a <column>': 'its first side',
  '--b <column>': 'its second side',
};

const PRIORS = ['auto', 'field', 'opponents', 'mixture'];

/** Those that shape the estimate behind `rank`. */
export const MODEL: Flags = {
  '--prior <name>': ['what an item is taken to be like (default: the results choose)', PRIORS],
  '--spread <x>': [
    'the spread of intrinsic scores (default: learnt); without --prior it implies --pooled',
    positive('a positive number'),
  ],
  '--drift <x>': [
    'how far scores wander in a year or a unit of time (default: learnt)',
    atLeastZero,
  ],
  '--period <length>': [
    `how long a score stays the same: ${NAMED_PERIODS.join(', ')} or a number (default: chosen)`,
    period,
  ],
  '--experience': 'let a score rise with the number of earlier results; it rewards playing',
};

export const OF_TIME = ['from', 'every', 'drift', 'period', 'experience', 'at', 'active-since'];

export const IN: Flags = { '--in <category>': 'answer in this category (default: overall)' };

export const FIELD = {
  'Which items, and when (all results are used regardless):': {
    '--at <date>': 'answer as of this time (default: that of the last result)',
    ...IN,
    '--active-since <date>': 'only items with a result since (default: all but the long idle)',
    '--min-comparisons <n>': ['only items compared this often', wholeNumber(0)],
    '--all-items': 'also the items that were never compared, or are long idle',
  } satisfies Flags,
};

export const SEED: Flags = {
  '--seed <number>': ['the seed of all that is random (default: 1)', wholeNumber(0)],
};

export const INFERENCE: Flags = {
  '--method <name>': ['how they are made', METHODS, 'auto'],
  '--level <p>': ['the confidence level', level, 0.95],
  '--draws <count>': ['bootstrap draws (default: 1000)', wholeNumber(1, LIMITS.draws)],
  ...SEED,
};

export const RANK_INTERVALS: Flags = {
  ...INFERENCE,
  '--marginal': 'narrower intervals that hold one item at a time',
};

export const FORMAT: Flags = {
  '--format <format>': ['the form of the results', ['table', 'csv', 'json'], 'table'],
};

export const SCORES: Flags = {
  ...FORMAT,
  '--elo': 'show scores as Elo-style ratings around 1500',
  '--anchor <item[=value]>':
    'shift the scores so that this item has this value (default: 0, or 1500 with --elo)',
};

export const SCORES_AND_LIKELY: Flags = {
  ...SCORES,
  '--likely': 'add likely ranks, score intervals and chances to CSV; the other formats have them',
};
