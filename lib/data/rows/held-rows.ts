import { type ArrayType, typeOf, unfilled } from '../../engine/private-arrays.js';
import { type Control, inSlices } from '../../support/control.js';
import { grown } from '../rankings/growing.js';
import type { Numbering } from '../workspace.js';

export const NO_CLUSTER = -1;
export const BATCH_ROWS = 1 << 18;
const MOST_ROWS = 1 << 24;
const FIRST_CAPACITY = 256;
/** One record in 256 is watched, to tell how many are distinct. */
const SAMPLING_BITS = 8;
const LEAST_DISTINCT = 0.75;

/** A row's checked values, other than its ids. */
export interface Result {
  outcome: number;
  count: number;
  weight: number;
  /** Unused without times. */
  time: number;
  context: Float64Array;
}

export function blankResult(contextCount: number): Result {
  return { outcome: 0.5, count: 1, weight: 1, time: 0, context: new Float64Array(contextCount) };
}

/** Outcomes, counts and weights are absent while all are 1. */
interface Columns {
  a: Uint32Array;
  b: Uint32Array;
  cluster?: Uint32Array;
  outcome?: Float32Array | Float64Array;
  count?: Float64Array;
  weight?: Float64Array;
  time?: Float64Array;
  context?: Float64Array;
}

/** The same in either order of the pair. */
function hashOfRecord(a: number, b: number, rest: number): number {
  return Math.imul(Math.imul(a, b) ^ Math.imul(a + b, 0x85ebca6b) ^ rest, 0x9e3779b1);
}

/**
 * Rows in columns. While most would make records of their own they are no larger than those, so they
 * wait: one fold, on the items' final indexes if they last that long, is several times quicker than
 * many folds, their merges and a renumbering.
 */
export class HeldRows {
  length = 0;
  contextCount = 0;
  #columns: Columns = { a: new Uint32Array(FIRST_CAPACITY), b: new Uint32Array(FIRST_CAPACITY) };
  readonly #watched = new Set<number>();

  constructor(hasTimes: boolean, contextCount: number) {
    if (hasTimes) this.#columns.time = new Float64Array(FIRST_CAPACITY);
    this.addContext(contextCount);
  }

  get isReady(): boolean {
    const repeats = this.#watched.size << SAMPLING_BITS < LEAST_DISTINCT * this.length;
    return this.length >= (repeats ? BATCH_ROWS : this.#mostRows);
  }

  get #mostRows(): number {
    return Math.max(BATCH_ROWS, Math.floor(MOST_ROWS / Math.max(1, this.contextCount)));
  }

  /** At most once with a count above 0. The rows so far get zeros. */
  addContext(count: number): void {
    this.contextCount = count;
    if (count > 0) this.#columns.context = new Float64Array(this.#columns.a.length * count);
  }

  push(a: number, b: number, cluster: number, result: Result): void {
    if (this.length === this.#columns.a.length) this.#grow();
    const { outcome, count, weight, time, context } = result;
    const columns = this.#columns;
    const row = this.length++;
    columns.a[row] = a;
    columns.b[row] = b;
    if (cluster !== NO_CLUSTER) columns.cluster ??= this.#ones(Uint32Array);
    if (outcome !== 1) columns.outcome ??= this.#ones(Float32Array);
    if (Math.fround(outcome) !== outcome && columns.outcome instanceof Float32Array)
      columns.outcome = grown(columns.outcome.subarray(0, row), this.#ones(Float64Array));
    if (count !== 1) columns.count ??= this.#ones(Float64Array);
    if (weight !== 1) columns.weight ??= this.#ones(Float64Array);
    if (columns.cluster) columns.cluster[row] = cluster;
    if (columns.outcome) columns.outcome[row] = outcome;
    if (columns.count) columns.count[row] = count;
    if (columns.weight) columns.weight[row] = weight;
    if (columns.time) columns.time[row] = time;
    const width = this.contextCount;
    if (columns.context)
      for (let k = 0; k < width; k++) columns.context[row * width + k] = context[k];
    const record = hashOfRecord(a, b, Math.imul(cluster, 0xc2b2ae35) ^ time);
    if (record >>> (32 - SAMPLING_BITS) === 0) this.#watched.add(record);
  }

  renumber({ items, clusters }: Numbering, control: Control): Promise<void> {
    const { a, b, cluster } = this.#columns;
    return inSlices(control, this.length, 4, (begin, end) => {
      for (let row = begin; row < end; row++) {
        a[row] = items[a[row]];
        b[row] = items[b[row]];
        if (cluster) cluster[row] = clusters[cluster[row]];
      }
    });
  }

  /** Not copies. */
  columns(hasClusters: boolean): Columns {
    if (hasClusters) this.#columns.cluster ??= this.#ones(Uint32Array);
    return this.#mapped((values, width) => values.subarray(0, this.length * width));
  }

  #mapped(change: (values: Columns['a'], width: number) => Columns['a']): Columns {
    const entries = Object.entries(this.#columns) as [keyof Columns, Columns['a']][];
    const changed = entries.map(([name, values]) => [
      name,
      change(values, name === 'context' ? this.contextCount : 1),
    ]);
    return Object.fromEntries(changed) as Columns;
  }

  #room<T>(type: ArrayType<T>, length: number): T {
    return this.length > BATCH_ROWS ? unfilled(type, length) : new type(length);
  }

  #ones<T extends Uint32Array | Float32Array | Float64Array>(type: ArrayType<T>): T {
    return this.#room(type, this.#columns.a.length).fill(1, 0, this.length) as T;
  }

  /** The last step is one long one, since copying holds the event loop and unused room is free. */
  #grow(): void {
    const { length } = this;
    // Readers overshoot by a little, and by any amount while the times are in doubt.
    const isLast = length > BATCH_ROWS && length < this.#mostRows;
    const capacity = isLast ? this.#mostRows + BATCH_ROWS : 2 * length;
    this.#columns = this.#mapped((values, width) =>
      grown(values, this.#room(typeOf(values), capacity * width)),
    );
  }
}
