import type { FitRequest, FitStep } from '../engine/engine.js';
import type { Problem } from '../fitted/problem.js';
import { penaltyOf } from '../fitted/ridge.js';

export interface Strengths {
  lambda: number;
  tau: number;
}

export function solvePath(
  { data, design, task }: Problem,
  penalties: readonly Strengths[],
  options: Pick<FitRequest, 'start' | 'tolerance' | 'maxIterations' | 'holdOut'>,
): Promise<FitStep[]> {
  const lambdas = Float64Array.from(penalties, ({ lambda }) => lambda);
  const taus = Float64Array.from(penalties, ({ tau }) => tau);
  // τ varies along a path only where there is no β.
  const { ridge } = penaltyOf(design, taus[0]);
  return task.engine.fit(
    { graph: data.graph, covariates: design.covariates, lambdas, taus, ridge, ...options },
    task,
  );
}
