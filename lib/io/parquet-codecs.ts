import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { Compressors } from 'hyparquet';
import { CareRankError } from '../support/errors.js';

export interface Codecs {
  compressors: Compressors;
  /** The process is short of address space, so it must not start a thread either. */
  isCramped: boolean;
}

/**
 * The full set starts WebAssembly, which reserves gigabytes of addresses and so fails under
 * `ulimit -v`. Then hyparquet's own Snappy and Node's zlib are left.
 */
export async function loadCodecs(name: string): Promise<Codecs> {
  try {
    return { compressors: (await import('hyparquet-compressors')).compressors, isCramped: false };
  } catch (cause) {
    const refuse = (): never => {
      const message =
        `${name} is compressed with Zstandard or LZ4, whose decoders need WebAssembly, and that ` +
        'could not start. Lift the limit on virtual memory, or write the file with Snappy or gzip.';
      throw new CareRankError('OUT_OF_MEMORY', message, { cause });
    };
    const compressors: Compressors = {
      GZIP: (bytes, length) => gunzipSync(bytes, { maxOutputLength: length || 1 }),
      BROTLI: (bytes, length) => brotliDecompressSync(bytes, { maxOutputLength: length || 1 }),
      ...{ ZSTD: refuse, LZ4: refuse, LZ4_RAW: refuse },
    };
    return { compressors, isCramped: true };
  }
}
