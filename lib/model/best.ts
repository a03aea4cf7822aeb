/*
 * The estimate behind `rank`: the prior that the results call for, with every effect that the data
 * have. docs/study.md shows how the thresholds do.
 */
import type { Dataset } from '../data/dataset.js';
import type { EffectOptions } from '../effects/effect.js';
import { circlesOf } from '../effects/opponents.js';
import { CURVATURE } from '../engine/engine.js';
import { at, scaledRows, sumOf, tabulate, times } from '../engine/matrix.js';
import { RUN_OPTIONS } from '../engine/task.js';
import { asColumn, assemble, atEqualScores, leastSquares, meanOver } from '../fitted/algebra.js';
import type { Choice, PriorName } from '../fitted/fit-state.js';
import { componentMeans, covariateScore, type Problem } from '../fitted/problem.js';
import { Analysis, fittedFrom, type Fitted } from '../inference/analysis.js';
import { regressFreeScores } from '../inference/methods/regression.js';
import { shrunkOf, shrunkSource } from '../inference/methods/shrinkage.js';
import { CareRankError, type Warning } from '../support/errors.js';
import { checkChoice, checkKeys } from '../support/options.js';
import { withProblem, type SolverOptions } from './fit.js';
import { fittedOf, modelOf, type Model } from './model.js';
import { fitPooled, requestsFor } from './pooled/fit.js';
import type { PooledSettings } from './pooled/learn.js';
import { checkPooling, POOLED_OPTIONS } from './pooled/options.js';
import { paperFit } from './sparse.js';

export interface BestOptions extends Omit<SolverOptions, 'tau'>, Omit<EffectOptions, 'prior'> {
  /** What an item is taken to be like, before its own results. By default the results choose. */
  prior?: 'auto' | PriorName;
}

export const BEST_OPTIONS = [
  ...RUN_OPTIONS,
  ...POOLED_OPTIONS.filter((name) => name !== 'pooled'),
  ...['prior', 'tolerance', 'maxIterations', 'seed', 'warmStart'],
];

/** With fewer items the signs below are mostly noise, and the field prior is the safe one. */
const LEAST_ITEMS = 20;
/** Below this correlation between the scores of those who meet, opponents are well mixed. */
const MIXED = 0.15;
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

interface Chosen extends Choice {
  warnings?: Warning[];
  /** The rough fit with that prior, if one was made. */
  rough?: Fitted;
}

/** The terms of a cubic. */
const TERMS = 4;

/** Of the scores of items that meet, each measured from its component's mean. */
async function correlationAt(problem: Problem, scores: Float64Array): Promise<number> {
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
async function roughFit(problem: Problem, given: Omit<PooledSettings, 'tolerance'>) {
  const { data, task } = problem;
  const plain = { ...problem, data: { ...data, sides: undefined, timeKind: undefined } };
  const fit = await fitPooled(plain, { ...given, tolerance: ROUGH_TOLERANCE });
  const rough = await fittedFrom({ data, fit }, task);
  const correlation = await correlationAt(problem, rough.point.scores);
  return { rough, correlation, dispersion: await leadDispersionAt(problem, rough) };
}

async function choosePrior(problem: Problem, maxIterations: number): Promise<Chosen> {
  const count = problem.design.compared.length;
  if (count < LEAST_ITEMS) return { prior: 'field', reason: REASONS.few };
  const first = await roughFit(problem, { prior: 'field', maxIterations });
  const field = (reason: string): Chosen => ({ prior: 'field', reason, rough: first.rough });
  const isMatchmade =
    first.correlation > CLEARLY_MATCHMADE.correlation &&
    first.dispersion < CLEARLY_MATCHMADE.dispersion;
  if (isMatchmade) return field(REASONS.matchmade);
  const mayBeMixed = first.correlation < MIXED + 1 / Math.sqrt(count);
  if (mayBeMixed && (await circlesOf(problem)).isWellMixed) return field(REASONS.mixed);

  const second = await roughFit(problem, {
    prior: 'opponents',
    maxIterations,
    earlier: first.rough,
  });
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

/** With fewer items, or fewer results for the middle one, a mixture's shape cannot be learnt. */
const LEAST_FOR_MIXTURE = { items: 50, comparisons: 10 };

/** The paper's fit, shrunk by a learnt mixture, as an estimate in its own right. */
async function mixtureModel(problem: Problem, paper: Fitted, reason: string): Promise<Model> {
  const { data, design, task } = problem;
  const analysis = new Analysis(paper, design, task);
  const means = (await shrunkSource(analysis)).means as Float64Array;
  const { beta, gamma } = await regressFreeScores(analysis);
  const origin = meanOver(design.compared, (item) => means[item]);
  const explained = { beta, centre: design.centre };
  const alpha = means.map(
    (score, item) =>
      score - origin - covariateScore(data.covariates.values, item * beta.length, explained),
  );
  const kept = paper.fit.warnings.filter(({ code }) => code !== 'MATCHED_OPPONENTS');
  const warnings = [...kept, ...(await shrunkOf(analysis)).warnings];
  const choice: Choice = { prior: 'mixture', reason };
  const fit = { ...paper.fit, alpha, beta, gamma, warnings, choice };
  const model = await modelOf({ data, fit }, task);
  await new Analysis(fittedOf(model, 'model'), design, task).on('paper', async () => paper);
  return model;
}

/** The paper's fit, where the data are enough for a mixture and opponents are well mixed by its scores. */
async function paperIfMixed(problem: Problem): Promise<Fitted | undefined> {
  const { compared, covariates } = problem.design;
  const { wins, losses, componentCount } = problem.data.survey;
  const { items, comparisons } = LEAST_FOR_MIXTURE;
  if (covariates.columns === 0 || compared.length < items || componentCount > 1) return undefined;
  const seasoned = compared.filter((item) => wins[item] + losses[item] >= comparisons);
  if (2 * seasoned.length < compared.length) return undefined;
  const paper = await paperFit(problem);
  const isMixed = (await correlationAt(problem, paper.point.scores)) < MIXED;
  return isMixed && (await circlesOf(problem)).isWellMixed ? paper : undefined;
}

export async function fitBest(dataset: Dataset, options: BestOptions = {}): Promise<Model> {
  checkKeys(options, BEST_OPTIONS, 'rank');
  const { prior: asked = 'auto', ...given } = options;
  const prior = checkChoice('prior', asked, ['auto', 'field', 'opponents', 'mixture'] as const);
  return withProblem(dataset, options, async (problem, { earlier, maxIterations }) => {
    const { data, task } = problem;
    const pooling = checkPooling({ ...given, pooled: true }, data);
    const settings = { ...pooling, earlier, maxIterations } as PooledSettings;
    const isPlain =
      !data.sides && settings.spread === undefined && requestsFor(problem, settings).length === 1;
    if (prior === 'mixture') {
      if (isPlain) return mixtureModel(problem, await paperFit(problem), REASONS.asked);
      const message =
        "The prior 'mixture' takes no spread, times, teams, categories, raters or margins.";
      throw new CareRankError('INVALID_OPTION', message);
    }
    const paper = prior === 'auto' && isPlain ? await paperIfMixed(problem) : undefined;
    if (paper) return mixtureModel(problem, paper, REASONS.explained);

    const chosen: Chosen =
      prior === 'auto'
        ? await choosePrior(problem, maxIterations)
        : { prior, reason: REASONS.asked };
    const { warnings = [], rough, ...choice } = chosen;
    const fit = await fitPooled(problem, {
      ...settings,
      prior: choice.prior,
      earlier: earlier ?? rough,
      isSettled: isPlain && !earlier && rough !== undefined,
    });
    fit.warnings.unshift(...warnings);
    return modelOf({ data, fit: { ...fit, choice } }, task);
  });
}
