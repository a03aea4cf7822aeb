import type { Control } from '../../../support/control.js';
import type { Solution, SolveRequest, System } from '../../engine.js';
import type { Graph } from '../../graph.js';
import { rowOf, zeros } from '../../matrix.js';
import { solveWhole } from '../linalg/conjugate-gradients.js';
import { completeHessian } from '../model/hessian.js';
import { evaluate } from '../model/likelihood.js';
import { LEAST_DAMPING, newtonSystem, ReducedSystem } from '../linalg/reduced-system.js';

const TOLERANCE = 1e-8;

export async function prepareSystem(
  graph: Graph,
  { point, covariates, free, ridge }: System,
  control: Control,
): Promise<ReducedSystem> {
  const weights = new Float64Array(graph.first.length);
  const { diagonal } = await evaluate(graph, point, 'curvature', weights, control);
  const hessian = await completeHessian(graph, weights, diagonal, covariates, control);
  const newton = await newtonSystem(hessian, ridge, covariates.columns, control);
  return ReducedSystem.create(newton, free, LEAST_DAMPING, control);
}

export async function solve(request: SolveRequest, control: Control): Promise<Solution> {
  const { graph, rightSides } = request;
  const { free } = request.system;
  const system = await prepareSystem(graph, request.system, control);
  const placeOf = (k: number): number =>
    k < free.length ? free[k] : graph.itemCount + k - free.length;
  const side = new Float64Array(graph.itemCount + system.border.columns);
  const conditioning = {};
  const result = { solutions: zeros(rightSides.rows, rightSides.columns), converged: true };
  for (let row = 0; row < rightSides.rows; row++) {
    rowOf(rightSides, row).forEach((value, k) => (side[placeOf(k)] = value));
    const { solution, converged } = await solveWhole(system, conditioning, side, TOLERANCE);
    rowOf(result.solutions, row).forEach((_, k, values) => (values[k] = solution[placeOf(k)]));
    result.converged &&= converged;
  }
  return result;
}
