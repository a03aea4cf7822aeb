import type { FileSource, TextOptions } from '../data/input.js';
import { type Run, Task } from '../engine/task.js';
import { columnsWithKey, findColumn, keyOf } from './column-names.js';
import { checkTextOptions, type OpenTable, withTable } from './open-table.js';
import { clean, type Expectation, placeIn } from './table.js';

export interface TableOptions extends TextOptions, Run {
  /** Columns that may be there. They match whatever their case and spaces, and keep these names. */
  names?: readonly string[];
  /** Like `names`, and read as numbers. */
  numeric?: readonly string[];
}

async function toObjects(
  { table, sample, numbers, batches }: OpenTable,
  names: readonly string[],
  numeric: readonly string[],
): Promise<Record<string, unknown>[]> {
  const objects: Record<string, unknown>[] = [];
  for (const name of numeric) {
    const column = findColumn(table, name) ?? -1;
    for (const row of sample) numbers.learn(row[column]);
  }
  for await (const { rows, lines } of batches) {
    const keys = [...table.columns];
    for (const name of names) {
      const column = findColumn(table, name);
      if (column !== undefined) keys[column] = name;
    }
    rows.forEach((row, at) => {
      const place = (column?: string): string =>
        placeIn(table, lines?.[at], objects.length, column);
      const entries = keys.flatMap((key, column): [string, unknown][] => {
        const cell = clean(row[column]) ?? '';
        if (cell === '') return [];
        return [[key, numeric.includes(key) ? numbers.read(cell, place, key) : cell]];
      });
      objects.push(Object.fromEntries(entries));
    });
  }
  return objects;
}

/** A whole file of any supported format, as one object per row. Blank cells are left out. */
export function readTable(
  source: FileSource,
  options: TableOptions = {},
): Promise<Record<string, unknown>[]> {
  const { numeric = [] } = options;
  const names = [...(options.names ?? []), ...numeric];
  const expectation: Expectation = {
    isHeader: (cells) => columnsWithKey(cells, names.map(keyOf)).length > 1,
    select: ({ columns }) => columns.keys(),
  };
  return Task.run(options, (task) => {
    checkTextOptions(options);
    return withTable('table', source, options, expectation, task, (opened) =>
      toObjects(opened, names, numeric),
    );
  });
}
