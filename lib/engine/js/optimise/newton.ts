import type { Control } from '../../../support/control.js';
import { range } from '../../../support/sort.js';
import type { Accuracy, Point, ScoreFit, SolverSummary, Stop } from '../../engine.js';
import type { Graph } from '../../graph.js';
import { addScaled, dot, times } from '../../matrix.js';
import type { ChainInverse } from '../linalg/chains.js';
import { solveSchur, solveWhole } from '../linalg/iterative.js';
import { LEAST_DAMPING, SchurComplement, type BorderedMatrix } from '../linalg/schur.js';
import { largestMove, residualScale } from '../model/likelihood.js';

const LONGEST_MOVE = 2;
const STEP_TOLERANCE = 0.01;

/** Why an optimiser is done, or nothing if it is not. */
export function stopOf(
  progress: Omit<SolverSummary, 'stop'>,
  accuracy: Accuracy,
): Stop | undefined {
  if (!Number.isFinite(progress.objective) || Number.isNaN(progress.kktResidual))
    return 'notFinite';
  if (progress.kktResidual <= accuracy.tolerance) return 'converged';
  return progress.iterations >= accuracy.maxIterations ? 'iterationLimit' : undefined;
}

/** The objective near a point, over the nodes and then the coefficients, of which γ are the last. */
export interface Linearisation {
  objective: number;
  gradient: Float64Array;
  hessian: BorderedMatrix;
  /** Is shown the inverse of the Hessian's blocks on single items, once that has been made. */
  onPrepared?(chains: ChainInverse): void;
}

function residualOf(matrix: SchurComplement, { hessian, gradient }: Linearisation): number {
  const side = gradient.subarray(hessian.diagonal.length);
  let worst = Math.max(0, dot(side, times(hessian.cornerInverse, side)));
  const scaled = new Float64Array(matrix.size);
  matrix.chains.apply(gradient, scaled, 1);
  for (let node = 0; node < scaled.length; node++)
    worst = Math.max(worst, Math.abs(gradient[node] * scaled[node]));
  return Math.sqrt(worst);
}

export async function fitScores(
  { graph, start, ...accuracy }: Accuracy & { graph: Graph; start: Point },
  control: Control,
  linearise: (point: Point) => Promise<Linearisation>,
): Promise<ScoreFit> {
  const { itemCount: n, contextCount: q } = graph;
  const scale = await residualScale(graph, control);
  const point = { scores: start.scores.slice(), gamma: start.gamma.slice() };
  const conditioning = {};
  for (let iterations = 0; ; iterations++) {
    const local = await linearise(point);
    const matrix = await SchurComplement.create(local.hessian, range(n), LEAST_DAMPING, control);
    local.onPrepared?.(matrix.chains);
    const progress = {
      iterations,
      objective: local.objective,
      kktResidual: residualOf(matrix, local) * scale,
    };
    const stop = stopOf(progress, accuracy);
    if (stop) return { ...point, summary: { ...progress, stop } };

    const solution = local.gradient;
    await solveWhole(matrix, solution, 1, control, (side) =>
      solveSchur(matrix, conditioning, side, STEP_TOLERANCE, control),
    );
    const step = { scores: solution.subarray(0, n), gamma: solution.subarray(solution.length - q) };
    const share = Math.min(1, LONGEST_MOVE / (await largestMove(graph, step, control)));
    addScaled(point.scores, -share, step.scores);
    addScaled(point.gamma, -share, step.gamma);
  }
}
