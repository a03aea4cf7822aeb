import type { DatasetState } from '../data/state.js';
import { CURVATURE } from '../engine/engine.js';
import { zeros } from '../engine/matrix.js';
import type { Task } from '../engine/task.js';
import type { Design } from './design.js';

/** The loss at equal scores: ln 2 for a pair, and more for a longer ranking. */
export async function nullLoss(
  { graph }: DatasetState,
  design: Design,
  task: Task,
): Promise<number> {
  if (!graph.rankings) return Math.LN2 * design.profile.totalWeight;
  const point = {
    scores: new Float64Array(graph.itemCount),
    gamma: new Float64Array(graph.contextCount),
  };
  const request = { graph, point, information: CURVATURE, directions: zeros(graph.itemCount, 0) };
  return (await task.engine.assemble(request, task)).loss;
}
