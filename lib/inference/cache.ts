import type { PreparedSystem } from '../engine/engine.js';

/** What the calls on one model have computed, for later calls. */
export class Cache {
  /** Only the latest variant of each, so that calls with ever new seeds do not fill the memory. */
  readonly #values = new Map<string, { variant: string; value: unknown }>();
  readonly #systems: PreparedSystem[] = [];
  /** The model, and each call in flight. */
  #users = 1;

  /** Only finished values are shared, so that one call's abort or progress never reaches another. */
  async get<T>(key: string, compute: () => Promise<T>, variant = ''): Promise<T> {
    const known = this.#values.get(key);
    if (known?.variant === variant) return known.value as T;
    const value = await compute();
    this.#values.set(key, { variant, value });
    return value;
  }

  /** Has the system freed along with the cache. */
  own(system: PreparedSystem): PreparedSystem {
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
