/* Columns that a file does not list: nested fields that were asked for, and its folders' values. */
import { isRecord } from '../../data/values.js';
import type { Cells } from '../cells.js';
import { columnsWithKey, keyOf } from '../column-names.js';
import type { Batch, Expectation, Header, Table } from '../table.js';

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
export function candidates(
  columns: readonly string[],
  names: readonly string[],
  constants: Constants,
): Added[] {
  const nested = [...new Set(names)].flatMap((name): Added[] => {
    const [root, ...path] = name.split('.');
    const [parent] = path.length > 0 ? columnsWithKey(columns, [keyOf(root)]) : [];
    return parent === undefined
      ? []
      : [{ name, parent, valueIn: (cell) => path.reduce(fieldOf, cell) }];
  });
  const fixed = [...constants].map(([name, value]) => ({ name, valueIn: () => value }));
  return [...nested, ...fixed].filter(({ name }) => !columns.map(keyOf).includes(keyOf(name)));
}

/** Values that all of a file's rows share, such as those of a folder named season=2024. */
export type Constants = ReadonlyMap<string, string>;

/** For the format, which knows nothing of added columns, and must decode their parents instead. */
export function withParents(expectation: Expectation, constants: Constants): Expectation {
  const select = (header: Header): number[] => {
    const listed = header.columns.slice(0, header.listedCount);
    const added = candidates(listed, expectation.names, constants);
    const columns = [...listed, ...added.map(({ name }) => name)];
    return [...expectation.select({ ...header, columns })].flatMap((index) =>
      index < listed.length ? index : (added[index - listed.length].parent ?? []),
    );
  };
  return { ...expectation, select };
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

/** Adds each column to the table once a row has a value for it. */
export async function* withAddedColumns(
  table: Table,
  batches: AsyncIterable<Batch>,
  wanted: () => Added[],
): AsyncGenerator<Batch> {
  const added = new Map<number, Added>();
  for await (const batch of batches) {
    for (const column of wanted().filter(({ name }) => !table.columns.includes(name))) {
      const values = Array.from({ length: batch.count }, (_, at) => valueAt(column, batch, at));
      if (values.every((value) => value === undefined)) continue;
      table.listedCount ??= table.columns.length;
      added.set(table.columns.length, column);
      table.columns.push(column.name);
    }
    yield added.size > 0 ? withCells(batch, new Map(added)) : batch;
  }
}
