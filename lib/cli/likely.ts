import type { Command } from 'commander';
import type { OutputFlags } from './flags.js';

export interface LikelyFlags extends OutputFlags {
  likely?: boolean;
}

/** CSV is often read by position, so it has these only on request, and last. */
export const LIKELY_FIELDS = [
  'likelyLower',
  'likelyUpper',
  'scoreLower',
  'scoreUpper',
  'topProbability',
  'standardError',
  'win',
  'tie',
  'loss',
];

export function addLikelyFlag(command: Command, columns: string): Command {
  return command.option('--likely', `add ${columns} to CSV; the other formats always have them`);
}

export function showsLikely({ format, likely = false }: LikelyFlags): boolean {
  return format !== 'csv' || likely;
}
