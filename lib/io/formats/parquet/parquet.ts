import { types } from 'node:util';
import { parquetSchema } from 'hyparquet';
import { untilAborted } from '../../../data/rows/iterate.js';
import type { Control } from '../../../support/control.js';
import { CareRankError } from '../../../support/errors.js';
import { checkLimit } from '../../../support/options.js';
import { type Bytes, wholeFile } from '../bytes.js';
import { batchOfColumns } from './batch.js';
import { loadCodecs } from './codecs.js';
import { type ColumnBatch, decodeGroup, type Groups, isJoined, openScan } from './groups.js';
import type { Scan } from './values.js';
import { groupsInThread } from './thread.js';
import { clean } from '../../cells.js';
import { type Batch, type Expectation, FILE_LIMITS, invalidFile, type Table } from '../../table.js';

/** The largest row group to decode on the event loop: about 15 ms for a column of text. */
const ROWS_AT_ONCE = 20_000;

interface Reading {
  name: string;
  scan: Scan;
  groups: Groups;
  /** Where each decoded column stands in the file. */
  indexes: number[];
}

async function decoding<T>(name: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof CareRankError) throw error;
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_WORKER_OUT_OF_MEMORY') {
      const message = `There is not enough memory for a row group of ${name}. Write smaller ones.`;
      throw new CareRankError('OUT_OF_MEMORY', message, { cause: error });
    }
    const cause = types.isNativeError(error) ? error.message : String(error);
    throw invalidFile(name, `the Parquet data is damaged or cut short (${cause}).`, error);
  }
}

function hasLargeGroups({ ranges }: Scan): boolean {
  return ranges.some(({ rowStart, rowEnd }) => rowEnd - rowStart > ROWS_AT_ONCE);
}

function groupsInPlace(scan: Scan, names: string[], control: Control): Groups {
  return {
    read: (group) => decodeGroup(scan, group, names, () => control.pace()),
    close: () => undefined,
  };
}

async function* rowsOf(
  { name, scan, groups, indexes }: Reading,
  control: Control,
): AsyncGenerator<Batch> {
  const read = (group: number): Promise<Iterable<ColumnBatch>> | undefined => {
    if (group === scan.ranges.length) return undefined;
    const batches = decoding(name, groups.read(group));
    batches.catch(() => undefined); // Reading may stop before this group's turn.
    return batches;
  };
  let done = 0;
  let next = read(0);
  for (let group = 0; next; group++) {
    const batches = await untilAborted(next, control.signal);
    next = read(group + 1);
    for (const columns of batches) {
      const batch = batchOfColumns(columns, indexes);
      done += batch.count;
      control.progress(done, Number(scan.metadata.num_rows));
      await control.pace();
      yield batch;
    }
  }
}

/** Decodes only the expected columns, one row group ahead of the reader. */
export async function parquetTable(
  bytes: Bytes,
  expectation: Expectation,
  control: Control,
): Promise<Table> {
  const { name } = bytes;
  const source =
    bytes.path ??
    (await wholeFile(
      bytes,
      `bytes of streamed Parquet in ${name}`,
      FILE_LIMITS.bufferedBytes,
      control,
    ));
  const scan = await decoding(name, openScan(source, await loadCodecs(name)));
  if (await decoding(name, isJoined(scan))) {
    throw invalidFile(name, 'this is several Parquet files joined end to end. Keep them apart.');
  }
  const fields = parquetSchema(scan.metadata).children.map(({ element }) => element.name);
  checkLimit(`columns in ${name}`, fields.length, FILE_LIMITS.columns);
  const columns = fields.map((field) => String(clean(field)));
  const indexes = [...new Set(expectation.select({ name, columns }))];
  // Without any column there would be no rows, and the error would blame that instead.
  if (indexes.length === 0 && fields.length > 0) indexes.push(0);
  const names = indexes.map((index) => fields[index]);
  const inThread = hasLargeGroups(scan) ? await groupsInThread(source, names) : undefined;
  const groups = inThread ?? groupsInPlace(scan, names, control);
  const batches = rowsOf({ name, scan, groups, indexes }, control);
  return {
    name,
    columns,
    notes: new Set(),
    countsRows: true,
    batches,
    close: () => groups.close(),
  };
}
