import { deserialize } from 'node:v8';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { type Compressors, parquetSchema } from 'hyparquet';
import type { PackedColumn } from '../../../data/names/name-table.js';
import { CareRankError } from '../../../support/errors.js';
import { checkLimit } from '../../../support/options.js';
import { textOf } from '../../cells.js';
import { damaged, FILE_LIMITS, invalidFile } from '../../refusals.js';
import { type Batch, BATCH_ROWS, type Table } from '../../table.js';
import { neededColumns } from '../added-columns.js';
import { type Bytes, wholeFile } from '../bytes.js';
import { type Column, decodeGroup, isJoined, openScan } from './groups.js';
import { groupsInThread } from './thread.js';
import { stringFromBytes } from './values.js';
import { untilAborted } from '../../../support/control.js';

/** The largest row group to decode on the event loop: about 15 ms for a column of text. */
const ROWS_AT_ONCE = 20_000;

/**
 * The full set starts WebAssembly, which reserves gigabytes of addresses and so can fail under
 * `ulimit -v`. Then hyparquet's own Snappy and Node's zlib are left.
 */
async function loadCodecs(name: string): Promise<Compressors> {
  try {
    return (await import('hyparquet-compressors')).compressors;
  } catch (cause) {
    const refuse = (): never => {
      const message =
        `${name} is compressed with Zstandard or LZ4, whose decoders did not load ` +
        `(${String(cause)}). Write the file with Snappy or gzip.`;
      throw new CareRankError('UNSUPPORTED_FORMAT', message, { cause });
    };
    return {
      GZIP: (bytes, length) => gunzipSync(bytes, { maxOutputLength: length || 1 }),
      BROTLI: (bytes, length) => brotliDecompressSync(bytes, { maxOutputLength: length || 1 }),
      ...{ ZSTD: refuse, LZ4: refuse, LZ4_RAW: refuse },
    };
  }
}

/** One column of one batch. */
type Part = { cell: (at: number) => unknown; bytes?: PackedColumn };

function partOf(column: Column, batch: number): Part {
  if ('parts' in column) {
    const part = column.parts[batch];
    const values = 'length' in part ? part : (deserialize(new Uint8Array(part)) as unknown[]);
    const revived = (value: unknown): unknown =>
      column.isTime && typeof value === 'number' ? new Date(value) : value;
    return { cell: (at) => revived(values[at] ?? null) };
  }
  const { bounds } = column;
  const bytes = Buffer.from(column.bytes.buffer);
  const first = 2 * BATCH_ROWS * batch;
  const cell = (at: number): unknown => {
    const begin = bounds[first + 2 * at];
    const end = bounds[first + 2 * at + 1];
    const text = end > 0 ? bytes.toString('utf8', begin, end) : null;
    return text?.includes('\ufffd') ? stringFromBytes(bytes.subarray(begin, end)) : text;
  };
  return { cell, bytes: { bytes, bounds, first, stride: 2 } };
}

/** `indexes` says where each of the columns stands in the file. */
export function* batchesOf(columns: Column[], indexes: number[], rows: number): Generator<Batch> {
  for (let begin = 0; begin < rows; begin += BATCH_ROWS) {
    const parts: (Part | undefined)[] = [];
    for (const [k, index] of indexes.entries())
      parts[index] = partOf(columns[k], begin / BATCH_ROWS);
    yield {
      count: Math.min(BATCH_ROWS, rows - begin),
      line: () => undefined,
      row: (at) => parts.map((part) => part?.cell(at)),
      cell: (at, column) => parts[column]?.cell(at),
      bytes: (column) => parts[column]?.bytes,
      isTyped: true,
    };
  }
}

/** Decodes only the expected columns, one row group ahead of the reader. */
export async function* parquetRows(bytes: Bytes, table: Table): AsyncGenerator<Batch> {
  const { name, control } = table;
  const fail = (cause: NodeJS.ErrnoException): never => {
    if (cause.code !== 'ERR_WORKER_OUT_OF_MEMORY') throw damaged(name, 'Parquet data', cause);
    const message = `There is not enough memory for a row group of ${name}. Write smaller ones.`;
    throw new CareRankError('OUT_OF_MEMORY', message, { cause });
  };
  const source = bytes.path ?? (await wholeFile(bytes, table, FILE_LIMITS.bufferedBytes));
  const scan = await openScan(source, await loadCodecs(name)).catch(fail);
  if (await isJoined(scan).catch(fail))
    throw invalidFile(name, 'this is several Parquet files joined end to end. Keep them apart.');
  const fields = parquetSchema(scan.metadata).children.map(({ element }) => element.name);
  checkLimit(`columns in ${name}`, fields.length, FILE_LIMITS.columns);
  table.columns.push(...fields.map(textOf));
  table.countsRows = true;
  const indexes = [...new Set(neededColumns(table))];
  const names = indexes.map((index) => fields[index]);
  const sizes = scan.ranges.map(({ rowStart, rowEnd }) => rowEnd - rowStart);
  const thread = sizes.some((rows) => rows > ROWS_AT_ONCE)
    ? await groupsInThread(source, names)
    : undefined;
  const read = (group: number): Promise<Column[]> | undefined => {
    if (group === sizes.length) return undefined;
    const columns = thread?.read(group) ?? decodeGroup(scan, group, names, () => control.pace());
    columns.catch(() => undefined); // Reading may stop before this group's turn.
    return columns;
  };
  try {
    for (let group = 0, done = 0, next = read(0); next; group++) {
      const columns = await untilAborted(next.catch(fail), control.signal);
      next = read(group + 1);
      for (const batch of batchesOf(columns, indexes, sizes[group])) {
        done += batch.count;
        control.progress(done, Number(scan.metadata.num_rows));
        await control.pace();
        yield batch;
      }
    }
  } finally {
    thread?.close();
  }
}
