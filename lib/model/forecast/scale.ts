/*
 * A fit to margins has scores in log-odds of the margins' shares. Times one slope, they are log-odds of
 * winning. A Model holds those; the engines work on the first kind, and their answers are scaled back.
 */
import { isRecord } from '../../data/values.js';
import type { FitState, Posterior } from '../../fitted/fit-state.js';
import type { Fitted } from '../../inference/analysis.js';
import { eachIndex, type Steps } from '../../support/control.js';

/** The fields of the questions' results that are in the unit of a score. */
const SCORE_FIELDS = new Set([
  ...['score', 'scores', 'scoreLower', 'scoreUpper', 'shift', 'difference', 'sideBias'],
  ...['alpha', 'intrinsic', 'debiased', 'beta', 'estimate', 'standardError', 'lower', 'upper'],
]);

const ON_SHARES = new WeakMap<Fitted, Fitted>();

const times = (values: Float64Array, factor: number): Float64Array =>
  values.map((value) => factor * value);

function scaledPosterior(posterior: Posterior, factor: number): Posterior {
  const effects = posterior.effects.map((effect) => {
    const scaled = Object.entries(effect.deviations).map(([name, size]) => [name, factor * size]);
    return { ...effect, deviations: Object.fromEntries(scaled) as Record<string, number> };
  });
  const variances = times(posterior.variances, factor ** 2);
  const isOfNodes = posterior.nodeVariances === posterior.variances;
  const nodeVariances = isOfNodes ? variances : times(posterior.nodeVariances, factor ** 2);
  return { ...posterior, effects, means: times(posterior.means, factor), variances, nodeVariances };
}

export function scaledFit(fit: FitState, factor: number): FitState {
  const [alpha, beta, gamma] = [fit.alpha, fit.beta, fit.gamma].map((of) => times(of, factor));
  const posterior = fit.posterior && { posterior: scaledPosterior(fit.posterior, factor) };
  return { ...fit, alpha, beta, gamma, ...posterior };
}

/** The fit as the engines made it. */
export function onShares(fitted: Fitted): Fitted {
  const { slope } = fitted.fit;
  if (slope === undefined) return fitted;
  if (!ON_SHARES.has(fitted)) {
    const fit = { ...scaledFit(fitted.fit, 1 / slope), slope: undefined };
    const point = { scores: times(fitted.point.scores, 1 / slope), gamma: fit.gamma };
    ON_SHARES.set(fitted, { ...fitted, fit, point });
  }
  return ON_SHARES.get(fitted) as Fitted;
}

const isPlain = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && Object.getPrototypeOf(value) === Object.prototype;

function scaledRow(row: unknown, slope: number): unknown {
  if (!isPlain(row)) return row;
  const copy = { ...row };
  // In the rows of `rankIntervals`, the bounds are ranks.
  const isOfRanks = 'rank' in row && !('standardError' in row);
  for (const [name, value] of Object.entries(row)) {
    const isRank = isOfRanks && (name === 'lower' || name === 'upper');
    if (!SCORE_FIELDS.has(name) || isRank) continue;
    if (typeof value === 'number') copy[name] = slope * value;
    else if (value instanceof Float64Array) copy[name] = times(value, slope);
  }
  return copy;
}

/** A question's answer in log-odds of winning. */
export function* scaledAnswer<Answer>(answer: Answer, slope: number): Steps<Answer> {
  if (Array.isArray(answer)) {
    const rows: unknown[] = [];
    yield* eachIndex(answer.length, 1000, (k) => rows.push(scaledRow(answer[k], slope)));
    return rows as Answer;
  }
  const copy = scaledRow(answer, slope);
  if (!isPlain(copy)) return answer;
  for (const name of Object.keys(copy)) copy[name] = yield* scaledAnswer(copy[name], slope);
  return copy as Answer;
}
