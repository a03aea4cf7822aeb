/* The method that assumes no sparsity: free scores with Firth's correction, and ξ = L⁺·g∗. */
import type { Form, Point, System } from '../../engine/engine.js';
import { addScaled, times, zeros } from '../../engine/matrix.js';
import { CareRankError, listSome, type Warning } from '../../support/errors.js';
import { at, formOf, product, squareRoot, tabulate } from '../algebra.js';
import type { Analysis } from '../analysis.js';
import { betaCovariance } from '../questions/coefficients.js';
import { scaledBeta } from './debiased.js';
import { debiasingOf } from '../questions/intrinsic.js';
import { finiteFirth } from './one-way-links.js';
import type { Procedure, Question } from './procedure.js';
import { solvedParts } from './solved.js';

const MAX_ITERATIONS = 300;
const MAX_INFLATION = 1e9;

export interface FreeFit {
  /** With each component at the D-weighted mean of its fitted scores. */
  point: Point;
  converged: boolean;
}

export function freeFitOf(analysis: Analysis): Promise<FreeFit> {
  return analysis.cached('free fit', async () => {
    const { data, task, design, fitted, fit } = analysis;
    task.stage('fitting free scores');
    const tolerance = Math.min(1e-4, Math.max(1e-9, 10 * fit.tolerance));
    const { hessian, inverseDiagonal } = await debiasingOf(analysis);
    // Debiasing is most of the way there, unless it flings an item that was barely compared.
    const start = { ...fitted.point, scores: fitted.point.scores.slice() };
    for (let item = 0; item < start.scores.length; item++) {
      start.scores[item] -= Math.max(
        -1,
        Math.min(1, hessian.gradient[item] * inverseDiagonal[item]),
      );
    }
    const request = { graph: data.graph, start, tolerance, maxIterations: MAX_ITERATIONS };
    const { scores, gamma, converged } = await finiteFirth(analysis, request);

    const { component, componentCount } = data.survey;
    const { diagonal } = hessian;
    const [shift, weight] = [new Float64Array(componentCount), new Float64Array(componentCount)];
    for (const item of design.compared) {
      shift[component[item]] += diagonal[item] * (fitted.point.scores[item] - scores[item]);
      weight[component[item]] += diagonal[item];
    }
    await task.pace();
    const shifted = fitted.point.scores.map((score, item) =>
      component[item] < 0 ? score : scores[item] + shift[component[item]] / weight[component[item]],
    );
    return { point: { scores: shifted, gamma }, converged };
  });
}

/** Free scores can absorb a context column, as when every pair always meets at one venue. */
async function checkContextIdentified(
  analysis: Analysis,
  system: System,
  information: number[],
): Promise<void> {
  const { data, task } = analysis;
  const [q, f] = [information.length, system.free.length];
  const rightSides = await tabulate(task, q, f + q, (k, j) => Number(j === f + k));
  const { solutions } = await task.engine.solve({ graph: data.graph, system, rightSides }, task);
  const names = data.contextNames.filter(
    (_, k) => !(Math.abs(at(solutions, k, f + k)) * information[k] < MAX_INFLATION),
  );
  if (names.length === 0) return;
  throw new CareRankError(
    'CONTEXT_NOT_IDENTIFIED',
    `The effect of ${listSome(names)} cannot be told from the items' own scores, because who ` +
      'meets whom decides its value. Leave it out, or add comparisons in another context.',
  );
}

/** The model's own variance, scaled by φ to allow for ties; with clusters, their sandwich. */
function varianceOf(analysis: Analysis, system: System): Promise<Form> {
  return analysis.cached('free variance', async () => {
    const { point } = system;
    if (point.gamma.length > 0) {
      const { corner } = await analysis.assemble(formOf('curvature', point));
      await checkContextIdentified(
        analysis,
        system,
        Array.from(point.gamma, (_, k) => at(corner, k, k)),
      );
    }
    return analysis.dispersedForm(point);
  });
}

export function notConverged(what: string): Warning {
  return { code: 'NOT_CONVERGED', message: `${what} did not converge, so the result may be off.` };
}

export async function fullProcedure(analysis: Analysis, question: Question): Promise<Procedure> {
  const { task, design, data } = analysis;
  const { point, converged } = await freeFitOf(analysis);
  const none = zeros(point.scores.length, 0);
  const system = { point, covariates: none, free: design.compared, ridge: 0 };
  const variance = await varianceOf(analysis, system);

  const scores = point.scores.slice();
  let independent;
  if (question.rows !== design.covariates) {
    const { rows, columns } = question.rows;
    const change = await tabulate(
      task,
      rows,
      columns,
      (i, k) => at(question.rows, i, k) - at(design.covariates, i, k),
    );
    addScaled(scores, 1, times(change, scaledBeta(analysis)));
    independent = await product(
      task,
      change,
      await squareRoot(task, await betaCovariance(analysis)),
    );
  }
  const { denseLimit } = question;
  return {
    scores,
    group: data.survey.component,
    warnings: converged ? [] : [notConverged('The fit with free scores')],
    noise: variance,
    ...solvedParts(analysis, {
      name: 'full',
      system,
      variance,
      rows: none,
      independent,
      denseLimit,
    }),
  };
}
