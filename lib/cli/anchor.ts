/* Only differences of scores mean anything, so those shown may all be shifted by one amount. */
import type { Command } from 'commander';
import type { Model } from '../index.js';
import type { Named } from '../report/digest.js';
import { scaleFor } from '../report/scale.js';
import { describe } from '../support/errors.js';
import { usageError } from './flags.js';
import type { Directory } from './saved.js';

export interface AnchorFlags {
  anchor?: string;
  elo?: boolean;
}

export interface Anchor extends Named {
  score: number;
}

export function addAnchorFlag(command: Command): Command {
  return command.option(
    '--anchor <item[=value]>',
    'shift the scores so that this item has this value (default: 0, or 1500 with --elo)',
  );
}

/** The item, and its score in log-odds. A name may itself hold "=". */
export function findAnchor(directory: Directory, flags: AnchorFlags): Anchor | undefined {
  const { anchor: text } = flags;
  if (text === undefined) return undefined;
  const named = (name: string): Anchor => ({
    ...directory.named(directory.require(name, '--anchor: ')),
    score: 0,
  });
  const at = text.lastIndexOf('=');
  if (at < 0 || directory.find(text) !== undefined) return named(text);
  const typed = text.slice(at + 1);
  const value = typed.trim() === '' ? NaN : Number(typed);
  if (!Number.isFinite(value))
    throw usageError(`--anchor expects a number after "=", but has ${describe(typed)}.`);
  const { origin, unit } = scaleFor(flags);
  return { ...named(text.slice(0, at)), score: (value - origin) / unit };
}

/** What to add to every score. */
export function shiftTo(anchor: Anchor | undefined, model: Model): number {
  return anchor ? anchor.score - model.score(anchor.id) : 0;
}
