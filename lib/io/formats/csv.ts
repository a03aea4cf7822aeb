import type { CareRankError } from '../../support/errors.js';
import {
  addNote,
  type Batch,
  countLines,
  emptyFile,
  type Expectation,
  FILE_LIMITS,
  invalidFile,
  peek,
  rowTooLong,
  type Table,
} from '../table.js';
import { findDialect, rowParser } from './csv-dialect.js';
import type { LinePacker } from './csv-plain.js';
import { withDoubledQuotes } from './csv-quotes.js';
import { columnAt, dataRows, type Records } from './csv-rows.js';
import { SAMPLE_ROWS } from './grid.js';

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

/** Splits the text into rows of fields, whatever their meaning. */
async function* records(
  texts: AsyncIterable<string>,
  table: Table,
  delimiter: string,
  packer: () => LinePacker | undefined,
): AsyncGenerator<Records | Batch> {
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
    addNote(table, 'a quote inside quotes is written as \\"');
    return other;
  };
  const moveOn = (rest: string, nextLine: number): void => {
    pending = rest;
    waiting = [];
    size = rest.length;
    line = nextLine;
  };
  const pack = (raw: string): Batch | undefined => {
    const end = raw.lastIndexOf('\n') + 1;
    const packed = hasBackslashes ? undefined : packer()?.pack(raw.slice(0, end), line);
    if (!packed) return undefined;
    moveOn(raw.slice(end), line + packed.count);
    return packed;
  };
  function* take(isLast = false): Generator<Records | Batch> {
    const raw = [pending, ...waiting].join('');
    const packed = isLast ? undefined : pack(raw);
    if (packed) {
      yield packed;
      return;
    }
    const { text, data: rows, errors, meta } = parseEitherWay(raw, isLast);
    const lines = linesOf(
      rows,
      line,
      text.includes('"') ? countLines(text, 0, meta.cursor) : rows.length,
    );
    const error = errors.find(({ row = 0 }) => row < rows.length);
    yield { rows: error ? rows.slice(0, error.row) : rows, lines };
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

/** The columns are known once the first batch has been asked for. */
export async function csvTable(
  name: string,
  texts: AsyncIterable<string>,
  notes: string[],
  stated: string | undefined,
  expectation: Expectation,
): Promise<Table> {
  let lines = 0;
  let characters = 0;
  const { head, all } = await peek(texts, (text) => {
    lines += countLines(text.replace(/\n+/g, '\n'));
    characters += text.length;
    return lines > SAMPLE_ROWS || characters > SAMPLE_CHARACTERS;
  });
  const dialect = findDialect(head.join(''), stated, expectation);
  if (!dialect) throw emptyFile(name);
  const { delimiter } = dialect;
  const table: Table = {
    name,
    columns: [],
    notes,
    delimiter,
    countsRows: false,
    batches: {
      [Symbol.asyncIterator]: () =>
        dataRows((packer) => records(all, table, delimiter, packer), table, dialect, expectation),
    },
  };
  return table;
}
