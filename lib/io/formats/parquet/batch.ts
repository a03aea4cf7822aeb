/* A batch of decoded columns, as rows. */
import { isAscii } from 'node:buffer';
import type { PackedColumn, PackedRows } from '../../packed/packed.js';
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

/** Empty for a value that is no id, as a number too large to be exact. */
function textOf(value: unknown): string {
  const isExact = typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  return value === null || value === undefined || !isExact ? '' : String(value as number);
}

function packedColumn(values: Values): PackedColumn | undefined {
  if ('bounds' in values)
    return { bytes: values.bytes, bounds: values.bounds, first: 0, stride: 1 };
  const bounds = new Int32Array(values.length + 1);
  let all = '';
  for (let row = 0; row < values.length; row++) {
    if (typeof values[row] === 'object' && values[row] !== null) return undefined;
    all += textOf(values[row]);
    bounds[row + 1] = all.length;
  }
  const bytes = Buffer.from(all);
  return bytes.length === all.length ? { bytes, bounds, first: 0, stride: 1 } : undefined;
}

/** `indexes` says where each of the columns stands in the file. */
export function packedRows(columns: ColumnBatch, indexes: number[]): PackedRows {
  const width = Math.max(...indexes) + 1;
  let readers: ((row: number) => unknown)[] | undefined;
  return {
    count: countOf(columns[0]),
    column: (index) =>
      indexes.includes(index) ? packedColumn(columns[indexes.indexOf(index)]) : undefined,
    row(at): unknown[] {
      readers ??= columns.map((values) =>
        'bounds' in values ? textReader(values) : (row): unknown => values[row] ?? null,
      );
      const cells = new Array<unknown>(width);
      for (let k = 0; k < readers.length; k++) cells[indexes[k]] = readers[k](at);
      return cells;
    },
  };
}
