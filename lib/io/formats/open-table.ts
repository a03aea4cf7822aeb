import type { FileFormat, TextOptions } from '../../data/input.js';
import { untilAborted } from '../../data/rows/iterate.js';
import { NumberReader } from '../../data/numbers.js';
import type { Control } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { checkChoice } from '../../support/options.js';
import { failedImport } from '../../support/package.js';
import { type Bytes, withBytes } from './bytes.js';
import { csvTable } from './csv.js';
import { jsonTable } from './json.js';
import { type Cells, emptyFile, type Expectation, peek, type Table } from '../table.js';
import { checkEncoding, decodeText } from './text.js';

const FORMATS: FileFormat[] = ['csv', 'tsv', 'json', 'jsonl', 'parquet'];

/** The fewest rows to look at before deciding how to read them all. */
const SAMPLE_ROWS = 200;

const UNSUPPORTED = [
  ['504b0304', 'an Excel workbook or a zip archive', 'Save the sheet as CSV, or unpack it'],
  ['d0cf11e0', 'an Excel workbook', 'Save the sheet as CSV'],
  ['28b52ffd', 'compressed with Zstandard', 'Unpack it, or use gzip'],
  ['fd377a58', 'compressed with xz', 'Unpack it, or use gzip'],
  ['425a6839', 'compressed with bzip2', 'Unpack it, or use gzip'],
  ['4152524f5731', 'an Arrow file', 'Save it as Parquet'],
  ['53514c69746520', 'an SQLite database', 'Export the table as CSV'],
];

/** A table whose columns are known, with its first rows to look at. */
export interface OpenTable {
  table: Table;
  sample: Cells[];
  numbers: NumberReader;
  batches: Table['batches'];
}

export function checkTextOptions({ encoding, decimal, format }: TextOptions): void {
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

async function tableOf(
  bytes: Bytes,
  { format, encoding }: TextOptions,
  expectation: Expectation,
  control: Control,
): Promise<Table> {
  const { name, head } = bytes;
  if (head.length === 0) throw emptyFile(name);
  refuseUnsupported(bytes);
  if (format ? format === 'parquet' : head.toString('latin1', 0, 4) === 'PAR1') {
    const { parquetTable } = await import('./parquet/parquet.js').catch(failedImport);
    return parquetTable(bytes, expectation, control);
  }
  const notes: string[] = [];
  const { head: start, all: texts } = await peek(decodeText(bytes, encoding, notes));
  const isJson = format ? format.startsWith('json') : looksLikeJson(name, start[0]);
  if (isJson) return jsonTable(name, texts, notes);
  return csvTable(name, texts, notes, format === 'tsv' ? '\t' : undefined, expectation);
}

/** Lends a file of any supported format to `use`. `option` names the source in messages. */
export function withTable<T>(
  option: string,
  source: unknown,
  options: TextOptions,
  expectation: Expectation,
  control: Control,
  use: (opened: OpenTable) => Promise<T>,
): Promise<T> {
  const reading = withBytes(option, source, control, async (bytes) => {
    const table = await tableOf(bytes, options, expectation, control);
    try {
      const sample: Cells[] = [];
      const { all: batches } = await peek(
        table.batches,
        ({ rows }) => sample.push(...rows) >= SAMPLE_ROWS,
      );
      if (table.columns.length === 0) throw emptyFile(table.name);
      const numbers = new NumberReader(options.decimal, table.delimiter === ';');
      return await use({ table, sample, numbers, batches });
    } finally {
      table.close?.();
    }
  });
  return untilAborted(reading, control.signal);
}
