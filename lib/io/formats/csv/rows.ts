/* Which of a CSV file's rows are whole. */
import { type CareRankError, counted, describe } from '../../../support/errors.js';
import { totalHint } from '../../cells.js';
import {
  type Batch,
  batchOf,
  type Expectation,
  invalidFile,
  rowsOf,
  type Table,
} from '../../table.js';
import type { Dialect } from './dialect.js';
import type { Records } from './plain.js';
import { swallowsRows } from './quotes.js';
import { Grid, isBlankFrom } from '../grid.js';

export function columnAt(table: Table, index: number): string {
  return `column ${table.columns[index] ? describe(table.columns[index]) : index + 1}`;
}

export function markdownFence(where: string): CareRankError {
  return invalidFile(
    where,
    'this is a Markdown code fence (```). Keep only what is between the fences.',
  );
}

/** A row may lack unused fields at its end, or have empty ones to spare, unless that hints at harm. */
class Widths {
  readonly #table: Table;
  readonly #named: number;
  readonly #expectation: Expectation;
  /** Of the first row, which may end in spare delimiters as all do. */
  readonly usual: number;
  #needed: number | undefined;
  /** Whether any row of the usual width has had something in the last column. */
  #usesLastColumn = false;

  constructor(table: Table, named: number, firstRow: string[], expectation: Expectation) {
    this.#table = table;
    this.#named = named;
    this.#expectation = expectation;
    this.usual = Math.max(firstRow.length, named);
  }

  needsCheck(width: number | undefined): boolean {
    return !this.#usesLastColumn || this.usual !== this.#named || width !== this.#named;
  }

  check(row: string[], line: number): void {
    const named = this.#named;
    if (!isBlankFrom(row, named)) throw this.ragged(row, line);
    if (row.length === this.usual) {
      this.#usesLastColumn ||= row[named - 1].trim() !== '';
    } else if (row.length < named) {
      this.#needed ??= Math.max(0, ...this.#expectation.select(this.#table)) + 1;
      if (row.length < this.#needed || row.length === 1) throw this.ragged(row, line);
      this.#table.notes.add('some rows are shorter than the header, but not in the columns used');
    } else if (row.length > this.usual) {
      // A delimiter too many has pushed the fields along, into a column that was empty.
      const isShifted =
        row.length === this.usual + 1 && !this.#usesLastColumn && row[named - 1].trim() !== '';
      if (isShifted) throw this.ragged(row, line);
      this.#table.notes.add('some rows end in more empty fields than others');
    }
  }

  ragged(row: string[], line: number, remark = 'Is the row cut short?'): CareRankError {
    const table = this.#table;
    if (row[0].trimStart().startsWith('```')) return markdownFence(`${table.name}, line ${line}`);
    const cause =
      row.length < this.#named
        ? totalHint(row) || ` ${remark}`
        : ` A value that holds ${describe(table.delimiter)} must be in quotes.`;
    return invalidFile(
      `${table.name}, line ${line}, ${columnAt(table, Math.min(row.length, this.#named))}`,
      `the row has ${counted(row.length, 'field')} but the header has ${this.#named}.${cause}`,
    );
  }
}

function strayQuotes(table: Table, firstLine: number, lastLine: number): CareRankError {
  return invalidFile(
    `${table.name}, line ${firstLine}`,
    `a quote opens a field here and another closes it on line ${lastLine}, but the lines ` +
      'between look like rows. Put such a field in quotes, and write its quote as "".',
  );
}

export async function* dataRows(
  split: AsyncIterable<Records>,
  table: Table,
  { delimiter, start }: Dialect,
  expectation: Expectation,
): AsyncGenerator<Batch> {
  const grid = new Grid(table, start);
  let widths: Widths | undefined;
  // Text that ends with a line end has a blank row last, so a short row there was cut.
  let shortLast: { row: string[]; line: number } | undefined;
  for await (const records of split) {
    if (widths && !widths.needsCheck(records.width) && grid.isSurelyData(records)) {
      shortLast = undefined;
      yield records;
      continue;
    }
    const rows = rowsOf(records) as string[][];
    const data: string[][] = [];
    const lines: number[] = [];
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const line = Number(records.line(i));
      shortLast = undefined;
      if (!grid.isData(row, line)) continue;
      widths ??= new Widths(table, grid.header.length, row, expectation);
      const lastLine = Number(records.line(i + 1)) - 1;
      if (lastLine > line && swallowsRows(row, widths.usual, delimiter, rows)) {
        throw strayQuotes(table, line, lastLine);
      }
      widths.check(row, line);
      if (row.length < grid.header.length) shortLast = { row, line };
      data.push(row);
      lines.push(line);
    }
    if (data.length > 0) yield batchOf(data, lines);
  }
  if (widths && shortLast) {
    throw widths.ragged(
      shortLast.row,
      shortLast.line,
      'It has no line end. Is the file cut short?',
    );
  }
}
