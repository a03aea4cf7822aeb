/* The board: each item's place, score and intervals, all from one model. */
import type { Id } from '../data/input.js';
import type { DatasetWarning } from '../data/warnings.js';
import { meanOver } from '../fitted/algebra.js';
import type { PriorName } from '../fitted/fit-state.js';
import { itemOf, listed, type Analysis, type Fitted } from '../inference/analysis.js';
import { RANKING_OPTIONS } from '../inference/options.js';
import type { LeaderboardOptions, LikelyOptions, Question } from '../inference/options.js';
import { likelyAmong } from '../inference/questions/likely-ranks.js';
import { leaderboardOf } from '../inference/questions/ranks.js';
import type { Calibrated, LeaderboardRow, LikelyRank } from '../inference/results.js';
import { forEachIndex, paced } from '../support/control.js';
import { checkEnoughDraws } from '../support/draws.js';
import { checkKeys, checkNumber, invalidOption } from '../support/options.js';
import { positionsIn } from '../support/sort.js';
import { eligible, ELIGIBLE_OPTIONS, type Eligible, type EligibleOptions } from './eligible.js';
import { warningsOnRows } from './warnings.js';

type Anchor = { id: Id; score?: number };

export interface BoardOptions extends LeaderboardOptions, LikelyOptions, EligibleOptions {
  /** Only the rows of these items, which must be among those ranked. The cautious ranks then hold for these. */
  items?: Iterable<Id>;
  /** The board as of this time; by default that of the last result. */
  at?: Date | string | number;
  /** Shifts every score by one amount, so that this item has this score, or 0. */
  anchor?: Anchor;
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

/** What `checkQuestion` leaves that needs no data. */
export function checkBoard({ anchor, level, draws }: BoardOptions & Question): void {
  checkEnoughDraws(level, draws);
  if (anchor === undefined) return;
  checkKeys(anchor, ['id', 'score'], 'anchor');
  checkNumber('anchor.score', anchor.score ?? 0, 'a finite number', Number.isFinite);
}

function anchorOf({ data, scores }: Analysis, anchor: Anchor, slope = 1) {
  const item = itemOf(data, anchor.id, 'anchor');
  const id = data.ids[item];
  const score = (anchor.score ?? 0) / slope;
  const label = data.labels?.get(id);
  return { id, ...(label && { label }), score, shift: score - scores[item] };
}

/** The true scores' variance is that of their posterior means plus the mean posterior variance. */
function reliabilityOf(likely: LikelyRank[], mean: number): number | undefined {
  const signal = likely.reduce((sum, { score }) => sum + (score - mean) ** 2, 0);
  const noise = likely.reduce((sum, { standardError }) => sum + standardError ** 2, 0);
  return likely.length > 1 && signal + noise > 0 ? signal / (signal + noise) : undefined;
}

/** Adds to the row itself, as copies of a million would take seconds. */
function addLikely(row: Partial<BoardRow>, likely: LikelyRank, shift: number): void {
  row.likelyLower = likely.rankLower;
  row.likelyUpper = likely.rankUpper;
  row.scoreLower = likely.lower + shift;
  row.scoreUpper = likely.upper + shift;
  row.standardError = likely.standardError;
  if (likely.topProbability !== undefined) row.topProbability = likely.topProbability;
}

/** The rows are `BoardRow`s unless `likely` is false. The caller will multiply scores by the model's slope. */
export async function standing(
  analysis: Analysis,
  options: BoardOptions & Question,
  model: Fitted,
): Promise<Standing<CautiousRow>> {
  const { data, fit, fitted, scores, task } = analysis;
  checkBoard(options);
  const { items: among, ...leftOut } = await paced(eligible(fitted, options), task);
  const items = await listed(analysis, 'items', among);
  const positions = positionsIn(among, data.ids.length);
  const stray = items.find((item) => positions[item] < 0);
  if (stray !== undefined)
    throw invalidOption('items', 'ids that are on the board', data.ids[stray]);
  const anchor = options.anchor && anchorOf(analysis, options.anchor, model.fit.slope);
  const shift = anchor?.shift ?? 0;

  const { rows, shown, warnings, ...cautious } = await leaderboardOf(analysis, items, among);
  const mean = meanOver(among, (item) => scores[item]);
  const likely = options.likely === false ? undefined : await likelyAmong(analysis, among, mean);
  await forEachIndex(task, rows.length, 100, (k) => {
    const row: CautiousRow = rows[k];
    row.score += shift;
    const label = data.labels?.get(row.id);
    if (label) row.label = label;
    if (likely) addLikely(row, likely.rows[positions[shown[k]]], shift);
  });
  const all = [...model.warnings, ...warnings, ...(likely?.inferred.warnings ?? [])];
  return {
    rows,
    itemCount: among.length,
    prior: fit.choice?.prior,
    reason: fit.choice?.reason ?? cautious.reason,
    reliability: likely && reliabilityOf(likely.rows, mean),
    level: options.level,
    cautious: { ...cautious, simultaneous: options.simultaneous },
    ...leftOut,
    anchor,
    warnings: warningsOnRows(rows, all),
  };
}
