/* The one-stage method: θ̂ = α̃ + Zβ, and ξ = g∗/D + Z·A⁻¹·X'g∗. */
import type { Matrix } from '../../engine/engine.js';
import { addScaled, part, times } from '../../engine/matrix.js';
import { inSlices } from '../../support/control.js';
import { range } from '../../support/sort.js';
import { at, product, selectRows, tabulate } from '../algebra.js';
import type { Analysis } from '../analysis.js';
import { debiasingOf } from '../questions/intrinsic.js';
import type { Procedure, Question } from './procedure.js';

export function scaledBeta({ fit, design }: Analysis): Float64Array {
  return fit.beta.map((beta, k) => beta / design.scale[k]);
}

export async function debiasedScores(analysis: Analysis, rows: Matrix): Promise<Float64Array> {
  await analysis.task.pace();
  const scores = times(rows, scaledBeta(analysis));
  await analysis.task.pace();
  addScaled(scores, 1, (await debiasingOf(analysis)).debiased);
  return scores;
}

export async function debiasedProcedure(
  analysis: Analysis,
  question: Question,
): Promise<Procedure> {
  const { task, design, fitted } = analysis;
  const { rows } = question;
  const { variance, cornerInverse, inverseDiagonal: direct } = await debiasingOf(analysis);
  const b = cornerInverse.rows;

  /** The covariance is V/(D·D) + P·W' + W·P', with w = A⁻¹z and p = r/D + ½·(X'VX)·w. */
  async function lowRankPart(items: Uint32Array): Promise<{ w: Matrix; p: Matrix }> {
    const chosen = await selectRows(task, rows, items);
    const w = await product(task, chosen, part(cornerInverse, 0, 0, rows.columns, b));
    const pulled = await product(task, w, variance.corner);
    const p = await tabulate(
      task,
      items.length,
      b,
      (i, k) => at(variance.border, items[i], k) * direct[items[i]] + at(pulled, i, k) / 2,
    );
    return { w, p };
  }

  async function covarianceOn(items: Uint32Array): Promise<Matrix> {
    const { submatrix } = await analysis.assemble(
      analysis.varianceForm(fitted.point),
      undefined,
      items,
    );
    const { w, p } = await lowRankPart(items);
    const cross = await product(task, p, w, "AB'");
    const size = items.length;
    await inSlices(task, size, 4 * size, (begin, end) => {
      for (let i = begin; i < end; i++) {
        for (let j = 0, place = i * size; j < size; j++, place++) {
          submatrix.values[place] *= direct[items[i]] * direct[items[j]];
          submatrix.values[place] += cross.values[place] + cross.values[j * size + i];
        }
      }
    });
    return submatrix;
  }

  const system = {
    point: fitted.point,
    covariates: design.covariates,
    free: new Uint32Array(0),
    ridge: 0,
  };
  return {
    scores: await debiasedScores(analysis, rows),
    group: analysis.data.survey.component.map((component) => Math.min(component, 0)),
    warnings: [],
    noise: analysis.residualForm(fitted.point),
    estimator: async () => ({ system, inverse: cornerInverse, rows, direct }),
    covariance: async (items) =>
      items.length <= question.denseLimit ? covarianceOn(items) : undefined,
    async roughVariances() {
      const { w, p } = await lowRankPart(range(rows.rows));
      return direct.map((scale, i) => {
        let sum = variance.diagonal[i] * scale * scale;
        for (let k = i * b; k < (i + 1) * b; k++) sum += 2 * p.values[k] * w.values[k];
        return sum;
      });
    },
    async differenceVariance(first, second) {
      const { values } = await covarianceOn(Uint32Array.of(first, second));
      return values[0] + values[3] - 2 * values[1];
    },
  };
}
