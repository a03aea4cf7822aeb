import { type Control, inSlices } from '../../support/control.js';
import { CareRankError, describe } from '../../support/errors.js';
import type { Request } from './formula.js';
import { type ItemColumn, readColumns } from './columns.js';
import { indexItems } from './ids.js';
import type { ItemTable } from './table.js';
import { type Indexed, indexNames, NAME_COST, NO_NAMES } from '../names/names.js';
import type { MissingPolicy } from '../state.js';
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
}

function missingValues(where: string, ids: string[], first: string): CareRankError {
  const others = ids.length > 1 ? ` Values are missing for ${someItems(ids)}.` : '';
  return new CareRankError(
    'MISSING_VALUE',
    `${where}: item ${describe(first)} has no value.${others} ` +
      'Fill the table in, or set missing (--missing) to "mean" or "drop".',
  );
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
  let firstGap = '';
  await inSlices(control, all.ids.length, NAME_COST + 4 * columns.length, (begin, end) => {
    for (let row = begin; row < end; row++) {
      const id = all.ids[row];
      const index = known.indexOf.get(id);
      if (index !== undefined) {
        repeats.push([row, index]);
        continue;
      }
      const gap = columns.find(({ values }) => Number.isNaN(values[row]));
      if (gap) {
        incomplete.push(id);
        firstGap ||= table.place(row, gap.source);
      }
      if (gap && missing === 'drop') continue;
      ids.push(id);
      rows.push(row);
    }
  });
  if (firstGap && missing === 'error') throw missingValues(firstGap, incomplete, incomplete[0]);
  return {
    ...(ids.length === all.ids.length ? all : await indexNames(ids, control)),
    table,
    columns,
    rows,
    repeats,
    imputed: missing === 'mean' ? incomplete : [],
    dropped: missing === 'drop' ? incomplete : [],
  };
}
