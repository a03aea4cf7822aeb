/* The thread that workbook.ts starts for one large workbook. */
import { serialize } from 'node:v8';
import { parentPort, workerData } from 'node:worker_threads';
import type { CareRankError } from '../../../support/errors.js';
import { FILE_LIMITS } from '../../table.js';
import { type Sheet, unpackSheets } from './unpack.js';

export interface Request {
  whole: SharedArrayBuffer;
  name: string;
}

/** The batches are serialised one by one, so that the reader can unpack them at its own pace. */
export type Reply = { sheets: Sheet<ArrayBuffer>[] } | { code: string; message: string };

function reply(unpacked: Sheet[]): void {
  const sheets = unpacked.map(({ name, batches }) => ({
    name,
    batches: batches.map((batch) => new Uint8Array(serialize(batch)).buffer),
  }));
  parentPort?.postMessage(
    { sheets } satisfies Reply,
    sheets.flatMap(({ batches }) => batches),
  );
}

// read-excel-file halves its chunks of XML whenever one takes 7 ms, and copies all rows after each.
// On a long sheet that takes minutes and then overflows the stack. With time stopped, chunks grow.
const started = Date.now();
Date.now = (): number => started;

const { whole, name } = workerData as Request;
unpackSheets(whole, name, FILE_LIMITS.workbookBytes).then(
  reply,
  ({ code, message }: CareRankError) => {
    parentPort?.postMessage({ code, message } satisfies Reply);
  },
);
