import type { Warning } from '../support/errors.js';

export type Method = 'debiased' | 'refit' | 'full' | 'pooled';

/** A standard error, the interval at the level asked for, and the p-value against 0. */
export interface Uncertainty {
  standardError: number;
  lower: number;
  upper: number;
  pValue: number;
}

export interface IntrinsicScore extends Uncertainty {
  id: string;
  alpha: number;
  debiased: number;
}

export interface Coefficient extends Uncertainty {
  name: string;
  estimate: number;
}

export interface Refit {
  support: string[];
  /** In the order of `model.ids`. */
  alpha: Float64Array;
  scores: Float64Array;
  beta: Float64Array;
  /** One row for each item of the support. */
  intrinsicScores: (Uncertainty & { id: string; estimate: number })[];
  /** β, then γ. */
  coefficients: Coefficient[];
  warnings: Warning[];
}

export interface GoodnessOfFit {
  statistic: number;
  criticalValue: number;
  pValue: number;
  /** True where covariates alone do not explain the results. */
  reject: boolean;
  warnings: Warning[];
}

/** What every inference on differences or ranks says about itself. */
export interface Inferred {
  method: Method;
  /** Why that method, in plain words. */
  reason: string;
  warnings: Warning[];
}

/** The same, for results that rest on a bootstrap maximum. */
export interface Calibrated extends Inferred {
  /** For marginal intervals, the largest of the items' own. */
  criticalValue: number;
  /**
   * `'separable'` where the problem is too large to scale each difference by its own standard
   * error. The level still holds; intervals are wider, and much so where the items form
   * leagues or meet only those of like skill.
   */
  scale: 'exact' | 'separable';
}

export interface Comparison extends Inferred, Uncertainty {
  /** a − b. */
  difference: number;
}

export interface DifferenceIntervals extends Calibrated {
  /** a − b, for each a of `items` and each other b of `among`; a pair appears once. */
  rows: { a: string; b: string; difference: number; lower: number; upper: number }[];
}

export interface RankIntervals extends Calibrated {
  /** In the order of `items`. Score and rank are the method's own. */
  rows: { id: string; score: number; rank: number; lower: number; upper: number }[];
}

export interface LikelyRank extends Omit<Uncertainty, 'pValue'> {
  id: string;
  /** The model's own if it is from `rank`, else measured from the mean of `among`. So are the bounds. */
  score: number;
  rank: number;
  rankLower: number;
  rankUpper: number;
  /** With `k`: the chance of being among the best k. */
  topProbability?: number;
}

/** Of all items, the share `level` have their true rank in their interval. */
export interface LikelyRanks extends Inferred {
  /** Best first. */
  rows: LikelyRank[];
}

export interface HistoryPoint extends Omit<Uncertainty, 'pValue'> {
  /** The start of the period: a Date, or a number where the times are numbers. */
  time: Date | number;
  score: number;
}

export interface TopKTest extends Inferred {
  /** True where the item is shown not to be in the top K. */
  reject: boolean;
  rankLower: number;
  pValue: number;
}

export interface TopKScreen extends Calibrated {
  /** Best first. */
  ids: string[];
}

export interface LeaderboardRow {
  rank: number;
  id: string;
  score: number;
  intrinsic: number;
  comparisons: number;
  rankLower: number;
  rankUpper: number;
}

/** A leaderboard with the account of how its intervals were made. */
export interface Standings extends Calibrated {
  rows: LeaderboardRow[];
}
