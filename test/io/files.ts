import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { parquetWriteBuffer } from 'hyparquet-writer';
import writeWorkbook from 'write-excel-file/node';
import { Dataset } from '../../lib/index.js';

const folder = mkdtempSync(join(tmpdir(), 'care-rank-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

/** Writes a file in a folder of its own, and returns its path. */
export function file(name, content) {
  const path = join(mkdtempSync(join(folder, 'f')), name);
  writeFileSync(path, content);
  return path;
}

export function stream(content) {
  return Readable.from([Buffer.from(content)]);
}

/** Builds from the contents of a comparisons file, and of an items file if `items` is given. */
export function load(content, { items, ...options } = {}) {
  return Dataset.fromFiles({
    comparisons: file('games.csv', content),
    ...(items !== undefined && { items: file('items.csv', items) }),
    backend: 'js',
    ...options,
  });
}

export function parquet(columns, options = {}) {
  const columnData = Object.entries(columns).map(([name, data]) => ({ name, data }));
  return Buffer.from(parquetWriteBuffer({ columnData, ...options }));
}

/** The bytes of a workbook, from each sheet's rows by its name. */
export function workbook(sheets) {
  const cellOf = (value) => (value instanceof Date ? { value, format: 'dd/mm/yyyy' } : value);
  const all = Object.entries(sheets).map(([sheet, rows]) => ({
    sheet,
    data: rows.map((row) => row.map(cellOf)),
  }));
  return writeWorkbook(all).toBuffer();
}
