import type { PreparedSystem } from '../engine/engine.js';

/** What the calls on one model have computed, for later calls. */
export class Cache {
  readonly #values = new Map<string, unknown>();
  readonly #systems: PreparedSystem[] = [];
  /** The model, and each call in flight. */
  #users = 1;

  /** Only finished values are shared, so that one call's abort or progress never reaches another. */
  async get<T>(key: string, compute: () => Promise<T>): Promise<T> {
    if (!this.#values.has(key)) this.#values.set(key, await compute());
    return this.#values.get(key) as T;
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
