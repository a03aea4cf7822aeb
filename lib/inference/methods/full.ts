/* The method that assumes no sparsity: a free score for every item, with Firth's correction, and ξ = L⁺·g∗. */
import type { Point } from '../../engine/engine.js';
import { addScaled, at, times } from '../../engine/matrix.js';
import { fitFreeScores } from '../../engine/passes/free-scores.js';
import { minus, product, squareRoot } from '../../fitted/algebra.js';
import { componentMeans } from '../../fitted/problem.js';
import { CareRankError, listSome, type Warning } from '../../support/errors.js';
import type { Analysis } from '../analysis.js';
import { dispersedVariance } from '../uncertainty.js';
import { debiasingOf, robustCovariance } from './debiased.js';
import { LinearSystem, warningsFor, type Procedure } from './linear-system.js';

const MAX_ITERATIONS = 300;
/** A variance this many times what it would be with the scores known is rounding's, not the data's. */
const MAX_INFLATION = 1e9;

/** With each component at the D-weighted mean of its fitted scores. */
export function freeFitOf(analysis: Analysis): Promise<{ point: Point; warnings: Warning[] }> {
  return analysis.cached('free fit', async () => {
    const { data, task, design, fitted, fit } = analysis;
    task.stage('fitting free scores');
    const { hessian, inverseDiagonal } = await debiasingOf(analysis);
    const { gradient, diagonal } = hessian;
    // Debiasing is most of the way there, unless it flings an item that was barely compared.
    const nearby = fitted.point.scores.map(
      (score, item) => score - Math.max(-1, Math.min(1, gradient[item] * inverseDiagonal[item])),
    );
    const request = {
      graph: data.graph,
      start: { ...fitted.point, scores: nearby },
      spanningLinks: design.compared.length - data.survey.componentCount,
      tolerance: Math.min(1e-4, Math.max(1e-9, 10 * fit.tolerance)),
      maxIterations: MAX_ITERATIONS,
    };
    const { scores, gamma, summary } = await fitFreeScores(request, task);

    const gaps = fitted.point.scores.map((score, item) => score - scores[item]);
    const shiftOf = componentMeans(analysis, gaps, diagonal);
    await task.pace();
    for (const item of design.compared) scores[item] += shiftOf(item);
    const warnings = warningsFor(summary.stop, 'The fit with free scores');
    return { point: { scores, gamma }, warnings };
  });
}

/** Free scores can absorb a context column, as when every pair always meets at one venue. */
async function checkContextIdentified(system: LinearSystem): Promise<void> {
  const { analysis, prepared } = system;
  const { ids, contextNames } = analysis.data;
  if (contextNames.length === 0) return;
  const { corner } = await system.assembly();
  const functions = await system.coefficientFunctions();
  // A solve that does not converge shows the same fault.
  const { solutions } = await prepared.solve({ functions, dense: false }, analysis.task);
  const names = contextNames.filter(
    (_, k) => !(Math.abs(at(solutions, k, ids.length + k)) * at(corner, k, k) < MAX_INFLATION),
  );
  if (names.length === 0) return;
  throw new CareRankError(
    'CONTEXT_NOT_IDENTIFIED',
    `The effect of ${listSome(names)} cannot be told from the items' own scores, because who ` +
      'meets whom decides its value. Leave it out, or add comparisons in another context.',
  );
}

export async function freeSystem(analysis: Analysis): Promise<LinearSystem> {
  const { point } = await freeFitOf(analysis);
  const system = await LinearSystem.of(analysis, 'full', async () => ({
    point,
    variance: await dispersedVariance(analysis.data.graph, point, analysis.task),
  }));
  await analysis.cached('context check', () => checkContextIdentified(system));
  return system;
}

export async function fullProcedure(analysis: Analysis): Promise<Procedure> {
  const { task, design, data, rows } = analysis;
  const { point, warnings } = await freeFitOf(analysis);
  const system = await freeSystem(analysis);
  const scores = point.scores.slice();
  const estimator = system.estimator();
  if (rows !== design.covariates) {
    const change = await minus(task, rows, design.covariates);
    addScaled(scores, 1, times(change, analysis.scaledBeta));
    const root = await squareRoot(task, await robustCovariance(analysis), rows.columns);
    estimator.independent = await product(task, change, root);
  }
  return { scores, group: data.survey.component, warnings, system, estimator };
}
