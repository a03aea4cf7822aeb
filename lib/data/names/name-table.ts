export const NOT_FOUND = -1;

/** The index and the length, two UTF-16 units each, come before a name's characters. */
const HEADER = 4;

function withRoom(units: Uint16Array, length: number): Uint16Array {
  if (length <= units.length) return units;
  const larger = new Uint16Array(2 * length);
  larger.set(units);
  return larger;
}

/**
 * A map from text to index in flat arrays. Reading a file looks up two fresh strings a row, and
 * with 100,000 ids a Map spends most of the time on cache misses among its scattered keys.
 */
export class NameTable {
  /** Pairs of a hash and a position in the pool, at most a third of them in use. 0 is none. */
  #slots = new Int32Array(32);
  #pool: Uint16Array = new Uint16Array(256);
  #used = 1;
  #count = 0;
  /** The characters of the names being looked up, which are slow to read from a string twice. */
  #wanted: Uint16Array = new Uint16Array(256);
  #hashes = new Int32Array(0);
  /** Keeps chosen names from colliding. Results do not depend on it. */
  readonly #seed = (Math.random() * 2 ** 32) | 0;

  find(name: string): number {
    return this.#probe(this.#stage(name, 0), 0, name.length);
  }

  /**
   * Finds a few hundred names in stages, as the cache misses of a tight loop overlap where those of
   * whole look-ups cannot. Values other than text are not found.
   */
  findAll(names: readonly unknown[], indexes: Int32Array): void {
    const { length } = names;
    if (this.#hashes.length < length) this.#hashes = new Int32Array(length);
    const hashes = this.#hashes;
    const slots = this.#slots;
    const pool = this.#pool;
    const mask = slots.length - 2;
    const textAt = (k: number): string => (typeof names[k] === 'string' ? names[k] : '');
    for (let k = 0, from = 0; k < length; from += textAt(k++).length) {
      hashes[k] = this.#stage(textAt(k), from);
    }
    // These two loops only bring the slots and the names into the cache.
    for (let k = 0; k < length; k++) indexes[k] = slots[(hashes[k] & mask) + 1];
    for (let k = 0; k < length; k++) indexes[k] = pool[indexes[k] >>> 0];
    for (let k = 0, from = 0; k < length; from += textAt(k++).length) {
      indexes[k] = this.#probe(hashes[k], from, textAt(k).length);
    }
  }

  /** For a name that is not empty, and not there yet. */
  add(name: string, index: number): void {
    const { length } = name;
    const hash = this.#stage(name, 0);
    const at = this.#used;
    this.#used += HEADER + length;
    this.#pool = withRoom(this.#pool, this.#used);
    const pool = this.#pool;
    pool[at] = index;
    pool[at + 1] = index >>> 16;
    pool[at + 2] = length;
    pool[at + 3] = length >>> 16;
    for (let k = 0; k < length; k++) pool[at + HEADER + k] = this.#wanted[k];
    this.#count++;
    if (6 * this.#count > this.#slots.length) this.#spread();
    this.#place(hash, at);
  }

  /** Copies the name to `wanted`, and returns its FNV-1a hash, mixed down into the low bits. */
  #stage(name: string, from: number): number {
    const { length } = name;
    this.#wanted = withRoom(this.#wanted, from + length);
    const wanted = this.#wanted;
    let hash = this.#seed;
    for (let k = 0; k < length; k++) {
      const unit = name.charCodeAt(k);
      wanted[from + k] = unit;
      hash = Math.imul(hash ^ unit, 0x01000193);
    }
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    return hash ^ (hash >>> 15);
  }

  #probe(hash: number, from: number, length: number): number {
    const slots = this.#slots;
    const pool = this.#pool;
    const wanted = this.#wanted;
    const mask = slots.length - 2;
    for (let slot = hash & mask; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const at = slots[slot + 1] >>> 0;
      if (slots[slot] !== hash || (pool[at + 2] | (pool[at + 3] << 16)) !== length) continue;
      let same = 0;
      while (same < length && pool[at + HEADER + same] === wanted[from + same]) same++;
      if (same === length) return pool[at] | (pool[at + 1] << 16);
    }
    return NOT_FOUND;
  }

  #place(hash: number, at: number): void {
    const slots = this.#slots;
    const mask = slots.length - 2;
    let slot = hash & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = hash;
    slots[slot + 1] = at;
  }

  #spread(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += 2) {
      if (old[slot + 1] !== 0) this.#place(old[slot], old[slot + 1]);
    }
  }
}
