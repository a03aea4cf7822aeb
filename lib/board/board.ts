/* The board: each item's place, score and intervals, all from one model. */
import type { Id } from '../data/input.js';
import { isRecord } from '../data/values.js';
import type { DatasetWarning } from '../data/warnings.js';
import { sumOf } from '../engine/matrix.js';
import type { PriorName } from '../fitted/fit-state.js';
import type { Analysis } from '../inference/analysis.js';
import {
  checkInference,
  checkSimultaneous,
  RANKING_OPTIONS,
  type LeaderboardOptions,
  type LikelyOptions,
} from '../inference/options.js';
import { amongOf, itemOf, itemsOf, scoresAt } from '../inference/question.js';
import { standings } from '../inference/questions/leaderboard.js';
import { likelyRanks } from '../inference/questions/likely-ranks.js';
import { gather } from '../inference/questions/ranks.js';
import type { Calibrated, LeaderboardRow, LikelyRank } from '../inference/results.js';
import { inSlices, paced } from '../support/control.js';
import {
  checkChoice,
  checkInteger,
  checkKeys,
  checkNumber,
  invalidOption,
} from '../support/options.js';
import { checkEligible, eligible, ELIGIBLE_OPTIONS } from './eligible.js';
import type { Eligible, EligibleOptions } from './eligible.js';
import { warningsFor } from './warnings.js';

export interface BoardOptions extends LeaderboardOptions, LikelyOptions, EligibleOptions {
  /** Only the rows of these items, which must be among those ranked. The cautious ranks then hold for these. */
  items?: Iterable<Id>;
  /** The board as of this time; by default that of the last result. */
  at?: Date | string | number;
  /** Shifts every score by one amount, so that this item has this score, or 0. */
  anchor?: { id: Id; score?: number };
  /** `false` saves the time of the likely ranks, score intervals and reliability. */
  likely?: boolean;
}

export const BOARD_OPTIONS = [
  ...RANKING_OPTIONS,
  ...ELIGIBLE_OPTIONS,
  ...['items', 'k', 'top', 'simultaneous', 'at', 'anchor', 'likely'],
];

/** A row with only its cautious ranks, which hold for all items at once. */
export interface CautiousRow extends LeaderboardRow {
  label?: string;
}

/** The intervals added here hold for the stated share of items. */
export interface BoardRow extends CautiousRow {
  likelyLower: number;
  likelyUpper: number;
  /** These three take the mean score of the items ranked as known. */
  scoreLower: number;
  scoreUpper: number;
  standardError: number;
  /** With `k`: the chance of being among the best k. */
  topProbability?: number;
}

/** A board without its model. */
export interface Standing<Row> extends Omit<Eligible, 'ids'> {
  /** Best first. Equal scores share a rank. */
  rows: Row[];
  /** How many items were ranked, of which `top` keeps the first. */
  itemCount: number;
  /** Undefined for a model from `fit`. */
  prior: PriorName | undefined;
  /** Why that prior; or for a model from `fit`, why that method. */
  reason: string;
  /** The share of the scores' variance that is signal. Undefined for one item, or without `likely`. */
  reliability: number | undefined;
  level: number;
  /** How `rankLower` and `rankUpper` were made. */
  cautious: Omit<Calibrated, 'warnings'> & { simultaneous: boolean };
  /** `shift` was added to the model's scores. */
  anchor?: { id: string; label?: string; score: number; shift: number };
  warnings: DatasetWarning[];
}

/** All that can be checked without the data. */
export function checkBoard(options: BoardOptions): void {
  const { k, top, anchor, likely = true } = options;
  checkInference(options);
  checkEligible(options);
  checkSimultaneous(options.simultaneous);
  checkChoice('likely', likely, [true, false]);
  if (k !== undefined) checkInteger('k', k, 1);
  if (top !== undefined) checkInteger('top', top, 1);
  if (anchor === undefined) return;
  checkKeys(anchor, ['id', 'score'], 'anchor');
  checkNumber('anchor.score', anchor.score ?? 0, 'a finite number', Number.isFinite);
}

function anchorOf(
  { data }: Analysis,
  scores: Float64Array,
  anchor: BoardOptions['anchor'],
  slope: number,
): Standing<CautiousRow>['anchor'] {
  if (!isRecord(anchor)) return undefined;
  const item = itemOf(data, anchor.id, 'anchor');
  const id = data.ids[item];
  const score = (anchor.score ?? 0) / slope;
  const label = data.labels?.get(id);
  return { id, ...(label && { label }), score, shift: score - scores[item] };
}

async function checkRanked(analysis: Analysis, items: unknown, ranked: string[]): Promise<void> {
  const isRanked = new Set(ranked);
  for (const item of await itemsOf(analysis, items, 'items')) {
    const id = analysis.data.ids[item];
    if (!isRanked.has(id)) throw invalidOption('items', 'ids that are on the board', id);
  }
}

/** The true scores' variance is that of their posterior means plus the mean posterior variance. */
function reliabilityOf(likely: LikelyRank[], mean: number): number | undefined {
  let signal = 0;
  let noise = 0;
  for (const { score, standardError } of likely) {
    signal += (score - mean) ** 2;
    noise += standardError ** 2;
  }
  return likely.length > 1 && signal + noise > 0 ? signal / (signal + noise) : undefined;
}

/** Adds to the rows themselves, as copies of a million would take seconds. */
async function addLikely(
  analysis: Analysis,
  rows: (CautiousRow & Partial<BoardRow>)[],
  meanScore: number,
  options: LikelyOptions,
): Promise<Pick<Standing<BoardRow>, 'reliability' | 'warnings'>> {
  const { rows: likely, warnings } = await likelyRanks(analysis, options);
  const mean = likely.reduce((sum, row) => sum + row.score, 0) / likely.length;
  // The models of `fit` measure their intervals from the mean of the items ranked.
  const origin = meanScore - mean;
  // The order is the same, unless items were named or the model is the paper's sparse fit.
  let byId: Map<string, LikelyRank> | undefined;
  const find = (id: string): LikelyRank => {
    byId ??= new Map(likely.map((row) => [row.id, row]));
    return byId.get(id) as LikelyRank;
  };
  await inSlices(analysis.task, rows.length, 100, (begin, end) => {
    for (let k = begin; k < end; k++) {
      const row = rows[k];
      const own = likely[k].id === row.id ? likely[k] : find(row.id);
      row.likelyLower = own.rankLower;
      row.likelyUpper = own.rankUpper;
      row.scoreLower = origin + own.lower;
      row.scoreUpper = origin + own.upper;
      row.standardError = own.standardError;
      if (own.topProbability !== undefined) row.topProbability = own.topProbability;
    }
  });
  return { reliability: reliabilityOf(likely, mean), warnings };
}

/** The rows are `BoardRow`s unless `likely` is false. The caller will multiply scores by `slope`. */
export async function standing(
  analysis: Analysis,
  options: BoardOptions,
  modelWarnings: readonly DatasetWarning[],
  slope = 1,
): Promise<Standing<CautiousRow>> {
  const { data, design, fit, fitted, task } = analysis;
  checkBoard(options);
  const { ids, ...leftOut } = await paced(eligible(fitted, options), task);
  // The default needs no look-ups.
  const { among, allItems, uncompared } = options;
  const isDefault = !(among || allItems || uncompared) && ids.length === design.compared.length;
  const asked = { ...options, among: isDefault ? undefined : ids };
  if (options.items !== undefined) await checkRanked(analysis, options.items, ids);
  const scores = await scoresAt(analysis, options.covariates);
  const anchor = anchorOf(analysis, scores, options.anchor, slope);
  const shift = anchor?.shift ?? 0;

  const { rows, warnings, ...cautious } = await standings(analysis, asked);
  await inSlices(task, anchor || data.labels ? rows.length : 0, 100, (begin, end) => {
    for (const row of rows.slice(begin, end) as CautiousRow[]) {
      row.score += shift;
      const label = data.labels?.get(row.id);
      if (label) row.label = label;
    }
  });
  const meanScore = sumOf(gather(scores, await amongOf(analysis, asked.among))) / ids.length;
  const likely =
    options.likely === false
      ? undefined
      : await addLikely(analysis, rows, meanScore + shift, { ...asked, method: undefined });
  return {
    rows,
    itemCount: ids.length,
    prior: fit.choice?.prior,
    reason: fit.choice?.reason ?? cautious.reason,
    reliability: likely?.reliability,
    level: checkInference(options).level,
    cautious: { ...cautious, simultaneous: checkSimultaneous(options.simultaneous) },
    ...leftOut,
    anchor,
    warnings: warningsFor(rows, [...modelWarnings, ...warnings, ...(likely?.warnings ?? [])]),
  };
}
