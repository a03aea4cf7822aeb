import { unitOf } from '../../../data/times/units.js';
import { describe, listSome } from '../../../support/errors.js';
import type { Cells } from '../../cells.js';
import { columnsWithKey, keyOf } from '../../column-names.js';
import { emptyFile } from '../../refusals.js';
import { type Batch, batchOf, type Table } from '../../table.js';
import type { Bytes } from '../bytes.js';
import { findStart, Grid, SAMPLE_ROWS, type Start } from '../grid.js';
import { chooseSheet } from '../sheets.js';
import { openArchive, piecesOf, sizeOf } from './archive.js';
import { type Book, readBook } from './book.js';
import { DAYS_FROM_1900_TO_1904, mergeFiller, type Row, SheetReader } from './sheet.js';

const MERGE = /[<:]mergeCell\s/;
const MERGE_OR_FORMULA = /[<:](mergeCell\s|f[\s>/])/;
const LONGEST_MATCH = 16;

function padded({ cells }: Row, width: number): Cells {
  const row: unknown[] = [];
  for (let column = 0; column < width; column++) row.push(cells[column] ?? '');
  return row;
}

/** For its merit, the expected names count most, and then the blank corner of a matrix or of R's tables. */
async function startOf(book: Book, path: string): Promise<Start & { merit: number }> {
  const reader = new SheetReader(book);
  const pieces = piecesOf(book, path, reader);
  while (reader.rows.length < SAMPLE_ROWS && !(await pieces.next()).done);
  await pieces.return(undefined);
  const first = reader.rows.slice(0, SAMPLE_ROWS);
  const width = Math.max(0, ...first.map(({ cells }) => cells.length));
  const rows = first.map((row) => padded(row, width));
  const start = findStart(rows, book.table.expectation);
  if (start.at < 0 || start.isNamed) return { ...start, merit: start.isNamed ? 3 : 0 };
  const corner = rows[start.at].findIndex((cell) => cell !== '') - 1;
  return { ...start, merit: (rows.at(start.at + 1)?.[corner] ?? '') === '' ? 1 : 2 };
}

/**
 * Merged ranges are listed after the rows, and only a whole column shows whether its formulas have
 * values. A sheet that may have either is therefore parsed twice.
 */
async function survey(book: Book, path: string): Promise<SheetReader> {
  const reader = new SheetReader(book);
  const sign = book.isUncalculated ? MERGE_OR_FORMULA : MERGE;
  let latest = '';
  for await (const piece of piecesOf(book, path)) {
    latest = latest.slice(-LONGEST_MATCH) + piece;
    if (sign.test(latest)) break;
  }
  const pieces = piecesOf(book, path, reader);
  while (sign.test(latest) && !(await pieces.next()).done) reader.rows.length = 0;
  return reader;
}

/** Dates that have lost their format would be taken to count from 1900. */
function restoreDates(rows: Row[], { columns, expectation }: Table): void {
  const keys = expectation.names.map(keyOf).filter((key) => /(?<!candi)date/.test(key));
  for (const k of columnsWithKey(columns, keys)) {
    for (const { cells } of rows) {
      if (typeof cells[k] === 'number' && unitOf(cells[k], columns[k]) === 'serial')
        cells[k] += DAYS_FROM_1900_TO_1904;
    }
  }
}

export async function* workbookRows(bytes: Bytes, table: Table): AsyncGenerator<Batch> {
  const { options, control } = table;
  const book = await readBook(await openArchive(bytes, table));
  const isNamed = options.sheet !== undefined;
  const open = isNamed
    ? [chooseSheet(table, 'sheet', book.sheets)]
    : book.sheets.filter(({ isHidden }) => !isHidden);
  if (open.length === 0) throw emptyFile(book.name);
  const candidates = [];
  for (const sheet of open) candidates.push({ ...sheet, ...(await startOf(book, sheet.path)) });
  const sheet = isNamed ? candidates[0] : chooseSheet(table, 'sheet', candidates);
  table.name += `, sheet ${describe(sheet.name)}`;
  table.lineName = 'row';
  const hidden = book.sheets.filter(({ isHidden }) => isHidden && !isNamed).map(({ name }) => name);
  const note = `a hidden sheet is read only when named: ${listSome(hidden)}`;
  if (sheet.merit === 0) throw emptyFile(table.name + (hidden.length > 0 ? ` (${note})` : ''));
  if (hidden.length > 0) table.notes.add(note);

  const { merged, calculated } = await survey(book, sheet.path);
  const reader = new SheetReader(book, book.isUncalculated ? calculated : undefined);
  const fillMerged = mergeFiller(merged);
  const grid = new Grid(table, sheet);
  let done = 0;
  for await (const piece of piecesOf(book, sheet.path, reader)) {
    done += piece.length;
    control.progress(done, sizeOf(book, sheet.path));
    const data = reader.rows.splice(0).filter((row) => {
      // Titles and the header stay as they are written: their names would only be doubled.
      const width = grid.header.length;
      if (width > 0 && fillMerged(row, width)) table.notes.add('a merged cell fills its range');
      return grid.isData(padded(row, Math.max(width, row.cells.length)), row.line);
    });
    if (book.countsFrom1904) restoreDates(data, table);
    // Notes to the right of the table are no part of it.
    const rows = data.map((row) => padded(row, grid.header.length));
    const lines = data.map(({ line }) => line);
    if (rows.length > 0) yield batchOf(rows, lines);
  }
}
