/* Columns of clusters, categories or raters, which reach the engine as indexes. */
import type { NumberArray } from '../../engine/engine.js';
import { hash } from '../../support/hash.js';
import { LIMITS } from '../../support/limits.js';
import { NAME_COST, Registry } from '../names/names.js';
import { type Place, toId } from '../values.js';
import { type Column, type Conversion, isNumberArray, type List } from './columns.js';

/** Checking more than this for whole numbers would hold the event loop. */
const FLOATS_CHECKED = 1 << 21;
const MOST_SLOTS = 1 << 17;

/** A bound on the labels, if all are whole numbers small enough to serve as indexes. */
function indexBound(labels: NumberArray): number | undefined {
  const { length } = labels;
  let bits = 0;
  if (labels[Symbol.toStringTag].startsWith('Float')) {
    if (length > FLOATS_CHECKED) return undefined;
    for (let i = 0; i < length; i++) bits |= (labels[i] | 0) === labels[i] ? labels[i] : -1;
  } else {
    for (let i = 0; i < length; i++) bits |= labels[i];
  }
  return bits >= 0 && bits < Math.min(LIMITS.clusters, 8 * length) ? bits + 1 : undefined;
}

/** Remembers the index of the last number to fall in each slot, which saves wording it again. */
function rememberingNumbers(
  rows: number,
  indexOf: (label: unknown) => number,
): (label: unknown) => number {
  const slots = Math.min(MOST_SLOTS, 2 ** (32 - Math.clz32(rows)));
  const numbers = new Float64Array(slots).fill(NaN);
  const indexes = new Uint32Array(slots);
  return (label) => {
    if (typeof label !== 'number') return indexOf(label);
    const slot = (label < slots ? label : hash(0, label)) & (slots - 1);
    if (numbers[slot] !== label) {
      indexes[slot] = indexOf(label);
      numbers[slot] = label;
    }
    return indexes[slot];
  };
}

export function labelColumn(list: List, where: Column['where'], borrow: boolean): Column {
  const size = isNumberArray(list) && !borrow ? indexBound(list) : undefined;
  if (size) return { list, where, labels: { size, nameAt: String } };

  const registry = new Registry('clusters', LIMITS.clusters);
  let row = 0;
  const place: Place = () => where(row);
  const indexOf = rememberingNumbers(list.length, (label) => registry.intern(toId(label, place)));
  const fill: Conversion['fill'] = (labels, values, begin) => {
    const end = begin + labels.length;
    for (row = begin; row < end; row++) values[row] = indexOf(labels[row - begin]);
  };
  return {
    list,
    where,
    conversion: { type: Uint32Array, cost: NAME_COST, fill },
    labels: registry,
  };
}
