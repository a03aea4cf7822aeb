import { type Control, forEachIndex } from '../../support/control.js';
import { CareRankError, describe, listSome } from '../../support/errors.js';
import type { Request } from './formula.js';
import { type ItemColumn, readColumns } from './columns.js';
import type { ItemTable } from './table.js';
import { detach, type Indexed, indexNames, NAME_COST, NO_NAMES } from '../names/names.js';
import type { MissingPolicy } from '../input.js';
import { toId } from '../values.js';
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

/** Checks that the values are distinct ids. `where` words the place of an index. */
export async function indexItems(
  values: readonly unknown[],
  where: (index: number) => string,
  control: Control,
): Promise<Indexed> {
  const ids: string[] = [];
  const indexOf = new Map<string, number>();
  const repeated = new Set<string>();
  let example = '';
  const place = (): string => where(ids.length);
  await forEachIndex(control, values.length, NAME_COST, (i) => {
    const id = detach(toId(values[i], place));
    const size = indexOf.size;
    indexOf.set(id, i);
    if (indexOf.size === size) {
      example ||= `${where(i)}: the id ${describe(id)} is also at ${where(ids.indexOf(id))}.`;
      repeated.add(id);
    }
    ids.push(id);
  });
  if (repeated.size === 0) return { ids, indexOf };
  const all = repeated.size > 1 ? ` Repeated ids: ${listSome([...repeated])}.` : '';
  throw new CareRankError('DUPLICATE_ID', `${example} Each item must be listed once.${all}`);
}

/** The first column that has no value in a row. */
export function gapIn(columns: readonly ItemColumn[], row: number): ItemColumn | undefined {
  return columns.find(({ values }) => Number.isNaN(values[row]));
}

/** Refuses gaps in compared items. `component` is negative for the others, and starts at `ids`. */
export function checkGaps({ gaps, ids, rows, columns, table }: Items, component: Int32Array): void {
  const compared = gaps.filter((item) => component[item] >= 0);
  if (compared.length === 0) return;
  const row = rows[compared[0]];
  const names = compared.map((item) => ids[item]);
  const others = names.length > 1 ? ` Values are missing for ${someItems(names)}.` : '';
  throw new CareRankError(
    'MISSING_VALUE',
    `${table.place(row, gapIn(columns, row)?.source)}: item ${describe(names[0])} has no value.${others} ` +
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
  const gaps: number[] = [];
  await forEachIndex(control, all.ids.length, NAME_COST + 4 * columns.length, (row) => {
    const id = all.ids[row];
    const index = known.indexOf.get(id);
    if (index !== undefined) {
      repeats.push([row, index]);
      return;
    }
    const gap = gapIn(columns, row);
    if (gap) incomplete.push(id);
    if (gap && missing === 'error') gaps.push(ids.length);
    if (gap && missing === 'drop') return;
    ids.push(id);
    rows.push(row);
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
