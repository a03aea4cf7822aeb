import { inSlices, type Control } from './control.js';

const RUN_LENGTH = 4096;

/** A stable sort of a copy of `indexes` that never holds the event loop for long. */
export async function sortIndexes(
  indexes: Uint32Array,
  compare: (a: number, b: number) => number,
  control: Control,
): Promise<Uint32Array> {
  const count = indexes.length;
  let source = indexes.slice();
  for (let begin = 0; begin < count; begin += RUN_LENGTH) {
    source.subarray(begin, begin + RUN_LENGTH).sort(compare);
    await control.pace();
  }
  let target = new Uint32Array(count);
  for (let width = RUN_LENGTH; width < count; width *= 2) {
    for (let begin = 0; begin < count; begin += 2 * width) {
      const middle = Math.min(count, begin + width);
      const end = Math.min(count, middle + width);
      for (let left = begin, right = middle, at = begin; at < end; at++) {
        const takeLeft =
          right === end || (left < middle && compare(source[left], source[right]) <= 0);
        target[at] = takeLeft ? source[left++] : source[right++];
        if (at % RUN_LENGTH === 0) await control.pace();
      }
    }
    [source, target] = [target, source];
  }
  return source;
}

/** A stable counting sort, by keys below `bound`. */
export async function sortByKey(
  indexes: Uint32Array,
  keyOf: (index: number) => number,
  bound: number,
  control: Control,
): Promise<Uint32Array> {
  const keys = new Uint32Array(indexes.length);
  const next = new Uint32Array(bound + 1);
  await inSlices(control, indexes.length, 30, (begin, end) => {
    for (let k = begin; k < end; k++) keys[k] = keyOf(indexes[k]);
    for (let k = begin; k < end; k++) next[keys[k] + 1]++;
  });
  for (let key = 1; key < next.length; key++) next[key] += next[key - 1];
  const sorted = new Uint32Array(indexes.length);
  await inSlices(control, indexes.length, 30, (begin, end) => {
    for (let k = begin; k < end; k++) sorted[next[keys[k]]++] = indexes[k];
  });
  return sorted;
}

/** 0, 1, …, count − 1. */
export function range(count: number): Uint32Array {
  const indexes = new Uint32Array(count);
  for (let i = 0; i < count; i++) indexes[i] = i;
  return indexes;
}

/** For each index below `count`, its position in the list, or −1. */
export function positionsIn(list: Uint32Array, count: number): Int32Array {
  const positions = new Int32Array(count).fill(-1);
  for (let k = 0; k < list.length; k++) positions[list[k]] = k;
  return positions;
}

/** Up to here, insertion is quicker than a call of the built-in sort. */
const SHORT_RANGE = 16;

export function sortRange(items: Uint32Array, begin: number, end: number): void {
  if (end - begin > SHORT_RANGE) {
    items.subarray(begin, end).sort();
    return;
  }
  for (let next = begin + 1; next < end; next++) {
    const item = items[next];
    let at = next;
    for (; at > begin && items[at - 1] > item; at--) items[at] = items[at - 1];
    items[at] = item;
  }
}
