/*
 * read-excel-file unpacks a whole workbook, and pads each sheet to a rectangle. A small file can
 * thus fill any memory, so it is first measured as it streams through the same unzipper.
 */
import { getHeapStatistics } from 'node:v8';
import type * as Unzipper from 'unzipper-esm';
import { requireLibrary } from '../../../data/on-demand.js';
import { CareRankError } from '../../../support/errors.js';
import { checkLimit } from '../../../support/options.js';
import { FILE_LIMITS } from '../../table.js';

/** The address of a row or cell, and the rest of its tag, which ends in "/" if it is empty. */
const ADDRESS = /\sr\s*=\s*["']([A-Z]*)([^"'<>]*)["']([^<>]*)>/g;
const LONGEST_TAG = 1000;
const EXCEL_ROWS = 1 << 20;

/** Upper bounds on the heap that reading takes, measured on sheets of short names and numbers. */
const HEAP_PER_BYTE = 3;
const HEAP_PER_CELL = 24;
const HEAP_PER_ROW = 64;

interface Size {
  bytes: number;
  rows: number;
  cells: number;
}

function columnNumber(letters: string): number {
  let column = 0;
  for (let k = 0; k < letters.length; k++) column = 26 * column + letters.charCodeAt(k) - 64;
  return column;
}

/** Adds to `size` as it goes, so that a refusal comes early. */
async function measurePart(
  part: Unzipper.Entry,
  size: Size,
  name: string,
  limit: number,
): Promise<void> {
  const before = { ...size };
  let lastRow = 0;
  let lastFilledRow = 0;
  let lastFilledColumn = 0;
  let isSheet = false;
  let tail = '';
  for await (const chunk of part as AsyncIterable<Buffer>) {
    size.bytes += chunk.length;
    checkLimit(`bytes that ${name} unpacks to`, size.bytes, limit);
    const text = tail + chunk.toString('latin1');
    tail = text.slice(-LONGEST_TAG);
    isSheet ||= text.includes('sheetData');
    for (const [, letters, digits, rest] of isSheet ? text.matchAll(ADDRESS) : []) {
      const row = Number(digits) || 0;
      lastRow = Math.max(lastRow, row);
      if (letters === '' || rest.endsWith('/')) continue;
      lastFilledRow = Math.max(lastFilledRow, row);
      lastFilledColumn = Math.max(lastFilledColumn, columnNumber(letters));
    }
    size.rows = before.rows + lastRow;
    size.cells = before.cells + lastFilledRow * lastFilledColumn;
    checkLimit(`rows in a sheet of ${name}`, lastRow, EXCEL_ROWS);
    checkLimit(
      `cells in ${name}, up to each sheet's last row and column,`,
      size.cells,
      FILE_LIMITS.workbookCells,
    );
  }
}

function checkHeap({ bytes, rows, cells }: Size, name: string): void {
  const needed = HEAP_PER_BYTE * bytes + HEAP_PER_ROW * rows + HEAP_PER_CELL * cells;
  if (needed <= getHeapStatistics().total_available_size) return;
  throw new CareRankError(
    'OUT_OF_MEMORY',
    `Reading ${name} needs about ${Math.ceil(needed / 2 ** 20)} MiB of JavaScript heap. ` +
      "Save the sheet as CSV, which is streamed, or raise Node's --max-old-space-size.",
  );
}

/** Refuses a zip archive that is no workbook, or is too large to read. */
export async function checkWorkbook(bytes: Buffer, name: string, limit: number): Promise<void> {
  const size = { bytes: 0, rows: 0, cells: 0 };
  const paths: string[] = [];
  const parts = requireLibrary<typeof Unzipper>('unzipper-esm').Parse({ forceStream: true });
  const damage = new Promise<never>((_, reject) => parts.on('error', reject));
  const measureAll = async (): Promise<void> => {
    for await (const part of parts as AsyncIterable<Unzipper.Entry>) {
      paths.push(part.path);
      await measurePart(part, size, name, limit);
    }
  };
  try {
    parts.end(bytes);
    await Promise.race([measureAll(), damage]);
  } catch (error) {
    if (paths.length > 0) throw error;
  } finally {
    parts.destroy();
  }
  if (!paths.includes('xl/workbook.xml')) {
    const message = `${name} is a zip archive, but no .xlsx workbook. Unpack it, or save the sheet as .xlsx or CSV.`;
    throw new CareRankError('UNSUPPORTED_FORMAT', message);
  }
  checkHeap(size, name);
}
