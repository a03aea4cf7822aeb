import { isRecord } from '../../data/values.js';
import { describe } from '../../support/errors.js';
import { checkLimit } from '../../support/options.js';
import { textOf } from '../cells.js';
import { FILE_LIMITS, invalidFile, invalidLine } from '../refusals.js';
import { type Batch, BATCH_ROWS, batchOf, type Table } from '../table.js';
import { SAMPLE_ROWS } from './grid.js';
import { objectsIn, type Piece } from './json-split.js';
import { chooseSheet } from './sheets.js';
import { countLines } from './text.js';

type Row = Record<string, unknown>;

/** Deep enough for seasons that hold rounds that hold matches. */
const DEEPEST = 6;
const MAY_NEED_MENDING = /:\s*-?\d{16}|NaN|Infinity/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|NaN|-?Infinity/g;

/** JSON.parse would round a 20-digit id, and refuse what Python writes for a missing or endless float. */
function mended(token: string): string {
  if (token === 'NaN') return 'null';
  return /^-?(\d{16,}|Infinity)$/.test(token) ? `"${token}"` : token;
}

function parseObject({ text, line }: Piece, table: Table): Row {
  try {
    const valid = MAY_NEED_MENDING.test(text) ? text.replace(STRING_OR_NUMBER, mended) : text;
    return JSON.parse(valid) as Row;
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = Number(/at position (\d+)/.exec(message)?.[1] ?? 0);
    const cause = message.replace(/( in JSON)? at position \d+.*|, (\.\.\.)?".*/s, '');
    const at = line + countLines(text, position);
    throw invalidLine(table, at, `this is not valid JSON (${cause}).`);
  }
}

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

/** The rows of a file that is one object. Nothing if that is itself a row. */
function rowsInside(object: Row, table: Table): Row[] | undefined {
  const hasHeader = (rows: unknown[]): boolean => {
    const keys = rows.slice(0, SAMPLE_ROWS).filter(isRecord).flatMap(Object.keys);
    return table.expectation.isHeader([...new Set(keys)]);
  };
  const values = Object.values(object);
  const isFlat =
    values.length === 0 || values.some((value) => !isRecord(value) && !Array.isArray(value));
  if (isFlat && table.options.sheet === undefined && hasHeader([object])) return undefined;

  const lists = new Map<string, unknown[]>();
  gatherLists(object, [], lists);
  if (lists.size === 0 && (isFlat || 'ranking' in object)) return undefined;
  if (lists.size === 0)
    throw invalidFile(table.name, 'expected a list of rows, but found one object with none.');
  const all = [...lists].map(([name, rows]) => ({ name, rows, merit: hasHeader(rows) ? 2 : 1 }));
  const { name, rows } = chooseSheet(table, 'list', all);
  const odd = rows.findIndex((row) => !isRecord(row));
  const problem = `expected a JSON object but found ${describe(rows[odd])}.`;
  if (odd >= 0) throw invalidFile(`${table.name}, row ${odd + 1}`, problem);
  table.notes.add(`the rows are those in ${describe(name)}`);
  return rows as Row[];
}

/** JSON and JSON Lines alike. The columns are the keys seen so far. */
export async function* jsonRows(texts: AsyncIterable<string>, table: Table): AsyncGenerator<Batch> {
  const { name, columns } = table;
  const indexOf = new Map<string, number>();
  const addColumn = (key: string): number => {
    checkLimit(`columns in ${name}`, columns.length + 1, FILE_LIMITS.columns);
    indexOf.set(key, columns.length);
    return columns.push(textOf(key)) - 1;
  };
  const toCells = (object: Row): unknown[] => {
    const cells: unknown[] = [];
    for (const key in object) cells[indexOf.get(key) ?? addColumn(key)] = object[key];
    return cells;
  };
  const toBatch = (pieces: Piece[]): Batch => {
    const rows = pieces.map((piece) => toCells(parseObject(piece, table)));
    const lines = pieces.map(({ line }) => line);
    return batchOf(rows, lines);
  };
  // Held back until there is a second, since one object alone may be a wrapper.
  const held: Piece[] = [];
  let count = 0;
  for await (const pieces of objectsIn(texts, table)) {
    held.push(...pieces);
    count += pieces.length;
    if ((count > 1 || table.countsRows) && held.length > 0) yield toBatch(held.splice(0));
  }
  if (held.length === 0) return;
  const objects = rowsInside(parseObject(held[0], table), table);
  if (!objects) yield toBatch(held);
  else table.countsRows = true;
  for (let begin = 0; objects && begin < objects.length; begin += BATCH_ROWS) {
    yield batchOf(objects.slice(begin, begin + BATCH_ROWS).map(toCells));
  }
}
