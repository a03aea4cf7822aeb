import type { BoardRow } from '../index.js';
import { type Named, nameOf } from '../report/digest.js';
import type { Column } from '../report/columns.js';
import { intervalTitles } from '../report/promises.js';
import { ELO, onScale, scaleFor, scoreRange, scoreText } from '../report/scale.js';
import { rankRange, whole } from '../report/text.js';
import { csvLines } from '../report/csv.js';
import { jsonLines } from './formats.js';
import { LIKELY_FIELDS, type LikelyFlags } from './likely.js';
import type { Terminal } from './terminal.js';

/** One result in each of its forms. */
export interface Output {
  /** For people. */
  table(): Iterable<string>;
  /** For CSV, which has a column for each field that any row has. */
  rows: readonly object[];
  /** The first columns of CSV, for rows that may be none. */
  fields?: string[];
  /** For JSON, which also gets the warnings. */
  document: object;
}

export async function printCsv(
  { rows, fields: first = [] }: Pick<Output, 'rows' | 'fields'>,
  { likely }: LikelyFlags,
  terminal: Terminal,
): Promise<void> {
  const found = new Set(first);
  for (const row of rows) for (const field in row) found.add(field);
  const usual = [...found].filter(
    (field) => first.includes(field) || !LIKELY_FIELDS.includes(field),
  );
  const added = likely ? LIKELY_FIELDS.filter((field) => found.has(field)) : [];
  return terminal.print(await csvLines([...usual, ...added], rows));
}

export function printOutput(output: Output, flags: LikelyFlags, terminal: Terminal): Promise<void> {
  if (flags.format === 'table') return terminal.print(output.table());
  if (flags.format === 'json') {
    return terminal.print(jsonLines({ ...output.document, warnings: terminal.warnings }));
  }
  return printCsv(output, flags, terminal);
}

export type Labels = ReadonlyMap<string, string> | undefined;

export function labelled<Row extends { id: string }>(row: Row, labels: Labels): Row & Named {
  const label = labels?.get(row.id);
  // Much quicker than spreading the row and adding to it.
  return label ? Object.assign({}, row, { label }) : row;
}

/** Programs always get `score` in log-odds; `--elo` adds a field beside it. */
export function withElo<Row extends { score: number }>(
  rows: Row[],
  flags: { elo?: boolean },
): Row[] {
  return flags.elo
    ? rows.map((row) => Object.assign({}, row, { elo: onScale(ELO, row.score) }))
    : rows;
}

export const ITEM_COLUMN: Column<Named> = { title: 'Item', cell: nameOf, text: true };

export function scoreColumn(flags: { elo?: boolean }): Column<{ score: number }> {
  const scale = scaleFor(flags);
  return { title: scale.name, cell: (row) => scoreText(scale, row.score) };
}

type Placed = Omit<BoardRow, 'intrinsic' | 'comparisons' | 'standardError'>;

export function rankColumns(shown: { simultaneous: boolean; elo?: boolean }): Column<Placed>[] {
  const titles = intervalTitles(shown);
  const scale = scaleFor(shown);
  return [
    { title: 'Rank', cell: (row) => whole(row.rank) },
    ITEM_COLUMN,
    { title: titles.likely, cell: (row) => rankRange(row.likelyLower, row.likelyUpper) },
    { title: titles.cautious, cell: (row) => rankRange(row.rankLower, row.rankUpper) },
    scoreColumn(shown),
    { title: titles.score, cell: (row) => scoreRange(scale, row.scoreLower, row.scoreUpper) },
  ];
}
