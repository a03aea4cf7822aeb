import type { DatasetState } from '../data/state.js';
import type { FitRequest, FitStep } from '../engine/engine.js';
import type { Task } from '../engine/task.js';
import { designOf, type Design } from '../fitted/design.js';
import type { Warning } from '../support/errors.js';
import { checkColumns } from './columns.js';
import { separatingColumns } from './separation.js';

export interface Penalty {
  lambda: number;
  tau: number;
}

/** A data set that is known to be fit for fitting, in one call. */
export interface Problem {
  data: DatasetState;
  design: Design;
  task: Task;
  warnings: Warning[];
}

const checked = new WeakMap<DatasetState, Warning[]>();

export async function problemOf(data: DatasetState, task: Task): Promise<Problem> {
  const design = await designOf(data, task);
  let warnings = checked.get(data);
  if (!warnings) {
    await checkColumns(data, design, task);
    checked.set(data, (warnings = await separatingColumns(data, task)));
  }
  return { data, design, task, warnings };
}

export function solvePath(
  { data, design, task }: Problem,
  penalties: readonly Penalty[],
  options: Pick<FitRequest, 'start' | 'tolerance' | 'maxIterations' | 'holdOut'>,
): Promise<FitStep[]> {
  const lambdas = Float64Array.from(penalties, ({ lambda }) => lambda);
  const taus = Float64Array.from(penalties, ({ tau }) => tau);
  return task.engine.fit(
    { graph: data.graph, covariates: design.covariates, lambdas, taus, ...options },
    task,
  );
}
