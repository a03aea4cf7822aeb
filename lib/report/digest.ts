import type { BackendInfo } from '../engine/select.js';
import type { CrossValidationPoint, Summary } from '../fitted/fit-state.js';
import type { Period } from '../fitted/periods.js';
import type {
  Coefficient,
  GoodnessOfFit,
  HistoryPoint,
  IntrinsicScore,
  LeaderboardRow,
  Standings,
} from '../inference/results.js';
import type { Warning } from '../support/errors.js';

/** An item as people see it: by its label where it has one. */
export interface Named {
  id: string;
  label?: string;
}

/** Intervals that hold for most items. They hold the rank and the score that they stand beside. */
export interface Likely {
  likelyLower: number;
  likelyUpper: number;
  scoreLower: number;
  scoreUpper: number;
}

export type RankedItem = LeaderboardRow & Likely & Named;

/** How many items are not on the leaderboard, each under the first reason that applies. */
export interface LeftOff {
  neverCompared: number;
  /** By the time that the leaderboard speaks of. */
  notYetCompared: number;
  /** With no result since `activeSince`. */
  idle: number;
  /** Fewer than `minComparisons` times. */
  seldomCompared: number;
  activeSince?: Date | number;
  minComparisons?: number;
}

/** All scores are shifted so that this item has this one. */
export interface Anchor extends Named {
  score: number;
}

export interface Histories {
  /** Leaders first. Each has at least one point. */
  items: (Named & { points: HistoryPoint[] })[];
  /** How many more items have a history. */
  omitted: number;
  /** Whether any points are left out. */
  isThinned: boolean;
}

/** Everything that one ranking found, as plain data. Every output format is a view of it. */
export interface Digest extends Pick<Standings, 'method' | 'reason' | 'scale'> {
  title: string;
  /** Every ranked item, best first. */
  leaderboard: RankedItem[];
  leftOff: LeftOff;
  anchor?: Anchor;
  histories?: Histories;
  comparisonCount: number;
  hasRankings?: boolean;
  covariateNames: readonly string[];
  contextNames: readonly string[];
  /** The covariates', then the context's. */
  coefficients: Coefficient[];
  /** The same from the free scores, where there are covariates and the method is `full`. */
  freeCoefficients?: Coefficient[];
  /** Absent for the pooled model. */
  goodnessOfFit?: Omit<GoodnessOfFit, 'warnings'>;
  /** The items that the goodness-of-fit test finds off their covariates, the clearest first. */
  standouts: (IntrinsicScore & Named)[];
  crossValidation: readonly CrossValidationPoint[];
  lambda: number;
  tau: number;
  /** Present for the pooled model, and the next three if it has times. */
  spread?: number;
  drift?: number;
  period?: Period;
  time?: Date | number;
  /** How many items have an intrinsic score other than 0. */
  supportSize: number;
  level: number;
  simultaneous: boolean;
  /** Whether people see scores as Elo-style ratings. The scores here are log-odds either way. */
  elo: boolean;
  summary: Summary;
  engine: BackendInfo;
  warnings: Warning[];
}

export function nameOf(item: Named): string {
  return item.label || item.id;
}

/** Where sparsity is not assumed, people see the coefficients that do not assume it either. */
export function shownCoefficients(digest: Digest): Coefficient[] {
  return digest.freeCoefficients ?? digest.coefficients;
}

export function hasCovariates(digest: Digest): boolean {
  return digest.covariateNames.length > 0;
}
