import type { SolverSummary } from '../engine/engine.js';
import type { Task } from '../engine/task.js';
import type { FitState } from '../fitted/fit-state.js';
import { CareRankError } from '../support/errors.js';

/** The summary that a model shows, and a warning if the fit stopped early. */
export function outcomeOf(
  { stop, ...progress }: SolverSummary,
  tolerance: number,
  task: Task,
): Pick<FitState, 'summary' | 'warnings'> {
  if (stop === 'notFinite') {
    const message = 'The fit overflowed. Look for covariates, counts or a penalty of absurd size.';
    throw new CareRankError('ILL_CONDITIONED', message);
  }
  const summary = { converged: stop === 'converged', ...progress, backend: task.engine.name };
  if (summary.converged) return { summary, warnings: [] };
  const advice =
    stop === 'iterationLimit'
      ? 'Raise maxIterations, tau or tolerance.'
      : 'No step lowered the objective any further; raise tau or tolerance.';
  const message =
    `The fit stopped after ${progress.iterations} of its iterations, ` +
    `${progress.kktResidual.toPrecision(2)} standard errors from the optimum where ${tolerance} ` +
    `was asked. ${advice}`;
  return { summary, warnings: [{ code: 'NOT_CONVERGED', message }] };
}
