/* What a Model shows of a fit. At a million items that is too much work for one turn of the loop. */
import { datasetWarnings, type DatasetWarning } from '../data/warnings.js';
import { covariateScore } from '../fitted/design.js';
import type { Fitted } from '../inference/analysis.js';
import { Cache } from '../inference/cache.js';
import type { Saved } from '../store/index.js';
import { paced, sliced, type Control, type Steps } from '../support/control.js';
import type { Warning } from '../support/errors.js';

/** The warnings that bear on inference, which its results repeat. */
const CAVEATS = [
  'NOT_CONVERGED',
  'DISCONNECTED',
  'FEW_CLUSTERS',
  'MATCHED_OPPONENTS',
  'SETTLED_LADDER',
  'STRAY_TIME',
];

export interface Contents {
  fitted: Fitted;
  /** Copies, which the user may do anything with. */
  alpha: Float64Array;
  scores: Float64Array;
  support: readonly string[];
  warnings: readonly DatasetWarning[];
}

export function* contentsOf(
  { data, fit }: Saved,
  runWarnings: readonly Warning[],
): Steps<Contents> {
  const { rows, columns, values } = data.covariates;
  const point = { scores: new Float64Array(rows), gamma: fit.gamma };
  const alpha = new Float64Array(rows);
  const scores = new Float64Array(rows);
  const support: string[] = [];
  yield* sliced(rows, 32, (begin, end) => {
    for (let item = begin; item < end; item++) {
      alpha[item] = fit.alpha[item];
      scores[item] = alpha[item] + covariateScore(values, item * columns, fit);
      point.scores[item] = scores[item];
      if (alpha[item] !== 0) support.push(data.ids[item]);
    }
  });
  const own = fit.warnings.map((warning) => ({
    ...warning,
    ...(warning.ids && { ids: [...warning.ids] }),
  }));
  const warnings = [...datasetWarnings(data), ...own, ...runWarnings].map((warning) =>
    Object.freeze(warning),
  );
  yield;
  const caveats = warnings.filter(({ code }) => CAVEATS.includes(code));
  const fitted = { data, fit, point, caveats, cache: new Cache() };
  return {
    fitted,
    alpha,
    scores,
    support: Object.freeze(support),
    warnings: Object.freeze(warnings),
  };
}

/** A fit that no user sees. */
export async function fittedFrom(saved: Saved, control: Control): Promise<Fitted> {
  return (await paced(contentsOf(saved, []), control)).fitted;
}
