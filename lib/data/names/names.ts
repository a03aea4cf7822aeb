import { type Control, forEachIndex, inSlices } from '../../support/control.js';
import { checkLimit } from '../../support/options.js';
import { range, sortIndexes } from '../../support/sort.js';
import { NameTable, NOT_FOUND, type PackedColumn } from './name-table.js';

/** What `inSlices` counts for putting a string in a Map. */
export const NAME_COST = 100;

/** Distinct names and their indexes. */
export interface Indexed {
  readonly ids: readonly string[];
  readonly indexOf: Pick<ReadonlyMap<string, number>, 'get'>;
}

export const NO_NAMES: Indexed = { ids: [], indexOf: new Map() };

export async function indexNames(ids: readonly string[], control: Control): Promise<Indexed> {
  const indexOf = new Map<string, number>();
  await forEachIndex(control, ids.length, NAME_COST, (i) => indexOf.set(ids[i], i));
  return { ids, indexOf };
}

/** V8 keeps the whole block of a file alive for as long as a piece cut from it. */
export function detach(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}

/** Names in their final order, and the final index of each provisional one. */
interface Ordering {
  ids: readonly string[];
  map: Uint32Array;
}

/** Gives provisional indexes to ids or cluster labels as they come, after those already known. */
export class Registry {
  readonly added: string[] = [];
  /** The added names and, once `findAgain` is in use, the known ones that have been asked for. */
  readonly #table = new NameTable();
  #remembersKnown = false;

  constructor(
    readonly what: string,
    readonly limit: number,
    readonly known: Indexed = NO_NAMES,
  ) {}

  get size(): number {
    return this.known.ids.length + this.added.length;
  }

  nameAt(index: number): string {
    const { ids } = this.known;
    return index < ids.length ? ids[index] : this.added[index - ids.length];
  }

  find(name: string): number | undefined {
    const seen =
      this.#remembersKnown || this.added.length > 0 ? this.#table.findName(name) : NOT_FOUND;
    if (seen !== NOT_FOUND) return seen;
    const index = this.known.indexOf.get(name);
    if (index !== undefined && this.#remembersKnown) this.#table.addName(name, index);
    return index;
  }

  /** Quicker than `find`, but finds only names that were added or found before. */
  findAgain(cells: PackedColumn, indexes: Int32Array): void {
    this.#remembersKnown = true;
    this.#table.findAll(cells, indexes);
  }

  add(name: string): number {
    const index = this.size;
    checkLimit(this.what, index + 1, this.limit);
    this.added.push(detach(name));
    this.#table.addName(name, index);
    return index;
  }

  intern(name: string): number {
    return this.find(name) ?? this.add(name);
  }

  /** The added names go after the known ones, as they came. */
  inArrivalOrder(): Ordering {
    const ids = this.added.length > 0 ? this.known.ids.concat(this.added) : this.known.ids;
    return { ids, map: range(this.size) };
  }

  /** Sorts the added names, and puts them `among` the known ones, which are sorted, or `after`. */
  async sorted(position: 'among' | 'after', control: Control): Promise<Ordering> {
    const { added } = this;
    if (added.length === 0) return this.inArrivalOrder();
    const known = this.known.ids;
    const order = await sortNames(added, control);
    const ids: string[] = [];
    const map = new Uint32Array(this.size);
    let old = 0;
    await forEachIndex(control, map.length, 20, (at) => {
      const fresh = at - old;
      const takeOld =
        old < known.length &&
        (position === 'after' || fresh === added.length || known[old] < added[order[fresh]]);
      ids.push(takeOld ? known[old] : added[order[fresh]]);
      map[takeOld ? old : known.length + order[fresh]] = at;
      if (takeOld) old++;
    });
    return { ids, map };
  }
}

/** The indexes of distinct names, in the order of their UTF-16 code units. */
function sortNames(names: readonly string[], control: Control): Promise<Uint32Array> {
  return sortIndexes(range(names.length), (a, b) => (names[a] < names[b] ? -1 : 1), control);
}

/** The indexes below `count` that occur in any of the columns, in increasing order. */
export async function usedIn(
  columns: ArrayLike<number>[],
  count: number,
  control: Control,
): Promise<Uint32Array> {
  const isUsed = new Uint8Array(count);
  for (const column of columns) {
    await inSlices(control, column.length, 1, (begin, end) => {
      for (let at = begin; at < end; at++) isUsed[column[at]] = 1;
    });
  }
  return range(count).filter((index) => isUsed[index]);
}

/** Each index's place in `order`. The engines renumber one to one, so those not in it go last. */
export function placesIn(order: Uint32Array, count: number): Uint32Array {
  const places = new Uint32Array(count).fill(count);
  for (let place = 0; place < order.length; place++) places[order[place]] = place;
  let spare = order.length;
  return places.map((place) => (place === count ? spare++ : place));
}

/** Sorts the names that a column of indexes uses, and forgets the rest. */
export async function sortUsed(
  column: Uint32Array,
  names: Pick<Registry, 'size' | 'nameAt'>,
  control: Control,
): Promise<Ordering> {
  const used = await usedIn([column], names.size, control);
  const ids: string[] = [];
  await forEachIndex(control, used.length, 30, (k) => ids.push(names.nameAt(used[k])));
  const order = await sortNames(ids, control);
  const sorted = order.map((k) => used[k]);
  return { ids: Array.from(order, (k) => ids[k]), map: placesIn(sorted, names.size) };
}
