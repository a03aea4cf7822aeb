import type { DatasetState } from '../data/state.js';
import type { Task } from '../engine/task.js';
import { atEqualScores } from './algebra.js';
import type { Design } from './design.js';

/** A data set that is known to be fit for fitting, in one call. */
export interface Problem {
  data: DatasetState;
  design: Design;
  task: Task;
}

/** The loss at equal scores: ln 2 for a pair, and more for a longer ranking. */
export async function nullLoss({ data: { graph }, design, task }: Problem): Promise<number> {
  if (!graph.rankings) return Math.LN2 * design.profile.totalWeight;
  return (await atEqualScores(task, graph)).loss;
}

type OfItem = (item: number) => number;

/** Over the compared items of each connected component. */
export function componentSums({ data, design }: Problem, valueOf: OfItem): Float64Array {
  const { component, componentCount } = data.survey;
  const sums = new Float64Array(componentCount);
  for (const item of design.compared) sums[component[item]] += valueOf(item);
  return sums;
}

/** Gives a compared item the weighted mean of its component. */
export function componentMeans(problem: Problem, valueOf: OfItem, weightOf: OfItem): OfItem {
  const { component } = problem.data.survey;
  const sums = componentSums(problem, (item) => weightOf(item) * valueOf(item));
  const weights = componentSums(problem, weightOf);
  return (item) => sums[component[item]] / weights[component[item]];
}
