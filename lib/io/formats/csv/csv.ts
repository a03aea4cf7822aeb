import Papa from 'papaparse';
import { checkRowLength, emptyFile, FILE_LIMITS, invalidLine } from '../../refusals.js';
import { type Batch, batchOf, peek, type Table } from '../../table.js';
import { findStart, Grid, SAMPLE_ROWS, type Start } from '../grid.js';
import { countLines } from '../text.js';
import { splitPlain } from './plain.js';
import { dataRows } from './rows.js';

const SAMPLE_CHARACTERS = 1 << 20;
const OPEN_QUOTE =
  'a quote opens this field but does not close it. Inside quotes, write a quote as "".';
const DELIMITERS = ['\t', ';', ',', '|'];

type Dialect = Start & { delimiter: string };
type Parsed = Papa.ParseResult<string[]> & { text: string };

/** Parses a text's complete rows, or the first `preview`; `meta.cursor` is where they end. */
export function rowParser(
  delimiter: string,
  preview = 0,
): (text: string, toEnd?: boolean) => Parsed {
  const parser = new Papa.Parser({ delimiter, newline: '\n', fastMode: false, preview });
  const before = `(^|[\\n\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}])`;
  const spacedQuote = new RegExp(`${before} +"`);
  const quotedField = new RegExp(`${before} *("[^"]*(?:""[^"]*)*"?)`, 'g');
  return (raw, toEnd = false) => {
    // The parser takes a quote after ", " for text.
    const text =
      raw.includes(' "') && spacedQuote.test(raw) ? raw.replace(quotedField, '$1$2') : raw;
    return { ...(parser.parse(text, 0, !toEnd) as Parsed), text };
  };
}

/** Rewrites \" as "" inside quoted fields. Doing it twice changes nothing more. */
function withDoubledQuotes(text: string, delimiter: string): string {
  let isInside = false;
  return text.replace(/\\["\\]|""?/g, (token, at: number) => {
    if (token[0] === '\\') return isInside && token === '\\"' ? '""' : token;
    const startsField = at === 0 || text[at - 1] === delimiter || text[at - 1] === '\n';
    if (token === '"') isInside = !isInside && startsField;
    return token;
  });
}

/** The delimiter that gives the expected names, or failing that the most regular rows. */
function findDialect(sample: string, table: Table): Dialect {
  const declared = /^"?sep=([^\n"])"?[,;\t ]*\n/i.exec(sample)?.[1];
  const only = declared ?? table.delimiter;
  const blankLines = sample.length - sample.replace(/^\n+/, '').length;
  const dialects = (only ? [only] : DELIMITERS).map((delimiter) => {
    const rows = rowParser(delimiter, SAMPLE_ROWS)(sample.slice(blankLines), true).data;
    if (declared) rows[0] = [];
    return { delimiter, ...findStart(rows, table.expectation) };
  });
  const merit = ({ isNamed, votes }: Dialect): number => (isNamed ? 2 * SAMPLE_ROWS : 0) + votes;
  const [best] = dialects.sort((x, y) => merit(y) - merit(x));
  if (best.at < 0) throw emptyFile(table.name);
  return { ...best, at: blankLines + best.at };
}

/** Where each row starts, and then the next. */
function linesOf({ text, data: rows, meta }: Parsed, first: number): number[] {
  const spansLines = text.includes('"') && countLines(text, meta.cursor) !== rows.length;
  const lines = [first];
  for (let i = 0; i < rows.length; i++)
    lines.push(lines[i] + 1 + (spansLines ? countLines(rows[i].join()) : 0));
  return lines;
}

function isSound({ data, errors, meta, text }: Parsed, isLast: boolean): boolean {
  if (isLast && meta.cursor !== text.length) return false;
  return errors.every(({ row = 0 }) => row >= data.length);
}

async function* records(texts: AsyncIterable<string>, table: Table): AsyncGenerator<Batch> {
  const { delimiter = ',' } = table;
  const parse = rowParser(delimiter);
  // Joined rather than added up, since the parser is slower on a string that is a sum.
  let waiting = [''];
  let line = 1;
  // `row` runs from the start of a row to just inside the quote at fault.
  const openQuote = (row: string, rowLine: number): Error =>
    invalidLine(table, rowLine + countLines(row), OPEN_QUOTE, parse(row, true).data[0].length - 1);
  // Spark and MySQL write a quote as \". That reading is taken up once the standard one fails.
  let hasBackslashes = false;
  const parseEitherWay = (raw: string, isLast: boolean): Parsed => {
    const standard = hasBackslashes ? undefined : parse(raw);
    if (standard && (isSound(standard, isLast) || !raw.includes('\\"'))) return standard;
    const other = parse(withDoubledQuotes(raw, delimiter));
    if (standard && !isSound(other, isLast)) return standard;
    hasBackslashes = true;
    table.notes.add('a quote inside quotes is written as \\"');
    return other;
  };
  function* take(isLast = false): Generator<Batch> {
    const raw = waiting.join('');
    const end = raw.lastIndexOf('\n') + 1;
    const plain = !isLast && !hasBackslashes && splitPlain(raw.slice(0, end), delimiter, line);
    if (plain) {
      waiting = [raw.slice(end)];
      line += plain.count;
      yield plain;
      return;
    }
    const parsed = parseEitherWay(raw, isLast);
    const { text, data: rows, errors, meta } = parsed;
    const lines = linesOf(parsed, line);
    const error = errors.find(({ row = 0 }) => row < rows.length);
    yield batchOf(error ? rows.slice(0, error.row) : rows, lines);
    if (error) {
      const before = text.slice(0, error.index);
      throw openQuote(before.slice(parse(before).meta.cursor), lines[error.row ?? 0]);
    }
    waiting = [text.slice(meta.cursor)];
    line = lines[rows.length];
  }

  // An unfinished row is parsed again only when it has doubled, which keeps long rows linear.
  for await (const text of texts) {
    waiting.push(text);
    const size = waiting.reduce((sum, { length }) => sum + length, 0);
    if (size < Math.min(2 * waiting[0].length, FILE_LIMITS.rowCharacters)) continue;
    yield* take();
    checkRowLength(waiting[0], table, line, 'Is a quote left open?');
  }
  yield* take(true);
  const [rest] = waiting;
  if (rest !== '') throw openQuote(rest.slice(0, parse(rest, true).errors[0]?.index), line);
}

export async function* csvRows(texts: AsyncIterable<string>, table: Table): AsyncGenerator<Batch> {
  let lines = 0;
  let characters = 0;
  const { head, all } = await peek(texts, (text) => {
    lines += countLines(text.replace(/\n+/g, '\n'));
    characters += text.length;
    return lines > SAMPLE_ROWS || characters > SAMPLE_CHARACTERS;
  });
  const dialect = findDialect(head.join(''), table);
  table.delimiter = dialect.delimiter;
  yield* dataRows(records(all, table), new Grid(table, dialect));
}
