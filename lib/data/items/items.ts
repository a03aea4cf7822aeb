import { type Control, inSlices } from '../../support/control.js';
import { CareRankError, describe } from '../../support/errors.js';
import type { Request } from './formula.js';
import { type ItemColumn, readColumns } from './columns.js';
import { indexItems } from './ids.js';
import type { ItemTable } from './table.js';
import { type Indexed, indexNames, NAME_COST, NO_NAMES } from '../names/names.js';
import type { MissingPolicy } from '../input.js';
import { someItems } from '../warnings.js';

/** An items table once checked. `ids` are the items that it adds, in its order. */
export interface Items extends Indexed {
  table: ItemTable;
  /** Over every row of the table. */
  columns: ItemColumn[];
  /** The table's row for each of `ids`. */
  rows: number[];
  /** The table's rows for items that were known already, with their indexes there. */
  repeats: [row: number, index: number][];
  imputed: string[];
  dropped: string[];
  /** Indexes of `ids` that lack a value which nothing may stand in for, so must not be compared. */
  gaps: number[];
}

/** The first column that has no value in a row. */
export function gapIn(columns: readonly ItemColumn[], row: number): ItemColumn | undefined {
  return columns.find(({ values }) => Number.isNaN(values[row]));
}

function missingValues(where: string, ids: string[]): CareRankError {
  const others = ids.length > 1 ? ` Values are missing for ${someItems(ids)}.` : '';
  return new CareRankError(
    'MISSING_VALUE',
    `${where}: item ${describe(ids[0])} has no value.${others} ` +
      'Fill the table in, or set missing (--missing) to "mean" or "drop".',
  );
}

/** Refuses gaps in compared items. `component` is negative for the others, and starts at `ids`. */
export function checkGaps({ gaps, ids, rows, columns, table }: Items, component: Int32Array): void {
  const compared = gaps.filter((item) => component[item] >= 0);
  if (compared.length === 0) return;
  const row = rows[compared[0]];
  const names = compared.map((item) => ids[item]);
  throw missingValues(table.place(row, gapIn(columns, row)?.source), names);
}

export async function readItems(
  table: ItemTable,
  requests: readonly Request[],
  missing: MissingPolicy,
  control: Control,
  known: Indexed = NO_NAMES,
): Promise<Items> {
  const all = await indexItems(table.ids, (row) => table.place(row), control);
  const columns = await readColumns(requests, table, control);
  const ids: string[] = [];
  const rows: number[] = [];
  const repeats: Items['repeats'] = [];
  const incomplete: string[] = [];
  const gaps: number[] = [];
  await inSlices(control, all.ids.length, NAME_COST + 4 * columns.length, (begin, end) => {
    for (let row = begin; row < end; row++) {
      const id = all.ids[row];
      const index = known.indexOf.get(id);
      if (index !== undefined) {
        repeats.push([row, index]);
        continue;
      }
      const gap = gapIn(columns, row);
      if (gap) incomplete.push(id);
      if (gap && missing === 'error') gaps.push(ids.length);
      if (gap && missing === 'drop') continue;
      ids.push(id);
      rows.push(row);
    }
  });
  return {
    ...(ids.length === all.ids.length ? all : await indexNames(ids, control)),
    table,
    columns,
    rows,
    repeats,
    gaps,
    imputed: missing === 'mean' ? incomplete : [],
    dropped: missing === 'drop' ? incomplete : [],
  };
}
