/* Decodes Parquet, on whichever thread calls it. */
import {
  type AsyncBuffer,
  asyncBufferFromFile,
  type Compressors,
  type FileMetaData,
  parquetMetadataAsync,
  parquetScan,
  parquetSchema,
} from 'hyparquet';
import { BATCH_ROWS } from '../../table.js';
import { readTextColumn, type TextValues } from './text-column.js';
import { PARSERS, type Scan, takeOverColumn } from './values.js';

const MAGIC = 'PAR1';
/** More than any writer leaves unexplained in a file of its own. */
const SEAM_SEARCH = 1 << 22;

/** A path, or the whole file. */
export type Source = string | SharedArrayBuffer;

/** A few thousand rows, column by column. */
export type ColumnBatch = (ArrayLike<unknown> | TextValues)[];

/** Where the row groups of one file come from. */
export interface Groups {
  read(group: number): Promise<Iterable<ColumnBatch>>;
  close(): void;
}

function inMemory(buffer: SharedArrayBuffer): AsyncBuffer {
  const bytes = new Uint8Array(buffer);
  return { byteLength: bytes.length, slice: (start, end) => bytes.slice(start, end).buffer };
}

export async function openScan(source: Source, compressors: Compressors): Promise<Scan> {
  const file = typeof source === 'string' ? await asyncBufferFromFile(source) : inMemory(source);
  const metadata = await parquetMetadataAsync(file);
  const fields = parquetSchema(metadata).children.map(({ element }) => element);
  const conversions = new Map(fields.map((field) => [field.name, takeOverColumn(field)]));
  const scan = await parquetScan({ file, metadata, compressors, parsers: PARSERS, utf8: false });
  return { ...scan, file, compressors, conversions };
}

/** Where the last thing that the footer points to ends. */
function describedEnd({ row_groups: groups }: FileMetaData): number {
  let end = MAGIC.length;
  const cover = (offset: bigint | undefined, length: bigint | number = 0): void => {
    end = Math.max(end, Number(offset ?? 0) + Number(length));
  };
  for (const chunk of groups.flatMap(({ columns }) => columns)) {
    const data = chunk.meta_data;
    cover(data?.dictionary_page_offset || data?.data_page_offset, data?.total_compressed_size);
    cover(data?.bloom_filter_offset, data?.bloom_filter_length);
    cover(chunk.column_index_offset, chunk.column_index_length);
    cover(chunk.offset_index_offset, chunk.offset_index_length);
  }
  return end;
}

/**
 * Whether this is several files end to end. The footer describes only the last, so the bytes that it
 * leaves unexplained are about as many as come before that file, which tells where to seek the seam.
 */
export async function isJoined({ file, metadata }: Scan): Promise<boolean> {
  const footerBytes = metadata.metadata_length + 4 + MAGIC.length;
  const unexplained = file.byteLength - footerBytes - describedEnd(metadata);
  if (unexplained <= 0) return false;
  const near = await file.slice(Math.max(0, unexplained - SEAM_SEARCH), unexplained + MAGIC.length);
  return Buffer.from(near).includes(MAGIC + MAGIC);
}

async function decodeColumn(scan: Scan, group: number, column: string): Promise<ColumnBatch> {
  const { rowStart, rowEnd } = scan.ranges[group];
  const count = rowEnd - rowStart;
  const stored = await scan.readColumn({ column, rowStart, rowEnd });
  const values = scan.conversions.get(column)?.(stored) ?? stored;
  if (values.length !== count) throw new Error(`"${column}" has the wrong number of values`);
  return Array.from({ length: Math.ceil(count / BATCH_ROWS) }, (_, k) =>
    values.slice(k * BATCH_ROWS, (k + 1) * BATCH_ROWS),
  );
}

export async function decodeGroup(
  scan: Scan,
  group: number,
  names: string[],
  beforeColumn: () => Promise<void> | void,
): Promise<ColumnBatch[]> {
  const batches: ColumnBatch[] = [];
  for (const column of names) {
    await beforeColumn();
    const texts = await readTextColumn(scan, group, column);
    const parts = texts ?? (await decodeColumn(scan, group, column));
    for (const [k, part] of parts.entries()) {
      batches[k] ??= [];
      batches[k].push(part);
    }
  }
  return batches;
}
