/* A score of its own for every item, with Firth's correction, and the system that gives its noise. */
import type { Point, Stop } from '../../engine/engine.js';
import { at } from '../../engine/matrix.js';
import { CareRankError, listSome, type Warning } from '../../support/errors.js';
import type { Analysis } from '../analysis.js';
import { dispersedVariance } from '../variance.js';
import { debiasingOf } from './debiased.js';
import { checkSolved, LinearSystem, NO_PENALTY } from './linear-system.js';

const MAX_ITERATIONS = 300;
/** A variance this many times what it would be with the scores known is rounding's, not the data's. */
const MAX_INFLATION = 1e9;

export interface FreeFit {
  /** With each component at the D-weighted mean of its fitted scores. */
  point: Point;
  warnings: Warning[];
}

/** A warning if an inner fit stopped early, and an error if it has no result at all. */
export function warningsFor(stop: Stop, what: string): Warning[] {
  if (stop === 'notFinite') checkSolved(stop);
  const message = `${what} did not converge, so the result may be off.`;
  return stop === 'converged' ? [] : [{ code: 'NOT_CONVERGED', message }];
}

export function freeFitOf(analysis: Analysis): Promise<FreeFit> {
  return analysis.cached('free fit', async () => {
    const { data, task, design, fitted, fit } = analysis;
    const { component, componentCount } = data.survey;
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
      spanningLinks: design.compared.length - componentCount,
      tolerance: Math.min(1e-4, Math.max(1e-9, 10 * fit.tolerance)),
      maxIterations: MAX_ITERATIONS,
    };
    const { scores, gamma, summary } = await task.engine.firth(request, task);

    const shift = new Float64Array(componentCount);
    const weight = new Float64Array(componentCount);
    for (const item of design.compared) {
      shift[component[item]] += diagonal[item] * (fitted.point.scores[item] - scores[item]);
      weight[component[item]] += diagonal[item];
    }
    await task.pace();
    for (const item of design.compared)
      scores[item] += shift[component[item]] / weight[component[item]];
    return {
      point: { scores, gamma },
      warnings: warningsFor(summary.stop, 'The fit with free scores'),
    };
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
    covariates: analysis.noColumns,
    free: analysis.design.compared,
    penalty: NO_PENALTY,
    variance: await dispersedVariance(analysis.data.graph, point, analysis.task),
  }));
  await analysis.cached('context check', () => checkContextIdentified(system));
  return system;
}
