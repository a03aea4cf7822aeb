/* The paper's fit, shrunk by a learnt mixture, as an estimate in its own right. */
import { covariateScore } from '../../fitted/design.js';
import type { FitState } from '../../fitted/fit-state.js';
import type { Problem } from '../../fitted/problem.js';
import type { Analysis } from '../../inference/analysis.js';
import { freeFitOf } from '../../inference/methods/free-scores.js';
import { regressFreeScores } from '../../inference/methods/regression.js';
import { shrunkOf, shrunkScores } from '../../inference/methods/shrinkage.js';

/** With fewer items, or fewer results for the middle one, a mixture's shape cannot be learnt. */
const LEAST = { items: 50, comparisons: 10 };

export function hasEnoughForMixture({ data, design: { compared } }: Problem): boolean {
  const { wins, losses, componentCount } = data.survey;
  if (data.covariates.columns === 0 || compared.length < LEAST.items || componentCount > 1)
    return false;
  const seasoned = compared.filter((item) => wins[item] + losses[item] >= LEAST.comparisons);
  return 2 * seasoned.length >= compared.length;
}

export async function mixtureOf(paper: Analysis): Promise<FitState> {
  const { data, design, fit } = paper;
  const shrunk = await shrunkOf(paper);
  const scores = await shrunkScores(paper, shrunk, shrunk.covariates);
  const beta = (await regressFreeScores(paper)).beta.map((value, k) => value * design.scale[k]);
  const { gamma } = (await freeFitOf(paper)).point;
  const origin =
    design.compared.reduce((sum, item) => sum + scores[item], 0) / design.compared.length;
  const explained = { beta, centre: fit.centre };
  const alpha = scores.map(
    (score, item) =>
      score - origin - covariateScore(data.covariates.values, item * beta.length, explained),
  );
  const warnings = fit.warnings.filter(({ code }) => code !== 'MATCHED_OPPONENTS');
  return { ...fit, alpha, beta, gamma, warnings: [...warnings, ...shrunk.warnings] };
}
