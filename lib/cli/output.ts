import type { LeaderboardRow } from '../inference/results.js';
import { type Named, nameOf } from '../report/digest.js';
import type { Column } from '../report/columns.js';
import { ELO, onScale, scaleFor, scoreText } from '../report/scale.js';
import { percent, rankRange, whole } from '../report/text.js';
import type { OutputFlags } from './flags.js';
import { csvLines, jsonLines } from './formats.js';
import type { Terminal } from './terminal.js';

/** One result in each of its forms. */
export interface Output {
  /** For people. */
  table(): Iterable<string>;
  /** For CSV, which has a column for each field that any row has. */
  rows: readonly object[];
  /** For JSON, which also gets the warnings. */
  document: object;
}

export async function printOutput(
  output: Output,
  flags: OutputFlags,
  terminal: Terminal,
): Promise<void> {
  if (flags.format === 'table') return terminal.print(output.table());
  if (flags.format === 'json') {
    return terminal.print(jsonLines({ ...output.document, warnings: terminal.warnings }));
  }
  const fields = new Set<string>();
  for (const row of output.rows) for (const field in row) fields.add(field);
  return terminal.print(await csvLines([...fields], output.rows));
}

export type Labels = ReadonlyMap<string, string> | undefined;

export function labelled<Row extends { id: string }>(row: Row, labels: Labels): Row & Named {
  const label = labels?.get(row.id);
  return label ? { ...row, label } : row;
}

/** Programs always get `score` in log-odds; `--elo` adds a field beside it. */
export function withElo<Row extends { score: number }>(
  rows: Row[],
  flags: { elo?: boolean },
): Row[] {
  return flags.elo ? rows.map((row) => ({ ...row, elo: onScale(ELO, row.score) })) : rows;
}

export const ITEM_COLUMN: Column<Named> = { title: 'Item', cell: nameOf, text: true };

export function scoreColumn(flags: { elo?: boolean }): Column<{ score: number }> {
  const scale = scaleFor(flags);
  return { title: scale.name, cell: (row) => scoreText(scale, row.score) };
}

type Placed = Named & Pick<LeaderboardRow, 'rank' | 'score' | 'rankLower' | 'rankUpper'>;

export function rankColumns(flags: { level: number; elo?: boolean }): Column<Placed>[] {
  return [
    { title: 'Rank', cell: (row) => whole(row.rank) },
    ITEM_COLUMN,
    {
      title: `${percent(flags.level)} interval`,
      cell: (row) => rankRange(row.rankLower, row.rankUpper),
    },
    scoreColumn(flags),
  ];
}
