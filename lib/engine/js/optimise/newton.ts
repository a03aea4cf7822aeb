import type { Control } from '../../../support/control.js';
import type { Accuracy, FirthRequest, Point, ScoreFit, SolverSummary, Stop } from '../../engine.js';
import type { Graph } from '../../graph.js';
import { addScaled, zeros } from '../../matrix.js';
import { solvePosed, solveWhole } from '../linalg/iterative.js';
import type { Solvable } from '../linalg/operator.js';
import { InformationMatrix, largestMove, residualScale } from '../model/likelihood.js';
import { range } from '../../../support/sort.js';
import { penalisedHessian, schurComplement } from '../model/schur.js';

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

/** An objective near a point, until it is linearised at the next. */
export interface Linearisation {
  objective: number;
  gradient: Float64Array;
  hessian: Solvable;
}

export interface Objective {
  /** What the likelihood sees of the unknowns, which is linear in them. */
  pointOf(unknowns: Float64Array): Point;
  linearise(unknowns: Float64Array): Promise<Linearisation>;
}

/** Moves the unknowns from a start to the minimum. The objective is left linearised there. */
export async function minimise(
  { graph, ...accuracy }: Accuracy & { graph: Graph },
  target: Objective,
  unknowns: Float64Array,
  control: Control,
): Promise<SolverSummary> {
  const scale = await residualScale(graph, control);
  const conditioning = {};
  for (let iterations = 0; ; iterations++) {
    const { objective, gradient: step, hessian } = await target.linearise(unknowns);
    const kktResidual = scale * (await hessian.standardised(step, control));
    const progress = { iterations, objective, kktResidual };
    const stop = stopOf(progress, accuracy);
    if (stop) return { ...progress, stop };

    await solveWhole(hessian, step, 1, control, (side) =>
      solvePosed(hessian, conditioning, side, STEP_TOLERANCE, control),
    );
    const move = await largestMove(graph, target.pointOf(step), control);
    addScaled(unknowns, -Math.min(1, LONGEST_MOVE / move), step);
  }
}

export async function firth(request: FirthRequest, control: Control): Promise<ScoreFit> {
  const { graph, start } = request;
  const n = graph.itemCount;
  const matrix = new InformationMatrix(graph);
  const pointOf = (values: Float64Array): Point => ({
    scores: values.subarray(0, n),
    gamma: values.subarray(n),
  });
  async function linearise(values: Float64Array): Promise<Linearisation> {
    await matrix.moveTo(pointOf(values), control, 'firth');
    const projection = await matrix.project(zeros(n, 0), control);
    const none = { precision: 0, ridge: new Float64Array(0) };
    const whole = await penalisedHessian(matrix, projection, none, control);
    const hessian = await schurComplement(whole, range(n), control);
    return { objective: matrix.evaluation.loss, gradient: matrix.evaluation.gradient, hessian };
  }
  const unknowns = new Float64Array(n + graph.contextCount);
  unknowns.set(start.scores);
  unknowns.set(start.gamma, n);
  const summary = await minimise(request, { pointOf, linearise }, unknowns, control);
  return { scores: unknowns.slice(0, n), gamma: unknowns.slice(n), summary };
}
