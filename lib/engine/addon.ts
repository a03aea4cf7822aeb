import { createRequire } from 'node:module';
import { isError } from '../support/errors.js';
import { packageFolder } from '../support/package.js';
import type { Engine, PreparedSystem } from './engine.js';
import { poolSize } from './threads.js';

export type Operation = Exclude<keyof Engine | keyof PreparedSystem, 'name' | 'release'>;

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
  /** Not cleared. */
  allocate(bytes: number): ArrayBuffer;
  /** Frees a prepared system, or a buffer, which no running job may then be reading. */
  release(held: object): void;
}

let loaded: Addon | undefined;
let failure: Error | undefined;

function findAddon(): Addon {
  const folder = packageFolder();
  if (folder === undefined) throw new Error('its folder is not known');
  const findAndLoad = createRequire(import.meta.url)('node-gyp-build') as (root: string) => Addon;
  return findAndLoad(folder);
}

/** The addon, or why it cannot be had. Nothing is loaded until the first call. */
export function loadAddon(): Addon | Error {
  const earlier = loaded ?? failure;
  if (earlier) return earlier;
  const threads = poolSize();
  try {
    const addon = findAddon();
    addon.configure(threads);
    loaded = addon;
    return addon;
  } catch (error) {
    failure = isError(error) ? error : new Error(String(error));
    return failure;
  }
}

/** Nothing where the addon is not loaded or lacks the memory; the caller then uses V8's means. */
export function fromAddon<T>(use: (addon: Addon) => T): T | undefined {
  try {
    return loaded && use(loaded);
  } catch {
    return undefined;
  }
}

/**
 * Frees whole, private arrays without waiting for the garbage collector, where the addon is
 * loaded. Every job that was given them must have settled.
 */
export function releaseArrays(arrays: Iterable<unknown>): void {
  if (!loaded) return;
  for (const array of arrays) if (ArrayBuffer.isView(array)) loaded.release(array.buffer);
}
