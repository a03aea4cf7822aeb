/* Finds the table in a grid of cells, which is what a CSV file and a sheet both are. */
import { isNumeric } from '../../data/numbers.js';
import { checkLimit } from '../../support/options.js';
import { type Cells, clean, textOf } from '../cells.js';
import { keyOf } from '../column-names.js';
import { FILE_LIMITS, invalidFile } from '../refusals.js';
import { type Batch, type Expectation, placeIn, type Table } from '../table.js';

/** How far down the header may be, and how many rows show the table's shape. */
export const SAMPLE_ROWS = 50;

/** Words that may stand among numbers in a column of results. */
const MAY_BE_RESULT = /^(|[xdtwl]|draw|tie|win|loss|true|false|n\/?a|null|[-*?])$/i;

export interface Start {
  /** The header, or without one the first row of data. Counted in rows from 0; −1 if all are blank. */
  at: number;
  hasHeader: boolean;
  /** Whether the header has the names that were expected. */
  isNamed: boolean;
  /** The commonest number of cells, and how many rows have it. */
  width: number;
  votes: number;
}

export function isBlankFrom(row: Cells, begin: number): boolean {
  for (let i = begin; i < row.length; i++) if (String(row[i]).trim() !== '') return false;
  return true;
}

function filled(cells: string[]): number {
  return cells.filter((cell) => cell !== '').length;
}

/** The commonest width of two or more, how many rows have it, and the first to look like them. */
function shapeOf(rows: string[][]): Pick<Start, 'at' | 'width' | 'votes'> {
  const votesFor = new Map<number, number>();
  for (const row of rows) {
    if (filled(row) > 1) votesFor.set(row.length, (votesFor.get(row.length) ?? 0) + 1);
  }
  const [[width, votes] = [1, 0]] = [...votesFor].sort((x, y) => y[1] - x[1] || y[0] - x[0]);
  const fullest = Math.max(1, ...rows.filter((row) => row.length === width).map(filled));
  // R leaves the header blank above its row names.
  const lacksOnlyCorner = (row: string[]): boolean =>
    width === 2 && row.length === 2 && row[0] === '' && row[1] !== '';
  const at = rows.findIndex((row) => filled(row) > fullest / 2 || lacksOnlyCorner(row));
  return { at, width, votes };
}

/** The first row with the expected names, unless what is just above it looks like data too. */
function namedHeader(rows: string[][], expectation: Expectation): number {
  const at = rows.findIndex((row, k) => expectation.isHeader(row, rows[k - 1]));
  if (at < 1) return at;
  const header = rows[at];
  // One line such as "Exported by,Ann" has the shape of a table of two columns by chance.
  const needed = filled(header) > 2 ? 1 : 2;
  const isAlike = (row: string[]): boolean =>
    row.length === header.length && filled(row) >= filled(header);
  return at >= needed && rows.slice(at - needed, at).every(isAlike) ? -1 : at;
}

/** Words that never come again, one of them above a column of numbers. */
function looksLikeHeader([first = [], ...rest]: string[][]): boolean {
  const below = rest.filter((row) => filled(row) > 0);
  const values = new Set(below.flat());
  const isData = (cell: string): boolean => isNumeric(cell) || (cell !== '' && values.has(cell));
  const headsNumbers = (cell: string, k: number): boolean =>
    !MAY_BE_RESULT.test(cell) && below.every((row) => isNumeric(row[k]));
  return below.length > 0 && !first.some(isData) && first.some(headsNumbers);
}

/** Prefers a row with the expected names; failing that, goes by the shape of the rows. */
export function findStart(sample: Cells[], expectation: Expectation): Start {
  const rows = sample.map((row) => row.map((cell) => String(cell).trim()));
  const { header = true } = expectation;
  const shape = shapeOf(rows);
  const named = header === false ? -1 : namedHeader(rows, expectation);
  if (named >= 0) return { ...shape, at: named, hasHeader: true, isNamed: true };
  const hasHeader = header === 'perhaps' ? looksLikeHeader(rows.slice(shape.at)) : header;
  const at = hasHeader ? shape.at : rows.findIndex((row) => filled(row) > 0);
  return { ...shape, at, hasHeader, isNamed: false };
}

/** Names the table's columns, and then tells its rows of data from the rest. */
export class Grid {
  /** The table's own columns, before any are added. */
  header: string[] = [];
  #rowsSeen = 0;
  /** The lengths of the header's names, which rule out most rows as a repeat of it at a glance. */
  #lengths = new Set<number>();
  #names = new Set<string>();
  /** 1 for each byte of UTF-8 with which a blank cell or one of those names may start. */
  readonly #suspects = new Uint8Array(256).fill(1, 0, 0x21).fill(1, 0x80);

  constructor(
    readonly table: Table,
    readonly start: Start,
  ) {}

  /** To be asked of every row in turn. */
  isData(row: Cells, line: number): boolean {
    const index = this.#rowsSeen++;
    if (index < this.start.at) return false;
    if (index === this.start.at) {
      this.#nameColumns(row, line);
      return !this.start.hasHeader;
    }
    const first = String(row[0]).trim();
    if (first === '' && isBlankFrom(row, 1)) return false;
    return !this.#mayRepeat(first) || !this.#repeatsHeader(row, line);
  }

  /** Whether these rows below the header are all data, going by their first cells alone. */
  isSurelyData(batch: Batch): boolean {
    const column = batch.bytes?.(0);
    if (!column) return false;
    const { bytes, bounds, stride } = column;
    for (let at = 0; at < batch.count; at++) {
      const begin = bounds[at * stride];
      if (bounds[at * stride + 1] > begin && !this.#suspects[bytes[begin]]) continue;
      const first = String(batch.cell(at, 0)).trim();
      if (first === '' || this.#mayRepeat(first)) return false;
    }
    return true;
  }

  #mayRepeat(first: string): boolean {
    return this.#lengths.has(first.length) && this.#names.has(first.toLowerCase());
  }

  #nameColumns(row: Cells, line: number): void {
    const { table } = this;
    const { hasHeader, width } = this.start;
    const names = row.map(textOf);
    const count = hasHeader
      ? names.findLastIndex((name) => name !== '') + 1
      : Math.max(width, row.length);
    checkLimit(`columns in ${table.name}`, count, FILE_LIMITS.columns);
    this.header = Array.from({ length: count }, (_, k) => (hasHeader ? names[k] : `@${k + 1}`));
    table.columns.push(...this.header);
    this.#names = new Set(this.header.map((name) => name.toLowerCase()));
    this.#lengths = new Set(this.header.map((name) => name.length));
    for (const name of this.#names)
      for (const form of [name, name.toUpperCase()]) this.#suspects[form.charCodeAt(0)] = 1;
    const where = `${table.lineName ?? 'line'} ${line}`;
    if (!hasHeader)
      table.notes.add(`${where} is data, not a header; set header (--header) if that is wrong`);
    else if (line > 1) table.notes.add(`the header is on ${where}; what is above it was skipped`);
  }

  /** As in files that were joined. */
  #repeatsHeader(row: Cells, line: number): boolean {
    const keys = this.header.map(keyOf);
    // In two columns named like items, such as p1 and p2, "P2,P1" may be a game.
    const mayBeGame = keys.length < 3 && !/winn|chosen/.test(keys.join());
    if (mayBeGame && !this.header.every((name, k) => clean(row[k]) === name)) return false;
    const found = keys.map((_, k) => keyOf(String(row[k] ?? '')));
    if (found.every((key, k) => key === keys[k])) {
      this.table.notes.add('a repeat of the header was skipped');
      return true;
    }
    if (found.sort().join('\n') !== keys.sort().join('\n')) return false;
    const problem =
      'the header comes again, with its columns in another order. Keep the files apart.';
    throw invalidFile(placeIn(this.table, line, 0), problem);
  }
}
