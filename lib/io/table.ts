import type { TextOptions } from '../data/input.js';
import type { PackedColumn } from '../data/names/name-table.js';
import type { Control } from '../support/control.js';
import { describe } from '../support/errors.js';
import type { Cells } from './cells.js';

/** For formats that are not read a block of text at a time. */
export const BATCH_ROWS = 2048;

/** A few milliseconds' worth of rows; never none. */
export interface Batch {
  count: number;
  /** Where the rows are known to be equally wide. */
  width?: number;
  /** The rows to read, where others have been left out. */
  kept?: number[];
  /** Where the row starts. Nothing for Parquet. */
  line: (at: number) => number | undefined;
  row: (at: number) => Cells;
  cell: (at: number, column: number) => unknown;
  /** Whether the cells of a column are all of one type, and so can be told apart by their text. */
  isTyped?: boolean;
  /** Where the format has them at hand. Cells of one column with equal bytes must mean the same. */
  bytes?: (column: number) => PackedColumn | undefined;
}

export function batchOf(rows: Cells[], lines?: number[]): Batch {
  return {
    count: rows.length,
    line: (at) => lines?.[at],
    row: (at) => rows[at],
    cell: (at, column) => rows[at][column],
  };
}

export function rowsOf({ count, kept, row }: Batch): Cells[] {
  return Array.from(kept ?? new Array(count).keys(), (at) => row(at));
}

/** What every format is read as. Its reader fills it in, by the time of the first batch. */
export interface Table {
  /** The file, for messages. */
  name: string;
  /** JSON adds to these as new keys come. A row that lacks one has `undefined` there. */
  columns: string[];
  /** What had to be assumed or skipped. */
  notes: Set<string>;
  delimiter?: string;
  /** What the format calls a line, if not that. */
  lineName?: string;
  /** What the format writes for a side whose name is not known. Its times may then be unknown too. */
  unknownId?: string;
  /** Where columns have been added: how many came before them. */
  listedCount?: number;
  /** Whether lines are too long to find a row by, as in a JSON array. */
  countsRows?: boolean;
  expectation: Expectation;
  options: TableOptions;
  control: Control;
}

export type Header = Pick<Table, 'name' | 'columns'>;

export interface TableOptions extends TextOptions {
  /** How to word `sheet`, if the option has another name. */
  sheetOption?: string;
  /** Values that all of a file's rows share, such as those of a folder named season=2024. */
  constants?: ReadonlyMap<string, string>;
}

/** What the reader of a table looks for in it. */
export interface Expectation {
  /** The columns that the caller named. */
  names: readonly string[];
  /** Whether a grid has a header. It has, unless this says otherwise. */
  header?: boolean | 'perhaps';
  /** Tells the header from a title above it. */
  isHeader(cells: string[], above?: string[]): boolean;
  /** The columns worth decoding, where a format can leave others out. */
  select(header: Header): Iterable<number>;
}

/** `index` counts the rows of data from 0. */
export function placeIn(
  table: Table,
  line: number | undefined,
  index: number,
  column?: string,
): string {
  const parts = [table.name];
  if (line !== undefined) parts.push(`${table.lineName ?? 'line'} ${line}`);
  if (table.countsRows) parts.push(`row ${index + 1}`);
  if (column !== undefined) parts.push(`column ${describe(column)}`);
  return parts.join(', ');
}

/** Reads ahead until `isEnough` accepts an element. `all` starts again from the first. */
export async function peek<T>(
  source: AsyncIterable<T>,
  isEnough: (latest: T) => boolean = () => true,
): Promise<{ head: T[]; all: AsyncIterable<T> }> {
  const iterator = source[Symbol.asyncIterator]();
  const head: T[] = [];
  for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
    head.push(next.value);
    if (isEnough(next.value)) break;
  }
  async function* all(): AsyncGenerator<T> {
    yield* head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head, all: all() };
}
