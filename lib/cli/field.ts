/* The field: which items are ranked against each other, and as of when. All results count regardless. */
import type { Command } from 'commander';
import type { TimeKind } from '../data/input.js';
import { toTime } from '../data/times/times.js';
import { timeOf } from '../effects/drift.js';
import type { Model } from '../index.js';
import { fittedOf } from '../model/model.js';
import { timeSample } from '../effects/period.js';
import type { LeftOff } from '../report/digest.js';
import { describeLeftOff } from '../report/findings.js';
import { usageError, wholeNumber } from './flags.js';
import type { Terminal } from './terminal.js';

export interface FieldFlags {
  at?: string;
  activeSince?: string;
  minComparisons?: number;
  allItems?: boolean;
}

export interface Field {
  /** In the model's order. */
  ids: string[];
  leftOff: LeftOff;
}

const DAY = 86_400_000;
const YEAR = 365 * DAY;
/** Idle is this many times the mean wait between an item's results, so that chance seldom does it. */
const IDLE_WAITS = 10;
/** It is also at least a year, or where times are numbers, this share of their span. */
const IDLE_SHARE_OF_SPAN = 0.25;
/** The present is when this share of items last played, and more items than one stray row holds. */
const LATEST = { share: 0.02, items: 2 };

export function addFieldFlags(command: Command, allItemsHelp: string): Command {
  return command
    .optionsGroup('Which items, and when (all results are used regardless):')
    .option('--at <date>', 'answer as of this time (default: that of the last result)')
    .option(
      '--active-since <date>',
      'only items with a result since (default: all but the long idle)',
    )
    .option('--min-comparisons <n>', 'only items compared this often', wholeNumber(0))
    .option('--all-items', allItemsHelp);
}

/** Refuses times that do not suit the data, naming their flag. */
export function checkTimes({ at, activeSince }: FieldFlags, kind: TimeKind): void {
  if (at !== undefined) toTime(at, kind, '--at');
  if (activeSince !== undefined) toTime(activeSince, kind, '--active-since');
}

export function modelAt(model: Model, flags: FieldFlags): Model {
  const { at, activeSince } = flags;
  if (at === undefined && activeSince === undefined) return model;
  const { data, fit } = fittedOf(model, 'model');
  checkTimes(flags, timeOf(data, fit.posterior, at === undefined ? '--active-since' : '--at').kind);
  return at === undefined ? model : model.at(at);
}

/** The time before which an item's last result makes it long idle. */
function idleBefore(model: Model): number {
  const { data } = fittedOf(model, 'model');
  const sample = timeSample(data);
  const lastTimes = Float64Array.from(model.ids, (id) => Number(model.lastPlayed(id) ?? NaN))
    .filter(Number.isFinite)
    .sort()
    .reverse();
  const present = lastTimes.at(Math.max(LATEST.items, LATEST.share * lastTimes.length));
  if (!sample || present === undefined) return -Infinity;
  const span = sample.high - sample.low;
  const wait = (span * lastTimes.length) / (2 * data.survey.comparisonCount);
  if (sample.kind === 'number')
    return Math.floor(present - Math.max(IDLE_WAITS * wait, IDLE_SHARE_OF_SPAN * span));
  return DAY * Math.floor((present - Math.max(IDLE_WAITS * wait, YEAR)) / DAY);
}

/** Undefined where no item is left off for its times. */
function activeSince(model: Model, flags: FieldFlags): Date | number | undefined {
  if (model.time === undefined) return undefined;
  if (flags.allItems && flags.activeSince === undefined) return undefined;
  const kind = model.time instanceof Date ? 'date' : 'number';
  const time =
    flags.activeSince === undefined
      ? idleBefore(model)
      : toTime(flags.activeSince, kind, '--active-since');
  return kind === 'date' && Number.isFinite(time) ? new Date(time) : time;
}

/** Says on the terminal how many items are left off. `withUncompared` keeps those with no result. */
export function fieldOf(
  model: Model,
  flags: FieldFlags,
  terminal: Terminal,
  withUncompared = flags.allItems,
): Field {
  const { minComparisons = 0 } = flags;
  const { component, wins, losses } = fittedOf(model, 'model').data.survey;
  const since = activeSince(model, flags);
  const counts = { neverCompared: 0, notYetCompared: 0, idle: 0, seldomCompared: 0 };
  const objectionTo = (item: number): keyof typeof counts | undefined => {
    if (component[item] < 0)
      return withUncompared && minComparisons === 0 ? undefined : 'neverCompared';
    if (since !== undefined) {
      const last = model.lastPlayed(model.ids[item]);
      if (last === undefined) return 'notYetCompared';
      if (last < since) return 'idle';
    }
    return Math.round(wins[item] + losses[item]) < minComparisons ? 'seldomCompared' : undefined;
  };

  const ids: string[] = [];
  model.ids.forEach((id, item) => {
    const objection = objectionTo(item);
    if (objection) counts[objection]++;
    else ids.push(id);
  });
  const leftOff: LeftOff = {
    ...counts,
    ...(counts.idle > 0 && { activeSince: since }),
    ...(counts.seldomCompared > 0 && { minComparisons }),
  };
  const account = describeLeftOff(leftOff);
  if (ids.length === 0) throw usageError(`No item is left. ${account}`);
  const isUnasked = counts.idle > 0 && flags.activeSince === undefined;
  if (account)
    terminal.note(account + (isUnasked ? ' --active-since or --all-items changes that.' : ''));
  return { ids, leftOff };
}

/** The option `among`. It is left out where it is the library's default, which needs no look-ups. */
export function amongOf(
  { ids, leftOff }: Field,
  model: Model,
  flags: FieldFlags,
): string[] | undefined {
  const isDefault = !flags.allItems && ids.length + leftOff.neverCompared === model.ids.length;
  return isDefault ? undefined : ids;
}
