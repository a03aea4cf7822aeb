import type { Control } from '../../support/control.js';
import { LIMITS } from '../../support/limits.js';
import { checkLimit } from '../../support/options.js';
import { forEachRow, type Sequence } from '../rows/iterate.js';
import { NumberReader } from '../numbers.js';
import { invalidValue, isRecord, rowPlace } from '../values.js';

/** The raw values of the items, from rows or from a file, by column. */
export interface ItemTable {
  /** For messages. */
  name: string;
  columnNames: readonly string[];
  ids: readonly unknown[];
  numbers: NumberReader;
  column(name: string): readonly unknown[] | undefined;
  /** Once they are read: every garbage collection would otherwise visit each cell. */
  forgetCells?(): void;
  /** Without a column, the place of the id. */
  place(row: number, column?: string): string;
}

/** Keeps only the `wanted` columns. */
export async function tableOfRows(
  rows: Sequence,
  wanted: readonly string[],
  control: Control,
): Promise<ItemTable> {
  const ids: unknown[] = [];
  const names = [...new Set(wanted)];
  const inherited = names.map((name) => name in Object.prototype);
  const columns = names.map((): unknown[] => []);
  let columnNames: string[] = [];
  const visit = (row: unknown, index: number): void => {
    if (!isRecord(row)) throw invalidValue(rowPlace('items', index), '{ id, …columns }', row);
    if (index >= LIMITS.items) checkLimit('items', index + 1, LIMITS.items);
    if (index === 0) columnNames = Object.keys(row);
    ids.push(row.id);
    for (let k = 0; k < names.length; k++) {
      columns[k].push(inherited[k] && !Object.hasOwn(row, names[k]) ? undefined : row[names[k]]);
    }
  };
  await forEachRow(rows, visit, control);
  return {
    name: 'the items table',
    columnNames,
    ids,
    numbers: new NumberReader(),
    column(name): unknown[] | undefined {
      const values = columns[names.indexOf(name)] as unknown[] | undefined;
      const exists = columnNames.includes(name) || values?.some((value) => value !== undefined);
      return exists ? values : undefined;
    },
    place: (row, column = 'id') => rowPlace('items', row, column),
  };
}
