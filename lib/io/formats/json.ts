import { isRecord } from '../../data/values.js';
import { describe } from '../../support/errors.js';
import { checkLimit } from '../../support/options.js';
import { textOf } from '../cells.js';
import { checkRowLength, FILE_LIMITS, invalidFile, invalidLine } from '../refusals.js';
import { type Batch, BATCH_ROWS, batchOf, type Table } from '../table.js';
import { SAMPLE_ROWS } from './grid.js';
import { chooseSheet } from './sheets.js';
import { countLines } from './text.js';

type Row = Record<string, unknown>;

/** One top-level object, still as text. */
interface Piece {
  text: string;
  line: number;
}

const [NEWLINE, QUOTE, BACKSLASH, OPEN, CLOSE] = [...'\n"\\{}'].map((mark) => mark.charCodeAt(0));
const IF_TOO_LONG =
  'Is a brace left open? Many rows must be an array, or JSON Lines, and not inside an object.';
/** Deep enough for seasons that hold rounds that hold matches. */
const DEEPEST = 6;
const MAY_NEED_MENDING = /:\s*-?\d{16}|NaN|Infinity/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|NaN|-?Infinity/g;

/**
 * Cuts an array of objects, or objects one after another, into the objects, so that a file of any
 * size can go to JSON.parse a row at a time.
 */
async function* objectsIn(texts: AsyncIterable<string>, table: Table): AsyncGenerator<Piece[]> {
  let line = 1;
  let depth = 0;
  let isInString = false;
  let isInArray = false;
  let piece: Piece = { text: '', line };
  let at = 0;
  for await (const text of texts) {
    const pieces: Piece[] = [];
    let begin = 0;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (isInString) {
        if (code === NEWLINE)
          throw invalidLine(table, line, 'a quote opens a text but does not close it.');
        if (code === BACKSLASH) at++;
        isInString = code !== QUOTE;
      } else if (code === NEWLINE) {
        line++;
      } else if (depth > 0) {
        isInString = code === QUOTE;
        depth += Number(code === OPEN) - Number(code === CLOSE);
        if (depth === 0)
          pieces.push({ text: piece.text + text.slice(begin, at + 1), line: piece.line });
      } else if (code === OPEN) {
        depth = 1;
        begin = at;
        piece = { text: '', line };
      } else if (text[at] === (isInArray ? ']' : '[')) {
        isInArray = !isInArray;
        table.countsRows = true;
      } else if (!/[,\s]/.test(text[at])) {
        const found = describe(text.slice(at, at + 20).split('\n')[0]);
        throw invalidLine(table, line, `expected a JSON object for each row but found ${found}.`);
      }
    }
    // An escape may reach into the next text.
    at -= text.length;
    if (depth > 0) piece.text += text.slice(begin);
    checkRowLength(piece.text, table, piece.line, IF_TOO_LONG);
    yield pieces;
  }
  if (depth > 0) throw invalidLine(table, piece.line, 'the object that starts here never ends.');
  if (isInArray) throw invalidLine(table, line, 'the array never ends. Is the file cut short?');
}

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
