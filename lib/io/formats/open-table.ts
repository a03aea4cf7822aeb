import iconv from 'iconv-lite';
import type { TextOptions } from '../../data/input.js';
import { NumberReader } from '../../data/numbers.js';
import { untilAborted, type Control } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { FORMATS } from '../../support/files.js';
import { checkChoice, invalidOption } from '../../support/options.js';
import { failedImport } from '../../support/package.js';
import type { Cells } from '../cells.js';
import { emptyFile, invalidFile } from '../refusals.js';
import {
  type Batch,
  type Expectation,
  peek,
  rowsOf,
  type Table,
  type TableOptions,
} from '../table.js';
import { withAddedColumns } from './added-columns.js';
import { type Bytes, withBytes } from './bytes.js';
import { csvRows } from './csv/csv.js';
import { FENCE } from './csv/rows.js';
import { jsonRows } from './json.js';
import { looksLikePgn, pgnRows } from './pgn.js';
import { looksLikePreflib, preflibRows } from './preflib.js';
import { decodeText } from './text.js';

/** By their first bytes, in hex. */
const UNSUPPORTED = {
  d0cf11e0: 'an old or encrypted Excel workbook. Save it as .xlsx with no password, or as CSV',
  '28b52ffd': 'compressed with Zstandard. Unpack it, or use gzip',
  fd377a58: 'compressed with xz. Unpack it, or use gzip',
  '425a6839': 'compressed with bzip2. Unpack it, or use gzip',
  '4152524f5731': 'an Arrow file. Save it as Parquet',
  '53514c69746520': 'an SQLite database. Export the table as CSV',
};
const BINARY: Partial<Record<string, string>> = { PAR1: 'parquet', 'PK\x03\x04': 'xlsx' };

/** The fewest rows to look at before deciding how to read them all. */
const FIRST_ROWS = 200;

/** A table whose columns are known, with its first rows to look at. */
export interface OpenTable {
  table: Table;
  sample: Cells[];
  numbers: NumberReader;
  batches: AsyncIterable<Batch>;
}

export function checkSheet(option: string, sheet: unknown): void {
  const isPosition = Number.isInteger(sheet) && Number(sheet) > 0;
  if (sheet === undefined || isPosition || (typeof sheet === 'string' && sheet !== '')) return;
  throw invalidOption(option, "a sheet's name, or its position from 1", sheet);
}

export function checkTextOptions({ encoding, decimal, format, sheet }: TextOptions): void {
  checkSheet('sheet', sheet);
  if (encoding !== undefined && !(typeof encoding === 'string' && iconv.encodingExists(encoding)))
    throw invalidOption('encoding', 'a name such as "utf-8" or "windows-1251"', encoding);
  if (decimal !== undefined) checkChoice('decimal', decimal, ['.', ',']);
  if (format !== undefined) checkChoice('format', format, FORMATS);
}

/** Reads ahead for the first few hundred rows. */
export async function sampled(
  source: OpenTable['batches'],
): Promise<Pick<OpenTable, 'sample' | 'batches'>> {
  const sample: Cells[] = [];
  const { all } = await peek(source, (batch) => sample.push(...rowsOf(batch)) >= FIRST_ROWS);
  return { sample, batches: all };
}

function textFormat(name: string, start: string): string {
  if (looksLikePreflib(name, start)) return 'preflib';
  if (looksLikePgn(name, start)) return 'pgn';
  const startsAsJson = /^\s*(\{\s*["}]|\[\s*(\{|\]\s*$))/.test(start);
  return startsAsJson || /\.(nd)?jsonl?(\.gz)?$/i.test(name) ? 'json' : 'csv';
}

async function rowsIn(bytes: Bytes, table: Table): Promise<AsyncGenerator<Batch>> {
  const { name, head } = bytes;
  if (head.length === 0) throw emptyFile(name);
  for (const [signature, kind] of Object.entries(UNSUPPORTED)) {
    if (head.toString('hex', 0, 8).startsWith(signature))
      throw new CareRankError('UNSUPPORTED_FORMAT', `${name} is ${kind}.`);
  }
  const known = table.options.format ?? BINARY[head.toString('latin1', 0, 4)];
  if (known === 'parquet') {
    const { parquetRows } = await import('./parquet/parquet.js').catch(failedImport);
    return parquetRows(bytes, table);
  }
  if (known === 'xlsx') {
    const { workbookRows } = await import('./workbook/workbook.js').catch(failedImport);
    return workbookRows(bytes, table);
  }
  const texts = await peek(decodeText(bytes, table));
  if (/^\s*```/.test(texts.head[0])) throw invalidFile(`${name}, at its start`, FENCE);
  const format = known ?? textFormat(name, texts.head[0]);
  if (format === 'tsv') table.delimiter = '\t';
  if (format === 'pgn') return pgnRows(texts.all, table);
  if (format === 'preflib') return preflibRows(texts.all, table);
  return format.startsWith('json') ? jsonRows(texts.all, table) : csvRows(texts.all, table);
}

/** Lends a file of any supported format to `use`. `option` names the source in messages. */
export function withTable<T>(
  option: string,
  source: unknown,
  options: TableOptions,
  expectation: Expectation,
  control: Control,
  use: (opened: OpenTable) => T | Promise<T>,
): Promise<T> {
  const reading = withBytes(option, source, control, async (bytes) => {
    const { name } = bytes;
    const table: Table = { name, columns: [], notes: new Set(), expectation, options, control };
    const rows = await rowsIn(bytes, table);
    try {
      const { sample, batches } = await sampled(withAddedColumns(table, rows));
      if (table.columns.length === 0) throw emptyFile(table.name);
      const numbers = new NumberReader(options.decimal, table.delimiter === ';');
      if (table.delimiter === ',') numbers.overhear(sample);
      return await use({ table, sample, numbers, batches });
    } finally {
      await rows.return(undefined);
    }
  });
  return untilAborted(reading, control.signal);
}
