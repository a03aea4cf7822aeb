/* The thread that thread.ts starts. Each file gets a port, on which groups are asked for. */
import { serialize } from 'node:v8';
import { type MessagePort, parentPort } from 'node:worker_threads';
import { compressors } from 'hyparquet-compressors';
import { decodeGroup, openScan, type Source } from './groups.js';
import type { Scan } from './values.js';

export interface Opening {
  port: MessagePort;
  source: Source;
  names: string[];
}

/** The batches are serialised one by one, so that the reader can unpack them at its own pace. */
export type Reply = { batches: ArrayBuffer[] } | { error: unknown };

function serve({ port, source, names }: Opening): void {
  let scan: Scan | undefined;
  const reader = new AbortController();
  port.on('close', () => reader.abort());
  const answer = async (group: number): Promise<void> => {
    scan ??= await openScan(source, compressors);
    const decoded = await decodeGroup(scan, group, names, () => reader.signal.throwIfAborted());
    const batches = decoded.map((batch) => new Uint8Array(serialize(batch)).buffer);
    port.postMessage({ batches } satisfies Reply, batches);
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
