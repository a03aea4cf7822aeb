import { inSlices } from '../../../support/control.js';
import { hash, toUnit } from '../../../support/hash.js';
import { LEAST_DAMPING, type Conditioning, type ReducedSystem } from './reduced-system.js';

const MAX_STEPS = 20_000;
const PATIENCE_PER_DIGIT = 3;

/** Preconditioned conjugate gradients on `width` right-hand sides in step with each other. */
export class ConjugateGradients {
  readonly solution: Float64Array;
  /** Write the right-hand side here, then call start(). */
  readonly residual: Float64Array;
  /** r'·M⁻¹·r for the preconditioner M. */
  residualSize: Float64Array;
  readonly #direction: Float64Array;
  readonly #scratch: Float64Array;

  constructor(
    readonly system: ReducedSystem,
    readonly width: number,
  ) {
    const vector = (): Float64Array => new Float64Array(system.size * width);
    [this.solution, this.residual] = [vector(), vector()];
    [this.#direction, this.#scratch] = [vector(), vector()];
    this.residualSize = new Float64Array(width);
  }

  start(): Promise<void> {
    this.solution.fill(0);
    return this.restart();
  }

  async restart(): Promise<void> {
    await this.system.precondition(this.residual, this.#direction, this.width);
    this.residualSize = this.#dots(this.residual, this.#direction);
  }

  /** Returns how much the step took from the first squared error, in the norm of the system. */
  async step(): Promise<number> {
    const { system, width, solution, residual, residualSize: size } = this;
    const [direction, scratch] = [this.#direction, this.#scratch];
    await system.multiply(direction, scratch, width);
    const length = this.#dots(direction, scratch).map((curvature, k) =>
      curvature > 0 ? size[k] / curvature : 0,
    );
    for (let row = 0; row < solution.length; row += width) {
      for (let k = 0; k < width; k++) {
        solution[row + k] += length[k] * direction[row + k];
        residual[row + k] -= length[k] * scratch[row + k];
      }
    }
    await system.control.pace();
    await system.precondition(residual, scratch, width);
    this.residualSize = this.#dots(residual, scratch);
    const carry = this.residualSize.map((next, k) => (size[k] > 0 ? next / size[k] : 0));
    for (let row = 0; row < solution.length; row += width) {
      for (let k = 0; k < width; k++)
        direction[row + k] = scratch[row + k] + carry[k] * direction[row + k];
    }
    return length[0] * size[0];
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

/** Runs until the residual has shrunk by `tolerance`, and keeps each step's gain. */
async function iterate(
  solver: ConjugateGradients,
  tolerance: number,
  maxSteps: number,
): Promise<{ converged: boolean; gains: number[] }> {
  const target = solver.residualSize[0] * tolerance ** 2;
  const gains: number[] = [];
  while (solver.residualSize[0] > target) {
    if (gains.length === maxSteps || !(gains[gains.push(await solver.step()) - 1] > 0)) {
      return { converged: false, gains };
    }
  }
  return { converged: true, gains };
}

function patienceFor(system: ReducedSystem, tolerance: number): number {
  const digits = -Math.log10(tolerance);
  return Math.floor(PATIENCE_PER_DIGIT * digits) + 2 + Math.min(system.border.columns, 4);
}

export interface LinearSolve {
  solution: Float64Array;
  converged: boolean;
}

/** Adds the coarse level to the system if the diagonal alone proves slow. */
export async function solveReduced(
  system: ReducedSystem,
  conditioning: Conditioning,
  rightSide: Float64Array,
  tolerance: number,
): Promise<LinearSolve> {
  const solver = new ConjugateGradients(system, 1);
  const { solution } = solver;
  solver.residual.set(rightSide);
  if (conditioning.needsCoarseLevel && !system.hasCoarseLevel) {
    await system.addCoarseLevel(conditioning);
  }
  await solver.start();
  if (!system.hasCoarseLevel) {
    const initial = solver.residualSize[0];
    const { converged } = await iterate(solver, tolerance, patienceFor(system, tolerance));
    if (converged) return { solution, converged };
    tolerance = Math.min(0.5, tolerance * Math.sqrt(initial / solver.residualSize[0]));
    conditioning.needsCoarseLevel = true;
    await system.addCoarseLevel(conditioning);
    await solver.restart();
  }
  return { solution, converged: (await iterate(solver, tolerance, MAX_STEPS)).converged };
}

/** The same before elimination: both vectors have an entry for each item, then for β and γ. */
export async function solveWhole(
  system: ReducedSystem,
  conditioning: Conditioning,
  rightSide: Float64Array,
  tolerance: number,
): Promise<LinearSolve> {
  const n = system.newton.diagonal.length;
  const reduced = system.gather(rightSide, new Float64Array(system.size), 1);
  await system.eliminateBlock(rightSide.subarray(n), reduced, 1);
  const solved = await solveReduced(system, conditioning, reduced, tolerance);
  const solution = system.addToItems(solved.solution, new Float64Array(rightSide.length), 1);
  solution.set(await system.recoverBlock(rightSide.subarray(n), solved.solution, 1), n);
  return { solution, converged: solved.converged };
}

function jitter(key: number, index: number): number {
  const centred = toUnit(hash(key, index)) - 0.5;
  return centred + 0.75 * Math.sign(centred);
}

async function probeFor(system: ReducedSystem): Promise<Float64Array> {
  const { edges, leak, inverseDiagonal } = system;
  const probe = new Float64Array(system.size);
  await inSlices(system.control, edges.first.length, 12, (begin, end) => {
    for (let edge = begin; edge < end; edge++) {
      const flow = Math.sqrt(edges.weight[edge]) * jitter(1, edge);
      probe[edges.first[edge]] += flow;
      probe[edges.second[edge]] -= flow;
    }
  });
  return probe.map((value, slot) => {
    if (inverseDiagonal[slot] === 0) return 0;
    const leaks = leak[slot] * inverseDiagonal[slot] > 10 * LEAST_DAMPING;
    return leaks ? value + Math.sqrt(leak[slot]) * jitter(2, slot) : value;
  });
}

/** How many steps a right-hand side of noise needs; native/core/linalg/conjugate_gradients.h says how. */
export async function calibrateSteps(
  system: ReducedSystem,
): Promise<{ steps: number; converged: boolean }> {
  const [tolerance, errorAllowed, shareAllowed] = [1e-7, 0.05, 1e-5];
  const probe = await probeFor(system);
  const solver = new ConjugateGradients(system, 1);
  const solveProbe = async (maxSteps: number): ReturnType<typeof iterate> => {
    solver.residual.set(probe);
    await solver.start();
    return iterate(solver, tolerance, maxSteps);
  };
  let { converged, gains } = await solveProbe(patienceFor(system, tolerance));
  if (!converged) {
    await system.addCoarseLevel({});
    ({ converged, gains } = await solveProbe(MAX_STEPS));
  }
  const allowed = Math.min(errorAllowed, shareAllowed * gains.reduce((sum, gain) => sum + gain, 0));
  let steps = gains.length;
  for (let left = 0; steps > 0 && left + gains[steps - 1] <= allowed;) left += gains[--steps];
  return { steps, converged };
}
