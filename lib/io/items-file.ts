import type { Columns } from '../data/input.js';
import type { ItemTable } from '../data/items/table.js';
import { detach, NAME_COST } from '../data/names/names.js';
import { toId } from '../data/values.js';
import { forEachIndex } from '../support/control.js';
import { CareRankError, listSome } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { checkLimit } from '../support/options.js';
import { type Cells, clean, isEmpty, textOf } from './cells.js';
import {
  columnsWithKey,
  cornerOf,
  findColumn,
  keyOf,
  onlyColumn,
  optionsFor,
  positionOf,
  requireColumn,
  requireColumns,
} from './column-names.js';
import type { OpenTable } from './formats/open-table.js';
import { type Expectation, type Header, placeIn } from './table.js';

/** The first group with a match decides. */
const ID_KEYS = [
  ['id'],
  ['#', 'itemid', 'modelid', 'playerid', 'teamid'],
  ['item', 'name', 'model', 'player', 'team'],
  ['driverid', 'candidateid', 'athleteid', 'horseid'],
  ['driver', 'candidate', 'athlete', 'horse'],
];

export interface ItemsFile {
  table: ItemTable;
  idColumn: string;
  labels?: Map<string, string>;
  notes: Set<string>;
}

/** R's write.csv leaves the header blank above its row names, and pandas calls that "Unnamed: 0". */
function rowNamesColumn({ columns }: Header): number | undefined {
  const corner = cornerOf(columns);
  return /^(|Unnamed: 0|\.\.\.1|__index_level_0__)$/.test(columns[corner]) ? corner : undefined;
}

/** Row names are the ids if no column is named so, or if they hold compared ids and that one does not. */
async function findIdColumn(
  header: Header,
  kept: Map<number, unknown[]>,
  firstRows?: () => Promise<Cells[]>,
): Promise<number> {
  const groups = ID_KEYS.map((keys) => columnsWithKey(header.columns, keys));
  const usual = onlyColumn(header, groups.find(({ length }) => length > 0) ?? [], optionsFor('id'));
  const rowNames = rowNamesColumn(header);
  if (usual !== undefined && rowNames !== undefined && firstRows) {
    const compared = new Set((await firstRows()).flat().map(textOf));
    const holdsAny = (column: number): boolean =>
      (kept.get(column) ?? []).some((id) => compared.has(String(id)));
    return !holdsAny(usual) && holdsAny(rowNames) ? rowNames : usual;
  }
  const found = usual ?? rowNames;
  if (found !== undefined) return found;
  const problem = `cannot tell which of the columns ${listSome(header.columns, 30)} holds the ids`;
  throw new CareRankError('UNKNOWN_LAYOUT', `${header.name}: ${problem}. Set ${optionsFor('id')}.`);
}

/** `sources` are the columns that covariates may need. */
export function expectItems({ id, label }: Columns, sources: readonly string[]): Expectation {
  const labels = [label ?? []].flat().flatMap((name) => [name, ...name.split(',')]);
  const names = [id, ...labels, ...sources].flatMap((name) => name || []);
  const keys = [...(id ? [] : ID_KEYS.flat()), ...names].map(keyOf);
  const select = (header: Header): number[] => {
    const positions = [id ? undefined : rowNamesColumn(header), ...names.map(positionOf)];
    const present = [...header.columns.keys()].filter((k) => positions.includes(k));
    return [...new Set([...columnsWithKey(header.columns, keys), ...present])];
  };
  return { names, isHeader: (cells) => columnsWithKey(cells, keys).length > 1, select };
}

/** Keeps only the columns that the expectation selects. `firstRows` are those of the comparisons. */
export async function readItemsFile(
  { table: file, numbers, batches }: OpenTable,
  { id, label }: Columns,
  firstRows?: () => Promise<Cells[]>,
): Promise<ItemsFile> {
  const kept = new Map<number, unknown[]>();
  const lines: (number | undefined)[] = [];
  let count = 0;
  for await (const batch of batches) {
    for (const column of file.expectation.select(file)) {
      const cells = kept.get(column) ?? new Array<unknown>(count);
      kept.set(column, cells);
      for (let at = 0; at < batch.count; at++) cells.push(clean(batch.cell(at, column)));
    }
    for (let at = 0; at < batch.count; at++) lines.push(batch.line(at));
    count += batch.count;
    checkLimit('items', count, LIMITS.items);
  }
  const idIndex = id ? requireColumn(file, id) : await findIdColumn(file, kept, firstRows);
  const idColumn = file.columns[idIndex];
  const table: ItemTable = {
    name: file.name,
    columnNames: file.columns,
    ids: kept.get(idIndex) ?? [],
    numbers,
    column: (name) => kept.get(findColumn(file, name) ?? -1),
    forgetCells: () => kept.clear(),
    place: (row, column = idColumn) => placeIn(file, lines[row], row, column),
  };
  const parts = requireColumns(file, label).map((column) => kept.get(column) ?? []);
  if (parts.length === 0) return { table, idColumn, notes: file.notes };
  const labels = new Map<string, string>();
  const isShown = (cell: unknown): boolean => typeof cell !== 'object' && !isEmpty(cell);
  await forEachIndex(file.control, count, NAME_COST * parts.length, (row) => {
    const id = toId(table.ids[row], () => table.place(row));
    const words = parts.map((cells) => cells[row]).filter(isShown);
    labels.set(detach(id), detach(words.join(' ') || id));
  });
  return { table, idColumn, labels, notes: file.notes };
}
