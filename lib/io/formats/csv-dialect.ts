import Papa from 'papaparse';
import type { Expectation } from '../table.js';

const DELIMITERS = ['\t', ';', ',', '|'];

/** How far down the header may be, and how many rows show the table's shape. */
export const SAMPLE_ROWS = 50;

export interface Dialect {
  delimiter: string;
  /** Counted in records, from 0. */
  headerAt: number;
}

export type Parsed = Papa.ParseResult<string[]>;

/** Parses a text's complete rows, or the first `preview`; `meta.cursor` is where they end. */
export function rowParser(
  delimiter: string,
  preview = 0,
): (text: string, toEnd?: boolean) => Parsed & { text: string } {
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

function filled(cells: string[]): number {
  return cells.filter((cell) => cell.trim() !== '').length;
}

/** The commonest width of two or more, how many rows have it, and the first to look like them. */
function shapeOf(rows: string[][]): { votes: number; headerAt: number } {
  const votesFor = new Map<number, number>();
  for (const row of rows) {
    if (filled(row) > 1) votesFor.set(row.length, (votesFor.get(row.length) ?? 0) + 1);
  }
  const [[width, votes] = [1, 0]] = [...votesFor].sort((x, y) => y[1] - x[1] || y[0] - x[0]);
  const fullest = Math.max(1, ...rows.filter((row) => row.length === width).map(filled));
  return { votes, headerAt: rows.findIndex((row) => filled(row) > fullest / 2) };
}

/** The first row with the expected names, unless what is just above it looks like data too. */
function namedHeader(rows: string[][], expectation: Expectation): number {
  const at = rows.findIndex((row) => expectation.isHeader(row.map((cell) => cell.trim())));
  if (at < 1) return at;
  const header = rows[at];
  // One line such as "Exported by,Ann" has the shape of a table of two columns by chance.
  const needed = filled(header) > 2 ? 1 : 2;
  const isAlike = (row: string[]): boolean =>
    row.length === header.length && filled(row) >= filled(header);
  return at >= needed && rows.slice(at - needed, at).every(isAlike) ? -1 : at;
}

/** Prefers a row with the expected names; failing that, goes by the shape of the rows. */
export function findDialect(
  sample: string,
  stated: string | undefined,
  expectation: Expectation,
): Dialect | undefined {
  const declared = /^"?sep=([^\n"])"?[,;\t ]*\n/i.exec(sample)?.[1];
  const only = declared ?? stated;
  const readings = (only ? [only] : DELIMITERS).map((delimiter) => {
    const start = sample.length - sample.replace(/^\n+/, '').length;
    const rows = rowParser(delimiter, SAMPLE_ROWS)(sample.slice(start), true).data;
    if (declared) rows[0] = [];
    const shape = shapeOf(rows);
    const named = namedHeader(rows, expectation);
    const headerAt = named >= 0 ? named : shape.headerAt;
    const merit = (named >= 0 ? 2 * SAMPLE_ROWS : 0) + shape.votes;
    return { delimiter, headerAt: headerAt < 0 ? -1 : start + headerAt, merit };
  });
  const [best] = readings.sort((x, y) => y.merit - x.merit);
  return best.headerAt < 0 ? undefined : best;
}
