import { unitOf } from '../../../data/times/units.js';
import type { Control } from '../../../support/control.js';
import { describe, listSome } from '../../../support/errors.js';
import { columnsWithKey, keyOf } from '../../column-names.js';
import type { Cells } from '../../cells.js';
import { type Batch, batchOf, emptyFile, type Expectation, type Table } from '../../table.js';
import type { Bytes } from '../bytes.js';
import { findStart, Grid, SAMPLE_ROWS, type Start } from '../grid.js';
import { type Candidate, chooseSheet, type SheetChoice } from '../sheets.js';
import { Archive } from './archive.js';
import { type Book, readBook, type Sheet } from './book.js';
import { timeText } from './cell-values.js';
import { Merges, type Row, SheetReader } from './sheet.js';

const MERGE = /[<:]mergeCell\s/;
const MERGE_OR_FORMULA = /[<:](mergeCell\s|f[\s>/])/;
const LONGEST_MATCH = 16;
const DATE_KEY = /(?<!candi)date/;

type Sampled = Sheet & Candidate & { start: Start };

function padded({ cells }: Row, width: number): Cells {
  const row: unknown[] = [];
  for (let column = 0; column < width; column++) row.push(cells[column] ?? '');
  return row;
}

/** The expected names count for most, and then the blank corner of a matrix or of R's tables. */
function meritOf(rows: Cells[], { at, isNamed }: Start): number {
  if (at < 0) return 0;
  if (isNamed) return 3;
  const corner = rows[at].findIndex((cell) => cell !== '') - 1;
  return corner >= 0 && (rows.at(at + 1)?.[corner] ?? '') !== '' ? 2 : 1;
}

async function sampled(book: Book, sheet: Sheet, expectation: Expectation): Promise<Sampled> {
  const reader = new SheetReader(book);
  const pieces = book.archive.visitInPieces(sheet.path, reader);
  while (reader.rows.length < SAMPLE_ROWS && !(await pieces.next()).done);
  await pieces.return(undefined);
  const first = reader.rows.slice(0, SAMPLE_ROWS);
  const width = Math.max(0, ...first.map(({ cells }) => cells.length));
  const rows = first.map((row) => padded(row, width));
  const start = findStart(rows, expectation);
  return { ...sheet, start, merit: meritOf(rows, start) };
}

/**
 * Merged ranges are listed after the rows, and only a whole column shows whether its formulas have
 * values. A sheet that may have either is therefore parsed twice.
 */
async function survey(book: Book, { path }: Sheet): Promise<SheetReader> {
  const reader = new SheetReader(book);
  const sign = book.isUncalculated ? MERGE_OR_FORMULA : MERGE;
  let tail = '';
  for await (const text of book.archive.texts(path)) {
    if (sign.test(tail + text)) {
      await book.archive.visit(path, reader, () => reader.rows.splice(0));
      break;
    }
    tail = text.slice(-LONGEST_MATCH);
  }
  return reader;
}

/** Dates that have lost their format would be taken to count from 1900. */
function restoreDates({ cells }: Row, header: string[], named: readonly string[]): void {
  for (const column of columnsWithKey(header, named)) {
    const days = cells[column];
    if (typeof days === 'number' && unitOf(days, header[column]) === 'serial')
      cells[column] = timeText(days, 'date', true);
  }
}

async function* sheetRows(
  book: Book,
  sheet: Sampled,
  table: Table,
  { names }: Expectation,
): AsyncGenerator<Batch> {
  const { archive } = book;
  const { merged, calculated } = await survey(book, sheet);
  const reader = new SheetReader(book, book.isUncalculated ? calculated : undefined);
  const merges = new Merges(merged);
  const grid = new Grid(table, sheet.start);
  const dateKeys = book.countsFrom1904 ? names.map(keyOf).filter((key) => DATE_KEY.test(key)) : [];
  for await (const done of archive.visitInPieces(sheet.path, reader)) {
    archive.control.progress(done, archive.sizeOf(sheet.path));
    const rows: (readonly unknown[])[] = [];
    const lines: number[] = [];
    for (const row of reader.rows.splice(0)) {
      // Titles and the header stay as they are written: their names would only be doubled.
      const width = grid.header.length;
      if (width > 0 && merges.fill(row, width)) table.notes.add('a merged cell fills its range');
      if (dateKeys.length > 0) restoreDates(row, grid.header, dateKeys);
      const cells = padded(row, Math.max(width, row.cells.length));
      if (!grid.isData(cells, row.line)) continue;
      // Notes to the right of the table are no part of it.
      rows.push(cells.length === grid.header.length ? cells : padded(row, grid.header.length));
      lines.push(row.line);
    }
    if (rows.length > 0) yield batchOf(rows, lines);
  }
}

export async function workbookTable(
  bytes: Bytes,
  choice: SheetChoice,
  expectation: Expectation,
  control: Control,
): Promise<Table> {
  const book = await readBook(await Archive.open(bytes, control));
  const isNamed = choice.sheet !== undefined;
  const all = book.sheets.map((sheet) => ({ ...sheet, merit: 0 }));
  const open = isNamed
    ? [chooseSheet(bytes.name, 'sheet', all, choice)]
    : all.filter(({ isHidden }) => !isHidden);
  if (open.length === 0) throw emptyFile(bytes.name);
  const candidates: Sampled[] = [];
  for (const sheet of open) candidates.push(await sampled(book, sheet, expectation));
  const sheet = isNamed ? candidates[0] : chooseSheet(bytes.name, 'sheet', candidates, choice);
  const name = `${bytes.name}, sheet ${describe(sheet.name)}`;
  const hidden = all.filter(({ isHidden }) => isHidden && !isNamed).map((one) => one.name);
  const notes =
    hidden.length > 0 ? [`a hidden sheet is read only when named: ${listSome(hidden)}`] : [];
  if (sheet.merit === 0) throw emptyFile(notes.length > 0 ? `${name} (${notes[0]})` : name);
  const table: Table = {
    name,
    columns: [],
    notes: new Set(notes),
    lineName: 'row',
    countsRows: false,
    batches: { [Symbol.asyncIterator]: () => sheetRows(book, sheet, table, expectation) },
  };
  return table;
}
