/* Debiased intrinsic scores, and the test that all of them are zero. */
import type { Assembly, Matrix } from '../../engine/engine.js';
import { zeros } from '../../engine/matrix.js';
import type { GoodnessOfFit, IntrinsicScore } from '../results.js';
import { inSlices } from '../../support/control.js';
import { formOf } from '../algebra.js';
import type { Analysis } from '../analysis.js';
import { illConditioned } from '../methods/linear-system.js';
import type { Sampling } from '../options.js';
import { criticalValueOf, pValueOf, uncertaintyAt } from '../uncertainty.js';

export interface Debiasing {
  /** g, D, R and A at the fit. */
  hessian: Assembly;
  /** The same parts of the gradient's variance; the Hessian itself for plain data. */
  variance: Assembly;
  /** A⁻¹ */
  cornerInverse: Matrix;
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
    const hessian = await analysis.assemble(formOf('curvature', fitted.point), design.covariates);
    const form = analysis.varianceForm(fitted.point);
    const variance =
      form.kind === 'curvature' ? hessian : await analysis.assemble(form, design.covariates);
    const { inverse } = await task.engine.invert({ matrix: hessian.corner }, task);
    const inverseDiagonal = hessian.diagonal.map((value) => (value > 0 ? 1 / value : 0));
    return {
      hessian,
      variance,
      cornerInverse: inverse,
      inverseDiagonal,
      debiased: fit.alpha.map((alpha, i) => alpha - hessian.gradient[i] * inverseDiagonal[i]),
      standardError: variance.diagonal.map((v, i) =>
        v > 0 ? Math.sqrt(v) * inverseDiagonal[i] : Infinity,
      ),
    };
  });
}

export async function intrinsicScores(
  analysis: Analysis,
  level: number,
): Promise<IntrinsicScore[]> {
  const { debiased, standardError } = await debiasingOf(analysis);
  const uncertainty = uncertaintyAt(level, await analysis.freedom());
  const { data, fit, task } = analysis;
  const rows: IntrinsicScore[] = [];
  await inSlices(task, debiased.length, 400, (begin, end) => {
    for (let i = begin; i < end; i++) {
      const estimate = { id: data.ids[i], alpha: fit.alpha[i], debiased: debiased[i] };
      rows.push(Object.assign(estimate, uncertainty(debiased[i], standardError[i])));
    }
  });
  return rows;
}

export async function goodnessOfFit(
  analysis: Analysis,
  sampling: Sampling,
  variance: 'residual' | 'model',
): Promise<GoodnessOfFit> {
  const { data, task, fitted } = analysis;
  task.stage('goodness of fit');
  const { debiased, standardError, inverseDiagonal } = await debiasingOf(analysis);
  const statistic = debiased.reduce(
    (most, alpha, i) => Math.max(most, Math.abs(alpha) / standardError[i]),
    0,
  );

  // Only the direct part of the estimator: g*/D in standard errors.
  const [none, q] = [zeros(debiased.length, 0), data.graph.contextCount];
  const estimator = {
    system: { point: fitted.point, covariates: none, free: new Uint32Array(0), ridge: 0 },
    inverse: zeros(q, q),
    rows: none,
    direct: inverseDiagonal.map((value, i) => value / standardError[i]),
  };
  const noise =
    variance === 'model'
      ? await analysis.dispersedForm(fitted.point)
      : analysis.residualForm(fitted.point);
  const { values } = await task.engine.bootstrap(
    { graph: data.graph, noise, estimator, statistic: { kind: 'largest' }, ...sampling },
    task,
  );
  if (!Number.isFinite(statistic) || !values.every(Number.isFinite)) throw illConditioned();
  const criticalValue = criticalValueOf(values, sampling.level);
  const [pValue, reject] = [pValueOf(statistic, values), statistic > criticalValue];
  return { statistic, criticalValue, pValue, reject, warnings: [...fitted.caveats] };
}
