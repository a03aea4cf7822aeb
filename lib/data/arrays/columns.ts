import { types } from 'node:util';
import { releaseArrays } from '../../engine/addon.js';
import type { NumberArray } from '../../engine/engine.js';
import { type ArrayType, copiesOf, typeOf, unfilled } from '../../engine/private-arrays.js';
import { type Control, inSlices } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { hash } from '../../support/hash.js';
import { LIMITS } from '../../support/limits.js';
import { invalidOption } from '../../support/options.js';
import { NAME_COST, Registry } from '../names/names.js';
import { invalidValue, isNegligible, type Place, rowPlace, toId } from '../values.js';

type List = ArrayLike<unknown> & { slice(begin: number, end: number): List };

interface Conversion {
  type: ArrayType<NumberArray>;
  /** Per value, as `inSlices` counts. */
  cost: number;
  /** Writes a part of the list to its place, which starts at `begin`. */
  fill(part: List, values: NumberArray, begin: number): void;
}

/** A caller's list on its way to the engine. */
export interface Column {
  list: List;
  /** Words the place of an index. */
  where(index: number): string;
  /** Absent where the engine can read the list as it is. */
  conversion?: Conversion;
  /** Of labels, once converted: the name of each index. */
  labels?: Pick<Registry, 'size' | 'nameAt'>;
  /** Of weights, once converted: how many were so small as to count as 0. */
  negligible?: number;
}

/** The columns of the pairs, the rankings or the teams, by field. */
export type Table = Record<string, Column>;
export type Arrays = Record<string, NumberArray>;

export const LABELS = ['cluster', 'category', 'rater'] as const;

/** About five milliseconds. */
const COST_AT_ONCE = 1 << 22;
const COPY_COST = 4;
const BIGINT_COST = 30;
/** Checking more than this for whole numbers would hold the event loop. */
const FLOATS_CHECKED = 1 << 21;
const MOST_SLOTS = 1 << 17;

export function checkList(name: string, list: unknown, length?: number, why = ''): List {
  if (!Array.isArray(list) && !types.isTypedArray(list)) {
    throw invalidOption(name, 'an array or a typed array', list);
  }
  if (length === undefined || list.length === length) return list;
  const message = `${name} has ${list.length} values but needs ${length}: ${why}.`;
  throw new CareRankError('LENGTH_MISMATCH', message);
}

function isNumberArray(list: List): list is NumberArray {
  return (
    types.isTypedArray(list) && /^(Int|Uint|Float(?!16))\d+Array$/.test(list[Symbol.toStringTag])
  );
}

function copyPart(part: List, values: NumberArray, begin: number): void {
  values.set(part as NumberArray, begin);
}

/**
 * A plain array is read through short copies. A loop that has met arrays of whole numbers and of
 * fractions makes V8 rewrite the one kind as the other, and it would do a long array in one go.
 */
function partOf(list: List, begin: number, end: number): List {
  return types.isTypedArray(list) ? list.subarray(begin, end) : list.slice(begin, end);
}

export function numberColumn(list: List, where: Column['where'], borrow = false): Column {
  if (isNumberArray(list)) {
    if (!borrow) return { list, where };
    return { list, where, conversion: { type: typeOf(list), cost: COPY_COST, fill: copyPart } };
  }
  const fill: Conversion['fill'] = (part, values, begin) => {
    for (let i = 0; i < part.length; i++) {
      const value = part[i];
      if (typeof value === 'number') values[begin + i] = value;
      else if (typeof value === 'bigint') values[begin + i] = Number(value);
      else throw invalidValue(where(begin + i), 'a number', value);
    }
  };
  const cost = Array.isArray(list) ? COPY_COST : BIGINT_COST;
  return { list, where, conversion: { type: Float64Array, cost, fill } };
}

function weightColumn({ list, where, conversion }: Column): Column {
  const copy = conversion?.fill ?? copyPart;
  const fill: Conversion['fill'] = (part, values, begin) => {
    copy(part, values, begin);
    for (let i = begin; i < begin + part.length; i++) {
      if (!isNegligible(values[i])) continue;
      values[i] = 0;
      column.negligible++;
    }
  };
  const cost = conversion?.cost ?? COPY_COST;
  const column = { list, where, conversion: { type: Float64Array, cost, fill }, negligible: 0 };
  return column;
}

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

/** Clusters, categories or raters, which reach the engine as indexes. */
function labelColumn(list: List, where: Column['where'], borrow: boolean): Column {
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
  const conversion = { type: Uint32Array, cost: NAME_COST, fill };
  return { list, where, conversion, labels: registry };
}

export function columnOf(field: string, list: List, table: string, borrow = false): Column {
  const where = (row: number): string => rowPlace(table, row, field);
  if (LABELS.some((label) => label === field)) return labelColumn(list, where, borrow);
  const column = numberColumn(list, where, borrow);
  return field === 'weight' ? weightColumn(column) : column;
}

export function isQuick(columns: Column[]): boolean {
  const costOf = ({ list, conversion }: Column): number => list.length * (conversion?.cost ?? 0);
  return columns.reduce((sum, column) => sum + costOf(column), 0) <= COST_AT_ONCE;
}

/** May return the caller's own array. */
export function convertAtOnce({ list, conversion }: Column): NumberArray {
  if (!conversion) return list as NumberArray;
  const values = new conversion.type(list.length);
  conversion.fill(list, values, 0);
  return values;
}

export function arraysOf(table: Table, convert: (column: Column) => NumberArray): Arrays {
  return Object.fromEntries(Object.entries(table).map(([field, one]) => [field, convert(one)]));
}

/**
 * Lends private arrays of the tables to `use`, and then frees them. The caller's typed arrays are
 * copied before the first wait, unless they are borrowed.
 */
export async function withConverted<T>(
  tables: Table[],
  borrow: boolean,
  control: Control,
  use: (arrays: Arrays[]) => Promise<T>,
): Promise<T> {
  const columns = tables.flatMap((table) => Object.values(table));
  const lengths = columns.map(({ list }) => list.length);
  const typed = borrow ? [] : columns.map(({ list }) => list).filter(types.isTypedArray);
  const owned = copiesOf(typed);
  const lists = columns.map(({ list }) => owned[(typed as List[]).indexOf(list)] ?? list);
  try {
    const arrays: NumberArray[] = [];
    for (const [k, { where, conversion }] of columns.entries()) {
      await control.pace();
      const values = conversion ? unfilled(conversion.type, lengths[k]) : (lists[k] as NumberArray);
      arrays.push(values);
      if (!conversion) continue;
      owned.push(values);
      await inSlices(control, lengths[k], conversion.cost, (begin, end) => {
        if (lists[k].length < end) throw takenBack(where(Math.max(begin, lists[k].length)));
        conversion.fill(partOf(lists[k], begin, end), values, begin);
      });
    }
    return await use(tables.map((table) => arraysOf(table, (one) => arrays[columns.indexOf(one)])));
  } finally {
    releaseArrays(owned);
  }
}

function takenBack(place: string): CareRankError {
  const message = `${place} is gone: its array was shortened or transferred while it was being read.`;
  return new CareRankError('LENGTH_MISMATCH', message);
}
