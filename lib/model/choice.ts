/* Chooses the prior from the results, and says why. docs/study.md shows how the thresholds do. */
import { circlesOf } from '../effects/opponents.js';
import { CURVATURE } from '../engine/engine.js';
import { at, scaledRows, sumOf, tabulate, times } from '../engine/matrix.js';
import { asColumn, assemble, atEqualScores, leastSquares } from '../fitted/algebra.js';
import type { Choice, PriorName } from '../fitted/fit-state.js';
import { componentMeans, type Problem } from '../fitted/problem.js';
import type { Fitted } from '../inference/analysis.js';
import type { Warning } from '../support/errors.js';
import { fittedFrom } from './contents.js';
import { fitPooled, requestsFor } from './pooled/fit.js';

/** With fewer items the signs below are mostly noise, and the field prior is the safe one. */
const LEAST_ITEMS = 20;
/** Below this correlation between the scores of those who meet, opponents are well mixed. */
export const MIXED = 0.15;
/** From this dispersion of leads on, no matchmaker has evened the results out. */
const FIXED_SCHEDULE = 1.5;
/** The field prior has lost a ladder where its correlation is lower by so much; or by less, on a steep one. */
const LOST = { gap: 0.25, steep: 0.9, gapIfSteep: 0.08 };
/** With fewer results an item, the opponents prior makes a ladder of any chain of games. */
const LEAST_FOR_LADDER = 6;
/** Signs that need no second fit: like meets like, and wins vary far less than by chance. */
const CLEARLY_MATCHMADE = { correlation: 0.6, dispersion: 0.8 };

/** In standard errors: enough to tell how opponents were picked. */
const ROUGH_TOLERANCE = 0.05;

export const REASONS = {
  few: 'There are few items, so each is judged against the whole field.',
  thin: 'Each item has few results, so it is judged against the whole field.',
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
  warnings?: Warning[];
  /** The rough fit with that prior, if one was made. */
  rough?: Fitted;
}

/** The terms of a cubic. */
const TERMS = 4;

/** Of the scores of items that meet, each measured from its component's mean. */
export async function correlationAt(problem: Problem, scores: Float64Array): Promise<number> {
  const { data, design, task } = problem;
  const { diagonal, corner } = await atEqualScores(task, data.graph, asColumn(scores));
  const meanOf = componentMeans(problem, scores, diagonal);
  let squares = 0;
  for (const item of design.compared)
    squares += diagonal[item] * (scores[item] - meanOf(item)) ** 2;
  // The corner is the weighted sum of squared gaps between those who meet.
  return squares > 0 ? 1 - at(corner, 0, 0) / squares : 0;
}

/**
 * How much items' leads over their own opponents vary, as a multiple of what chance gives. Matchmaking
 * keeps everyone's wins near a half, and so below 1; on a fixed schedule it is at least 1.
 */
async function leadDispersionAt({ data, design, task }: Problem, { point, fit }: Fitted) {
  const { compared } = design;
  const dispersion = fit.posterior?.dispersion ?? 1;
  const scores = asColumn(point.scores);
  const { gradient, diagonal, border } = await assemble(task, data.graph, point, CURVATURE, scores);
  const ofEach = (value: (item: number) => number): Float64Array =>
    Float64Array.from(compared, value);
  const roots = ofEach((item) => Math.sqrt(diagonal[item] / dispersion));
  const leads = ofEach((item) => (at(border, item, 0) - gradient[item]) / diagonal[item]);
  const means = ofEach((item) => point.scores[item] - at(border, item, 0) / diagonal[item]);
  // The best have only worse opponents, so the lead's trend along the ladder is taken out.
  const powers = await tabulate(task, compared.length, TERMS, (m, k) => means[m] ** k);
  const terms = await scaledRows(task, powers, roots);
  const scaled = leads.map((lead, m) => lead * roots[m]);
  const trend = times(terms, await leastSquares(task, terms, scaled));
  const squares = scaled.reduce((sum, lead, m) => sum + (lead - trend[m]) ** 2, 0);
  return squares / (compared.length - TERMS);
}

/** With one score for each item, and no other effect. */
async function roughFit(
  problem: Problem,
  prior: PriorName,
  maxIterations: number,
  earlier?: Fitted,
) {
  const { data, task } = problem;
  const plain = { ...problem, data: data.sides ? { ...data, sides: undefined } : data };
  const settings = { maxIterations, tolerance: ROUGH_TOLERANCE, prior, earlier };
  const [levels] = requestsFor(plain, settings);
  const rough = await fittedFrom({ data, fit: await fitPooled(plain, settings, [levels]) }, task);
  const correlation = await correlationAt(problem, rough.point.scores);
  return { rough, correlation, dispersion: await leadDispersionAt(problem, rough) };
}

export async function choosePrior(problem: Problem, maxIterations: number): Promise<Chosen> {
  const count = problem.design.compared.length;
  if (count < LEAST_ITEMS) return { prior: 'field', reason: REASONS.few };
  const first = await roughFit(problem, 'field', maxIterations);
  const field = (reason: string): Chosen => ({ prior: 'field', reason, rough: first.rough });
  const isMatchmade =
    first.correlation > CLEARLY_MATCHMADE.correlation &&
    first.dispersion < CLEARLY_MATCHMADE.dispersion;
  if (isMatchmade) return field(REASONS.matchmade);
  const mayBeMixed = first.correlation < MIXED + 1 / Math.sqrt(count);
  if (mayBeMixed && (await circlesOf(problem)).isWellMixed) return field(REASONS.mixed);

  const second = await roughFit(problem, 'opponents', maxIterations, first.rough);
  const { rough, correlation, dispersion } = second;
  const opponents = (reason: string): Chosen => ({ prior: 'opponents', reason, rough });
  if (correlation < MIXED) return field(REASONS.mixed);
  if (dispersion >= FIXED_SCHEDULE) return opponents(REASONS.groups);
  const { wins, losses } = problem.data.survey;
  if (sumOf(wins) + sumOf(losses) < LEAST_FOR_LADDER * count) return field(REASONS.thin);
  const gap = correlation > LOST.steep ? LOST.gapIfSteep : LOST.gap;
  if (correlation - first.correlation < gap) return field(REASONS.matchmade);
  // A fixed schedule gives a little over 1. To miss a window is worse than to warn of one wrongly.
  const isWindow = dispersion < 1;
  return { ...opponents(REASONS.ladder), warnings: isWindow ? [WINDOW] : [] };
}
