import type { DatasetState } from '../data/state.js';
import type { FitRequest, FitStep } from '../engine/engine.js';
import type { Task } from '../engine/task.js';
import { designOf, type Design } from '../fitted/design.js';
import { priorOf } from '../fitted/ridge.js';

export interface Penalty {
  lambda: number;
  tau: number;
}

/** A data set that is known to be fit for fitting, in one call. */
export interface Problem {
  data: DatasetState;
  design: Design;
  task: Task;
}

export async function problemOf(data: DatasetState, task: Task): Promise<Problem> {
  return { data, design: await designOf(data, task), task };
}

export function solvePath(
  { data, design, task }: Problem,
  penalties: readonly Penalty[],
  options: Pick<FitRequest, 'start' | 'tolerance' | 'maxIterations' | 'holdOut'>,
): Promise<FitStep[]> {
  const lambdas = Float64Array.from(penalties, ({ lambda }) => lambda);
  const taus = Float64Array.from(penalties, ({ tau }) => tau);
  // τ varies along a path only where there is no β.
  const { ridge } = priorOf(design, taus[0]);
  return task.engine.fit(
    { graph: data.graph, covariates: design.covariates, lambdas, taus, ridge, ...options },
    task,
  );
}
