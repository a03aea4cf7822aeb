import { type PackedColumn, writeText } from '../../data/names/name-table.js';
import type { NumberReader } from '../../data/numbers.js';
import { grown } from '../../data/rankings/growing.js';
import { invalidValue, type Place, toCount, toId } from '../../data/values.js';
import { describe } from '../../support/errors.js';
import { type Cells, clean, isEmpty, textOf } from '../cells.js';
import { type Batch, batchOf, placeIn, type Table } from '../table.js';
import { type Lineups, listText } from '../teams.js';

/** Stands for a cell that is not text. No UTF-8 has this byte. */
export const NOT_TEXT = 0xff;

/** Whether its text is all that there is to a value, which is not so of a number too large to be exact. */
function isItsText(value: unknown): boolean {
  if (typeof value === 'number') return Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  return typeof value !== 'object';
}

/** For a format that has made values of its cells already. */
function pack(batch: Batch, column: number): PackedColumn {
  const bounds = new Int32Array(batch.count + 1);
  let bytes = new Uint8Array(16 * batch.count);
  for (let at = 0; at < batch.count; at++) {
    const value = batch.cell(at, column);
    const cell = batch.isTyped && isItsText(value ?? '') ? String((value as number) ?? '') : value;
    const isText = typeof cell === 'string';
    const room = bounds[at] + (isText ? 3 * cell.length : 1);
    if (room > bytes.length) bytes = grown(bytes, new Uint8Array(2 * room));
    if (!isText) bytes[bounds[at]] = NOT_TEXT;
    bounds[at + 1] = isText ? writeText(cell, bytes, bounds[at]) : bounds[at] + 1;
  }
  return { bytes, bounds, first: 0, stride: 1 };
}

function isPlayer(cell: unknown): boolean {
  return !isEmpty(cell) && !/^(-+|NA|N\/A|NaN|NULL|null|None)$/.test(textOf(cell));
}

/** A row of a table, and where it is. Nothing is made of its cells until they are asked for. */
export class Cursor {
  batch: Batch = batchOf([]);
  /** The row's index in the batch. */
  at = 0;
  /** Set by a judge whose verdict on this row must not stand for others with the same cells. */
  isExceptional = false;
  readonly place: Place = (column) => placeIn(this.table, this.line, this.index, column);
  #before = 0;
  #columns: PackedColumn[] = [];
  #row: Cells = [];
  #rowAt = -1;

  constructor(
    readonly table: Table,
    readonly numbers: NumberReader,
    readonly lineups: Lineups = new Map(),
  ) {}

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

  id(column: number): string {
    const name = this.table.columns[column];
    // A smaller team leaves some of its columns blank.
    const players = this.lineups
      .get(column)
      ?.map((k) => this.cell(k))
      .filter(isPlayer);
    const cell = players?.length ? players : clean(this.cell(column));
    if (Array.isArray(cell)) return listText(cell, this.place, name);
    if (cell !== '' && cell !== null) return toId(cell, this.place, name);
    const condition = describe(`${name || `@${column + 1}`}!=`);
    const hint = ` To pass over such rows, set where (--where) to ${condition}.`;
    throw this.invalid(column, 'an id (text or a number)', hint);
  }

  /** Where it `isCount`, 1.000 may well be a thousand. */
  number(column: number, check?: typeof toCount, isCount = check === toCount): number {
    const name = this.table.columns[column];
    const value = this.numbers.read(this.cell(column), this.place, name, isCount);
    return check ? check(value, this.place, name) : value;
  }

  invalid(column: number, expected: string, hint?: string): Error {
    const where = this.place(this.table.columns[column]);
    return invalidValue(where, expected, clean(this.cell(column)), hint);
  }
}
