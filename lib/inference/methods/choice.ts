/* Which method answers a question, and why. */
import { addScaled, diagonalOf, scoresAt } from '../../engine/matrix.js';
import { meanOver } from '../../fitted/algebra.js';
import { componentMeans } from '../../fitted/problem.js';
import { CareRankError } from '../../support/errors.js';
import { checkChoice } from '../../support/options.js';
import type { Analysis } from '../analysis.js';
import type { Coefficient, Method } from '../results.js';
import { coefficientRows } from '../uncertainty.js';
import { debiasedProcedure, debiasingOf, robustCovariance } from './debiased.js';
import { freeFitOf, freeSystem, fullProcedure } from './full.js';
import { LinearSystem, NO_PENALTY, type ChosenProcedure, type Kind } from './linear-system.js';
import { pooledKind } from './pooled.js';
import { isSparseEnough, refitProcedure, supportOf } from './refit.js';
import { regressFreeScores } from './regression.js';
import { shrunkSource } from './shrinkage.js';

/** In standard errors: how far the debiased scores may be from the free ones. */
const TYPICAL_GAP = 0.15;
const LARGEST_GAP = 1;

const PROCEDURES = { debiased: debiasedProcedure, refit: refitProcedure, full: fullProcedure };

async function gapsToFreeScores(analysis: Analysis): Promise<{ typical: number; largest: number }> {
  const { compared, covariates } = analysis.design;
  const { hessian, debiased, standardError } = await debiasingOf(analysis);
  const free = (await freeFitOf(analysis)).point.scores;
  await analysis.task.pace();
  const gaps = scoresAt({ alpha: debiased, coefficients: analysis.scaledBeta }, covariates);
  addScaled(gaps, -1, free);
  await analysis.task.pace();
  const shiftOf = componentMeans(analysis, gaps, hessian.diagonal);
  const gapOf = (item: number): number =>
    Math.abs(gaps[item] - shiftOf(item)) / standardError[item];
  return {
    typical: Math.sqrt(meanOver(compared, (item) => gapOf(item) ** 2)),
    largest: compared.reduce((most, item) => Math.max(most, gapOf(item)), 0),
  };
}

/** Why the methods that assume sparsity cannot be trusted here, or nothing if they can. */
function objectionToSparsity(analysis: Analysis): Promise<string | undefined> {
  return analysis.cached('sparsity check', async () => {
    if (analysis.data.survey.componentCount > 1)
      return 'the items fall into groups that never meet';
    // With most α free the two sets of scores agree whatever the graph, so the gaps would not show
    // that the debiased variance 1/D ignores how weakly leagues or levels of skill are linked.
    if (analysis.fit.lambda === 0) return 'every item has a score of its own';
    if (!isSparseEnough(analysis, supportOf(analysis).length)) {
      return 'half or more of the items have a score of their own';
    }
    const { typical, largest } = await gapsToFreeScores(analysis);
    if (typical <= TYPICAL_GAP && largest <= LARGEST_GAP) return undefined;
    return (
      `the sparse model's scores are typically ${typical.toFixed(2)}, and up to ` +
      `${largest.toFixed(2)}, standard errors from those fitted without it`
    );
  });
}

/** The method asked for, if it is one of those `allowed` for a sparse model; else 'auto'. */
export function checkMethodFor<Allowed extends Method>(
  asked: Method | 'auto',
  allowed: Allowed[],
): Allowed | 'auto' {
  if (asked === 'auto') return asked;
  if (asked !== 'pooled') return checkChoice('method', asked, allowed);
  const message = "The method 'pooled' needs a model fitted with pooled: true (--pooled).";
  throw new CareRankError('WRONG_MODEL', message);
}

async function sparseProcedure(analysis: Analysis): Promise<ChosenProcedure> {
  const asked = checkMethodFor(analysis.options.method, ['debiased', 'refit', 'full']);
  const objection = asked === 'full' ? undefined : await objectionToSparsity(analysis);
  const warnings = analysis.caveats;
  let reason = 'This method was asked for.';
  if (asked === 'auto') {
    reason = objection
      ? `Sparsity is not assumed, because ${objection}.`
      : "The sparse model's scores agree with those fitted without it, so sparsity is assumed.";
  } else if (objection) {
    const message =
      `The method '${asked}' assumes that few items have an intrinsic score, but ${objection}. ` +
      "Its intervals may be too narrow; the method 'full' does not assume this.";
    warnings.push({ code: 'NOT_SPARSE', message });
  }
  const usual = objection ? 'full' : 'debiased';
  const method = asked === 'auto' ? usual : asked;
  const procedure = await PROCEDURES[method](analysis);
  warnings.push(...(procedure.warnings ?? []));
  return { ...procedure, inferred: { method, reason, warnings } };
}

async function freeCoefficients(analysis: Analysis): Promise<Coefficient[]> {
  const { variances, ...estimates } = await regressFreeScores(analysis);
  const system = estimates.gamma.length > 0 && (await freeSystem(analysis));
  const ofGamma = system ? diagonalOf(await system.coefficientCovariance()) : [];
  return coefficientRows(analysis, [...variances, ...ofGamma], estimates);
}

async function sparseCoefficients(analysis: Analysis): Promise<Coefficient[]> {
  const { fit, fitted, options } = analysis;
  if (checkMethodFor(options.method, ['debiased', 'full']) === 'full')
    return freeCoefficients(analysis);
  const { modelCovariance } = await debiasingOf(analysis);
  const isRobust = options.variance !== 'model';
  const variances = diagonalOf(isRobust ? await robustCovariance(analysis) : modelCovariance);
  // At λ = 0 no α is missed, and γ is estimated jointly with free scores, as in a plain regression.
  if (fit.lambda === 0 && fit.gamma.length > 0) {
    const parts = { point: fitted.point, penalty: { ...NO_PENALTY, precision: fit.tau } };
    const system = await LinearSystem.of(analysis, 'context', async () => parts);
    variances.set(diagonalOf(await system.coefficientCovariance()), fit.beta.length);
  }
  return coefficientRows(analysis, variances);
}

/** The one place where inference asks what kind of model it has. */
export function kindOf(analysis: Analysis): Kind {
  const { paper, fit } = analysis;
  if (fit.posterior) return pooledKind(analysis, fit.posterior);
  // The mixture prior's estimate is the paper's fit shrunk, so that fit gives all its noise.
  const sparse = paper ?? analysis;
  return {
    procedure: () => sparseProcedure(sparse),
    likelySource: () => shrunkSource(sparse),
    coefficients: () => (paper ? freeCoefficients(paper) : sparseCoefficients(sparse)),
    intrinsic: () => debiasingOf(sparse),
  };
}
