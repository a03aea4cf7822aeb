/** Long enough that there are few runs to count, and short enough that one is quick to shift. */
const LONGEST_RUN = 512;

/** How many of the descending `run` are above `score`. */
function countAbove(run: readonly number[], score: number): number {
  let low = 0;
  let high = run.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (run[middle] > score) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Scores in descending order, cut into runs, so that one is moved or ranked quickly. */
export class Ladder {
  readonly #runs: number[][] = [[]];
  /** Side by side, so that adding them up touches no run. */
  readonly #lengths: number[] = [0];
  /** The lowest score of every run but the last. */
  readonly #floors: number[] = [];

  add(score: number): void {
    const at = countAbove(this.#floors, score);
    const run = this.#runs[at];
    // By hand here and below, as `splice` allocates.
    let place = run.length;
    for (; place > 0 && run[place - 1] < score; place--) run[place] = run[place - 1];
    run[place] = score;
    this.#lengths[at]++;
    if (run.length < LONGEST_RUN) return;
    this.#lengths.splice(at, 1, LONGEST_RUN / 2, LONGEST_RUN / 2);
    this.#runs.splice(at + 1, 0, run.splice(LONGEST_RUN / 2));
    this.#floors.splice(at, 0, run[run.length - 1]);
  }

  /** The score must be there. */
  remove(score: number): void {
    const at = countAbove(this.#floors, score);
    const run = this.#runs[at];
    for (let place = countAbove(run, score) + 1; place < run.length; place++)
      run[place - 1] = run[place];
    run.pop();
    this.#lengths[at]--;
    if (at === this.#floors.length) return;
    if (run.length > 0) {
      this.#floors[at] = run[run.length - 1];
      return;
    }
    for (const list of [this.#runs, this.#lengths, this.#floors]) list.splice(at, 1);
  }

  /** One more than the number of higher scores. */
  rankOf(score: number): number {
    const at = countAbove(this.#floors, score);
    let rank = 1 + countAbove(this.#runs[at], score);
    for (let before = 0; before < at; before++) rank += this.#lengths[before];
    return rank;
  }
}
