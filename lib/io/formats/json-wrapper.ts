/* A JSON file that is one object: a single row, or else the rows are somewhere inside it. */
import { isRecord } from '../../data/values.js';
import { describe } from '../../support/errors.js';
import { type Expectation, invalidFile, type Table } from '../table.js';
import { SAMPLE_ROWS } from './grid.js';
import { chooseSheet, type SheetChoice } from './sheets.js';

type Row = Record<string, unknown>;

/** Deep enough for seasons that hold rounds that hold matches. */
const DEEPEST = 6;

/** Gathers every list of objects under its path, so that the matches of all rounds are one list. */
function gatherLists(object: Row, path: string[], lists: Map<string, unknown[]>): void {
  if (path.length >= DEEPEST) return;
  for (const [key, value] of Object.entries(object)) {
    const inner = [...path, key];
    if (isRecord(value)) gatherLists(value, inner, lists);
    if (!Array.isArray(value) || !value.some(isRecord)) continue;
    const list = lists.get(inner.join('.')) ?? [];
    lists.set(inner.join('.'), list);
    for (const element of value) {
      list.push(element);
      if (isRecord(element)) gatherLists(element, inner, lists);
    }
  }
}

export function rowsIn(
  object: Row,
  table: Table,
  expectation: Expectation,
  choice: SheetChoice,
): Row[] {
  const hasHeader = (rows: unknown[]): boolean => {
    const keys = rows.slice(0, SAMPLE_ROWS).filter(isRecord).flatMap(Object.keys);
    return expectation.isHeader([...new Set(keys)]);
  };
  const values = Object.values(object);
  const isFlat =
    values.length === 0 || values.some((value) => !isRecord(value) && !Array.isArray(value));
  if (isFlat && choice.sheet === undefined && hasHeader([object])) return [object];

  const lists = new Map<string, unknown[]>();
  gatherLists(object, [], lists);
  if (lists.size === 0 && (isFlat || 'ranking' in object)) return [object];
  if (lists.size === 0) {
    throw invalidFile(
      table.name,
      'expected a list of rows, or one on each line, but found one object with no such list.',
    );
  }
  const candidates = [...lists].map(([name, rows]) => ({
    name,
    rows,
    merit: hasHeader(rows) ? 2 : 1,
  }));
  const { name, rows } = chooseSheet(table.name, 'list', candidates, choice);
  const odd = rows.findIndex((row) => !isRecord(row));
  if (odd >= 0) {
    throw invalidFile(
      `${table.name}, row ${odd + 1}`,
      `expected a JSON object but found ${describe(rows[odd])}.`,
    );
  }
  table.notes.add(`the rows are those in ${describe(name)}`);
  return rows as Row[];
}
