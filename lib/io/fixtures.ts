/* Gives the sides of a fixture such as "Ann vs. Bo" a column each, for any layout of pairs to read. */
import { UnreadableCell } from '../data/values.js';
import { describe } from '../support/errors.js';
import { isEmpty, mostly, textOf } from './cells.js';
import { nameAt } from './column-names.js';
import { withAddedColumns } from './formats/added-columns.js';
import type { OpenTable } from './formats/open-table.js';
import { sampled } from './table.js';

const SIDES = ['first side', 'second side'];

function sidesIn(cell: unknown): string[] | undefined {
  // A lone v may be part of a name, so it is tried last.
  for (const between of [/\s(?:vs\.?|versus)\s/i, /\sv\.?\s/]) {
    const sides = textOf(cell).split(between);
    if (sides.length === 2) return sides;
  }
  return undefined;
}

/** Only where it `helps` to have those columns, since such a text may also name an event. */
export async function withFixtureSides(
  opened: OpenTable,
  helps: (columns: string[]) => boolean,
): Promise<OpenTable> {
  const { table, sample, batches } = opened;
  const parent = table.columns.findIndex((_, k) => mostly(sample, (row) => sidesIn(row[k])));
  if (parent < 0 || !helps([...table.columns, ...SIDES])) return opened;
  const name = nameAt(table, parent);
  table.notes.add(`the two sides were taken from ${name}`);
  const noFixture = (cell: unknown): unknown =>
    isEmpty(cell) ? '' : new UnreadableCell(describe(cell), `Write ${name} as Ann vs. Bo.`);
  const added = SIDES.map((name, k) => ({
    name,
    parent,
    valueIn: (cell: unknown) => sidesIn(cell)?.[k] ?? noFixture(cell),
  }));
  return { ...opened, ...(await sampled(withAddedColumns(table, batches, () => added))) };
}
