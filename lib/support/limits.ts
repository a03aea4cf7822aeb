/** Sizes past which a call is refused at once. docs/production.md lists them. */
export const LIMITS = {
  items: 10_000_000,
  /** Rows in one call, and folded records in one Dataset. */
  records: 2_000_000_000,
  /** Entrants in one ranking, and in all the rankings of one Dataset. */
  rankingLength: 50_000,
  rankingEntries: 500_000_000,
  teamSize: 100,
  /** In files with a row for each entrant. */
  events: 10_000_000,
  covariates: 1_000,
  /** Items × covariate columns. */
  covariateCells: 500_000_000,
  contextColumns: 64,
  /** Records × context columns. Node 20 has no typed array of more than 2³² values. */
  contextValues: 4_000_000_000,
  /** Scores of a drifting model: one for each item and period in which it played. */
  nodes: 2 ** 26,
  clusters: 10_000_000,
  draws: 1_000_000,
  pathLength: 1_000,
  /** With `solver: 'dense'`; more items than this take the iterative path. */
  denseItems: 8_000,
  /** Rows from one call of `differenceIntervals`. */
  differences: 5_000_000,
  /** The largest weight, so that its square stays in range. One below the reciprocal counts as 0. */
  weight: 1e12,
  /** The largest magnitude of a context value. */
  context: 1e15,
} as const;
