/* Rows whose cells are still bytes, so that the usual ones need never become strings. */
import type { PackedColumn } from '../../data/names/name-table.js';

type Cells = readonly unknown[];

export type { PackedColumn };

export interface PackedRows {
  count: number;
  /** Nothing for one that holds more than text, numbers and booleans. */
  column(index: number): PackedColumn | undefined;
  /** The row as the general reader gives it. */
  row(at: number): Cells;
}

export function cellLength({ bounds, first, stride }: PackedColumn, row: number): number {
  const at = first + row * stride;
  return bounds[at + 1] - bounds[at];
}

export function isSameCell(one: PackedColumn, other: PackedColumn, row: number): boolean {
  const length = cellLength(one, row);
  if (length !== cellLength(other, row)) return false;
  const begin = one.bounds[one.first + row * one.stride];
  const otherBegin = other.bounds[other.first + row * other.stride];
  // Ids tend to differ at their end.
  let k = length - 1;
  while (k >= 0 && one.bytes[begin + k] === other.bytes[otherBegin + k]) k--;
  return k < 0;
}

/** A `Batch` whose rows are made only if they are asked for, and then once. */
export class PackedBatch {
  #rows: Cells[] | undefined;

  constructor(
    readonly packed: PackedRows,
    readonly lines?: number[],
  ) {}

  get rows(): Cells[] {
    if (this.#rows) return this.#rows;
    this.#rows = [];
    for (let at = 0; at < this.packed.count; at++) this.#rows.push(this.packed.row(at));
    return this.#rows;
  }
}
