import type { BackendInfo } from '../engine/select.js';
import type { CrossValidationPoint, Summary } from '../fitted/fit-state.js';
import type {
  Coefficient,
  GoodnessOfFit,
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

export type RankedItem = LeaderboardRow & Named;

/** Everything that one ranking found, as plain data. Every output format is a view of it. */
export interface Digest extends Pick<Standings, 'method' | 'reason' | 'scale'> {
  title: string;
  /** Every ranked item, best first. */
  leaderboard: RankedItem[];
  /** Items of the items table that were never compared and are not on the leaderboard. */
  unlistedCount: number;
  comparisonCount: number;
  covariateNames: readonly string[];
  contextNames: readonly string[];
  /** The covariates', then the context's. */
  coefficients: Coefficient[];
  goodnessOfFit: Omit<GoodnessOfFit, 'warnings'>;
  /** The items that the goodness-of-fit test finds off their covariates, the clearest first. */
  standouts: (IntrinsicScore & Named)[];
  crossValidation: readonly CrossValidationPoint[];
  lambda: number;
  tau: number;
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

export function hasCovariates(digest: Digest): boolean {
  return digest.covariateNames.length > 0;
}
