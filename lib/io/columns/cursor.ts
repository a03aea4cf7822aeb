import { type PackedColumn, writeText } from '../../data/names/name-table.js';
import { grown } from '../../data/rankings/growing.js';
import type { Place } from '../../data/values.js';
import { type Batch, batchOf, type Cells, placeIn, type Table } from '../table.js';

/** Stands for a cell that is not text. No UTF-8 has this byte. */
export const NOT_TEXT = 0xff;

/** For a format that has made values of its cells already. */
function pack(batch: Batch, column: number): PackedColumn {
  const bounds = new Int32Array(batch.count + 1);
  let bytes = new Uint8Array(16 * batch.count);
  for (let at = 0; at < batch.count; at++) {
    const cell = batch.cell(at, column);
    const isText = typeof cell === 'string';
    const room = bounds[at] + (isText ? 3 * cell.length : 1);
    if (room > bytes.length) bytes = grown(bytes, new Uint8Array(2 * room));
    if (!isText) bytes[bounds[at]] = NOT_TEXT;
    bounds[at + 1] = isText ? writeText(cell, bytes, bounds[at]) : bounds[at] + 1;
  }
  return { bytes, bounds, first: 0, stride: 1 };
}

/** A row of a table, and where it is. Nothing is made of its cells until they are asked for. */
export class Cursor {
  batch: Batch = batchOf([]);
  /** The row's index in the batch. */
  at = 0;
  readonly place: Place;
  #before = 0;
  #columns: PackedColumn[] = [];
  #row: Cells = [];
  #rowAt = -1;

  constructor(readonly table: Table) {
    this.place = (column): string => placeIn(table, this.line, this.index, column);
  }

  /** To be given every batch in turn. */
  enter(batch: Batch): void {
    this.#before += this.batch.count;
    this.batch = batch;
    this.#columns = [];
    this.#rowAt = -1;
  }

  /** Among all the rows of the file. */
  get index(): number {
    return this.#before + this.at;
  }

  get line(): number | undefined {
    return this.batch.line(this.at);
  }

  get row(): Cells {
    if (this.#rowAt !== this.at) this.#row = this.batch.row(this.at);
    this.#rowAt = this.at;
    return this.#row;
  }

  cell(column: number): unknown {
    return this.#rowAt === this.at ? this.#row[column] : this.batch.cell(this.at, column);
  }

  /** A whole column of the batch. */
  bytes(column: number): PackedColumn {
    this.#columns[column] ??= this.batch.bytes?.(column) ?? pack(this.batch, column);
    return this.#columns[column];
  }
}
