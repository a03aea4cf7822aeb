// How closely each kind of answer is promised.
import { within } from '../match.js';

/** An optimum, found to 1e-4 standard errors. Variances may come from probes, and scale chances. */
const FITTED = { others: 1e-3, probability: 0.01, probabilities: 0.01, winProbability: 0.01 };

/**
 * Draws may be made in another way. Standard errors here are at most 0.5, and these allow about
 * four times the Monte Carlo error at `DRAWS`. A rank may fall on either side of a close call.
 */
const DRAWN = {
  ...FITTED,
  standardError: 0.02,
  lower: 0.06,
  upper: 0.06,
  scoreLower: 0.06,
  scoreUpper: 0.06,
  rankLower: 1,
  rankUpper: 1,
  likelyLower: 1,
  likelyUpper: 1,
  criticalValue: 0.1,
  pValue: 0.04,
  topProbability: 0.04,
  elo: 0.2,
};

export const fitted = (value) => within(FITTED, value);
export const drawn = (value) => within(DRAWN, value);

/** For `rankIntervals`, whose `lower` and `upper` are ranks. */
export const drawnRanks = (value) => within({ ...DRAWN, lower: 1, upper: 1 }, value);

/** The mixture prior is fitted by iteration, so its scores are not an exact optimum. */
export const shrunk = (value) => within({ ...DRAWN, score: 0.02 }, value);

/** σ and w come from random probes and a stopping rule, which leave about 2% of each open. */
export function learnt({ spread, drift, scores }) {
  const logs = { logSpread: Math.log(spread), logDrift: drift && Math.log(drift) };
  return within({ others: 0.02 }, { ...logs, scores });
}
