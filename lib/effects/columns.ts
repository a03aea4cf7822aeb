/* For effects that add a parameter, found by item and key, to some nodes' scores. */
import { Growing } from '../data/rankings/growing.js';
import { SHARED, type Sparse } from '../engine/engine.js';
import { forEachEntry, RowBuilder } from '../engine/sparse.js';
import type { Keys, Placed } from '../fitted/fit-state.js';
import { eachIndex, forEachIndex, type Control, type Steps } from '../support/control.js';
import { hash } from '../support/hash.js';
import { range } from '../support/sort.js';
import type { Earlier, Laid, Layout } from './effect.js';

/** Numbers pairs of an item and a key, in the order in which they come. */
export class KeyTable {
  readonly item = new Growing(Uint32Array);
  readonly key = new Growing(Float64Array);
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
    this.item.push(item);
    this.key.push(key);
    const count = this.item.length;
    this.#slots[slot] = count;
    if (2 * count > this.#slots.length) this.#grow();
    return count - 1;
  }

  #slotOf(item: number, key: number): number {
    const mask = this.#slots.length - 1;
    for (let slot = hash(item, key | 0) & mask; ; slot = (slot + 1) & mask) {
      const found = this.#slots[slot] - 1;
      if (found < 0 || (this.item.values[found] === item && this.key.values[found] === key))
        return slot;
    }
  }

  #grow(): void {
    this.#slots = new Uint32Array(4 * this.#slots.length);
    for (let k = 0; k < this.item.length; k++)
      this.#slots[this.#slotOf(this.item.values[k], this.key.values[k])] = k + 1;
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
  const [item, key] = [table.item.view().slice(), table.key.view().slice()];
  const added = { map: rows.finish(), parameterCount: parameterCount + item.length };
  return { item, key, layout: { ...layout, ...added } };
}

/** A row for each of an effect's parameters from `begin` to `end`, which says that it is near 0. */
export function eachAlone({ first, item }: Placed, begin = 0, end = item.length): Sparse {
  const rows = end - begin;
  const columns = range(rows).map((row) => first + begin + row);
  return { rows, offsets: range(rows + 1), columns, values: new Float64Array(rows).fill(1) };
}

/** Starts each parameter from the earlier model's with the same item, and the key that it had there. */
export function* carryByKey(own: Placed, earlier: Earlier, oldKeyOf = (key: number) => key): Steps {
  const { first, item, key } = own;
  const table = yield* KeyTable.of(earlier.own);
  yield* eachIndex(item.length, 60, (k) => {
    const owner = item[k] === SHARED ? SHARED : earlier.itemOf[item[k]];
    const match = table.find(owner, oldKeyOf(key[k]));
    if (match >= 0) earlier.carry(first + k, earlier.own.first + match);
  });
}
