/* Finds where a map x ← x + change(x) stands still, in far fewer rounds than repeating it. */

/** In the logarithm of a variance: further than this, a secant says little. */
const LONGEST_STEP = 2;
/** How much of the way a plain round is taken to go, at the least and at the most. */
const RATES = { least: 0.01, most: 2 };
/** Unknowns that depend on each other so little that a joint step is sound settle within these. */
const SWEEPS = 20;
/** A joint step this many times the separate ones rests on a nearly singular guess. */
const LARGEST_GAIN = 4;

const inner = (x: number[], y: number[]): number =>
  x.reduce((sum, value, k) => sum + value * y[k], 0);

/** Broyden's (1965) method in any number of unknowns, each within bounds. */
export class FixedPoint {
  position: number[];
  /** Minus the Jacobian of the change. The identity makes a step a plain round. */
  #slopes: number[][];
  #last?: { step: number[]; change: number[] };

  constructor(
    start: number[],
    /** The least and the most of each. */
    readonly bounds: number[][],
  ) {
    this.position = this.#bounded(start);
    this.#slopes = start.map((_, i) => start.map((_, j) => Number(i === j)));
  }

  /** Takes the change asked for at `position`, moves on, and returns the step. */
  advance(asked: number[]): number[] {
    const from = this.position;
    // An unknown that is pressed against its bound drops out.
    const isHeld = this.#bounded(from.map((value, k) => value + asked[k])).map(
      (value, k) => value === from[k],
    );
    const change = asked.map((value, k) => (isHeld[k] ? 0 : value));
    if (this.#last) {
      const fall = this.#last.change.map((value, k) => value - change[k]);
      this.#learn(this.#last.step, fall);
    }
    const full = this.#newtonStep(change, isHeld);
    const share = LONGEST_STEP / Math.max(LONGEST_STEP, ...full.map(Math.abs));
    this.position = this.#bounded(from.map((value, k) => value + share * full[k]));
    const step = this.position.map((value, k) => value - from[k]);
    this.#last = { step, change };
    return step;
  }

  #learn(step: number[], fall: number[]): void {
    const squaredLength = inner(step, step);
    if (squaredLength === 0) return;
    this.#slopes = this.#slopes.map((row, i) => {
      const miss = (fall[i] - inner(row, step)) / squaredLength;
      const next = row.map((slope, j) => slope + miss * step[j]);
      next[i] = Math.min(RATES.most, Math.max(RATES.least, next[i]));
      return next;
    });
  }

  /** By Gauss–Seidel sweeps, which need no pivots and can leave unknowns out. */
  #newtonStep(change: number[], isHeld: boolean[]): number[] {
    const separate = change.map((value, k) => value / this.#slopes[k][k]);
    const joint = [...separate];
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      this.#slopes.forEach((row, k) => {
        if (!isHeld[k]) joint[k] += (change[k] - inner(row, joint)) / row[k];
      });
    }
    const isModest = inner(joint, joint) < LARGEST_GAIN ** 2 * inner(separate, separate);
    return isModest && inner(joint, change) > 0 ? joint : separate;
  }

  #bounded(position: number[]): number[] {
    return position.map((value, k) =>
      Math.min(this.bounds[k][1], Math.max(this.bounds[k][0], value)),
    );
  }
}
