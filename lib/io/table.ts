import type { PackedColumn } from '../data/names/name-table.js';
import { CareRankError, describe } from '../support/errors.js';
import type { Cells } from './cells.js';

/** Far above real use, so that a wrong or broken file is refused before it fills the memory. */
export const FILE_LIMITS = {
  /** One row of text, and so one field. */
  rowCharacters: 1 << 24,
  columns: 10_000,
  /** Parquet is read from its end, so from a pipe or through gzip it is held whole. */
  bufferedBytes: 2 ** 31,
  /** Each of the file, its unpacked sheets, and the texts that they share. */
  workbookBytes: 500 * 2 ** 20,
  /** Those texts are held, and under `ulimit -v`, V8 cannot tell what fits. */
  workbookTextUnderCap: 32 * 2 ** 20,
  workbookCells: 50_000_000,
  files: 100_000,
} as const;

/** For formats that are not read a block of text at a time. */
export const BATCH_ROWS = 2048;

/** The fewest rows to look at before deciding how to read them all. */
const SAMPLE_ROWS = 200;

/** A few milliseconds' worth of rows; never none. */
export interface Batch {
  count: number;
  /** The rows to read, where others have been left out. */
  kept?: number[];
  /** Where the row starts. Nothing for Parquet. */
  line: (at: number) => number | undefined;
  row: (at: number) => Cells;
  cell: (at: number, column: number) => unknown;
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

/** Reads ahead for the first few hundred rows. */
export async function sampled(
  source: AsyncIterable<Batch>,
): Promise<{ sample: Cells[]; batches: AsyncIterable<Batch> }> {
  const sample: Cells[] = [];
  const { all } = await peek(source, (batch) => sample.push(...rowsOf(batch)) >= SAMPLE_ROWS);
  return { sample, batches: all };
}

/** What every format is read as. */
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
  countsRows: boolean;
  batches: AsyncIterable<Batch>;
  /** Lets go of anything that the table holds apart from its bytes. */
  close?(): void;
}

export type Header = Pick<Table, 'name' | 'columns' | 'listedCount'>;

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

export function invalidFile(where: string, problem: string, cause?: unknown): CareRankError {
  return new CareRankError('INVALID_FILE', `${where}: ${problem}`, cause ? { cause } : undefined);
}

export function emptyFile(name: string): CareRankError {
  return new CareRankError('EMPTY_FILE', `${name} is empty.`);
}

export function rowTooLong(where: string, likelyCause: string): CareRankError {
  const limit = FILE_LIMITS.rowCharacters.toLocaleString('en-US');
  const message = `${where}: the row runs past the limit of ${limit} characters. ${likelyCause}`;
  return new CareRankError('LIMIT_EXCEEDED', message);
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

export function countLines(text: string, begin = 0, end = text.length): number {
  const part = text.slice(begin, end);
  let count = 0;
  for (let at = part.indexOf('\n'); at >= 0; at = part.indexOf('\n', at + 1)) count++;
  return count;
}
