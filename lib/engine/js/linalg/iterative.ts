import { inSlices, type Control } from '../../../support/control.js';
import { hash, toUnit } from '../../../support/hash.js';
import { LANES, type Stop } from '../../engine.js';
import { ConjugateGradients } from './conjugate-gradients.js';
import type { Operator } from './operator.js';
import { LEAST_DAMPING, type Conditioning, type SchurComplement } from './schur.js';

const MAX_STEPS = 20_000;
const STEPS_PER_DIGIT = 3;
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

function patienceFor(matrix: SchurComplement, tolerance: number): number {
  const extra = 2 + Math.min(matrix.whole.cornerInverse.rows, 4);
  return Math.floor(-STEPS_PER_DIGIT * Math.log10(tolerance)) + extra;
}

/** Takes the strong preconditioner once the cheap one proves slow. */
export async function solveSchur(
  matrix: SchurComplement,
  conditioning: Conditioning,
  rightSide: Float64Array,
  tolerance: number,
  control: Control,
): Promise<LinearSolve> {
  const solver = new ConjugateGradients(matrix.apply, rightSide.slice(), 1, control);
  const { solution } = solver;
  let shrinkage = tolerance ** 2;
  if (!conditioning.needsCoarseLevel) {
    await solver.restart(matrix.chains.apply);
    const target = shrinkage * solver.squaredResidual;
    const stop = await solver.iterate(target, patienceFor(matrix, tolerance));
    if (stop === 'converged' || stop === 'notFinite') return { solution, stop };
    shrinkage = Math.min(0.25, target / solver.squaredResidual);
  }
  conditioning.needsCoarseLevel = true;
  await solver.restart(await matrix.strongPreconditioner(conditioning, control));
  return { solution, stop: await solver.iterate(shrinkage * solver.squaredResidual, MAX_STEPS) };
}

/** Solves in place for vectors over the nodes and then the coefficients, given a solver for S. */
export async function solveWhole(
  matrix: SchurComplement,
  vectors: Float64Array,
  width: number,
  control: Control,
  solve: (rightSide: Float64Array) => Promise<LinearSolve>,
): Promise<Stop> {
  const end = matrix.whole.diagonal.length * width;
  const coefficients = vectors.subarray(end);
  const rightSide = matrix.gather(vectors, width);
  await matrix.eliminate(coefficients, rightSide, width, control);
  const { solution, stop } = await solve(rightSide);
  matrix.scatter(solution, vectors.fill(0, 0, end), width);
  coefficients.set(await matrix.backSubstitute(coefficients, solution, width, control));
  return stop;
}

function jitter(key: number, index: number): number {
  const centred = toUnit(hash(key, index)) - 0.5;
  return centred + 0.75 * Math.sign(centred);
}

async function probeFor(matrix: SchurComplement, control: Control): Promise<Float64Array> {
  const { excess, inverseDiagonal } = matrix;
  const edges = await matrix.outline(control);
  const probe = new Float64Array(matrix.size);
  await inSlices(control, edges.first.length, 12, (begin, end) => {
    for (let edge = begin; edge < end; edge++) {
      const flow = Math.sqrt(edges.weight[edge]) * jitter(1, edge);
      probe[edges.first[edge]] += flow;
      probe[edges.second[edge]] -= flow;
    }
  });
  const { previous, stiffness } = matrix.whole.links;
  previous.forEach((before, link) => {
    const flow = Math.sqrt(stiffness[link]) * jitter(3, link);
    probe[matrix.size - previous.length + link] += flow;
    probe[before] -= flow;
  });
  return probe.map((value, slot) => {
    if (inverseDiagonal[slot] === 0) return 0;
    const isHeld = excess[slot] * inverseDiagonal[slot] > 10 * LEAST_DAMPING;
    return isHeld ? value + Math.sqrt(excess[slot]) * jitter(2, slot) : value;
  });
}

export async function planDraws(matrix: SchurComplement, control: Control): Promise<DrawPlan> {
  const probe = await probeFor(matrix, control);
  async function tryWith(preconditioner: Operator, maxSteps: number): Promise<DrawPlan> {
    const solver = new ConjugateGradients(matrix.apply, probe.slice(), 1, control);
    await solver.restart(preconditioner);
    const stop = await solver.iterate(PROBE.tolerance ** 2 * solver.squaredResidual, maxSteps);
    const { gains } = solver;
    let left = gains.reduce((sum, gain) => sum + gain, 0);
    const allowed = Math.min(PROBE.errorAllowed, PROBE.shareAllowed * left);
    let steps = 0;
    for (; steps < gains.length && left > allowed; steps++) left -= gains[steps];
    return { preconditioner, steps, stop };
  }
  const plan = await tryWith(matrix.chains.apply, patienceFor(matrix, PROBE.tolerance));
  if (plan.stop === 'converged') return plan;
  return tryWith(await matrix.strongPreconditioner({}, control), MAX_STEPS);
}

export async function solveDraws(
  matrix: SchurComplement,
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
