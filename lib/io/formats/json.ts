import { checkLimit } from '../../support/options.js';
import { ObjectSplitter, type Piece } from './json-split.js';
import { rowsIn } from './json-wrapper.js';
import type { SheetChoice } from './sheets.js';
import { clean } from '../cells.js';
import {
  type Batch,
  BATCH_ROWS,
  batchOf,
  countLines,
  type Expectation,
  FILE_LIMITS,
  invalidFile,
  type Table,
} from '../table.js';

const LONG_INTEGER = /:\s*-?\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** JSON.parse would round a 20-digit id. */
function quoteLongIntegers(text: string): string {
  if (!LONG_INTEGER.test(text)) return text;
  return text.replace(STRING_OR_NUMBER, (token) =>
    /^-?\d{16,}$/.test(token) ? `"${token}"` : token,
  );
}

/** Python writes these for a missing or endless float, and reads them back. */
function withoutNaN(text: string): string {
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity/g, (token) => {
    if (token.startsWith('"')) return token;
    return token === 'NaN' ? 'null' : `"${token}"`;
  });
}

function parseObject({ text, line }: Piece, name: string): Record<string, unknown> {
  const exact = quoteLongIntegers(text);
  try {
    const valid = /NaN|Infinity/.test(exact) ? withoutNaN(exact) : exact;
    return JSON.parse(valid) as Record<string, unknown>;
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = Number(/at position (\d+)/.exec(message)?.[1] ?? 0);
    const cause = message.replace(/( in JSON)? at position \d+.*|, (\.\.\.)?".*/s, '');
    const where = `${name}, line ${line + countLines(text, 0, position)}`;
    throw invalidFile(where, `this is not valid JSON (${cause}).`, error);
  }
}

/** JSON and JSON Lines alike. The columns are the keys seen so far. */
export async function* jsonRows(
  texts: AsyncIterable<string>,
  table: Table,
  expectation: Expectation,
  choice: SheetChoice,
): AsyncGenerator<Batch> {
  const { name, columns } = table;
  const splitter = new ObjectSplitter(name);
  const indexOf = new Map<string, number>();
  const addColumn = (key: string): number => {
    checkLimit(`columns in ${name}`, columns.length + 1, FILE_LIMITS.columns);
    indexOf.set(key, columns.length);
    return columns.push(clean(key) as string) - 1;
  };
  const toCells = (object: Record<string, unknown>): unknown[] => {
    const cells: unknown[] = [];
    for (const key in object) cells[indexOf.get(key) ?? addColumn(key)] = object[key];
    return cells;
  };
  // Held back until there is a second, since one object alone may be a wrapper.
  let pieces: Piece[] = [];
  let count = 0;
  const take = (): Batch => {
    const batch = pieces;
    pieces = [];
    const rows = batch.map((piece) => toCells(parseObject(piece, name)));
    const lines = batch.map(({ line }) => line);
    return batchOf(rows, lines);
  };
  for await (const text of texts) {
    const more = splitter.write(text);
    table.countsRows = splitter.array !== 'none';
    pieces = pieces.concat(more);
    count += more.length;
    if (count > 1 && pieces.length > 0) yield take();
  }
  splitter.end();
  if (count !== 1) return;
  const only = parseObject(pieces[0], name);
  const objects = table.countsRows ? [only] : rowsIn(only, table, expectation, choice);
  if (objects[0] === only) {
    yield take();
    return;
  }
  table.countsRows = true;
  for (let begin = 0; begin < objects.length; begin += BATCH_ROWS) {
    yield batchOf(objects.slice(begin, begin + BATCH_ROWS).map(toCells));
  }
}
