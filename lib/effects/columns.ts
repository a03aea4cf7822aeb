/* For effects that add a parameter, found by item and key, to some nodes' scores. */
import { SHARED, type Sparse } from '../engine/engine.js';
import { doubled, forEachEntry, RowBuilder } from '../engine/sparse.js';
import type { Keys, Placed } from '../fitted/posterior.js';
import { eachIndex, forEachIndex, type Control, type Steps } from '../support/control.js';
import { hash } from '../support/hash.js';
import { range } from '../support/sort.js';
import type { Carry, Earlier, Laid, Layout } from './effect.js';

/** Numbers pairs of an item and a key, in the order in which they come. */
export class KeyTable {
  count = 0;
  #item = new Uint32Array(0);
  #key = new Float64Array(0);
  /** Open addressing, never more than half full. A slot holds a number plus one, or 0. */
  #slots = new Uint32Array(16);

  static *of({ item, key }: Keys): Steps<KeyTable> {
    const table = new KeyTable();
    yield* eachIndex(item.length, 60, (k) => table.add(item[k], key[k]));
    return table;
  }

  /** −1 if it was never added. */
  find(item: number, key: number): number {
    return this.#slots[this.#slotOf(item, key)] - 1;
  }

  add(item: number, key: number): number {
    const slot = this.#slotOf(item, key);
    if (this.#slots[slot] > 0) return this.#slots[slot] - 1;
    if (this.count === this.#item.length) {
      this.#item = doubled(this.#item);
      this.#key = doubled(this.#key);
    }
    this.#item[this.count] = item;
    this.#key[this.count] = key;
    this.count++;
    this.#slots[slot] = this.count;
    if (2 * this.count > this.#slots.length) this.#grow();
    return this.count - 1;
  }

  get keys(): Omit<Keys, 'extras'> {
    return { item: this.#item.slice(0, this.count), key: this.#key.slice(0, this.count) };
  }

  #slotOf(item: number, key: number): number {
    const mask = this.#slots.length - 1;
    for (let slot = hash(item, key | 0) & mask; ; slot = (slot + 1) & mask) {
      const found = this.#slots[slot] - 1;
      if (found < 0 || (this.#item[found] === item && this.#key[found] === key)) return slot;
    }
  }

  #grow(): void {
    this.#slots = new Uint32Array(4 * this.#slots.length);
    for (let k = 0; k < this.count; k++)
      this.#slots[this.#slotOf(this.#item[k], this.#key[k])] = k + 1;
  }
}

export function forEachMember(
  { members, side }: Layout,
  node: number,
  visit: (item: number, share: number) => void,
): void {
  forEachEntry(members, side ? side[node] : node, visit);
}

type Add = (item: number, key: number, value: number) => void;

/** `entriesOf` adds value·parameter to a node's score. A parameter named twice gets the sum. */
export async function addColumns(
  layout: Layout,
  control: Control,
  entriesOf: (node: number, add: Add) => void,
): Promise<Laid> {
  const { map, parameterCount } = layout;
  const table = new KeyTable();
  const entries = map.offsets ? map.columns.length : map.rows;
  const rows = new RowBuilder(map.rows, 2 * map.rows + entries);
  const add: Add = (item, key, value) => rows.merge(parameterCount + table.add(item, key), value);
  await forEachIndex(control, map.rows, 200, (node) => {
    forEachEntry(map, node, rows.add);
    entriesOf(node, add);
    rows.endRow();
  });
  const added = { map: rows.finish(), parameterCount: parameterCount + table.count };
  return { ...table.keys, layout: { ...layout, ...added } };
}

/** A row for each of an effect's parameters from `begin` to `end`, which says that it is near 0. */
export function eachAlone({ first, item }: Placed, begin = 0, end = item.length): Sparse {
  const rows = end - begin;
  const columns = range(rows).map((row) => first + begin + row);
  return { rows, offsets: range(rows + 1), columns, values: new Float64Array(rows).fill(1) };
}

/** Starts each parameter from the earlier model's with the same item, and the key that it had there. */
export function* carryByKey(
  { first, item, key }: Placed,
  earlier: Earlier,
  carry: Carry,
  oldKeyOf = (own: number): number => own,
): Steps {
  const table = yield* KeyTable.of(earlier.own);
  yield* eachIndex(item.length, 60, (k) => {
    const owner = item[k] === SHARED ? SHARED : earlier.itemOf[item[k]];
    const match = table.find(owner, oldKeyOf(key[k]));
    if (match >= 0) carry(first + k, earlier.own.first + match);
  });
}
