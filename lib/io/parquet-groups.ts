/* Decodes Parquet, on whichever thread calls it. */
import {
  type AsyncBuffer,
  asyncBufferFromFile,
  type Compressors,
  type ParquetScan,
  parquetScan,
} from 'hyparquet';

const BATCH_ROWS = 2048;

/** A path, or the whole file. */
export type Source = string | SharedArrayBuffer;

/** A few thousand rows, column by column. */
export type ColumnBatch = ArrayLike<unknown>[];

/** Where the row groups of one file come from. */
export interface Groups {
  read(group: number): Promise<Iterable<ColumnBatch>>;
  close(): void;
}

function inMemory(buffer: SharedArrayBuffer): AsyncBuffer {
  const bytes = new Uint8Array(buffer);
  return { byteLength: bytes.length, slice: (start, end) => bytes.slice(start, end).buffer };
}

export async function openScan(source: Source, compressors: Compressors): Promise<ParquetScan> {
  const file = typeof source === 'string' ? await asyncBufferFromFile(source) : inMemory(source);
  return parquetScan({ file, compressors });
}

export async function decodeGroup(
  scan: ParquetScan,
  group: number,
  names: string[],
  beforeColumn: () => Promise<void> | void,
): Promise<ColumnBatch[]> {
  const { rowStart, rowEnd } = scan.ranges[group];
  const count = rowEnd - rowStart;
  const batches: ColumnBatch[] = [];
  for (const column of names) {
    await beforeColumn();
    const values = await scan.readColumn({ column, rowStart, rowEnd });
    if (values.length !== count) throw new Error(`"${column}" has the wrong number of values`);
    for (let k = 0; k * BATCH_ROWS < count; k++) {
      (batches[k] ??= []).push(values.slice(k * BATCH_ROWS, (k + 1) * BATCH_ROWS));
    }
  }
  return batches;
}
