/* The thread that thread.ts starts. Each file gets a port, on which groups are asked for. */
import { serialize } from 'node:v8';
import { type MessagePort, parentPort } from 'node:worker_threads';
import { compressors } from 'hyparquet-compressors';
import { type Column, decodeGroup, openScan, type PathOrBytes } from './groups.js';
import type { Scan } from './values.js';

export interface Opening {
  port: MessagePort;
  source: PathOrBytes;
  names: string[];
}

/** The batches are serialised one by one, so that the reader can unpack them at its own pace. */
export type Reply = { columns: Column[] } | { error: unknown };

function serve({ port, source, names }: Opening): void {
  let scan: Scan | undefined;
  const reader = new AbortController();
  port.on('close', () => reader.abort());
  const answer = async (group: number): Promise<void> => {
    scan ??= await openScan(source, compressors);
    const columns = await decodeGroup(scan, group, names, () => reader.signal.throwIfAborted());
    const buffers = columns.flatMap((column) => {
      if ('bytes' in column) return [column.bytes.buffer, column.bounds.buffer];
      const parts = column.parts.map((part) => new Uint8Array(serialize(part)).buffer);
      column.parts = parts;
      return parts;
    });
    port.postMessage({ columns } satisfies Reply, buffers);
  };
  port.on('message', (group: number) => {
    answer(group).catch((error: unknown) => port.postMessage({ error } satisfies Reply));
  });
}

/** Without a listener the thread ends. Deno cannot close the port. */
function listen(opening: Opening | 'end'): void {
  if (opening === 'end') parentPort?.off('message', listen);
  else serve(opening);
}

parentPort?.on('message', listen);
parentPort?.postMessage('ready');
