import type { CareRankError } from '../../../support/errors.js';
import {
  type Batch,
  batchOf,
  countLines,
  emptyFile,
  type Expectation,
  FILE_LIMITS,
  invalidFile,
  peek,
  rowTooLong,
  type Table,
} from '../../table.js';
import { findDialect, rowParser } from './dialect.js';
import { type Records, splitPlain } from './plain.js';
import { withDoubledQuotes } from './quotes.js';
import { columnAt, dataRows } from './rows.js';
import { SAMPLE_ROWS } from '../grid.js';

const SAMPLE_CHARACTERS = 1 << 20;

function linesOf(rows: string[][], first: number, lineCount: number): number[] {
  const lines = [first];
  const spansLines = lineCount !== rows.length;
  for (let i = 0; i < rows.length; i++) {
    const inner = spansLines ? rows[i].reduce((sum, cell) => sum + countLines(cell), 0) : 0;
    lines.push(lines[i] + 1 + inner);
  }
  return lines;
}

async function* records(
  texts: AsyncIterable<string>,
  table: Table,
  delimiter: string,
): AsyncGenerator<Records> {
  const parse = rowParser(delimiter);
  // Joined rather than added up, since the parser is slower on a string that is a sum.
  let waiting: string[] = [];
  let pending = '';
  let size = 0;
  let line = 1;
  // `row` runs from the start of a row to just inside the quote at fault.
  const openQuote = (row: string, rowLine: number): CareRankError => {
    const column = columnAt(table, parse(row, true).data[0].length - 1);
    return invalidFile(
      `${table.name}, line ${rowLine + countLines(row)}, ${column}`,
      'a quote opens this field but does not close it. Inside quotes, write a quote as "".',
    );
  };
  // Spark and MySQL write a quote as \". That reading is taken up once the standard one fails.
  let hasBackslashes = false;
  const isSound = (
    { data, errors, meta, text }: ReturnType<typeof parse>,
    isLast: boolean,
  ): boolean =>
    errors.every(({ row = 0 }) => row >= data.length) && (!isLast || meta.cursor === text.length);
  const parseEitherWay = (raw: string, isLast: boolean): ReturnType<typeof parse> => {
    const standard = hasBackslashes ? undefined : parse(raw);
    if (standard && (isSound(standard, isLast) || !raw.includes('\\"'))) return standard;
    const other = parse(withDoubledQuotes(raw, delimiter));
    if (standard && !isSound(other, isLast)) return standard;
    hasBackslashes = true;
    table.notes.add('a quote inside quotes is written as \\"');
    return other;
  };
  const moveOn = (rest: string, nextLine: number): void => {
    pending = rest;
    waiting = [];
    size = rest.length;
    line = nextLine;
  };
  function* take(isLast = false): Generator<Records> {
    const raw = [pending, ...waiting].join('');
    const end = raw.lastIndexOf('\n') + 1;
    const plain = !isLast && !hasBackslashes && splitPlain(raw.slice(0, end), delimiter, line);
    if (plain) {
      yield plain;
      return moveOn(raw.slice(end), line + plain.count);
    }
    const { text, data: rows, errors, meta } = parseEitherWay(raw, isLast);
    const lines = linesOf(
      rows,
      line,
      text.includes('"') ? countLines(text, 0, meta.cursor) : rows.length,
    );
    const error = errors.find(({ row = 0 }) => row < rows.length);
    yield batchOf(error ? rows.slice(0, error.row) : rows, lines);
    if (error) {
      const before = text.slice(0, error.index);
      throw openQuote(before.slice(parse(before).meta.cursor), lines[error.row ?? 0]);
    }
    moveOn(text.slice(meta.cursor), lines[rows.length]);
  }

  // An unfinished row is parsed again only when it has doubled, which keeps long rows linear.
  let retryAt = 0;
  for await (const text of texts) {
    waiting.push(text);
    size += text.length;
    if (size < retryAt) continue;
    yield* take();
    if (pending.length > FILE_LIMITS.rowCharacters) {
      throw rowTooLong(`${table.name}, line ${line}`, 'Is a quote left open?');
    }
    retryAt = Math.min(2 * pending.length, FILE_LIMITS.rowCharacters);
  }
  yield* take(true);
  if (pending !== '')
    throw openQuote(pending.slice(0, parse(pending, true).errors[0]?.index), line);
}

export async function* csvRows(
  texts: AsyncIterable<string>,
  table: Table,
  expectation: Expectation,
): AsyncGenerator<Batch> {
  let lines = 0;
  let characters = 0;
  const { head, all } = await peek(texts, (text) => {
    lines += countLines(text.replace(/\n+/g, '\n'));
    characters += text.length;
    return lines > SAMPLE_ROWS || characters > SAMPLE_CHARACTERS;
  });
  const dialect = findDialect(head.join(''), table.delimiter, expectation);
  if (!dialect) throw emptyFile(table.name);
  table.delimiter = dialect.delimiter;
  yield* dataRows(records(all, table, dialect.delimiter), table, dialect, expectation);
}
