/* Gives the sides of a fixture such as "Ann vs. Bo" a column each, for any layout of pairs to read. */
import { invalidValue } from '../data/values.js';
import { nameAt } from './column-names.js';
import { Cursor } from './columns/cursor.js';
import type { OpenTable } from './formats/open-table.js';
import { isEmpty } from './layouts/cells.js';
import { addNote, type Batch, batchOf, clean } from './table.js';

export const FIXTURE_SIDES = ['first side', 'second side'];

function sidesIn(cell: unknown): string[] | undefined {
  const text = String(clean(cell));
  // A lone v may be part of a name, so it is tried last.
  const splits = [/\s(?:vs\.?|versus)\s/i, /\sv\.?\s/].map((between) => text.split(between));
  return splits.find(({ length }) => length === 2);
}

/** The column in which most of the first rows have a fixture, or −1. */
export function fixtureColumn({ table, sample }: OpenTable): number {
  return table.columns.findIndex(
    (_, column) => 2 * sample.filter((row) => sidesIn(row[column])).length > sample.length,
  );
}

export function withFixtureSides(opened: OpenTable, column: number): OpenTable {
  const { table, sample } = opened;
  const first = table.columns.length;
  table.columns.push(...FIXTURE_SIDES);
  addNote(table, `the two sides were taken from ${nameAt(table, column)}`);
  const split = (row: readonly unknown[]): boolean => {
    const sides = isEmpty(row[column]) ? ['', ''] : sidesIn(row[column]);
    if (sides) Object.assign(row, { [first]: sides[0], [first + 1]: sides[1] });
    return sides !== undefined;
  };
  async function* batches(): AsyncGenerator<Batch> {
    const cursor = new Cursor(table);
    for await (const batch of opened.batches) {
      cursor.enter(batch);
      const rows = Array.from({ length: batch.count }, (_, at) => batch.row(at));
      for (const at of batch.kept ?? rows.keys()) {
        cursor.at = at;
        if (split(rows[at])) continue;
        const where = cursor.place(table.columns[column]);
        throw invalidValue(where, 'two sides such as Ann vs. Bo', rows[at][column]);
      }
      yield { ...batchOf(rows), line: batch.line, kept: batch.kept };
    }
  }
  sample.forEach(split);
  return { ...opened, batches: batches() };
}
