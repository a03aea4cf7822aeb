/*
 * A cell is interpreted once. After that it is recognised by its bytes, a column at a time, and
 * never becomes a string. What fails is not remembered, so an error is always about its own row.
 */
import { NameTable, NOT_FOUND, type PackedColumn } from '../../data/names/name-table.js';
import type { Registry } from '../../data/names/names.js';
import { clean } from '../cells.js';
import type { Batch } from '../table.js';
import { type Cursor, NOT_TEXT } from './cursor.js';

/** A cell's length, and which side it names, share one byte of a key. */
const TOO_LONG = 64;

/** Gives the current row's number, having had `find` give those of its whole batch. */
function perBatch(cursor: Cursor, find: (found: Int32Array) => void): () => number {
  let batch: Batch | undefined;
  let found = new Int32Array(0);
  return () => {
    if (batch !== cursor.batch) {
      batch = cursor.batch;
      if (found.length < batch.count) found = new Int32Array(2 * batch.count);
      find(found.subarray(0, batch.count));
    }
    return found[cursor.at];
  };
}

/** Gives the index of a cell that is, as it stands, a name from an earlier batch; or NOT_FOUND. */
export function indexesIn(registry: Registry, cursor: Cursor, column: number): () => number {
  return perBatch(cursor, (found) => registry.findAgain(cursor.bytes(column), found));
}

function isSameCell(one: PackedColumn, other: PackedColumn, row: number): boolean {
  const at = one.first + row * one.stride;
  const otherAt = other.first + row * other.stride;
  const begin = one.bounds[at];
  const otherBegin = other.bounds[otherAt];
  const length = one.bounds[at + 1] - begin;
  if (length !== other.bounds[otherAt + 1] - otherBegin) return false;
  // Ids tend to differ at their end.
  let k = length - 1;
  while (k >= 0 && one.bytes[begin + k] === other.bytes[otherBegin + k]) k--;
  return k < 0;
}

/** Writes a row's key at `start`, and returns its end. It is NOT_TEXT if it cannot be remembered. */
function writeKey(
  parts: PackedColumn[],
  sides: PackedColumn[],
  row: number,
  keys: Uint8Array,
  start: number,
): number {
  let to = start;
  for (let k = 0; k < parts.length; k++) {
    const part = parts[k];
    const { bytes, bounds, first, stride } = part;
    const begin = bounds[first + row * stride];
    const end = bounds[first + row * stride + 1];
    if (end - begin >= TOO_LONG || (end > begin && bytes[begin] === NOT_TEXT)) {
      keys[start] = NOT_TEXT;
      return start + 1;
    }
    let side = sides.length;
    while (side > 0 && !isSameCell(part, sides[side - 1], row)) side--;
    keys[to++] = end - begin + side * TOO_LONG;
    for (let from = begin; from < end; from++) keys[to++] = bytes[from];
  }
  return to;
}

/** What the cells in some columns have meant. The meaning must follow from those cells alone. */
export class Memory<Meaning> {
  readonly #table = new NameTable();
  readonly #meanings: Meaning[] = [];
  readonly #index: () => number;
  #keys = { bytes: new Uint8Array(0), bounds: new Int32Array(0), first: 0, stride: 1 };
  /** Where cells hardly repeat, as the times in a log, looking them up is wasted work. */
  #isFutile = false;

  /** The meaning may also depend on whether a cell is the same as that of one of two `sides`. */
  constructor(
    readonly cursor: Cursor,
    readonly columns: readonly number[],
    readonly sides: readonly number[] = [],
    readonly capacity = 1 << 16,
  ) {
    this.#index = perBatch(cursor, (found) => this.#find(found));
  }

  /** For the current row. */
  recall(): Meaning | undefined {
    const index = this.#isFutile ? NOT_FOUND : this.#index();
    return index === NOT_FOUND ? undefined : this.#meanings[index];
  }

  /** After `recall` has found nothing. */
  keep(meaning: Meaning): Meaning {
    const { cursor } = this;
    const { size } = this.#table;
    const { bytes, bounds } = this.#keys;
    if (this.#isFutile || size === this.capacity || bytes[bounds[cursor.at]] === NOT_TEXT)
      return meaning;
    // The bytes of " Ann" do not show that it names a side.
    const isUntidy = (column: number): boolean => clean(cursor.row[column]) !== cursor.row[column];
    if (this.sides.length > 0 && this.columns.some(isUntidy)) return meaning;
    this.#meanings[size] = meaning;
    this.#table.add(this.#keys, cursor.at, size);
    return meaning;
  }

  #find(found: Int32Array): void {
    const count = found.length;
    const parts = this.columns.map((column) => this.cursor.bytes(column));
    const sides = this.sides.map((column) => this.cursor.bytes(column));
    if (count >= this.#keys.bounds.length) {
      this.#keys.bounds = new Int32Array(2 * count);
      this.#keys.bytes = new Uint8Array(2 * count * (1 + parts.length * TOO_LONG));
    }
    const { bytes, bounds } = this.#keys;
    for (let row = 0; row < count; row++)
      bounds[row + 1] = writeKey(parts, sides, row, bytes, bounds[row]);
    this.#table.findAll(this.#keys, found);
    // Keys of one byte each, of which none could be kept, are those of values such as Dates.
    this.#isFutile =
      bounds[count] === count && bytes.subarray(0, count).every((byte) => byte === NOT_TEXT);
    if (this.#table.size < this.capacity) return;
    this.#isFutile = 4 * found.filter((index) => index !== NOT_FOUND).length < count;
  }
}

/** Gives what `interpret` makes of the current row, which must depend only on these columns. */
export function remembered<Meaning>(
  cursor: Cursor,
  columns: readonly number[],
  interpret: () => Meaning,
): () => Meaning {
  const memory = new Memory<Meaning>(cursor, columns);
  return () => memory.recall() ?? memory.keep(interpret());
}
