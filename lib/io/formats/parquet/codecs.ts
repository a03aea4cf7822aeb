import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { Compressors } from 'hyparquet';
import { CareRankError } from '../../../support/errors.js';

/**
 * The full set starts WebAssembly, which reserves gigabytes of addresses and so can fail under
 * `ulimit -v`. Then hyparquet's own Snappy and Node's zlib are left.
 */
export async function loadCodecs(name: string): Promise<Compressors> {
  try {
    return (await import('hyparquet-compressors')).compressors;
  } catch (cause) {
    const refuse = (): never => {
      const message =
        `${name} is compressed with Zstandard or LZ4, whose decoders did not load ` +
        `(${String(cause)}). Write the file with Snappy or gzip.`;
      throw new CareRankError('UNSUPPORTED_FORMAT', message, { cause });
    };
    return {
      GZIP: (bytes, length) => gunzipSync(bytes, { maxOutputLength: length || 1 }),
      BROTLI: (bytes, length) => brotliDecompressSync(bytes, { maxOutputLength: length || 1 }),
      ...{ ZSTD: refuse, LZ4: refuse, LZ4_RAW: refuse },
    };
  }
}
