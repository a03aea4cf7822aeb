import { types } from 'node:util';
import type { NumberArray } from '../engine/engine.js';
import { type Control, inSlices } from '../support/control.js';
import { CareRankError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { invalidOption } from '../support/options.js';
import { NAME_COST, Registry } from './names.js';
import { invalidValue, type Place, rowPlace, toId } from './values.js';

export type List = ArrayLike<unknown> & { slice(): List };

/** A column on its way to the engine: `values` is complete once `fill` has covered it. */
export interface Conversion {
  values: NumberArray;
  /** Per value, as `inSlices` counts; 0 where `values` is the caller's own array. */
  cost: number;
  fill(begin: number, end: number): void;
}

/** About five milliseconds. */
const COST_AT_ONCE = 1 << 22;

export function checkList(name: string, list: unknown, length?: number, why = ''): List {
  if (!Array.isArray(list) && !types.isTypedArray(list)) {
    throw invalidOption(name, 'an array or a typed array', list);
  }
  if (length === undefined || list.length === length) return list;
  const message = `${name} has ${list.length} values but needs ${length}: ${why}.`;
  throw new CareRankError('LENGTH_MISMATCH', message);
}

function isNumberArray(list: List): list is NumberArray {
  return types.isTypedArray(list) && /^(Int|Uint|Float(?!16))\d+Array$/.test(tagOf(list));
}

function tagOf(list: NodeJS.TypedArray): string {
  return list[Symbol.toStringTag];
}

function unconverted(values: NumberArray): Conversion {
  return { values, cost: 0, fill: () => undefined };
}

/** `where` words the place of an index. */
export function numberColumn(list: List, where: (index: number) => string): Conversion {
  if (isNumberArray(list)) return unconverted(list);
  const values = new Float64Array(list.length);
  const fill = (begin: number, end: number): void => {
    for (let i = begin; i < end; i++) {
      const value = list[i];
      if (typeof value === 'number') values[i] = value;
      else if (typeof value === 'bigint') values[i] = Number(value);
      else throw invalidValue(where(i), 'a number', value);
    }
  };
  return { values, cost: Array.isArray(list) ? 4 : 30, fill };
}

export interface ClusterColumn extends Conversion {
  count(): number;
  labelOf(index: number): string;
}

/** A bound on the labels, if all are whole numbers small enough to serve as indexes. */
function indexBound(labels: NumberArray): number | undefined {
  const { length } = labels;
  let bits = 0;
  if (tagOf(labels).startsWith('Float')) {
    for (let i = 0; i < length; i++) bits |= (labels[i] | 0) === labels[i] ? labels[i] : -1;
  } else {
    for (let i = 0; i < length; i++) bits |= labels[i];
  }
  return bits >= 0 && bits < Math.min(LIMITS.clusters, 8 * length) ? bits + 1 : undefined;
}

export function clusterColumn(list: List): ClusterColumn {
  if (isNumberArray(list)) {
    const bound = indexBound(list);
    if (bound) return { ...unconverted(list), count: () => bound, labelOf: String };
  }
  const labels = types.isTypedArray(list) ? list.slice() : list;
  const registry = new Registry('clusters', LIMITS.clusters);
  const values = new Uint32Array(list.length);
  let row = 0;
  const place: Place = (field) => rowPlace('comparisons', row, field);
  return {
    values,
    cost: NAME_COST,
    fill(begin, end): void {
      for (row = begin; row < end; row++) {
        values[row] = registry.intern(toId(labels[row], place, 'cluster'));
      }
    },
    count: () => registry.size,
    labelOf: (index) => registry.added[index],
  };
}

/**
 * Completes the columns at once if that is quick. Otherwise it returns a promise, having first
 * copied the caller's typed arrays, which may change in the meantime.
 */
export function convert(columns: Conversion[], control: Control): Promise<void> | undefined {
  const cost = columns.reduce((sum, column) => sum + column.cost * column.values.length, 0);
  if (cost > COST_AT_ONCE) return convertInSlices(columns, control);
  for (const column of columns) column.fill(0, column.values.length);
  return undefined;
}

async function convertInSlices(columns: Conversion[], control: Control): Promise<void> {
  for (const column of columns) if (column.cost === 0) column.values = copyOf(column.values);
  for (const { values, cost, fill } of columns) {
    if (cost > 0) await inSlices(control, values.length, cost, fill);
  }
}

/** A Buffer's own `slice` does not copy. */
function copyOf(values: NumberArray): NumberArray {
  return Buffer.isBuffer(values) ? new Uint8Array(values) : values.slice();
}
