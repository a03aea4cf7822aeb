/* Turns the XML of one sheet into rows. */
import { UnreadableCell } from '../../../data/values.js';
import { describe } from '../../../support/errors.js';
import { checkLimit } from '../../../support/options.js';
import { FILE_LIMITS } from '../../table.js';
import type { Attributes, Visitor } from './archive.js';
import type { Book } from './book.js';
import { CellText, timeText } from './cell-values.js';

const EXCEL_ROWS = 1 << 20;
const EXCEL_COLUMNS = 1 << 14;
const UNCALCULATED = new UnreadableCell(
  'a formula that has not been worked out',
  'Open the workbook, recalculate it (in LibreOffice, with Ctrl+Shift+F9), and save it.',
);

/** One that is not blank. Blank cells are holes. */
export interface Row {
  line: number;
  cells: unknown[];
}

/** Lines count from 1, and columns from 0. */
export interface Range {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

/** From an address such as AB12. */
function columnOf(address: string): number {
  let column = 0;
  for (let k = 0; address.charCodeAt(k) >= 65; k++)
    column = 26 * column + (address.charCodeAt(k) & 31);
  return column - 1;
}

function rangeOf(reference = ''): Range {
  const [, first, top, last = first, bottom = top] =
    /^([A-Z]+)(\d+)(?::([A-Z]+)(\d+))?$/i.exec(reference) ?? [];
  if (first === undefined) throw new Error(`${describe(reference)} is no range of cells`);
  return { top: Number(top), bottom: Number(bottom), left: columnOf(first), right: columnOf(last) };
}

export class SheetReader implements Visitor {
  /** For the caller to take away. */
  readonly rows: Row[] = [];
  readonly merged: Range[] = [];
  /** The columns in which some formula has a value other than 0. */
  readonly calculated = new Set<number>();
  readonly #book: Book;
  readonly #trusted: ReadonlySet<number> | undefined;
  readonly #text = new CellText();
  #row: Row = { line: 0, cells: [] };
  #column = -1;
  #width = 0;
  #cell: Attributes = {};
  #hasFormula = false;

  /** If `trusted` is given, formulas in other columns hold only a 0 that stands in for their value. */
  constructor(book: Book, trusted?: ReadonlySet<number>) {
    this.#book = book;
    this.#trusted = trusted;
  }

  /** A row or cell without an address follows the last. */
  open(name: string, attributes: () => Attributes): void {
    if (name === 'c') {
      this.#cell = attributes();
      this.#column = this.#cell.r ? columnOf(this.#cell.r) : this.#column + 1;
      this.#hasFormula = false;
    } else if (name === 'row') {
      this.#row = { line: Number(attributes().r) || this.#row.line + 1, cells: [] };
      this.#column = -1;
      checkLimit(`rows in a sheet of ${this.#book.archive.name}`, this.#row.line, EXCEL_ROWS);
    } else if (name === 'f') {
      this.#hasFormula = true;
    } else if (name === 'mergeCell') {
      this.merged.push(rangeOf(attributes().ref));
      checkLimit(`merged ranges in ${this.#book.archive.name}`, this.merged.length, EXCEL_ROWS);
    } else {
      this.#text.open(name);
    }
  }

  close(name: string, content: string): void {
    if (name === 'c') this.#endCell(this.#text.take());
    else if (name === 'row') this.#endRow();
    else this.#text.close(name, content);
  }

  #endCell(stored: string): void {
    if (this.#hasFormula && stored !== '0') this.calculated.add(this.#column);
    const value =
      this.#hasFormula && this.#isStandIn(stored) ? UNCALCULATED : this.#valueOf(stored);
    if (value !== '') this.#row.cells[this.#column] = value;
  }

  #endRow(): void {
    const { line, cells } = this.#row;
    if (cells.length === 0) return;
    const { name } = this.#book.archive;
    this.#width = Math.max(this.#width, cells.length);
    checkLimit(`columns in ${name}`, this.#width, EXCEL_COLUMNS);
    const what = `cells in a sheet of ${name}, up to its last row and column,`;
    checkLimit(what, line * this.#width, FILE_LIMITS.workbookCells);
    this.rows.push(this.#row);
  }

  /** openpyxl stores no value with a formula, and XlsxWriter stores 0. */
  #isStandIn(stored: string): boolean {
    return stored === '' ? this.#cell.t !== 'str' : this.#trusted?.has(this.#column) === false;
  }

  #valueOf(stored: string): unknown {
    const { t: type = 'n', s: style = 0 } = this.#cell;
    const { strings, formats, countsFrom1904 } = this.#book;
    // #N/A is how a sheet says that a value is missing.
    if (stored === '' || (type === 'e' && stored === '#N/A')) return '';
    if (type === 'e') return new UnreadableCell(`the error ${stored}`, 'Mend its formula.');
    if (type === 'b') return stored === '1' || stored === 'true';
    if (type !== 's' && type !== 'n') return stored;
    const number = Number(stored);
    const value = type === 's' ? strings[number] : number;
    if (value === undefined || !Number.isFinite(number))
      throw new Error(`a cell in row ${this.#row.line} holds ${describe(stored)}`);
    const format = formats[Number(style)] ?? 'number';
    if (type === 's' || format === 'number') return value;
    return timeText(number, format, countsFrom1904) ?? number;
  }
}

/** Gives every cell of a merged range the value that the sheet shows there. Takes rows in order. */
export class Merges {
  /** Last first. */
  readonly #waiting: Range[];
  #open: (Range & { value: unknown })[] = [];

  constructor(ranges: Range[]) {
    this.#waiting = ranges.toSorted((x, y) => y.top - x.top);
  }

  /** Whether any cell was filled. */
  fill({ line, cells }: Row, width: number): boolean {
    if (this.#waiting.length + this.#open.length === 0) return false;
    this.#open = this.#open.filter(({ bottom }) => bottom >= line);
    // A lone value across a row, such as "Playoffs", is a caption, and not a side or a result.
    const isCaption = this.#open.length === 0 && Object.keys(cells).length === 1;
    while ((this.#waiting.at(-1)?.top ?? Infinity) <= line) {
      const range = this.#waiting.pop() as Range;
      const value = range.top === line ? cells[range.left] : undefined;
      if (value !== undefined && range.left < width) this.#open.push({ ...range, value });
    }
    // Only ranges that overlap could be more.
    checkLimit('merged ranges in a row', this.#open.length, width);
    if (isCaption) return false;
    for (const { left, right, value } of this.#open) {
      for (let column = left; column <= right && column < width; column++) cells[column] = value;
    }
    return this.#open.length > 0;
  }
}
