/* Turns the XML of one sheet into rows. */
import { toMilliseconds } from '../../../data/times/units.js';
import { UnreadableCell } from '../../../data/values.js';
import { describe } from '../../../support/errors.js';
import { checkLimit } from '../../../support/options.js';
import { FILE_LIMITS } from '../../refusals.js';
import type { Attributes, Visitor } from './archive.js';
import type { Book } from './book.js';

const EXCEL_ROWS = 1 << 20;
const EXCEL_COLUMNS = 1 << 14;
export const DAYS_FROM_1900_TO_1904 = 1462;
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
type Range = Record<'top' | 'bottom' | 'left' | 'right', number>;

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

/** As 02:01, which is also what a spreadsheet makes of the score 2:1. */
function clockText(days: number): string {
  const milliseconds = Math.round(days * 86_400_000);
  const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0');
  const rest = new Date(milliseconds % 3_600_000).toISOString().slice(13, -1);
  return hours + rest.replace(/(:00)?\.000$/, '');
}

export class SheetReader implements Visitor {
  /** For the caller to take away. */
  readonly rows: Row[] = [];
  readonly merged: Range[] = [];
  /** The columns in which some formula has a value other than 0. */
  readonly calculated = new Set<number>();
  #row: Row = { line: 0, cells: [] };
  #column = -1;
  #width = 0;
  #cell: Attributes = {};
  #hasFormula = false;

  /** If `trusted` is given, formulas in other columns hold only a 0 that stands in for their value. */
  constructor(
    readonly book: Book,
    readonly trusted?: ReadonlySet<number>,
  ) {}

  /** A row or cell without an address follows the last. */
  open(name: string, attributes: () => Attributes): void {
    if (name === 'c') {
      this.#cell = attributes();
      this.#column = this.#cell.r ? columnOf(this.#cell.r) : this.#column + 1;
      this.#hasFormula = false;
    } else if (name === 'row') {
      this.#row = { line: Number(attributes().r) || this.#row.line + 1, cells: [] };
      this.#column = -1;
      checkLimit(`rows in a sheet of ${this.book.name}`, this.#row.line, EXCEL_ROWS);
    } else if (name === 'f') {
      this.#hasFormula = true;
    } else if (name === 'mergeCell') {
      this.merged.push(rangeOf(attributes().ref));
      checkLimit(`merged ranges in ${this.book.name}`, this.merged.length, EXCEL_ROWS);
    }
  }

  value(stored: string): void {
    if (this.#hasFormula && stored !== '0') this.calculated.add(this.#column);
    // openpyxl stores no value with a formula, and XlsxWriter stores 0.
    const isStandIn =
      stored === '' ? this.#cell.t !== 'str' : this.trusted?.has(this.#column) === false;
    const value = this.#hasFormula && isStandIn ? UNCALCULATED : this.#valueOf(stored);
    if (value !== '') this.#row.cells[this.#column] = value;
  }

  close(element: string): void {
    const { line, cells } = this.#row;
    if (element !== 'row' || cells.length === 0) return;
    const { name } = this.book;
    this.#width = Math.max(this.#width, cells.length);
    checkLimit(`columns in ${name}`, this.#width, EXCEL_COLUMNS);
    const what = `cells in a sheet of ${name}, up to its last row and column,`;
    checkLimit(what, line * this.#width, FILE_LIMITS.workbookCells);
    this.rows.push(this.#row);
  }

  #valueOf(stored: string): unknown {
    const { t: type = 'n', s: style = 0 } = this.#cell;
    const { strings, formats, countsFrom1904 } = this.book;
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
    if (number >= 0 && (number < 1 || format === 'span')) return clockText(number);
    const time = toMilliseconds(number + (countsFrom1904 ? DAYS_FROM_1900_TO_1904 : 0), 'serial');
    // Writers round the fraction of a day, so 12:30 may come out a millisecond short.
    return new Date((time + 1) % 1000 === 0 ? time + 1 : time).toJSON() ?? number;
  }
}

/** Takes rows in order, gives every cell of a merged range the value shown there, and says if it did. */
export function mergeFiller(ranges: Range[]): (row: Row, width: number) => boolean {
  const waiting = ranges.toSorted((x, y) => y.top - x.top);
  let open: (Range & { value: unknown })[] = [];
  return ({ line, cells }, width) => {
    if (waiting.length + open.length === 0) return false;
    open = open.filter(({ bottom }) => bottom >= line);
    // A lone value across a row, such as "Playoffs", is a caption, and not a side or a result.
    const isCaption = open.length === 0 && Object.keys(cells).length === 1;
    while ((waiting.at(-1)?.top ?? Infinity) <= line) {
      const range = waiting.pop() as Range;
      const value = range.top === line ? cells[range.left] : undefined;
      if (value !== undefined && range.left < width) open.push({ ...range, value });
    }
    // Only ranges that overlap could be more.
    checkLimit('merged ranges in a row', open.length, width);
    if (isCaption) return false;
    for (const { left, right, value } of open) {
      for (let column = left; column <= right && column < width; column++) cells[column] = value;
    }
    return open.length > 0;
  };
}
