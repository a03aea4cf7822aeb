import type { Control } from '../../../support/control.js';
import { LANES, type Stop } from '../../engine.js';
import type { Conditioning, Operator, Solvable } from './operator.js';
import { dot } from '../../matrix.js';

const MAX_STEPS = 20_000;
const LEG = 8;
const QUICK = { forOne: 0.2, forDraws: 0.01 };
const PROBE = { tolerance: 1e-7, errorAllowed: 0.05, shareAllowed: 1e-5 };
const DRAW_SHRINKAGE = 1e-4;

interface LinearSolve {
  solution: Float64Array;
  stop: Stop;
}

/** 0 for a lane that has nothing left to solve. */
function ratios(above: Float64Array, below: Float64Array): Float64Array {
  return above.map((value, k) => (below[k] > 0 ? value / below[k] : 0));
}

/** Preconditioned conjugate gradients on `width` right-hand sides in step with each other. */
class ConjugateGradients {
  readonly solution: Float64Array;
  /** What each step took from the squared error, in the norm of the matrix. */
  readonly gains: number[] = [];
  readonly #direction: Float64Array;
  readonly #scratch: Float64Array;
  #preconditioner!: Operator;
  #squaredResiduals!: Float64Array;

  /** `residual` begins as the right-hand side. */
  constructor(
    readonly matrix: Operator,
    readonly residual: Float64Array,
    readonly width: number,
    readonly control: Control,
  ) {
    this.solution = new Float64Array(residual.length);
    this.#direction = new Float64Array(residual.length);
    this.#scratch = new Float64Array(residual.length);
  }

  /** The largest r'·M⁻¹·r of any lane, for the preconditioner M. */
  get squaredResidual(): number {
    return Math.max(0, ...this.#squaredResiduals);
  }

  /** Goes on from the current solution with this preconditioner. */
  async restart(preconditioner: Operator): Promise<void> {
    this.#preconditioner = preconditioner;
    await preconditioner(this.residual, this.#direction, this.width, this.control);
    this.#squaredResiduals = this.#dots(this.residual, this.#direction);
  }

  /** Steps until no lane's squared residual is above `target`, and at least `minSteps` times. */
  async iterate(target: number, maxSteps: number, minSteps = 0): Promise<Stop> {
    for (let steps = 0; ; steps++) {
      if (!Number.isFinite(this.squaredResidual)) return 'notFinite';
      const isMet = this.squaredResidual <= target;
      if (isMet && steps >= minSteps) return 'converged';
      if (steps === maxSteps) return 'iterationLimit';
      const gain = await this.#step();
      this.gains.push(gain);
      if (!isMet && gain <= 0) return 'noProgress';
    }
  }

  async #step(): Promise<number> {
    const { width, solution, residual, control } = this;
    const direction = this.#direction;
    const scratch = this.#scratch;
    const before = this.#squaredResiduals;
    await this.matrix(direction, scratch, width, control);
    const length = ratios(before, this.#dots(direction, scratch));
    for (let row = 0; row < solution.length; row += width) {
      for (let k = 0; k < width; k++) {
        solution[row + k] += length[k] * direction[row + k];
        residual[row + k] -= length[k] * scratch[row + k];
      }
    }
    await control.pace();
    await this.#preconditioner(residual, scratch, width, control);
    this.#squaredResiduals = this.#dots(residual, scratch);
    const carry = ratios(this.#squaredResiduals, before);
    for (let row = 0; row < solution.length; row += width) {
      for (let k = 0; k < width; k++)
        direction[row + k] = scratch[row + k] + carry[k] * direction[row + k];
    }
    return dot(length, before);
  }

  #dots(x: Float64Array, y: Float64Array): Float64Array {
    const { width } = this;
    const sums = new Float64Array(width);
    for (let row = 0; row < x.length; row += width) {
      for (let k = 0; k < width; k++) sums[k] += x[row + k] * y[row + k];
    }
    return sums;
  }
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

/** Uses up the right-hand side. It takes the strong preconditioner once the cheap one proves slow. */
export async function solvePosed(
  matrix: Solvable,
  conditioning: Conditioning,
  rightSide: Float64Array,
  tolerance: number,
  control: Control,
): Promise<LinearSolve> {
  const solver = new ConjugateGradients(matrix.apply, rightSide, 1, control);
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
  const { solution, stop } = await solve((await matrix.pose?.(vectors, width, control)) ?? vectors);
  if (matrix.recover) await matrix.recover(solution, vectors, width, control);
  else vectors.set(solution);
  return stop;
}

/** Solves one probe to the end, and gives a solver that takes as many steps as that one needed. */
export async function planDraws(
  matrix: Solvable,
  control: Control,
): Promise<(rightSides: Float64Array, control: Control) => Promise<LinearSolve>> {
  const probe = await matrix.probe(control);
  let preconditioner = matrix.cheapPreconditioner;
  const targetOf = (solver: ConjugateGradients): number =>
    PROBE.tolerance ** 2 * solver.squaredResidual;
  let trial = new ConjugateGradients(matrix.apply, probe.slice(), 1, control);
  await trial.restart(preconditioner);
  let planned = await whileQuick(matrix, trial, targetOf(trial), QUICK.forDraws);
  if (planned !== 'converged') {
    preconditioner = await matrix.strongPreconditioner({}, control);
    trial = new ConjugateGradients(matrix.apply, probe, 1, control);
    await trial.restart(preconditioner);
    planned = await trial.iterate(targetOf(trial), MAX_STEPS);
  }
  const { gains } = trial;
  let left = gains.reduce((sum, gain) => sum + gain, 0);
  const allowed = Math.min(PROBE.errorAllowed, PROBE.shareAllowed * left);
  let steps = 0;
  for (; steps < gains.length && left > allowed; steps++) left -= gains[steps];

  return async (rightSides, own) => {
    if (planned !== 'converged') return { solution: rightSides, stop: planned };
    const solver = new ConjugateGradients(matrix.apply, rightSides, LANES, own);
    await solver.restart(preconditioner);
    const stop = await solver.iterate(
      DRAW_SHRINKAGE * solver.squaredResidual,
      4 * steps + 50,
      steps,
    );
    return { solution: solver.solution, stop };
  };
}
