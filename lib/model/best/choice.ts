/* Chooses the prior from the results, and says why. docs/study.md shows how the thresholds do. */
import { circlesOf } from '../../effects/meetings.js';
import type { Choice } from '../../fitted/fit-state.js';
import type { Problem } from '../../fitted/problem.js';
import type { Fitted } from '../../inference/analysis.js';
import type { Warning } from '../../support/errors.js';
import { correlationAt, leadDispersionAt } from './schedule.js';

/** With fewer items the signs below are mostly noise, and the field prior is the safe one. */
const LEAST_ITEMS = 20;
/** Below this correlation between the scores of those who meet, opponents are well mixed. */
export const MIXED = 0.15;
/** From this dispersion of leads on, no matchmaker has evened the results out. */
const FIXED_SCHEDULE = 1.5;
/** The field prior has lost a ladder where its correlation is this much lower. */
const LOST = 0.25;
/** Below this dispersion, less its standard error, results picked the opponents. */
const MATCHMADE = 1;

export const REASONS = {
  few: 'There are few items, so each is judged against the whole field.',
  mixed: 'Opponents are well mixed, so each item is judged against the whole field.',
  explained:
    'Opponents are well mixed, so each item is judged against what its covariates predict.',
  groups: 'The items play in groups, so each is judged against those it meets.',
  ladder: 'Only near equals meet, so each item is judged against those it meets.',
  matchmade: 'Results picked the opponents, so each item is judged against the whole field.',
  asked: 'This prior was asked for.',
};

const WINDOW: Warning = {
  code: 'SETTLED_LADDER',
  message:
    'These look like games from a ladder whose ratings had settled before the first of them. The ' +
    'order is about right, but the intervals are too narrow. To mend that, give the games from the ' +
    "ladder's start, or each item's starting rating as a covariate (--items, --covariates).",
};

export interface Chosen extends Choice {
  warnings: Warning[];
  /** The rough fit with that prior, if one was made. */
  rough?: Fitted;
}

/** `roughFit` gives one score for each item, with no other effect. */
export async function choosePrior(
  problem: Problem,
  roughFit: (prior: 'field' | 'opponents', earlier?: Fitted) => Promise<Fitted>,
): Promise<Chosen> {
  const count = problem.design.compared.length;
  if (count < LEAST_ITEMS) return { prior: 'field', reason: REASONS.few, warnings: [] };
  const signsOf = async ({
    point,
    fit,
  }: Fitted): Promise<{ correlation: number; dispersion: number }> => ({
    correlation: await correlationAt(problem, point.scores),
    dispersion: await leadDispersionAt(problem, point, fit.posterior?.dispersion ?? 1),
  });
  const ofField = await roughFit('field');
  const field = (reason: string): Chosen => ({
    prior: 'field',
    reason,
    warnings: [],
    rough: ofField,
  });
  const first = await signsOf(ofField);
  // No other scores could have a correlation that is so much higher.
  if (first.correlation > 1 - LOST && first.dispersion < FIXED_SCHEDULE)
    return field(REASONS.matchmade);
  if (first.correlation < MIXED && (await circlesOf(problem)).isWellMixed)
    return field(REASONS.mixed);

  const rough = await roughFit('opponents', ofField);
  const { correlation, dispersion } = await signsOf(rough);
  if (correlation < MIXED) return field(REASONS.mixed);
  if (dispersion >= FIXED_SCHEDULE)
    return { prior: 'opponents', reason: REASONS.groups, warnings: [], rough };
  if (correlation - first.correlation < LOST) return field(REASONS.matchmade);
  const isWindow = dispersion < MATCHMADE - Math.sqrt(2 / count) / 2;
  return { prior: 'opponents', reason: REASONS.ladder, warnings: isWindow ? [WINDOW] : [], rough };
}
