import type { Columns } from '../data/input.js';
import type { ItemTable } from '../data/items/table.js';
import { detach, NAME_COST } from '../data/names/names.js';
import { toId } from '../data/values.js';
import { type Control, inSlices } from '../support/control.js';
import { CareRankError, listSome } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { checkLimit } from '../support/options.js';
import {
  columnsWithKey,
  findColumn,
  keyOf,
  onlyColumn,
  optionsFor,
  requireColumn,
} from './column-names.js';
import type { OpenTable } from './formats/open-table.js';
import { clean, type Expectation, type Header, placeIn } from './table.js';

/** The first group with a match decides. */
const ID_KEYS = [
  ['id'],
  ['#', 'itemid', 'modelid', 'playerid', 'teamid'],
  ['item', 'name', 'model', 'player', 'team'],
];

export interface ItemsFile {
  table: ItemTable;
  idColumn: string;
  labels?: Map<string, string>;
  notes: string[];
}

function findIdColumn(header: Header, stated: string | undefined): number {
  if (stated) return requireColumn(header, stated);
  for (const keys of ID_KEYS) {
    const index = onlyColumn(header, columnsWithKey(header.columns, keys), optionsFor('id'));
    if (index !== undefined) return index;
  }
  throw new CareRankError(
    'UNKNOWN_LAYOUT',
    `${header.name}: cannot tell which of the columns ${listSome(header.columns, 30)} holds the ` +
      `ids. Set ${optionsFor('id')}.`,
  );
}

/** `sources` are the columns that covariates may need. */
export function expectItems({ id, label }: Columns, sources: readonly string[]): Expectation {
  const keys = [...(id ? [id] : ID_KEYS.flat()), ...(label ? [label] : []), ...sources].map(keyOf);
  return {
    isHeader: (cells) => columnsWithKey(cells, keys).length > 1,
    select: ({ columns }) => columnsWithKey(columns, keys),
  };
}

async function readLabels(
  table: ItemTable,
  column: string,
  control: Control,
): Promise<Map<string, string>> {
  const cells = table.column(column) ?? [];
  const labels = new Map<string, string>();
  await inSlices(control, cells.length, NAME_COST, (begin, end) => {
    for (let row = begin; row < end; row++) {
      const id = toId(table.ids[row], () => table.place(row));
      const cell = cells[row] ?? '';
      labels.set(detach(id), detach((typeof cell === 'object' ? '' : String(cell)) || id));
    }
  });
  return labels;
}

/** Keeps only the columns that the expectation selects. */
export async function readItemsFile(
  { table: file, numbers, batches }: OpenTable,
  { id, label }: Columns,
  expectation: Expectation,
  control: Control,
): Promise<ItemsFile> {
  const kept = new Map<number, unknown[]>();
  const lines: number[] = [];
  let count = 0;
  for await (const { rows, lines: starts = [] } of batches) {
    for (const column of expectation.select(file)) {
      const cells = kept.get(column) ?? new Array<unknown>(count);
      kept.set(column, cells);
      for (const row of rows) cells.push(clean(row[column]));
    }
    for (const line of starts) lines.push(line);
    count += rows.length;
    checkLimit('items', count, LIMITS.items);
  }
  const idIndex = findIdColumn(file, id);
  const idColumn = file.columns[idIndex];
  const table: ItemTable = {
    name: file.name,
    columnNames: file.columns,
    ids: kept.get(idIndex) ?? [],
    numbers,
    column: (name) => kept.get(findColumn(file, name) ?? -1),
    place: (row, column = idColumn) => placeIn(file, lines[row], row, column),
  };
  if (label) requireColumn(file, label);
  const labels = label ? await readLabels(table, label, control) : undefined;
  return { table, idColumn, labels, notes: file.notes };
}
