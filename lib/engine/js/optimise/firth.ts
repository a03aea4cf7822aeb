import { inSlices, type Control } from '../../../support/control.js';
import { range } from '../../../support/sort.js';
import type { FirthFit, FirthRequest } from '../../engine.js';
import type { Graph } from '../../graph.js';
import { addScaled, dot, times, zeros } from '../../matrix.js';
import { solveWhole } from '../linalg/conjugate-gradients.js';
import { startsPair } from '../records/graph-data.js';
import { completeHessian } from '../model/hessian.js';
import { evaluate, largestMargin, residualScale } from '../model/likelihood.js';
import {
  LEAST_DAMPING,
  newtonSystem,
  ReducedSystem,
  type NewtonSystem,
} from '../linalg/reduced-system.js';

const LONGEST_MOVE = 2;
const STEP_TOLERANCE = 0.01;

/** Replaces each record's curvature by its share of the pair's pseudo-count. */
function findPseudoCounts(
  graph: Graph,
  diagonal: Float64Array,
  weights: Float64Array,
  control: Control,
): Promise<void> {
  return inSlices(control, weights.length, 16, (begin, end) => {
    for (let head = begin; head < end; head++) {
      if (!startsPair(graph, head)) continue;
      let [stop, curvature, total, weighted] = [head, 0, 0, 0];
      do {
        curvature += weights[stop];
        total += graph.total[stop];
        weighted += (graph.weight ? graph.weight[stop] : 1) * graph.total[stop];
      } while (++stop < weights.length && !startsPair(graph, stop));
      const resistance = 1 / diagonal[graph.first[head]] + 1 / diagonal[graph.second[head]];
      const scale = (Math.min(1 / curvature, resistance) * weighted) / total;
      for (let record = head; record < stop; record++) weights[record] *= scale;
    }
  });
}

function residualOf({ diagonal, cornerInverse }: NewtonSystem, gradient: Float64Array): number {
  const block = gradient.subarray(diagonal.length);
  let worst = Math.max(0, dot(block, times(cornerInverse, block)));
  for (let item = 0; item < diagonal.length; item++) {
    if (diagonal[item] > 0) worst = Math.max(worst, gradient[item] ** 2 / diagonal[item]);
  }
  return Math.sqrt(worst);
}

export async function firth(request: FirthRequest, control: Control): Promise<FirthFit> {
  const { graph } = request;
  const n = graph.itemCount;
  const scale = await residualScale(graph, control);
  const point = { scores: new Float64Array(n), gamma: new Float64Array(graph.contextCount) };
  point.scores.set(request.start?.scores ?? []);
  point.gamma.set(request.start?.gamma ?? []);
  const weights = new Float64Array(graph.first.length);
  const conditioning = {};
  for (let iterations = 0; ; iterations++) {
    const plain = await evaluate(graph, point, 'curvature', weights, control);
    await findPseudoCounts(graph, plain.diagonal, weights, control);
    const { gradient, diagonal } = await evaluate(graph, point, 'firth', weights, control);
    const hessian = await completeHessian(graph, weights, diagonal, zeros(n, 0), control);
    const newton = await newtonSystem(hessian, 0, 0, control);
    const converged = residualOf(newton, gradient) * scale <= request.tolerance;
    if (converged || iterations === request.maxIterations)
      return { ...point, converged, iterations };

    const system = await ReducedSystem.create(newton, range(n), LEAST_DAMPING, control);
    const { solution } = await solveWhole(system, conditioning, gradient, STEP_TOLERANCE);
    const move = { scores: solution.subarray(0, n), gamma: solution.subarray(n) };
    const length = await largestMargin(graph, move, control);
    const share = Math.min(1, LONGEST_MOVE / length);
    addScaled(point.scores, -share, move.scores);
    addScaled(point.gamma, -share, move.gamma);
  }
}
