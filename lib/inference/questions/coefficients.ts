import type { Matrix } from '../../engine/engine.js';
import { diagonalOf, part, zeros } from '../../engine/matrix.js';
import type { Coefficient } from '../results.js';
import { at, product, sandwich, tabulate } from '../algebra.js';
import type { Analysis } from '../analysis.js';
import { debiasingOf } from './intrinsic.js';
import { blockCovariance } from '../methods/linear-system.js';
import { standardErrorOf, uncertaintyAt } from '../uncertainty.js';

/** A⁻¹, as a sandwich where there are weights or clusters. In the scaled coordinates. */
async function modelCovariance(analysis: Analysis): Promise<Matrix> {
  const { cornerInverse, hessian, variance } = await debiasingOf(analysis);
  return variance === hessian
    ? cornerInverse
    : sandwich(analysis.task, cornerInverse, variance.corner);
}

/** A⁻¹·(Σ α̃²·r·r')·A⁻¹, with each variance raised to the model's where that is larger. */
export function robustCovariance(analysis: Analysis): Promise<Matrix> {
  return analysis.cached('robust covariance', async () => {
    const { task } = analysis;
    const { cornerInverse, hessian, debiased } = await debiasingOf(analysis);
    const { rows, columns } = hessian.border;
    const pulls = await tabulate(
      task,
      rows,
      columns,
      (i, k) => debiased[i] * at(hessian.border, i, k),
    );
    const robust = await sandwich(task, cornerInverse, await product(task, pulls, pulls, "A'B"));
    diagonalOf(await modelCovariance(analysis)).forEach((variance, k) => {
      robust.values[k * columns + k] = Math.max(variance, at(robust, k, k));
    });
    return robust;
  });
}

/** At λ = 0 no α is missed, and γ is estimated jointly with free scores, as in a plain regression. */
function freeContextCovariance(analysis: Analysis): Promise<Matrix> {
  const { fitted, design, fit } = analysis;
  const covariates = zeros(fit.alpha.length, 0);
  const system = { point: fitted.point, covariates, free: design.compared, ridge: fit.tau };
  return blockCovariance(analysis, system, analysis.varianceForm(fitted.point));
}

/** β in the user's units and then γ, given their variances in the scaled coordinates. */
export async function coefficientRows(
  analysis: Analysis,
  estimates: readonly number[],
  variances: Float64Array,
  level: number,
): Promise<Coefficient[]> {
  const { data, design } = analysis;
  const uncertainty = uncertaintyAt(level, await analysis.freedom());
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
  const variances = diagonalOf(
    await (kind === 'robust' ? robustCovariance : modelCovariance)(analysis),
  );
  if (lambda === 0 && gamma.length > 0) {
    variances.set(diagonalOf(await freeContextCovariance(analysis)), beta.length);
  }
  return coefficientRows(analysis, [...beta, ...gamma], variances, level);
}

/** The robust covariance of the scaled β alone. */
export async function betaCovariance(analysis: Analysis): Promise<Matrix> {
  const d = analysis.fit.beta.length;
  return part(await robustCovariance(analysis), 0, 0, d, d);
}
