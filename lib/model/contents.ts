/* What a Model shows of a fit. At a million items that is too much work for one turn of the loop. */
import { datasetWarnings, type DatasetWarning } from '../data/warnings.js';
import { covariateScore } from '../fitted/design.js';
import { stepwise } from '../fitted/loops.js';
import type { Fitted } from '../inference/analysis.js';
import { Cache } from '../inference/cache.js';
import type { Saved } from '../store/index.js';
import { paced, type Control, type Steps } from '../support/control.js';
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
  support: readonly string[];
  warnings: readonly DatasetWarning[];
}

export function* contentsOf(
  { data, fit }: Saved,
  runWarnings: readonly Warning[],
): Steps<Contents> {
  const { rows, columns, values } = data.covariates;
  const scores = new Float64Array(rows);
  const support: string[] = [];
  yield* stepwise(rows, 32, (item) => {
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
  const caveats = warnings.filter(({ code }) => CAVEATS.includes(code));
  const fitted = { data, fit, point: { scores, gamma: fit.gamma }, caveats, cache: new Cache() };
  return { fitted, support: Object.freeze(support), warnings: Object.freeze(warnings) };
}

/** A fit that no user sees. */
export async function fittedFrom(saved: Saved, control: Control): Promise<Fitted> {
  return (await paced(contentsOf(saved, []), control)).fitted;
}
