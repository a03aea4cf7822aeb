/* What a Model shows of a fit. At a million items that is too much work for one turn of the loop. */
import { datasetWarnings } from '../data/warnings.js';
import { covariateScore } from '../fitted/problem.js';
import type { Fitted } from '../inference/analysis.js';
import { Cache } from '../inference/cache.js';
import type { Saved } from '../store/index.js';
import { eachIndex, paced, type Control, type Steps } from '../support/control.js';
import type { Warning } from '../support/errors.js';

export function* contentsOf({ data, fit }: Saved, runWarnings: Warning[] = []): Steps<Fitted> {
  const { rows, columns, values } = data.covariates;
  const scores = new Float64Array(rows);
  const support: string[] = [];
  yield* eachIndex(rows, 32, (item) => {
    scores[item] = fit.alpha[item] + covariateScore(values, item * columns, fit);
    if (fit.alpha[item] !== 0) support.push(data.ids[item]);
  });
  const own = fit.warnings.map((warning) => ({
    ...warning,
    ...(warning.ids && { ids: [...warning.ids] }),
  }));
  const warnings = [...datasetWarnings(data), ...own, ...runWarnings];
  for (const warning of warnings) Object.freeze(warning);
  yield;
  const point = { scores, gamma: fit.gamma };
  return { data, fit, point, support, warnings, cache: new Cache() };
}

/** A fit that no user sees. */
export function fittedFrom(saved: Saved, control: Control): Promise<Fitted> {
  return paced(contentsOf(saved), control);
}
