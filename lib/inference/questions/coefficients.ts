import type { Matrix } from '../../engine/engine.js';
import { diagonalOf } from '../../engine/matrix.js';
import type { Analysis } from '../analysis.js';
import { debiasingOf, robustCovariance } from '../methods/debiased.js';
import { LinearSystem, NO_PRIOR } from '../methods/linear-system.js';
import type { Coefficient } from '../results.js';
import { standardErrorOf } from '../uncertainty.js';

/** At λ = 0 no α is missed, and γ is estimated jointly with free scores, as in a plain regression. */
async function freeContextCovariance(analysis: Analysis): Promise<Matrix> {
  const system = await LinearSystem.of(analysis, 'context', async () => ({
    point: analysis.fitted.point,
    covariates: analysis.noColumns,
    free: analysis.design.compared,
    prior: { ...NO_PRIOR, precision: analysis.fit.tau },
    variance: analysis.modelVariance(),
  }));
  return system.coefficientCovariance();
}

/** β in the user's units and then γ, given their variances in the scaled coordinates. */
export async function coefficientRows(
  analysis: Analysis,
  estimates: readonly number[],
  variances: Float64Array,
  level: number,
): Promise<Coefficient[]> {
  const { data, design } = analysis;
  const uncertainty = await analysis.uncertaintyAt(level);
  return [...data.covariateNames, ...data.contextNames].map((name, k) => {
    const error = standardErrorOf(variances[k]) * (design.scale.at(k) ?? 1);
    return { name, estimate: estimates[k], ...uncertainty(estimates[k], error) };
  });
}

export async function coefficients(
  analysis: Analysis,
  kind: 'robust' | 'model',
  level: number,
): Promise<Coefficient[]> {
  const { beta, gamma, lambda } = analysis.fit;
  const { modelCovariance } = await debiasingOf(analysis);
  const variances = diagonalOf(
    kind === 'robust' ? await robustCovariance(analysis) : modelCovariance,
  );
  if (lambda === 0 && gamma.length > 0) {
    variances.set(diagonalOf(await freeContextCovariance(analysis)), beta.length);
  }
  return coefficientRows(analysis, [...beta, ...gamma], variances, level);
}
