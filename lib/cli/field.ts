/* The flags that say which items are ranked against each other, and as of when. */
import type { Command } from 'commander';
import type { Eligible, EligibleOptions, Model } from '../index.js';
import { wholeNumber } from './flags.js';
import type { Terminal } from './terminal.js';

export interface FieldFlags {
  at?: string;
  in?: string;
  activeSince?: string;
  minComparisons?: number;
  allItems?: boolean;
}

export const IN_FLAG = ['--in <category>', 'answer in this category (default: overall)'] as const;

export function addFieldFlags(command: Command, allItemsHelp: string): Command {
  return command
    .optionsGroup('Which items, and when (all results are used regardless):')
    .option('--at <date>', 'answer as of this time (default: that of the last result)')
    .option(...IN_FLAG)
    .option(
      '--active-since <date>',
      'only items with a result since (default: all but the long idle)',
    )
    .option('--min-comparisons <n>', 'only items compared this often', wholeNumber(0))
    .option('--all-items', allItemsHelp);
}

export function inCategory(model: Model, flags: FieldFlags): Model {
  return flags.in === undefined ? model : model.within(flags.in.trim().normalize());
}

export function eligibleOptions(flags: FieldFlags): EligibleOptions {
  const { activeSince, minComparisons, allItems } = flags;
  return { activeSince, minComparisons, allItems };
}

export function noteLeftOff(
  { leftOff, note }: Omit<Eligible, 'ids'>,
  flags: FieldFlags,
  terminal: Terminal,
): void {
  const isUnasked = leftOff.idle > 0 && flags.activeSince === undefined;
  if (note) terminal.note(note + (isUnasked ? ' --active-since or --all-items changes that.' : ''));
}

/** Says on the terminal how many items are left off. `uncompared` keeps those with no result. */
export function fieldOf(
  model: Model,
  flags: FieldFlags,
  terminal: Terminal,
  uncompared?: boolean,
): Eligible {
  const field = model.eligible({ ...eligibleOptions(flags), uncompared });
  noteLeftOff(field, flags, terminal);
  return field;
}
