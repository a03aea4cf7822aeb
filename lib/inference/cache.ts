import { isDeepStrictEqual } from 'node:util';
import { untilAborted } from '../support/control.js';

interface Releasable {
  release(): void;
}

/** What the calls on one model have computed, for later calls. */
export class Cache {
  /** Only the latest variant of each, so that calls with ever new seeds do not fill the memory. */
  readonly #values = new Map<string, { variant: unknown; value: Promise<unknown> }>();
  readonly #systems: Releasable[] = [];
  /** The model, and each call in flight. */
  #users = 1;

  /**
   * The first call to ask computes the value, under its own signal, and the others wait for it. If
   * that call is aborted or fails, one of the others takes the work over.
   */
  async get<T>(
    key: string,
    compute: () => Promise<T>,
    signal: AbortSignal,
    variant?: unknown,
  ): Promise<T> {
    const known = this.#values.get(key);
    if (known && isDeepStrictEqual(known.variant, variant)) {
      return untilAborted(known.value as Promise<T>, signal).catch(() => {
        signal.throwIfAborted();
        return this.get(key, compute, signal, variant);
      });
    }
    const value: Promise<T> = compute().catch((error: unknown) => {
      if (this.#values.get(key)?.value === value) this.#values.delete(key);
      throw error;
    });
    this.#values.set(key, { variant, value });
    return value;
  }

  /** Has a prepared system, or another cache, freed along with the cache. */
  own<System extends Releasable>(system: System): System {
    this.#systems.push(system);
    return system;
  }

  hold(): void {
    this.#users++;
  }

  release(): void {
    this.#users--;
    if (this.#users > 0) return;
    this.#values.clear();
    for (const system of this.#systems.splice(0)) system.release();
  }
}
