/* The columns of tables for people, for the terminal and the report alike. */
import type { BoardRow, Coefficient } from '../index.js';
import { type Digest, hasCovariates, type Named, nameOf } from './digest.js';
import { scaleFor } from './scale.js';
import { fixed, percent, pValueText, rankRange, significant, whole } from './text.js';

/** Numbers align right, and a column whose `kind` is "label" left. The report styles by kind. */
export interface Column<Row> {
  title: string;
  cell(row: Row): string;
  kind?: string;
}

export type Shown = Pick<Digest, 'simultaneous'> & { elo?: boolean };

export const ITEM_COLUMN: Column<Named> = { title: 'Item', cell: nameOf, kind: 'label' };

export function scoreColumn(shown: { elo?: boolean }): Column<{ score: number }> {
  const scale = scaleFor(shown);
  return { title: scale.name, kind: 'score', cell: (row) => scale.text(row.score) };
}

export function intervalTitles(shown: Shown): Record<'likely' | 'cautious' | 'score', string> {
  return {
    likely: 'Likely rank',
    cautious: shown.simultaneous ? 'Cautious rank' : 'Marginal rank',
    score: shown.elo ? 'Likely Elo' : 'Likely score',
  };
}

type Placed = Omit<BoardRow, 'intrinsic' | 'comparisons' | 'standardError'>;

export function rankColumns(shown: Shown): Column<Placed>[] {
  const { likely, cautious, score } = intervalTitles(shown);
  const scale = scaleFor(shown);
  return [
    { title: 'Rank', kind: 'rank', cell: (row) => whole(row.rank) },
    ITEM_COLUMN,
    { title: likely, kind: 'likely', cell: (row) => rankRange(row.likelyLower, row.likelyUpper) },
    { title: cautious, kind: 'cautious', cell: (row) => rankRange(row.rankLower, row.rankUpper) },
    scoreColumn(shown),
    { title: score, kind: 'range', cell: (row) => scale.range(row.scoreLower, row.scoreUpper) },
  ];
}

export function boardColumns(digest: Digest): Column<BoardRow>[] {
  const { unit, decimals } = scaleFor(digest);
  // An exact 0 is told apart from one that is rounded.
  const intrinsic = ({ intrinsic: gap }: BoardRow): string =>
    gap === 0 ? '0' : (gap > 0 ? '+' : '-') + fixed(unit * Math.abs(gap), decimals);
  return [
    ...rankColumns(digest),
    ...(hasCovariates(digest) ? [{ title: 'Intrinsic', kind: 'intrinsic', cell: intrinsic }] : []),
    { title: 'Compared', kind: 'comparisons', cell: (row) => whole(row.comparisons) },
  ];
}

export function coefficientColumns(level: number): Column<Coefficient>[] {
  return [
    { title: 'Coefficient', cell: (row) => row.name, kind: 'label' },
    { title: 'Estimate', cell: (row) => significant(row.estimate) },
    { title: 'Std. error', cell: (row) => significant(row.standardError) },
    {
      title: `${percent(level)} interval`,
      cell: (row) => `${significant(row.lower)} to ${significant(row.upper)}`,
    },
    { title: 'p', cell: (row) => pValueText(row.pValue) },
  ];
}
