import type { Matrix } from '../../engine/engine.js';
import { diagonalOf } from '../../engine/matrix.js';
import type { Posterior } from '../../fitted/posterior.js';
import { checkChoice } from '../../support/options.js';
import type { Analysis } from '../analysis.js';
import { modelVariance } from '../variance.js';
import { coefficientRows } from '../coefficient-rows.js';
import { checkMethodFor } from '../methods/choice.js';
import { freeFitOf, freeSystem } from '../methods/free-scores.js';
import { debiasingOf, robustCovariance } from '../methods/debiased.js';
import { LinearSystem, NO_PRIOR } from '../methods/linear-system.js';
import { pooledSystem, spreadError } from '../methods/pooled.js';
import { regressFreeScores } from '../methods/regression.js';
import { checkLevel, type CoefficientOptions } from '../options.js';
import type { Coefficient } from '../results.js';

/** At λ = 0 no α is missed, and γ is estimated jointly with free scores, as in a plain regression. */
async function freeContextCovariance(analysis: Analysis): Promise<Matrix> {
  const system = await LinearSystem.of(analysis, 'context', async () => ({
    point: analysis.fitted.point,
    covariates: analysis.noColumns,
    free: analysis.design.compared,
    prior: { ...NO_PRIOR, precision: analysis.fit.tau },
    variance: modelVariance(analysis.data.graph),
  }));
  return system.coefficientCovariance();
}

async function pooledCoefficients(
  analysis: Analysis,
  posterior: Posterior,
  level: number,
): Promise<Coefficient[]> {
  const system = await pooledSystem(analysis, posterior);
  const error = (await spreadError(system, posterior)).subarray(posterior.scores.length);
  const variances = diagonalOf(await system.coefficientCovariance()).map(
    (variance, k) => variance + error[k] ** 2,
  );
  return coefficientRows(analysis, [...analysis.fit.beta, ...analysis.fit.gamma], variances, level);
}

async function freeCoefficients(analysis: Analysis, level: number): Promise<Coefficient[]> {
  const { beta, variances } = await regressFreeScores(analysis);
  const { gamma } = (await freeFitOf(analysis)).point;
  const ofGamma =
    gamma.length > 0 ? diagonalOf(await (await freeSystem(analysis)).coefficientCovariance()) : [];
  const estimates = beta.map((value, k) => value * analysis.design.scale[k]);
  return coefficientRows(
    analysis,
    [...estimates, ...gamma],
    Float64Array.of(...variances, ...ofGamma),
    level,
  );
}

export async function coefficients(
  analysis: Analysis,
  options: CoefficientOptions,
): Promise<Coefficient[]> {
  const { beta, gamma, lambda, posterior } = analysis.fit;
  const { variance = 'robust' } = options;
  const kind = checkChoice('variance', variance, ['robust', 'model']);
  const level = checkLevel(options.level);
  const method = checkMethodFor(analysis, options.method, ['debiased', 'full']);
  if (posterior) return pooledCoefficients(analysis, posterior, level);
  if (method === 'full') return freeCoefficients(analysis, level);
  const { modelCovariance } = await debiasingOf(analysis);
  const variances = diagonalOf(
    kind === 'robust' ? await robustCovariance(analysis) : modelCovariance,
  );
  if (lambda === 0 && gamma.length > 0) {
    variances.set(diagonalOf(await freeContextCovariance(analysis)), beta.length);
  }
  return coefficientRows(analysis, [...beta, ...gamma], variances, level);
}
