import { Growing } from '../rankings/growing.js';

export const NOT_FOUND = -1;

/** How many names may be looked up together. */
const NAMES_AT_ONCE = 256;

/** Row r's cell is the UTF-8 from `bounds[first + r * stride]` up to the bound after that one. */
export interface PackedColumn {
  bytes: Uint8Array;
  bounds: Int32Array;
  first: number;
  stride: number;
}

/** A column of one cell, which ends where `bounds[1]` is set to. */
export function cellIn(bytes: Uint8Array): PackedColumn {
  return { bytes, bounds: new Int32Array(2), first: 0, stride: 1 };
}

/** A slot has a key's length, its first two words, and its value + 1; or 0 there if it is free. */
const SLOT = 4;
/** Up to here a key fits in its slot, with its last three bytes beside its length. */
const SHORT_KEY = 11;
/** Stands for the length of a longer key, whose slot has its hash and its place in the pool. */
const LONG = 255;

/**
 * Writes UTF-8, at most three bytes to a unit, and returns where it ends. Unlike Node's encoder, it
 * keeps the lone halves of surrogate pairs distinct.
 */
export function writeText(text: string, bytes: Uint8Array, start: number): number {
  let at = start;
  for (let k = 0; k < text.length; k++) {
    const unit = text.charCodeAt(k);
    if (unit < 0x80) {
      bytes[at++] = unit;
      continue;
    }
    const point = text.codePointAt(k) ?? unit;
    const trailing = 1 + Number(point >= 0x800) + Number(point >= 0x10000);
    bytes[at++] = (0xff80 >> trailing) | (point >> (6 * trailing));
    for (let left = trailing - 1; left >= 0; left--)
      bytes[at++] = 0x80 | ((point >> (6 * left)) & 63);
    if (point > unit) k++;
  }
  return at;
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Up to four bytes as a number, wherever they lie. */
function wordAt(view: DataView, begin: number, length: number): number {
  if (length >= 4) return view.getInt32(begin, true);
  let word = 0;
  for (let k = 0; k < length; k++) word |= view.getUint8(begin + k) << (8 * k);
  return word;
}

/** The word at byte `k` of a long key. The last one overlaps the one before. */
function longWord(view: DataView, begin: number, length: number, k: number): number {
  return view.getInt32(begin + Math.min(k, length - 4), true);
}

/** By a short key's length: what to keep of each of three words, read without a branch. */
const MASKS = Int32Array.from({ length: (SHORT_KEY + 1) * SLOT }, (_, at) => {
  const kept = Math.floor(at / SLOT) - 4 * (at % SLOT);
  return 2 ** (8 * Math.min(4, Math.max(0, kept))) - 1;
});

function stir(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/**
 * A map from names, as strings or as the bytes of cells, to whole numbers. With 100,000 ids a
 * look-up is mostly a wait for memory, so a short key lies in its slot, and the waits of many
 * look-ups are made to overlap. A Map has neither.
 */
export class NameTable {
  size = 0;
  #slots = new Int32Array(16 * SLOT);
  /** The long keys: each a length, and then its words. */
  readonly #pool = new Growing(Uint32Array);
  /** The cells being looked up, as their slots would hold them, with the hash for the value. */
  readonly #keys = new Int32Array(NAMES_AT_ONCE * SLOT);
  #bytes: Uint8Array = new Uint8Array(0);
  #view = viewOf(this.#bytes);
  /** The string being looked up. */
  readonly #text = cellIn(this.#bytes);
  /** Keeps chosen keys from colliding. Results do not depend on it. */
  readonly #seed = (Math.random() * 2 ** 32) | 0;

  /** Fills `values` with those of a column's cells, or NOT_FOUND. */
  findAll(column: PackedColumn, values: Int32Array): void {
    const slots = this.#slots;
    const keys = this.#keys;
    const mask = slots.length - SLOT;
    for (let begin = 0; begin < values.length; begin += NAMES_AT_ONCE) {
      const count = Math.min(NAMES_AT_ONCE, values.length - begin);
      this.#stage(column, begin, count);
      // This loop only brings the slots into the cache.
      for (let k = 0; k < count; k++) values[begin + k] = slots[keys[k * SLOT + 3] & mask];
      for (let k = 0; k < count; k++)
        values[begin + k] = slots[this.#probe(k, column, begin + k) + 3] - 1;
    }
  }

  /** Does nothing if the cell is there already. */
  add(column: PackedColumn, row: number, value: number): void {
    if (2 * SLOT * (this.size + 1) > this.#slots.length) this.#spread();
    this.#stage(column, row, 1);
    const slots = this.#slots;
    const slot = this.#probe(0, column, row);
    if (slots[slot + 3] - 1 !== NOT_FOUND) return;
    for (let k = 0; k < 3; k++) slots[slot + k] = this.#keys[k];
    if (slots[slot] === LONG) slots[slot + 2] = this.#keep(column, row);
    slots[slot + 3] = value + 1;
    this.size++;
  }

  find(cell: PackedColumn): number {
    this.#stage(cell, 0, 1);
    return this.#slots[this.#probe(0, cell, 0) + 3] - 1;
  }

  findName(name: string): number {
    return this.find(this.#write(name));
  }

  /** For a name that is not empty. */
  addName(name: string, value: number): void {
    this.add(this.#write(name), 0, value);
  }

  #write(name: string): PackedColumn {
    const text = this.#text;
    const room = 3 * name.length + SHORT_KEY + 1;
    if (room > text.bytes.length) text.bytes = new Uint8Array(2 * room);
    text.bounds[1] = writeText(name, text.bytes, 0);
    return text;
  }

  #stage({ bytes, bounds, first, stride }: PackedColumn, row: number, count: number): void {
    if (bytes !== this.#bytes) {
      this.#bytes = bytes;
      this.#view = viewOf(bytes);
    }
    const view = this.#view;
    const lastRoomy = bytes.length - (SHORT_KEY + 1);
    const keys = this.#keys;
    for (let key = 0, at = first + row * stride; key < count * SLOT; key += SLOT, at += stride) {
      const begin = bounds[at];
      const length = bounds[at + 1] - begin;
      if (length <= SHORT_KEY && begin <= lastRoomy) {
        keys[key] = length | ((view.getInt32(begin + 8, true) & MASKS[length * SLOT + 2]) << 8);
        keys[key + 1] = view.getInt32(begin, true) & MASKS[length * SLOT];
        keys[key + 2] = view.getInt32(begin + 4, true) & MASKS[length * SLOT + 1];
      } else if (length <= SHORT_KEY) {
        keys[key] = length | (wordAt(view, begin + 8, length - 8) << 8);
        keys[key + 1] = wordAt(view, begin, length);
        keys[key + 2] = wordAt(view, begin + 4, length - 4);
      } else {
        let hash = this.#seed;
        for (let k = 0; k < length; k += 4) hash = stir(hash, longWord(view, begin, length, k));
        keys[key] = LONG;
        keys[key + 1] = hash;
      }
      keys[key + 3] = this.#hashOf(keys, key);
    }
  }

  #hashOf(words: Int32Array, at: number): number {
    const last = words[at] === LONG ? 0 : words[at + 2];
    return stir(stir(stir(stir(this.#seed, words[at + 1]), last), words[at]), 0);
  }

  /** The slot of a staged key, or the free one that it would get. */
  #probe(staged: number, column: PackedColumn, row: number): number {
    const slots = this.#slots;
    const keys = this.#keys;
    const key = staged * SLOT;
    const mask = slots.length - SLOT;
    let slot = keys[key + 3] & mask;
    for (; slots[slot + 3] !== 0; slot = (slot + SLOT) & mask) {
      if (slots[slot] !== keys[key] || slots[slot + 1] !== keys[key + 1]) continue;
      const rest = slots[slot + 2];
      if (keys[key] === LONG ? this.#isKept(rest, column, row) : rest === keys[key + 2]) break;
    }
    return slot;
  }

  #isKept(at: number, { bounds, first, stride }: PackedColumn, row: number): boolean {
    const pool = this.#pool.values;
    const begin = bounds[first + row * stride];
    const length = bounds[first + row * stride + 1] - begin;
    if (pool[at] !== length) return false;
    for (let k = 0; k < length; k += 4) {
      if ((pool[at + 1 + (k >> 2)] | 0) !== longWord(this.#view, begin, length, k)) return false;
    }
    return true;
  }

  #keep({ bounds, first, stride }: PackedColumn, row: number): number {
    const begin = bounds[first + row * stride];
    const length = bounds[first + row * stride + 1] - begin;
    const at = this.#pool.length;
    this.#pool.push(length);
    for (let k = 0; k < length; k += 4) this.#pool.push(longWord(this.#view, begin, length, k));
    return at;
  }

  #spread(): void {
    const old = this.#slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - SLOT;
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + 3] === 0) continue;
      let slot = this.#hashOf(old, from) & mask;
      while (slots[slot + 3] !== 0) slot = (slot + SLOT) & mask;
      for (let k = 0; k < SLOT; k++) slots[slot + k] = old[from + k];
    }
    this.#slots = slots;
  }
}
