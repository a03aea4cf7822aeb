import { once } from 'node:events';
import { deserialize } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { untilAborted } from '../../../data/rows/iterate.js';
import type { Control } from '../../../support/control.js';
import { CareRankError, describe } from '../../../support/errors.js';
import {
  type Batch,
  type LinedBatch,
  emptyFile,
  type Expectation,
  FILE_LIMITS,
  type Table,
} from '../../table.js';
import { type Bytes, isMemoryCapped, wholeFile } from '../bytes.js';
import { findStart, Grid, SAMPLE_ROWS, type Start } from '../grid.js';
import { chooseSheet, type SheetChoice } from '../sheets.js';
import { outOfMemory, type Sheet, unpackSheets } from './unpack.js';
import type { Reply, Request } from './workbook-worker.js';

/** The library reads a sheet in one go. Up to this size, some thousand rows, that is brief. */
const BYTES_AT_ONCE = 1 << 15;

/** A batch, perhaps still as a worker sent it. */
type Packed = LinedBatch | ArrayBuffer;

function unpacked(batch: Packed): LinedBatch {
  return 'rows' in batch ? batch : (deserialize(new Uint8Array(batch)) as LinedBatch);
}

/** Nothing where no thread starts, as in a bundle. */
async function sheetsFromThread(
  request: Request,
  { signal }: Control,
): Promise<Sheet<Packed>[] | undefined> {
  if (await isMemoryCapped()) return undefined;
  let worker: Worker | undefined;
  let reply: Reply;
  try {
    // The application's own flags, such as --import, are not meant for this thread.
    worker = new Worker(new URL('workbook-worker.js', import.meta.url), {
      execArgv: [],
      workerData: request,
    });
    [reply] = (await untilAborted(once(worker, 'message'), signal)) as [Reply];
  } catch (error) {
    signal.throwIfAborted();
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ERR_WORKER_OUT_OF_MEMORY') throw outOfMemory(request.name, error);
    return undefined;
  } finally {
    // It is left to finish, since Node 20 can abort when a busy worker is ended.
    worker?.on('error', () => undefined).unref();
  }
  if ('code' in reply) throw new CareRankError(reply.code, reply.message);
  return reply.sheets;
}

/** The expected names count for most, and then the blank corner of a matrix or of R's tables. */
function meritOf(rows: Batch['rows'], { at, isNamed }: Start): number {
  if (at < 0) return 0;
  if (isNamed) return 3;
  const corner = rows[at].findIndex((cell) => cell !== '') - 1;
  return corner >= 0 && (rows.at(at + 1)?.[corner] ?? '') !== '' ? 2 : 1;
}

async function* sheetRows(batches: Packed[], grid: Grid, control: Control): AsyncGenerator<Batch> {
  for (const packed of batches) {
    const { rows, lines } = unpacked(packed);
    const kept = [...rows.keys()].filter((k) => grid.isData(rows[k], lines[k]));
    await control.pace();
    if (kept.length === 0) continue;
    // Notes to the right of the table are no part of it.
    const cells = kept.map((k) => rows[k].slice(0, grid.header.length));
    yield { rows: cells, lines: kept.map((k) => lines[k]) };
  }
}

export async function workbookTable(
  bytes: Bytes,
  choice: SheetChoice,
  expectation: Expectation,
  control: Control,
): Promise<Table> {
  const whole = await wholeFile(
    bytes,
    `bytes in ${bytes.name}`,
    FILE_LIMITS.workbookBytes,
    control,
  );
  const isLarge = whole.byteLength > BYTES_AT_ONCE;
  const fromThread = isLarge
    ? await sheetsFromThread({ whole, name: bytes.name }, control)
    : undefined;
  const sheets: Sheet<Packed>[] =
    fromThread ?? (await unpackSheets(whole, bytes.name, FILE_LIMITS.workbookBytesInPlace));
  if (sheets.length === 0) throw emptyFile(bytes.name);
  const candidates = sheets.map(({ name, batches }) => {
    const rows = batches.length > 0 ? unpacked(batches[0]).rows.slice(0, SAMPLE_ROWS) : [];
    const start = findStart(rows, expectation);
    return { name, batches, start, merit: meritOf(rows, start) };
  });
  const sheet = chooseSheet(bytes.name, 'sheet', candidates, choice);
  const name = `${bytes.name}, sheet ${describe(sheet.name)}`;
  if (sheet.merit === 0) throw emptyFile(name);
  const table: Table = {
    name,
    columns: [],
    notes: [],
    lineName: 'row',
    countsRows: false,
    batches: {
      [Symbol.asyncIterator]: () => sheetRows(sheet.batches, new Grid(table, sheet.start), control),
    },
  };
  return table;
}
