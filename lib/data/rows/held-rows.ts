import { releaseArrays } from '../../engine/addon.js';
import type { Folded } from '../../engine/engine.js';
import { unfilled } from '../../engine/private-arrays.js';
import { type Control, inSlices } from '../../support/control.js';
import { grown } from '../rankings/growing.js';
import type { Workspace } from '../workspace.js';

export const BATCH_ROWS = 1 << 18;
const MOST_ROWS = 1 << 24;
const FIRST_CAPACITY = 256;
/** One pair in 256 is watched, to tell how many are distinct. */
const SAMPLING_BITS = 8;
const LEAST_DISTINCT = 0.75;

/** The same in either order. */
function hashOfPair(a: number, b: number): number {
  return Math.imul(Math.imul(a, b) ^ Math.imul(a + b, 0x85ebca6b), 0x9e3779b1);
}

/**
 * Rows that have nothing but an outcome. While most are of distinct pairs they are smaller than
 * their records would be, so they wait: one fold, on the items' final indexes if they last that
 * long, is several times quicker than many folds, their merges and a renumbering.
 */
export class HeldRows {
  length = 0;
  #a: Uint32Array = new Uint32Array(FIRST_CAPACITY);
  #b: Uint32Array = new Uint32Array(FIRST_CAPACITY);
  /** Absent while all are 1. */
  #outcome: Float32Array | undefined;
  readonly #watched = new Set<number>();

  static takes(outcome: number): boolean {
    return Math.fround(outcome) === outcome;
  }

  get isReady(): boolean {
    const repeatsPairs = this.#watched.size << SAMPLING_BITS < LEAST_DISTINCT * this.length;
    return this.length >= (repeatsPairs ? BATCH_ROWS : MOST_ROWS);
  }

  push(a: number, b: number, outcome: number): void {
    if (this.length === this.#a.length) this.#grow();
    const row = this.length++;
    this.#a[row] = a;
    this.#b[row] = b;
    if (outcome !== 1) this.#outcome ??= new Float32Array(this.#a.length).fill(1, 0, row);
    if (this.#outcome) this.#outcome[row] = outcome;
    const pair = hashOfPair(a, b);
    if (pair >>> (32 - SAMPLING_BITS) === 0) this.#watched.add(pair);
  }

  renumber(map: Uint32Array, control: Control): Promise<void> {
    const a = this.#a;
    const b = this.#b;
    return inSlices(control, this.length, 4, (begin, end) => {
      for (let row = begin; row < end; row++) {
        a[row] = map[a[row]];
        b[row] = map[b[row]];
      }
    });
  }

  /** Uses the rows up. */
  async fold(itemCount: number, workspace: Workspace, control: Control): Promise<Folded> {
    const a = this.#a.subarray(0, this.length);
    const b = this.#b.subarray(0, this.length);
    const outcome = this.#outcome?.subarray(0, this.length);
    const rows = { itemCount, a, b, outcome, clusterCount: 0, contextCount: 0, isPrivate: true };
    try {
      return await workspace.fold(rows, control);
    } finally {
      releaseArrays([a, b, outcome]);
    }
  }

  /** The last step is one long one, since copying holds the event loop and unused room is free. */
  #grow(): void {
    const { length } = this;
    const isLong = length > BATCH_ROWS;
    const capacity = isLong ? Math.max(MOST_ROWS, length) + BATCH_ROWS : 2 * length;
    const room = (): Uint32Array =>
      isLong ? unfilled(Uint32Array, capacity) : new Uint32Array(capacity);
    this.#a = grown(this.#a, room());
    this.#b = grown(this.#b, room());
    this.#outcome &&= grown(this.#outcome, new Float32Array(capacity));
  }
}
