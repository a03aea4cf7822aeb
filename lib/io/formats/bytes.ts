import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { createGunzip } from 'node:zlib';
import { isRecord } from '../../data/values.js';
import { type Control, forEachIndex } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { checkLimit, invalidOption } from '../../support/options.js';
import { damaged } from '../refusals.js';
import { peek, type Table } from '../table.js';

/** Small enough to parse in a few milliseconds. */
const BLOCK_BYTES = 1 << 15;
const READ_BYTES = 1 << 19;

export interface Bytes {
  name: string;
  /** Where the bytes are those of a regular file, which can be read in any order. */
  path?: string;
  /** The first block. */
  head: Buffer;
  /** Decompressed, and cut in the same places however the bytes arrived. */
  blocks: AsyncIterable<Buffer>;
}

type Opened = Pick<Bytes, 'name' | 'path'> & { stream: Readable; size?: number };

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export function cannotRead(name: string, cause: unknown): never {
  if (cause instanceof CareRankError) throw cause;
  const { code = '', message = String(cause) } = (cause ?? {}) as NodeJS.ErrnoException;
  if (String(code).startsWith('Z_')) throw damaged(name, 'gzip data', cause);
  const kind = code === 'ENOENT' ? 'FILE_NOT_FOUND' : 'FILE_UNREADABLE';
  throw new CareRankError(kind, `Cannot read ${name}: ${REASONS[code] ?? message}.`, { cause });
}

/** The path that a source stands for, unless it is a stream, standard input or a web address. */
export function pathOf(source: unknown): string | undefined {
  const text = isRecord(source) ? source.href : source;
  if (typeof text !== 'string' || /^(-?$|https?:\/\/)/.test(text)) return undefined;
  try {
    return text.startsWith('file://') ? fileURLToPath(text) : text;
  } catch (error) {
    cannotRead(text, error);
  }
}

async function openSource(option: string, source: unknown): Promise<Opened> {
  if (source === '-') return { name: 'standard input', stream: process.stdin };
  const path = pathOf(source);
  if (path !== undefined) {
    const stats = await stat(path).catch((error) => cannotRead(path, error));
    const stream = createReadStream(path, { highWaterMark: READ_BYTES });
    return stats.isFile() ? { name: path, stream, path, size: stats.size } : { name: path, stream };
  }
  if (isRecord(source) && Symbol.asyncIterator in source) {
    const stream =
      source instanceof Readable ? source : Readable.from(source as AsyncIterable<unknown>);
    const name = 'path' in source ? source.path : undefined;
    return { name: typeof name === 'string' ? name : `the ${option} stream`, stream };
  }
  const expected = "a path, a file URL, '-' or a stream (Dataset.fromRows takes objects)";
  throw invalidOption(option, expected, source);
}

function toBuffer(chunk: unknown, name: string): Buffer {
  if (typeof chunk === 'string') return Buffer.from(chunk);
  if (types.isUint8Array(chunk)) return Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  throw invalidOption(name, 'bytes or text (Dataset.fromRows takes objects)', chunk);
}

async function* inBlocks(stream: AsyncIterable<unknown>, name: string): AsyncGenerator<Buffer> {
  let block = Buffer.allocUnsafe(BLOCK_BYTES);
  let filled = 0;
  try {
    for await (const chunk of stream) {
      const bytes = toBuffer(chunk, name);
      for (let at = 0; at < bytes.length;) {
        const copied = bytes.copy(block, filled, at);
        at += copied;
        filled += copied;
        if (filled < BLOCK_BYTES) break;
        yield block;
        block = Buffer.allocUnsafe(BLOCK_BYTES);
        filled = 0;
      }
    }
  } catch (error) {
    cannotRead(name, error);
  }
  if (filled > 0) yield block.subarray(0, filled);
}

/** Lends the bytes of a file or stream to `use`, and closes it after that, or on an abort. */
export async function withBytes<T>(
  option: string,
  source: unknown,
  control: Control,
  use: (bytes: Bytes) => Promise<T>,
): Promise<T> {
  const { name, stream, path, size = 0 } = await openSource(option, source);
  const streams = [stream.on('error', () => undefined)];
  const close = (): void => streams.forEach((open) => open.destroy());
  let done = 0;
  /** Progress is that of the bytes as they are stored. Without a size, the total is those so far. */
  async function* paced(from: Readable): AsyncGenerator<Buffer> {
    for await (const block of inBlocks(from, name)) {
      if (from === stream) done += block.length;
      control.progress(done, Math.max(done, size));
      await control.pace();
      yield block;
    }
  }
  control.signal.addEventListener('abort', close);
  try {
    control.signal.throwIfAborted();
    let { head, all } = await peek(paced(stream));
    const isGzip = head[0]?.[0] === 0x1f && head[0][1] === 0x8b;
    if (isGzip) {
      const gunzip = createGunzip({ chunkSize: 4 * BLOCK_BYTES });
      streams.push(pipeline(all, gunzip, () => undefined));
      ({ head, all } = await peek(paced(gunzip)));
    }
    const [first = Buffer.alloc(0)] = head;
    return await use({ name, path: isGzip ? undefined : path, head: first, blocks: all });
  } finally {
    control.signal.removeEventListener('abort', close);
    close();
  }
}

/** For a format that cannot be read from start to end. */
export async function wholeFile(
  { blocks }: Bytes,
  { name, control }: Table,
  limit: number,
): Promise<SharedArrayBuffer> {
  const parts: Buffer[] = [];
  let byteLength = 0;
  for await (const block of blocks) {
    parts.push(block);
    byteLength += block.length;
    checkLimit(`bytes of ${name}, which must be held whole,`, byteLength, limit);
  }
  const whole = new Uint8Array(new SharedArrayBuffer(byteLength));
  await forEachIndex(control, parts.length, BLOCK_BYTES, (k) =>
    whole.set(parts[k], k * BLOCK_BYTES),
  );
  return whole.buffer;
}

/** Under `ulimit -v` or `-d`, V8 ends the process if a new thread's addresses do not fit. */
export async function isMemoryCapped(): Promise<boolean> {
  const limits = await readFile('/proc/self/limits', 'utf8').catch(() => '');
  return /^Max (address space|data size) +\d/m.test(limits);
}
