/* Columns that a file does not list: nested fields that were asked for, and its folders' values. */
import { isRecord } from '../../data/values.js';
import type { Cells } from '../cells.js';
import { columnsWithKey, keyOf } from '../column-names.js';
import type { Batch, Table } from '../table.js';

interface Added {
  name: string;
  /** The column that it is taken from, if any. */
  parent?: number;
  /** Given that column's cell. */
  valueIn: (cell: unknown) => unknown;
}

function fieldOf(value: unknown, key: string): unknown {
  if (!isRecord(value) && !Array.isArray(value)) return value === null ? null : undefined;
  return Object.hasOwn(value, key) ? (value as Record<string, unknown>)[key] : undefined;
}

/** A column of the file's own outranks an added one of the same name. */
function candidates(columns: string[], { expectation, options }: Table): Added[] {
  const { names } = expectation;
  const nested = [...new Set(names)].flatMap((name): Added[] => {
    const [root, ...path] = name.split('.');
    const [parent] = path.length > 0 ? columnsWithKey(columns, [keyOf(root)]) : [];
    return parent === undefined
      ? []
      : [{ name, parent, valueIn: (cell) => path.reduce(fieldOf, cell) }];
  });
  const fixed = [...(options.constants ?? [])].map(([name, value]) => ({
    name,
    valueIn: () => value,
  }));
  return [...nested, ...fixed].filter(({ name }) => !columns.map(keyOf).includes(keyOf(name)));
}

/** The file's own columns that are expected, or that an expected one is taken from. */
export function neededColumns(table: Table): number[] {
  const listed = table.columns.slice(0, table.listedCount);
  const added = candidates(listed, table);
  const columns = [...listed, ...added.map(({ name }) => name)];
  const selected = [...table.expectation.select({ name: table.name, columns })];
  return selected.flatMap((k) => (k < listed.length ? k : (added[k - listed.length].parent ?? [])));
}

function valueAt({ parent, valueIn }: Added, batch: Batch, at: number): unknown {
  return valueIn(parent === undefined ? undefined : batch.cell(at, parent));
}

function withCells(batch: Batch, added: Map<number, Added>): Batch {
  const cell = (at: number, index: number): unknown => {
    const column = added.get(index);
    return column ? valueAt(column, batch, at) : batch.cell(at, index);
  };
  const row = (at: number): Cells => {
    const cells = [...batch.row(at)];
    for (const index of added.keys()) cells[index] = cell(at, index);
    return cells;
  };
  const bytes: Batch['bytes'] = (index) => (added.has(index) ? undefined : batch.bytes?.(index));
  return { ...batch, row, cell, bytes };
}

/** Adds the `wanted` columns, or else each that is expected, once a row has a value for it. */
export async function* withAddedColumns(
  table: Table,
  batches: AsyncIterable<Batch>,
  wanted?: Added[],
): AsyncGenerator<Batch> {
  const added = new Map<number, Added>();
  for await (const batch of batches) {
    for (const column of wanted?.splice(0) ?? candidates(table.columns, table)) {
      const values = Array.from({ length: batch.count }, (_, at) => valueAt(column, batch, at));
      if (values.every((value) => value === undefined)) continue;
      table.listedCount ??= table.columns.length;
      added.set(table.columns.length, column);
      table.columns.push(column.name);
    }
    yield added.size > 0 ? withCells(batch, new Map(added)) : batch;
  }
}
