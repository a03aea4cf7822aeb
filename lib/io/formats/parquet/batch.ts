/* A batch of decoded columns. */
import { isAscii } from 'node:buffer';
import type { PackedColumn } from '../../../data/names/name-table.js';
import type { Batch } from '../../table.js';
import type { ColumnBatch } from './groups.js';
import type { TextValues } from './text-column.js';
import { stringFromBytes } from './values.js';

type Values = ColumnBatch[number];

function countOf(values: Values): number {
  return 'bounds' in values ? values.bounds.length - 1 : values.length;
}

function textReader({ bytes, bounds, nulls }: TextValues): (row: number) => unknown {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const ascii = isAscii(buffer) ? buffer.toString('latin1') : undefined;
  return (row) => {
    if (nulls?.[row]) return null;
    if (ascii !== undefined) return ascii.slice(bounds[row], bounds[row + 1]);
    return stringFromBytes(bytes.subarray(bounds[row], bounds[row + 1]));
  };
}

/** Whether the value's text is all that there is to it, which is not so of a number too large to be exact. */
function isItsText(value: unknown): boolean {
  if (typeof value === 'number') return Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  return typeof value !== 'object' || value === null;
}

function packedColumn(values: Values): PackedColumn | undefined {
  if ('bounds' in values)
    return { bytes: values.bytes, bounds: values.bounds, first: 0, stride: 1 };
  const bounds = new Int32Array(values.length + 1);
  let all = '';
  for (let row = 0; row < values.length; row++) {
    if (!isItsText(values[row])) return undefined;
    all += String((values[row] as number | null) ?? '');
    bounds[row + 1] = all.length;
  }
  const bytes = Buffer.from(all);
  return bytes.length === all.length ? { bytes, bounds, first: 0, stride: 1 } : undefined;
}

/** `indexes` says where each of the columns stands in the file. */
export function batchOfColumns(decoded: ColumnBatch, indexes: number[]): Batch {
  const columns: (Values | undefined)[] = [];
  for (const [k, index] of indexes.entries()) columns[index] = decoded[k];
  const readers: ((row: number) => unknown)[] = [];
  const cell = (at: number, column: number): unknown => {
    const values = columns[column];
    if (!values || !('bounds' in values)) return values && (values[at] ?? null);
    readers[column] ??= textReader(values);
    return readers[column](at);
  };
  return {
    count: countOf(decoded[0]),
    line: () => undefined,
    row: (at) => columns.map((_, column) => cell(at, column)),
    cell,
    bytes: (column) => columns[column] && packedColumn(columns[column]),
  };
}
