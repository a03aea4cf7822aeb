/* The paper's one-stage method: θ̂ = α̃ + Zβ, and ξ = g∗/D + Z·A⁻¹·X'g∗. */
import type { Assembly, Matrix } from '../../engine/engine.js';
import { at, diagonalOf, scaledRows, scoresAt } from '../../engine/matrix.js';
import { inverseOf, product, sandwich } from '../../fitted/algebra.js';
import type { Analysis } from '../analysis.js';
import { modelVariance, residualVariance } from '../uncertainty.js';
import { LinearSystem, type Procedure } from './linear-system.js';

export interface Debiasing {
  /** g, D, R and A at the fit. */
  hessian: Assembly;
  /** A⁻¹, and the covariance of the scaled (β, γ) if α were known. */
  cornerInverse: Matrix;
  modelCovariance: Matrix;
  /** 1/D, or 0 for an item that was never compared. */
  inverseDiagonal: Float64Array;
  /** α̃ = α − g/D */
  debiased: Float64Array;
  /** Infinite for an item that was never compared. */
  standardError: Float64Array;
}

export function debiasingOf(analysis: Analysis): Promise<Debiasing> {
  return analysis.cached('debiasing', async () => {
    const { task, design, fit, fitted } = analysis;
    const hessian = await analysis.assemble(fitted.point, undefined, design.covariates);
    const information = modelVariance(analysis.data.graph);
    const isPlain = information.kind === 'curvature';
    const variance = isPlain
      ? hessian
      : await analysis.assemble(fitted.point, information, design.covariates);
    const inverse = await inverseOf(task, hessian.corner);
    const inverseDiagonal = hessian.diagonal.map((value) => (value > 0 ? 1 / value : 0));
    return {
      hessian,
      cornerInverse: inverse,
      modelCovariance: isPlain ? inverse : await sandwich(task, inverse, variance.corner),
      inverseDiagonal,
      debiased: fit.alpha.map((alpha, i) => alpha - hessian.gradient[i] * inverseDiagonal[i]),
      standardError: variance.diagonal.map((v, i) =>
        v > 0 ? Math.sqrt(v) * inverseDiagonal[i] : Infinity,
      ),
    };
  });
}

/** A⁻¹·(Σ α̃²·r·r')·A⁻¹, with each variance raised to the model's where that is larger. */
export function robustCovariance(analysis: Analysis): Promise<Matrix> {
  return analysis.cached('robust covariance', async () => {
    const { task } = analysis;
    const { cornerInverse, modelCovariance, hessian, debiased } = await debiasingOf(analysis);
    const { columns } = hessian.border;
    const pulls = await scaledRows(task, hessian.border, debiased);
    const robust = await sandwich(task, cornerInverse, await product(task, pulls, pulls, "A'B"));
    diagonalOf(modelCovariance).forEach((variance, k) => {
      robust.values[k * columns + k] = Math.max(variance, at(robust, k, k));
    });
    return robust;
  });
}

/** The system whose inverse is taken to be blockdiag(diagonal, corner). */
export function blockSystem(
  analysis: Analysis,
  name: string,
  covariates: Matrix,
  blockInverse: { diagonal: Float64Array; corner: Matrix },
): Promise<LinearSystem> {
  return LinearSystem.of(analysis, name, async () => ({
    point: analysis.fitted.point,
    covariates,
    free: new Uint32Array(0),
    penalty: { precision: 0, ridge: new Float64Array(covariates.columns) },
    blockInverse,
  }));
}

export async function debiasedProcedure(analysis: Analysis): Promise<Procedure> {
  const { data, design, rows, scaledBeta } = analysis;
  const { cornerInverse, inverseDiagonal, modelCovariance, debiased, standardError } =
    await debiasingOf(analysis);
  const inverse = { diagonal: inverseDiagonal, corner: cornerInverse };
  const system = await blockSystem(analysis, 'debiased', design.covariates, inverse);
  return {
    scores: scoresAt({ alpha: debiased, coefficients: scaledBeta }, rows),
    group: data.survey.component.map((component) => Math.min(component, 0)),
    noise: residualVariance(data.graph),
    system,
    estimator: system.estimator({ rows }),
    localVariances: standardError.map((error) => (error < Infinity ? error * error : 0)),
    coefficientCovariance: modelCovariance,
  };
}
