import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Engine, Matrix } from './engine.js';
import { poolSize } from './threads.js';

export type Operation = Exclude<keyof Engine, 'name'>;

/** What native/binding/addon.cpp exports. */
export interface Addon {
  /** Sets the pool's size; the first call in the process decides. */
  configure(threads: number): void;
  describe(): { simd: 'avx512' | 'avx2' | 'baseline'; dense: 'openblas' | 'eigen' };
  start(
    operation: Operation,
    request: object,
    threads: number,
  ): { id: number; result: Promise<unknown> };
  cancel(id: number): void;
  progress(id: number): { done: number; total: number };
  zeros(rows: number, columns: number): Matrix;
  /** Frees the buffer's memory now and leaves it empty. No running job may be reading it. */
  release(buffer: ArrayBufferLike): void;
}

let loaded: Addon | Error | undefined;

/** The addon, or why it cannot be had. Nothing is loaded until the first call. */
export function loadAddon(): Addon | Error {
  if (loaded) return loaded;
  const threads = poolSize();
  try {
    const findAndLoad = createRequire(import.meta.url)('node-gyp-build') as (root: string) => Addon;
    loaded = findAndLoad(fileURLToPath(new URL('../..', import.meta.url)));
    loaded.configure(threads);
  } catch (error) {
    loaded = error instanceof Error ? error : new Error(String(error));
  }
  return loaded;
}

/** A matrix on huge pages, where the addon is loaded and has the memory. */
export function nativeZeros(rows: number, columns: number): Matrix | undefined {
  try {
    return loaded instanceof Error ? undefined : loaded?.zeros(rows, columns);
  } catch {
    return undefined; // The caller's own allocation then fails in the usual way.
  }
}

/**
 * Frees whole, private arrays without waiting for the garbage collector, where the addon is
 * loaded. Every job that was given them must have settled.
 */
export function releaseArrays(arrays: Iterable<unknown>): void {
  if (loaded === undefined || loaded instanceof Error) return;
  for (const array of arrays) if (ArrayBuffer.isView(array)) loaded.release(array.buffer);
}
