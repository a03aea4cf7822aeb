import type { FileFormat, TextOptions } from '../../data/input.js';
import { NumberReader } from '../../data/numbers.js';
import { untilAborted } from '../../data/rows/iterate.js';
import type { Control } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { FORMATS } from '../../support/files.js';
import { checkChoice, invalidOption } from '../../support/options.js';
import { failedImport } from '../../support/package.js';
import type { Cells } from '../cells.js';
import { emptyFile, type Expectation, peek, sampled, type Table } from '../table.js';
import { candidates, type Constants, withAddedColumns, withParents } from './added-columns.js';
import { type Bytes, withBytes } from './bytes.js';
import { csvRows } from './csv/csv.js';
import { markdownFence } from './csv/rows.js';
import { jsonRows } from './json.js';
import { looksLikePgn, pgnRows } from './pgn.js';
import { looksLikePreflib, preflibRows } from './preflib.js';
import type { SheetChoice } from './sheets.js';
import { checkEncoding, decodeText } from './text.js';

const UNSUPPORTED = [
  [
    'd0cf11e0',
    'an old or encrypted Excel workbook',
    'Save it as .xlsx with no password, or as CSV',
  ],
  ['28b52ffd', 'compressed with Zstandard', 'Unpack it, or use gzip'],
  ['fd377a58', 'compressed with xz', 'Unpack it, or use gzip'],
  ['425a6839', 'compressed with bzip2', 'Unpack it, or use gzip'],
  ['4152524f5731', 'an Arrow file', 'Save it as Parquet'],
  ['53514c69746520', 'an SQLite database', 'Export the table as CSV'],
];

/** Each tells the table its columns, by the time of its first batch. */
const TEXT_READERS = {
  csv: csvRows,
  tsv: csvRows,
  json: jsonRows,
  jsonl: jsonRows,
  pgn: pgnRows,
  preflib: preflibRows,
};

/** A table whose columns are known, with its first rows to look at. */
export interface OpenTable {
  table: Table;
  sample: Cells[];
  numbers: NumberReader;
  batches: Table['batches'];
}

export type TableOptions = TextOptions & SheetChoice & { constants?: Constants };

export function checkSheet(option: string, sheet: unknown): void {
  const isPosition = Number.isInteger(sheet) && Number(sheet) > 0;
  if (sheet === undefined || isPosition || (typeof sheet === 'string' && sheet !== '')) return;
  throw invalidOption(option, "a sheet's name, or its position from 1", sheet);
}

export function checkTextOptions({ encoding, decimal, format, sheet }: TextOptions): void {
  checkSheet('sheet', sheet);
  if (encoding !== undefined) checkEncoding(encoding);
  if (decimal !== undefined) checkChoice('decimal', decimal, ['.', ',']);
  if (format !== undefined) checkChoice('format', format, FORMATS);
}

function refuseUnsupported({ name, head }: Bytes): void {
  const start = head.toString('hex', 0, 8);
  const found = UNSUPPORTED.find(([signature]) => start.startsWith(signature));
  if (found) throw new CareRankError('UNSUPPORTED_FORMAT', `${name} is ${found[1]}. ${found[2]}.`);
}

function looksLikeJson(name: string, start: string): boolean {
  return /^\s*(\{\s*["}]|\[\s*(\{|\]\s*$))/.test(start) || /\.(nd)?jsonl?(\.gz)?$/i.test(name);
}

function binaryFormat(head: Buffer): FileFormat | undefined {
  const start = head.toString('latin1', 0, 4);
  if (start === 'PAR1') return 'parquet';
  return start === 'PK\x03\x04' ? 'xlsx' : undefined;
}

function textFormat(name: string, start: string): keyof typeof TEXT_READERS {
  if (looksLikePreflib(name, start)) return 'preflib';
  if (looksLikePgn(name, start)) return 'pgn';
  return looksLikeJson(name, start) ? 'json' : 'csv';
}

async function tableOf(
  bytes: Bytes,
  options: TableOptions,
  expectation: Expectation,
  control: Control,
): Promise<Table> {
  const { name, head } = bytes;
  if (head.length === 0) throw emptyFile(name);
  refuseUnsupported(bytes);
  const known = options.format ?? binaryFormat(head);
  if (known === 'parquet') {
    const { parquetTable } = await import('./parquet/parquet.js').catch(failedImport);
    return parquetTable(bytes, expectation, control);
  }
  if (known === 'xlsx') {
    const { workbookTable } = await import('./workbook/workbook.js').catch(failedImport);
    return workbookTable(bytes, options, expectation, control);
  }
  const notes = new Set<string>();
  const {
    head: [start],
    all: texts,
  } = await peek(decodeText(bytes, options.encoding, notes));
  if (/^\s*```/.test(start)) throw markdownFence(`${name}, at its start`);
  const format = known ?? textFormat(name, start);
  const table: Table = {
    name,
    columns: [],
    notes,
    delimiter: format === 'tsv' ? '\t' : undefined,
    countsRows: false,
    batches: {
      [Symbol.asyncIterator]: () => TEXT_READERS[format](texts, table, expectation, options),
    },
  };
  return table;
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
  const { constants = new Map<string, string>() } = options;
  const reading = withBytes(option, source, control, async (bytes) => {
    const table = await tableOf(bytes, options, withParents(expectation, constants), control);
    try {
      const wanted = () => candidates(table.columns, expectation.names, constants);
      const { sample, batches } = await sampled(withAddedColumns(table, table.batches, wanted));
      if (table.columns.length === 0) throw emptyFile(table.name);
      const numbers = new NumberReader(options.decimal, table.delimiter === ';');
      if (table.delimiter === ',') numbers.overhear(sample);
      return await use({ table, sample, numbers, batches });
    } finally {
      table.close?.();
    }
  });
  return untilAborted(reading, control.signal);
}
