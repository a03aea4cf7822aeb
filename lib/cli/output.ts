/* A result as a table, as CSV or as JSON. */
import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import type { Column } from '../report/columns.js';
import { csvLines } from '../report/csv.js';
import type { Finding } from '../report/findings.js';
import { ELO } from '../report/scale.js';
import { inert, shorten } from '../report/text.js';
import type { Terminal } from './terminal.js';

export interface OutputFlags {
  format: 'table' | 'csv' | 'json';
  likely?: boolean;
  elo?: boolean;
}

/** One result in each of its forms. */
export interface Output {
  /** For people: tables and prose, with blank lines between. */
  blocks: (Generator<string> | Finding[])[];
  /** For CSV, which has a column for each field that any row has. */
  rows: readonly object[];
  /** The first columns of CSV, for rows that may be none. */
  fields?: string[];
  /** For JSON, which also gets the warnings. */
  document: object;
}

const WIDEST_CELL = 60;
const WIDEST_PROSE = 100;
const INDENT = '  ';

/** CSV is often read by position, so it has these only on request, and last. */
const LIKELY_FIELDS = [
  ...['likelyLower', 'likelyUpper', 'scoreLower', 'scoreUpper', 'topProbability', 'standardError'],
  ...['win', 'tie', 'loss'],
];

export const showsLikely = ({ format, likely }: OutputFlags): boolean => likely ?? format !== 'csv';

/** Programs always get `score` in log-odds; `--elo` adds a field beside it. */
export function withElo<Row extends { score: number }>(rows: Row[], { elo }: OutputFlags): Row[] {
  // Much quicker than spreading the row and adding to it.
  return elo ? rows.map((row) => Object.assign({}, row, { elo: ELO.of(row.score) })) : rows;
}

/** Columns aligned by the width that a terminal gives their characters. */
export function* tableLines<Row>(columns: Column<Row>[], rows: readonly Row[]): Generator<string> {
  const padded = columns.map(({ title, cell, kind }) => {
    const cells = [title, ...rows.map(cell)].map((text) => shorten(inert(text), WIDEST_CELL));
    const widths = cells.map((text) => stringWidth(text));
    const widest = widths.reduce((a, b) => Math.max(a, b));
    return cells.map((text, i) => {
      const padding = ' '.repeat(widest - widths[i]);
      return kind === 'label' ? text + padding : padding + text;
    });
  });
  for (let i = 0; i <= rows.length; i++) {
    const line = padded.map((cells) => cells[i]).join('  ');
    yield line.trimEnd();
  }
}

/** Each finding as a paragraph with a hanging indent. */
export function* proseLines(findings: readonly Finding[], width: number): Generator<string> {
  for (const { headline, detail = '' } of findings) {
    const [first, ...rest] = wrapAnsi(inert(`${headline} ${detail}`.trimEnd()), width).split('\n');
    yield first;
    for (const line of wrapAnsi(rest.join(' '), width - INDENT.length).split('\n'))
      if (line) yield INDENT + line;
  }
}

/** JSON has no infinity, and would write null. Such numbers become text that `Number()` reads. */
export function jsonLines(value: object): string[] {
  const spelled = (_key: string, field: unknown): unknown =>
    typeof field === 'number' && !Number.isFinite(field) ? String(field) : field;
  return JSON.stringify(value, spelled, 2).split('\n').map(inert);
}

function* textLines({ blocks }: Output, width = WIDEST_PROSE): Generator<string> {
  for (const [k, block] of blocks.entries()) {
    if (k > 0) yield '';
    yield* Array.isArray(block) ? proseLines(block, Math.min(WIDEST_PROSE, width)) : block;
  }
}

function csvFields({ rows, fields: first = [] }: Output, likely = false): string[] {
  const found = new Set(first);
  for (const row of rows) for (const field in row) found.add(field);
  const late = LIKELY_FIELDS.filter((field) => found.has(field) && !first.includes(field));
  return [...[...found].filter((field) => !late.includes(field)), ...(likely ? late : [])];
}

export async function print(output: Output, flags: OutputFlags, terminal: Terminal): Promise<void> {
  const { stdout, warnings } = terminal;
  const forms = {
    table: () => textLines(output, stdout.columns || undefined),
    json: () => jsonLines({ ...output.document, warnings }),
    csv: () => csvLines(csvFields(output, flags.likely), output.rows),
  };
  return terminal.print(await forms[flags.format]());
}
