import type { Control } from '../../../support/control.js';
import type { Stop } from '../../engine.js';
import { dot } from '../../matrix.js';
import type { Operator } from './operator.js';

/** 0 for a lane that has nothing left to solve. */
function ratios(above: Float64Array, below: Float64Array): Float64Array {
  return above.map((value, k) => (below[k] > 0 ? value / below[k] : 0));
}

/** Preconditioned conjugate gradients on `width` right-hand sides in step with each other. */
export class ConjugateGradients {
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
