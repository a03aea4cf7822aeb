import type { DatasetState } from '../data/state.js';
import type { Task } from '../engine/task.js';
import { designOf, type Design } from './design.js';

/** A data set that is known to be fit for fitting, in one call. */
export interface Problem {
  data: DatasetState;
  design: Design;
  task: Task;
}

export async function problemOf(data: DatasetState, task: Task): Promise<Problem> {
  return { data, design: await designOf(data, task), task };
}
