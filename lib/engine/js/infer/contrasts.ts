import type { Control } from '../../../support/control.js';
import { range, sortIndexes } from '../../../support/sort.js';

/** Positions in `list`, by group and within each in order of `key`; group −1 is left out. */
export async function groupItems(
  list: Uint32Array,
  group: Int32Array,
  key: Float64Array,
  control: Control,
): Promise<Map<number, Uint32Array>> {
  const order = await sortIndexes(
    range(list.length).filter((position) => group[list[position]] >= 0),
    (a, b) => group[list[a]] - group[list[b]] || key[list[a]] - key[list[b]],
    control,
  );
  const groups = new Map<number, Uint32Array>();
  for (let begin = 0, end = 0; begin < order.length; begin = end) {
    const own = group[list[order[begin]]];
    while (end < order.length && group[list[order[end]]] === own) end++;
    groups.set(own, order.subarray(begin, end));
  }
  return groups;
}

export function sameLists(a: Uint32Array, b: Uint32Array): boolean {
  return a.length === b.length && a.every((item, position) => item === b[position]);
}

/** The largest scaled differences in a block of draws, found without visiting every pair. */
export interface Maxima {
  /** max_m G_m in each lane. */
  overall(noise: Float64Array): Promise<Float64Array>;
  /** Each G_m. Those without a group may be left out. */
  perItem(
    noise: Float64Array,
    receive: (position: number, maxima: Float64Array) => void,
  ): Promise<void>;
}
