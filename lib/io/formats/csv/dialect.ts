import Papa from 'papaparse';
import type { Expectation } from '../../table.js';
import { findStart, SAMPLE_ROWS, type Start } from '../grid.js';

const DELIMITERS = ['\t', ';', ',', '|'];

export interface Dialect {
  delimiter: string;
  start: Start;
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

/** The delimiter that gives the expected names, or failing that the most regular rows. */
export function findDialect(
  sample: string,
  stated: string | undefined,
  expectation: Expectation,
): Dialect | undefined {
  const declared = /^"?sep=([^\n"])"?[,;\t ]*\n/i.exec(sample)?.[1];
  const only = declared ?? stated;
  const blankLines = sample.length - sample.replace(/^\n+/, '').length;
  const dialects = (only ? [only] : DELIMITERS).map((delimiter) => {
    const rows = rowParser(delimiter, SAMPLE_ROWS)(sample.slice(blankLines), true).data;
    if (declared) rows[0] = [];
    return { delimiter, start: findStart(rows, expectation) };
  });
  const merit = ({ start }: Dialect): number => (start.isNamed ? 2 * SAMPLE_ROWS : 0) + start.votes;
  const [{ delimiter, start }] = dialects.sort((x, y) => merit(y) - merit(x));
  return start.at < 0 ? undefined : { delimiter, start: { ...start, at: blankLines + start.at } };
}
