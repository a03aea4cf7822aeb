/* Finds where a map x ← x + change(x) stands still, in far fewer rounds than repeating it. */

/** In the logarithm of a variance: further than this, a secant says little. */
const LONGEST_STEP = 2;
/** How much of the way a plain round is taken to go, at the least and at the most. */
const RATES = { least: 0.01, most: 2 };

const inner = (x: number[], y: number[]): number =>
  x.reduce((sum, value, k) => sum + value * y[k], 0);

/** Broyden's (1965) method in two unknowns, each within bounds. */
export class Broyden {
  position: number[];
  /** Minus the Jacobian of the change. The identity makes a step a plain round. */
  #slopes = [
    [1, 0],
    [0, 1],
  ];
  #last?: { step: number[]; change: number[] };

  constructor(
    start: number[],
    readonly bounds: [least: number, most: number][],
  ) {
    this.position = this.#bounded(start);
  }

  /** Takes the change asked for at `position`, moves on, and returns the step. */
  advance(asked: number[]): number[] {
    const from = this.position;
    // An unknown that is pressed against its bound drops out.
    const isHeld = this.#bounded(from.map((value, k) => value + asked[k])).map(
      (value, k) => value === from[k],
    );
    const change = asked.map((value, k) => (isHeld[k] ? 0 : value));
    if (this.#last)
      this.#learn(
        this.#last.step,
        this.#last.change.map((value, k) => value - change[k]),
      );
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

  #newtonStep(change: number[], isHeld: boolean[]): number[] {
    const [[a, b], [c, d]] = this.#slopes;
    const determinant = a * d - b * c;
    const joint = [d * change[0] - b * change[1], a * change[1] - c * change[0]].map(
      (value) => value / determinant,
    );
    const isSound = !isHeld.includes(true) && determinant > (a * d) / 4 && inner(joint, change) > 0;
    return isSound ? joint : [change[0] / a, change[1] / d];
  }

  #bounded(position: number[]): number[] {
    return position.map((value, k) =>
      Math.min(this.bounds[k][1], Math.max(this.bounds[k][0], value)),
    );
  }
}
