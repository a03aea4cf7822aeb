import { type CareRankError, counted, describe } from '../../support/errors.js';
import { checkLimit } from '../../support/options.js';
import { headerMatcher, swallowsRows } from './csv-checks.js';
import { findDialect, rowParser, SAMPLE_ROWS } from './csv-dialect.js';
import {
  type Batch,
  clean,
  countLines,
  emptyFile,
  type Expectation,
  FILE_LIMITS,
  invalidFile,
  peek,
  rowTooLong,
  type Table,
} from '../table.js';

const SAMPLE_CHARACTERS = 1 << 20;

interface Records {
  rows: string[][];
  lines: number[];
}

/** The line that each row starts on, and then the line after them. */
function linesOf(rows: string[][], first: number, lineCount: number): number[] {
  const lines = [first];
  const spansLines = lineCount !== rows.length;
  for (let i = 0; i < rows.length; i++) {
    const inner = spansLines ? rows[i].reduce((sum, cell) => sum + countLines(cell), 0) : 0;
    lines.push(lines[i] + 1 + inner);
  }
  return lines;
}

function columnAt(table: Table, index: number): string {
  return `column ${table.columns[index] ? describe(table.columns[index]) : index + 1}`;
}

/** Splits the text into rows of fields, whatever their meaning. */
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
  function* take(): Generator<Records> {
    const { text, data: rows, errors, meta } = parse([pending, ...waiting].join(''));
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
    pending = text.slice(meta.cursor);
    waiting = [];
    size = pending.length;
    line = lines[rows.length];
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
  yield* take();
  if (pending !== '')
    throw openQuote(pending.slice(0, parse(pending, true).errors[0]?.index), line);
}

function isBlankFrom(row: string[], begin: number): boolean {
  for (let i = begin; i < row.length; i++) if (row[i].trim() !== '') return false;
  return true;
}

function raggedRow(table: Table, row: string[], line: number, width: number): CareRankError {
  const named = table.columns.length;
  const isShort = row.length < width;
  const model = width === named || !isBlankFrom(row, named) ? 'the header' : 'the first row';
  const cause = isShort
    ? 'Is the row cut short?'
    : `A value that holds ${describe(table.delimiter)} must be in quotes.`;
  return invalidFile(
    `${table.name}, line ${line}, ${columnAt(table, Math.min(row.length, named))}`,
    `the row has ${counted(row.length, 'field')} but ${model} has ` +
      `${model === 'the header' ? named : width}. ${cause}`,
  );
}

function readHeader(table: Table, row: string[]): void {
  const names = row.map((cell) => clean(cell) as string);
  const count = names.findLastIndex((name) => name !== '') + 1;
  checkLimit(`columns in ${table.name}`, count, FILE_LIMITS.columns);
  table.columns.push(...names.slice(0, count));
}

/** Rows may end in spare delimiters only if all do, since a stray one shifts the fields. */
async function* dataRows(
  source: AsyncIterable<Records>,
  table: Table,
  headerAt: number,
): AsyncGenerator<Batch> {
  const { columns, notes } = table;
  const note = (text: string): unknown => notes.includes(text) || notes.push(text);
  let untilHeader = headerAt;
  let width = 0;
  let matchHeader = headerMatcher([]);
  for await (const { rows, lines } of source) {
    const batch: Records = { rows: [], lines: [] };
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      if (untilHeader >= 0) {
        untilHeader--;
        if (untilHeader >= 0) continue;
        readHeader(table, row);
        matchHeader = headerMatcher(columns);
        if (lines[i] > 1) note(`the header is on line ${lines[i]}; what is above it was skipped`);
        continue;
      }
      const first = row[0].trim();
      if (first === '' && isBlankFrom(row, 1)) continue;
      const repeat = matchHeader(row);
      if (repeat === 'reordered') {
        const problem = 'the header comes again, with its columns in another order.';
        throw invalidFile(`${table.name}, line ${lines[i]}`, problem);
      }
      if (repeat) {
        note('a repeat of the header was skipped');
        continue;
      }
      width ||= Math.max(row.length, columns.length);
      const spansLines = lines[i + 1] - lines[i] > 1;
      if (spansLines && swallowsRows(row, width, table.delimiter ?? ',', rows)) {
        throw invalidFile(
          `${table.name}, line ${lines[i]}`,
          `a quote opens a field here and another closes it on line ${lines[i + 1] - 1}, but the ` +
            'lines between look like rows. Put such a field in quotes, and write its quote as "".',
        );
      }
      if (row.length !== width || !isBlankFrom(row, columns.length)) {
        throw raggedRow(table, row, lines[i], width);
      }
      batch.rows.push(row);
      batch.lines.push(lines[i]);
    }
    if (batch.rows.length > 0) yield batch;
  }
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
  const { delimiter, headerAt } = dialect;
  const table: Table = {
    name,
    columns: [],
    notes,
    delimiter,
    countsRows: false,
    batches: {
      [Symbol.asyncIterator]: () => dataRows(records(all, table, delimiter), table, headerAt),
    },
  };
  return table;
}
