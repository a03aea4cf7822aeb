/*
 * A row group is decoded in one go, which takes most of a second at a million rows. Large ones
 * therefore go to a worker thread, one for all the files being read.
 */
import { once } from 'node:events';
import { MessageChannel, Worker } from 'node:worker_threads';
import { isMemoryCapped } from '../bytes.js';
import type { Column, PathOrBytes } from './groups.js';
import type { Opening, Reply } from './parquet-worker.js';

/** It ends only once it is quiet, since Node 20 can abort when a busy worker ends. */
const IDLE_MS = 2000;

let current: Decoder | undefined;

/** One group may be asked for at a time. */
interface Groups {
  read(group: number): Promise<Column[]>;
  close(): void;
}

class Decoder {
  // The application's own flags, such as --import, are not meant for this thread.
  readonly #worker = new Worker(new URL('parquet-worker.js', import.meta.url), { execArgv: [] });
  readonly #ready = once(this.#worker, 'message');
  readonly #failure = new AbortController();
  #readers = 0;
  #idle: NodeJS.Timeout | undefined;

  constructor() {
    this.#worker.on('error', (error) => {
      this.#retire();
      this.#failure.abort(error);
    });
  }

  async open(source: PathOrBytes, names: string[]): Promise<Groups> {
    clearTimeout(this.#idle);
    this.#readers++;
    this.#worker.ref();
    await this.#ready;
    const { port1: port, port2 } = new MessageChannel();
    this.#worker.postMessage({ port: port2, source, names } satisfies Opening, [port2]);
    const closed = new AbortController();
    const signal = AbortSignal.any([this.#failure.signal, closed.signal]);
    return {
      async read(group): Promise<Column[]> {
        port.postMessage(group);
        const replies = await once(port, 'message', { signal }).catch(() =>
          signal.throwIfAborted(),
        );
        const [reply] = replies as [Reply];
        if ('error' in reply) throw reply.error;
        return reply.columns;
      },
      close: (): void => {
        closed.abort();
        port.close();
        if (--this.#readers > 0) return;
        this.#worker.unref();
        this.#idle = setTimeout(() => this.#retire(), IDLE_MS).unref();
      },
    };
  }

  #retire(): void {
    if (current === this) current = undefined;
    this.#worker.postMessage('end');
  }
}

/** Nothing where no thread starts, as in a bundle. */
export async function groupsInThread(
  source: PathOrBytes,
  names: string[],
): Promise<Groups | undefined> {
  if (await isMemoryCapped()) return undefined;
  try {
    current ??= new Decoder();
    return await current.open(source, names);
  } catch {
    return undefined;
  }
}
