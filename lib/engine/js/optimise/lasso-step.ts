import type { Control } from '../../../support/control.js';
import { range, sortIndexes } from '../../../support/sort.js';
import { addScaled, dot } from '../../matrix.js';
import { solvePosed } from '../linalg/iterative.js';
import { LEAST_DAMPING, SchurComplement, type BorderedMatrix } from '../linalg/schur.js';
import type { Conditioning } from '../linalg/solvable.js';

const MAX_ROUNDS = 30;
const PROXIMAL_STEPS_PER_ROUND = 12;
const FACE_DAMPING = 1e-8;

export function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}

/** How far a coordinate with this value and gradient is from optimal under the penalty. */
export function violation(value: number, gradient: number, lambda: number): number {
  if (value !== 0) return gradient + (value > 0 ? lambda : -lambda);
  return gradient - clamp(gradient, -lambda, lambda);
}

/** Minimises gradient'(a − α) + ½·(a − α)'·S·(a − α) + λ‖a‖₁. All vectors are by node. */
export interface LassoProblem {
  newton: BorderedMatrix;
  workingSet: Uint32Array;
  alpha: Float64Array;
  gradient: Float64Array;
  lambda: number;
  tolerance: number;
}

/** A point of the model, by slot, with the gradient of its smooth part. */
interface Iterate {
  value: Float64Array;
  gradient: Float64Array;
}

class LassoSolver {
  readonly #origin: Iterate;
  readonly #change: Float64Array;
  #current: Iterate;
  #kappa = 1.05;

  constructor(
    readonly problem: LassoProblem,
    readonly system: SchurComplement,
    readonly conditioning: Conditioning,
    readonly control: Control,
  ) {
    this.#origin = {
      value: system.gather(problem.alpha, 1),
      gradient: system.gather(problem.gradient, 1),
    };
    this.#current = copyOf(this.#origin);
    this.#change = new Float64Array(system.size);
  }

  async run(): Promise<Float64Array> {
    const { lambda, tolerance, alpha } = this.problem;
    const target = this.#violationSize() * tolerance ** 2;
    for (let round = 0; round < MAX_ROUNDS && target > 0; round++) {
      if (lambda > 0 && (await this.#takeProximalSteps(target))) break;
      await this.#takeFaceStep(clamp(Math.sqrt(target / this.#violationSize()) / 2, 1e-4, 0.1));
      if (lambda === 0 || this.#violationSize() <= target) break;
    }
    return this.system.scatter(this.#current.value, new Float64Array(alpha.length), 1);
  }

  #blank(): Iterate {
    const { size } = this.system;
    return { value: new Float64Array(size), gradient: new Float64Array(size) };
  }

  #violationAt(i: number): number {
    return violation(this.#current.value[i], this.#current.gradient[i], this.problem.lambda);
  }

  #violationSize(): number {
    const { size, inverseDiagonal } = this.system;
    let sum = 0;
    for (let i = 0; i < size; i++) sum += this.#violationAt(i) ** 2 * inverseDiagonal[i];
    return sum;
  }

  async #findGradient({ value, gradient }: Iterate): Promise<void> {
    this.#change.set(value);
    addScaled(this.#change, -1, this.#origin.value);
    await this.system.apply(this.#change, gradient, 1, this.control);
    addScaled(gradient, 1, this.#origin.gradient);
  }

  async #proximalStep(from: Iterate, to: Iterate): Promise<void> {
    const { size, inverseDiagonal } = this.system;
    for (; ; this.#kappa = Math.min(2, this.#kappa * 1.25)) {
      for (let i = 0; i < size; i++) {
        const length = inverseDiagonal[i] / this.#kappa;
        const reach = length * this.problem.lambda;
        const moved = from.value[i] - length * from.gradient[i];
        to.value[i] = moved - clamp(moved, -reach, reach);
      }
      await this.#findGradient(to);
      let met = 0;
      let allowed = 0;
      for (let i = 0; i < size; i++) {
        if (inverseDiagonal[i] === 0) continue;
        const step = to.value[i] - from.value[i];
        met += step * (to.gradient[i] - from.gradient[i]);
        allowed += (step * step) / inverseDiagonal[i];
      }
      if (this.#kappa === 2 || met <= this.#kappa * allowed) return;
    }
  }

  async #takeProximalSteps(target: number): Promise<boolean> {
    const { size, inverseDiagonal } = this.system;
    const ahead = copyOf(this.#current);
    let spare = this.#blank();
    let last = this.#violationSize();
    for (let step = 0, streak = 0; step < PROXIMAL_STEPS_PER_ROUND && last > target; step++) {
      const previous = this.#current;
      const next = spare;
      await this.#proximalStep(ahead, next);
      let uphill = 0;
      for (let i = 0; i < size; i++) {
        if (inverseDiagonal[i] === 0) continue;
        const value = next.value[i];
        uphill += ((ahead.value[i] - value) * (value - previous.value[i])) / inverseDiagonal[i];
      }
      this.#current = next;
      spare = previous;
      const left = this.#violationSize();
      streak = uphill > 0 || left < last / 10 ? 0 : streak + 1;
      last = left;
      const momentum = streak / (streak + 3);
      for (let i = 0; i < size; i++) {
        ahead.value[i] = next.value[i] + momentum * (next.value[i] - previous.value[i]);
        ahead.gradient[i] = next.gradient[i] + momentum * (next.gradient[i] - previous.gradient[i]);
      }
    }
    return last <= target;
  }

  /** The Newton direction on the non-zero α, by slot. */
  async #faceDirection(tolerance: number): Promise<Float64Array> {
    const { system, problem } = this;
    const support = system.nodes.filter((_, i) => this.#current.value[i] !== 0);
    const byNode = new Float64Array(problem.alpha.length);
    system.nodes.forEach((node, i) => {
      byNode[node] = -this.#violationAt(i);
    });
    const face = await SchurComplement.create(problem.newton, support, FACE_DAMPING, this.control);
    const rightSide = face.gather(byNode, 1);
    const { solution } = await solvePosed(
      face,
      this.conditioning,
      rightSide,
      tolerance,
      this.control,
    );
    face.scatter(solution, byNode.fill(0), 1);
    return system.gather(byNode, 1);
  }

  /** The least of the model along a direction, which may pass through changes of sign. */
  async #searchLine(direction: Float64Array): Promise<Iterate> {
    const { system } = this;
    const product = new Float64Array(system.size);
    await system.apply(direction, product, 1, this.control);
    const curvature = dot(direction, product);
    let slope = direction.reduce((sum, step, i) => sum + step * this.#violationAt(i), 0);
    const crossings = direction.map((step, i) => -this.#current.value[i] / step);
    const kinks = range(system.size).filter((i) => crossings[i] > 0 && crossings[i] < 1);
    const ordered = await sortIndexes(kinks, (a, b) => crossings[a] - crossings[b], this.control);
    let length = 0;
    let zeroed = -1;
    for (const i of ordered) {
      if (slope + crossings[i] * curvature >= 0) break;
      slope += 2 * this.problem.lambda * Math.abs(direction[i]);
      length = crossings[i];
      zeroed = i;
    }
    if (slope + length * curvature < 0) {
      length = slope + curvature <= 0 ? 1 : -slope / curvature;
      zeroed = -1;
    }
    const found = copyOf(this.#current);
    addScaled(found.value, length, direction);
    addScaled(found.gradient, length, product);
    if (zeroed >= 0) found.value[zeroed] = 0;
    return found;
  }

  #gainOf(other: Iterate): number {
    const { value, gradient } = this.#current;
    let rise = 0;
    for (let i = 0; i < value.length; i++) {
      rise +=
        ((other.gradient[i] + gradient[i]) / 2) * (other.value[i] - value[i]) +
        this.problem.lambda * (Math.abs(other.value[i]) - Math.abs(value[i]));
    }
    return -rise;
  }

  async #takeFaceStep(tolerance: number): Promise<void> {
    const { value, gradient } = this.#current;
    if (this.problem.lambda === 0) {
      const step = await solvePosed(
        this.system,
        this.conditioning,
        gradient,
        tolerance,
        this.control,
      );
      return addScaled(value, -1, step.solution);
    }
    const direction = await this.#faceDirection(tolerance);
    const alongLine = await this.#searchLine(direction);
    const clipped = this.#blank();
    value.forEach((own, i) => {
      clipped.value[i] = (own + direction[i]) * own > 0 ? own + direction[i] : 0;
    });
    await this.#findGradient(clipped);
    this.#current = this.#gainOf(clipped) > this.#gainOf(alongLine) ? clipped : alongLine;
  }
}

function copyOf({ value, gradient }: Iterate): Iterate {
  return { value: value.slice(), gradient: gradient.slice() };
}

export async function solveLasso(
  problem: LassoProblem,
  conditioning: Conditioning,
  control: Control,
): Promise<Float64Array> {
  const system = await SchurComplement.create(
    problem.newton,
    problem.workingSet,
    LEAST_DAMPING,
    control,
  );
  return new LassoSolver(problem, system, conditioning, control).run();
}
