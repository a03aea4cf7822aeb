/*
 * Reads packed rows of two ids and a result. It interprets nothing itself: a row with an id or a
 * result that it has not met goes to the general reader, and it remembers what that made of them.
 */
import { NAMES_AT_ONCE, NameTable, NOT_FOUND } from '../../data/names/name-table.js';
import { Growing } from '../../data/rankings/growing.js';
import { blankComparison, type Collector, type Comparison } from '../../data/rows/collector.js';
import type { Shortcut } from '../layouts/layout.js';
import { type Cells, clean } from '../table.js';
import { cellLength, isSameCell, type PackedColumn, type PackedRows } from './packed.js';

/** Shares such as 0.7312 may never repeat. */
const RESULTS_REMEMBERED = 4096;

/** Reads one row the long way. Returns what it passed on, if anything. */
export type GeneralReader = (row: Cells, at: number) => Comparison | undefined;

interface Columns {
  a: PackedColumn;
  b: PackedColumn;
  result?: PackedColumn;
}

/** Whether the bytes are just this cell's text, so that equal cells are those with equal bytes. */
function isPlain(cell: unknown, column: PackedColumn, row: number): boolean {
  const length = cellLength(column, row);
  return length > 0 && clean(cell) === cell && Buffer.byteLength(String(cell)) === length;
}

/** Side a's outcome for each result met so far. */
class Outcomes {
  /** Of results that are neither id. */
  readonly texts = new NameTable();
  readonly byText: number[] = [];
  /** Of results that are one of the row's ids: for each item, as side a and as side b. */
  readonly byId = new Growing(Float64Array);

  constructor(readonly coding: unknown) {}
}

export class QuickReader {
  readonly #shortcut: Shortcut;
  readonly #collector: Collector;
  readonly #readRow: GeneralReader;
  readonly #ids = new NameTable();
  #outcomes: Outcomes;
  readonly #a = new Int32Array(NAMES_AT_ONCE);
  readonly #b = new Int32Array(NAMES_AT_ONCE);
  readonly #texts = new Int32Array(NAMES_AT_ONCE);
  readonly #result = blankComparison(0);

  constructor(shortcut: Shortcut, collector: Collector, readRow: GeneralReader) {
    this.#shortcut = shortcut;
    this.#collector = collector;
    this.#readRow = readRow;
    this.#outcomes = new Outcomes(shortcut.coding?.());
  }

  /** False, with nothing read, if a column that it needs is not packed. */
  read(rows: PackedRows): boolean {
    const { sides, column } = this.#shortcut;
    const [a, b] = sides.map((side) => rows.column(side));
    const result = column === undefined ? undefined : rows.column(column);
    if (!a || !b || (column !== undefined && !result)) return false;
    for (let begin = 0; begin < rows.count; begin += NAMES_AT_ONCE) {
      this.#readSome(rows, { a, b, result }, begin, Math.min(NAMES_AT_ONCE, rows.count - begin));
    }
    return true;
  }

  #readSome(rows: PackedRows, columns: Columns, begin: number, count: number): void {
    const result = this.#result;
    const outcomes = this.#outcomes;
    this.#ids.findAll(columns.a, begin, count, this.#a);
    this.#ids.findAll(columns.b, begin, count, this.#b);
    if (columns.result) outcomes.texts.findAll(columns.result, begin, count, this.#texts);
    for (let k = 0; k < count; k++) {
      const a = this.#a[k];
      const b = this.#b[k];
      const isKnown = a !== NOT_FOUND && b !== NOT_FOUND && a !== b && outcomes === this.#outcomes;
      const outcome = isKnown ? this.#recall(columns, begin + k, k) : NaN;
      if (Number.isNaN(outcome)) {
        this.#learn(rows.row(begin + k), columns, begin + k);
      } else {
        result.outcome = outcome;
        this.#collector.addKnown(a, b, result);
      }
    }
  }

  /** NaN for a result that is new. */
  #recall(columns: Columns, row: number, k: number): number {
    if (!columns.result) return 1;
    const { byId, byText } = this.#outcomes;
    const key = this.#idKey(columns, row, this.#a[k], this.#b[k]);
    if (key !== NOT_FOUND) return key < byId.length ? byId.values[key] : NaN;
    return this.#texts[k] === NOT_FOUND ? NaN : byText[this.#texts[k]];
  }

  /** The place in `byId` of a result that is one of its row's ids. */
  #idKey({ a, b, result }: Columns, row: number, itemA: number, itemB: number): number {
    if (result && isSameCell(result, a, row)) return 2 * itemA;
    return result && isSameCell(result, b, row) ? 2 * itemB + 1 : NOT_FOUND;
  }

  #learn(cells: Cells, columns: Columns, row: number): void {
    const { sides, column, coding } = this.#shortcut;
    const read = this.#readRow(cells, row);
    if (coding?.() !== this.#outcomes.coding) this.#outcomes = new Outcomes(coding?.());
    if (!read || read.a === read.b) return;
    const a = this.#learnId(read.a, cells[sides[0]], columns.a, row);
    const b = this.#learnId(read.b, cells[sides[1]], columns.b, row);
    const { result } = columns;
    if (a === NOT_FOUND || b === NOT_FOUND || column === undefined || !result) return;
    if (!isPlain(cells[column], result, row)) return;

    const { byId, byText, texts } = this.#outcomes;
    const key = this.#idKey(columns, row, a, b);
    if (key !== NOT_FOUND) {
      while (byId.length <= key) byId.push(NaN);
      byId.values[key] = read.outcome;
    } else if (texts.size < RESULTS_REMEMBERED) {
      byText[texts.size] = read.outcome;
      texts.add(result, row, texts.size);
    }
  }

  #learnId(id: string, cell: unknown, column: PackedColumn, row: number): number {
    const item = this.#collector.find(id);
    if (item === undefined || !isPlain(cell, column, row)) return NOT_FOUND;
    this.#ids.add(column, row, item);
    return item;
  }
}
