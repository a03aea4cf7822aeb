import {
  type AsyncBuffer,
  asyncBufferFromFile,
  parquetMetadataAsync,
  type ParquetScan,
  parquetScan,
  parquetSchema,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import type { Control } from '../support/control.js';
import { checkLimit } from '../support/options.js';
import type { Bytes } from './bytes.js';
import {
  type Batch,
  clean,
  type Expectation,
  FILE_LIMITS,
  invalidFile,
  type Table,
} from './table.js';

const BATCH_ROWS = 2048;

async function wholeBuffer({ name, blocks }: Bytes): Promise<AsyncBuffer> {
  const parts: Buffer[] = [];
  let byteLength = 0;
  for await (const block of blocks) {
    parts.push(block);
    byteLength += block.length;
    checkLimit(`bytes of streamed Parquet in ${name}`, byteLength, FILE_LIMITS.bufferedBytes);
  }
  const size = parts[0]?.length ?? 1;
  return {
    byteLength,
    slice(start, end = byteLength): ArrayBuffer {
      const first = Math.floor(start / size);
      const joined = Buffer.concat(parts.slice(first, Math.ceil(end / size)));
      return new Uint8Array(joined.subarray(start - first * size, end - first * size)).buffer;
    },
  };
}

async function decoding<T>(name: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    throw invalidFile(name, `the Parquet data is damaged or cut short (${cause}).`, error);
  }
}

async function* rowsOf(
  scan: ParquetScan,
  name: string,
  selected: [index: number, column: string][],
  control: Control,
): AsyncGenerator<Batch> {
  const total = Number(scan.metadata.num_rows);
  const width = Math.max(0, ...selected.map(([index]) => index + 1));
  for (const { rowStart, rowEnd } of scan.ranges) {
    const count = rowEnd - rowStart;
    const columns: ArrayLike<unknown>[] = [];
    for (const [, column] of selected) {
      await control.pace();
      const values = await decoding(name, () => scan.readColumn({ column, rowStart, rowEnd }));
      if (values.length !== count) throw invalidFile(name, 'the Parquet data is damaged.');
      columns.push(values);
    }
    for (let begin = 0; begin < count; begin += BATCH_ROWS) {
      const rows: unknown[][] = [];
      for (let row = begin; row < Math.min(count, begin + BATCH_ROWS); row++) {
        const cells = new Array<unknown>(width);
        for (let k = 0; k < columns.length; k++) cells[selected[k][0]] = columns[k][row] ?? null;
        rows.push(cells);
      }
      control.progress(rowStart + begin, total);
      await control.pace();
      yield { rows };
    }
  }
}

/** Decodes only the expected columns, one row group at a time. */
export async function parquetTable(
  bytes: Bytes,
  expectation: Expectation,
  control: Control,
): Promise<Table> {
  const { name, path } = bytes;
  const file = path
    ? await decoding(name, () => asyncBufferFromFile(path))
    : await wholeBuffer(bytes);
  const { scan, fields } = await decoding(name, async () => {
    const metadata = await parquetMetadataAsync(file);
    return {
      scan: await parquetScan({ file, metadata, compressors }),
      fields: parquetSchema(metadata).children.map(({ element }) => element.name),
    };
  });
  checkLimit(`columns in ${name}`, fields.length, FILE_LIMITS.columns);
  const columns = fields.map((field) => String(clean(field)));
  const indexes = [...new Set(expectation.select({ name, columns }))];
  const selected = indexes.map((index): [number, string] => [index, fields[index]]);
  const batches = rowsOf(scan, name, selected, control);
  return { name, columns, notes: [], countsRows: true, batches };
}
