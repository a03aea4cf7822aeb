/* The estimate behind `rank`: the prior that the results call for, with every effect that the data have. */
import type { Dataset } from '../data/dataset.js';
import type { EffectOptions } from '../effects/effect.js';
import { circlesOf } from '../effects/opponents.js';
import { RUN_OPTIONS } from '../engine/task.js';
import { meanOver } from '../fitted/algebra.js';
import type { Choice, PriorName } from '../fitted/fit-state.js';
import { covariateScore, type Problem } from '../fitted/problem.js';
import { Analysis, type Fitted } from '../inference/analysis.js';
import { regressFreeScores } from '../inference/methods/regression.js';
import { shrunkOf, shrunkSource } from '../inference/methods/shrinkage.js';
import { CareRankError } from '../support/errors.js';
import { checkChoice, checkKeys } from '../support/options.js';
import { choosePrior, correlationAt, MIXED, REASONS, type Chosen } from './choice.js';
import { withProblem, type SolverOptions } from './fit.js';
import { fittedOf, modelOf, type Model } from './model.js';
import { paperFit, paperOf } from './paper.js';
import { fitPooled, requestsFor, type PooledSettings } from './pooled/fit.js';
import { checkPooling, POOLED_OPTIONS } from './pooled/options.js';

export interface BestOptions extends Omit<SolverOptions, 'tau'>, Omit<EffectOptions, 'prior'> {
  /** What an item is taken to be like, before its own results. By default the results choose. */
  prior?: 'auto' | PriorName;
}

export const BEST_OPTIONS = [
  ...RUN_OPTIONS,
  ...POOLED_OPTIONS.filter((name) => name !== 'pooled'),
  ...['prior', 'tolerance', 'maxIterations', 'seed', 'warmStart'],
];

/** With fewer items, or fewer results for the middle one, a mixture's shape cannot be learnt. */
const LEAST_FOR_MIXTURE = { items: 50, comparisons: 10 };

/** The paper's fit, shrunk by a learnt mixture, as an estimate in its own right. */
async function mixtureModel(problem: Problem, paper: Fitted, reason: string): Promise<Model> {
  const { data, design, task } = problem;
  const analysis = new Analysis(paper, design, task);
  const { means } = await shrunkSource(analysis);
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
  const model = await modelOf(
    { data, fit: { ...paper.fit, alpha, beta, gamma, warnings, choice } },
    task,
  );
  await paperOf(fittedOf(model, 'model'), task, async () => paper);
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

    const {
      warnings = [],
      rough,
      ...choice
    }: Chosen = prior === 'auto'
      ? await choosePrior(problem, maxIterations)
      : { prior, reason: REASONS.asked };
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
