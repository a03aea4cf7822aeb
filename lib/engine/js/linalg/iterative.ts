import type { Control } from '../../../support/control.js';
import { LANES, type Stop } from '../../engine.js';
import { ConjugateGradients } from './conjugate-gradients.js';
import type { Operator } from './operator.js';
import type { Conditioning, Solvable } from './solvable.js';

const MAX_STEPS = 20_000;
const LEG = 8;
const QUICK = { forOne: 0.2, forDraws: 0.01 };
const PROBE = { tolerance: 1e-7, errorAllowed: 0.05, shareAllowed: 1e-5 };
const DRAW_SHRINKAGE = 1e-4;

export interface LinearSolve {
  solution: Float64Array;
  stop: Stop;
}

export interface DrawPlan {
  preconditioner: Operator;
  steps: number;
  stop: Stop;
}

/** Goes on with the cheap preconditioner for as long as each leg leaves at most `quick`. */
async function whileQuick(
  matrix: Solvable,
  solver: ConjugateGradients,
  target: number,
  quick: number,
): Promise<Stop> {
  for (;;) {
    const before = solver.squaredResidual;
    const stop = await solver.iterate(target, LEG + Math.min(matrix.coefficientCount, 4));
    if (stop !== 'iterationLimit' || solver.squaredResidual > quick * before) return stop;
  }
}

/** Takes the strong preconditioner once the cheap one proves slow. */
export async function solvePosed(
  matrix: Solvable,
  conditioning: Conditioning,
  rightSide: Float64Array,
  tolerance: number,
  control: Control,
): Promise<LinearSolve> {
  const solver = new ConjugateGradients(matrix.apply, rightSide.slice(), 1, control);
  const { solution } = solver;
  let shrinkage = tolerance ** 2;
  if (!conditioning.needsCoarseLevel) {
    await solver.restart(matrix.cheapPreconditioner);
    const target = shrinkage * solver.squaredResidual;
    const stop = await whileQuick(matrix, solver, target, QUICK.forOne);
    if (stop === 'converged' || stop === 'notFinite') return { solution, stop };
    shrinkage = Math.min(0.25, target / solver.squaredResidual);
  }
  conditioning.needsCoarseLevel = true;
  await solver.restart(await matrix.strongPreconditioner(conditioning, control));
  return { solution, stop: await solver.iterate(shrinkage * solver.squaredResidual, MAX_STEPS) };
}

/** Solves in place for vectors over the scores and then the coefficients, given a solver for the posed system. */
export async function solveWhole(
  matrix: Solvable,
  vectors: Float64Array,
  width: number,
  control: Control,
  solve: (rightSide: Float64Array) => Promise<LinearSolve>,
): Promise<Stop> {
  const { solution, stop } = await solve(await matrix.pose(vectors, width, control));
  await matrix.recover(solution, vectors, width, control);
  return stop;
}

export async function planDraws(matrix: Solvable, control: Control): Promise<DrawPlan> {
  const probe = await matrix.probe(control);
  async function tryWith(preconditioner: Operator, isCheap: boolean): Promise<DrawPlan> {
    const solver = new ConjugateGradients(matrix.apply, probe.slice(), 1, control);
    await solver.restart(preconditioner);
    const target = PROBE.tolerance ** 2 * solver.squaredResidual;
    const stop = await (isCheap
      ? whileQuick(matrix, solver, target, QUICK.forDraws)
      : solver.iterate(target, MAX_STEPS));
    const { gains } = solver;
    let left = gains.reduce((sum, gain) => sum + gain, 0);
    const allowed = Math.min(PROBE.errorAllowed, PROBE.shareAllowed * left);
    let steps = 0;
    for (; steps < gains.length && left > allowed; steps++) left -= gains[steps];
    return { preconditioner, steps, stop };
  }
  const plan = await tryWith(matrix.cheapPreconditioner, true);
  if (plan.stop === 'converged') return plan;
  return tryWith(await matrix.strongPreconditioner({}, control), false);
}

export async function solveDraws(
  matrix: Solvable,
  plan: DrawPlan,
  rightSides: Float64Array,
  control: Control,
): Promise<LinearSolve> {
  const solver = new ConjugateGradients(matrix.apply, rightSides, LANES, control);
  await solver.restart(plan.preconditioner);
  const target = DRAW_SHRINKAGE * solver.squaredResidual;
  const stop = await solver.iterate(target, 4 * plan.steps + 50, plan.steps);
  return { solution: solver.solution, stop };
}
