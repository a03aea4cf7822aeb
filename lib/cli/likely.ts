/* Likely ranks and score intervals, made to stand beside the fitted ranks and scores. */
import type { Command } from 'commander';
import type { LikelyOptions, LikelyRank, Model } from '../index.js';
import type { Likely } from '../report/digest.js';
import type { OutputFlags } from './flags.js';
import type { Terminal } from './terminal.js';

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
];

export function addLikelyFlag(command: Command, columns: string): Command {
  return command.option('--likely', `add ${columns} to CSV; the other formats always have them`);
}

export function showsLikely({ format, likely = false }: LikelyFlags): boolean {
  return format !== 'csv' || likely;
}

export async function likelyRanksOf(
  model: Model,
  options: LikelyOptions,
  terminal: Terminal,
): Promise<Map<string, LikelyRank>> {
  const { rows, warnings } = await model.likelyRanks(options);
  terminal.warn(warnings);
  const byId = new Map<string, LikelyRank>();
  for (const row of rows) byId.set(row.id, row);
  return byId;
}

export function meanOf(scores: number[]): number {
  return scores.reduce((sum, score) => sum + score, 0) / scores.length;
}

/**
 * The library measures its intervals from the field's mean, and centres them on shrunk scores.
 * Here they move to `fieldMean`, the mean of the scores shown, and widen to hold what is shown.
 */
export function likelyBeside(
  { rank, score }: { rank: number; score: number },
  likely: Pick<LikelyRank, 'rankLower' | 'rankUpper' | 'lower' | 'upper'>,
  fieldMean: number,
): Likely {
  return {
    likelyLower: Math.min(rank, likely.rankLower),
    likelyUpper: Math.max(rank, likely.rankUpper),
    scoreLower: Math.min(score, fieldMean + likely.lower),
    scoreUpper: Math.max(score, fieldMean + likely.upper),
  };
}
