/* Reads by how much a game was won, from the columns that margins.ts has found. */
import { isRecord } from '../../../data/values.js';
import { remembered } from '../../columns/memory.js';
import { clean } from '../../table.js';
import { type CellReader, isNoResult } from '../cells.js';
import { gradeIn, scoredIn } from './score-text.js';

/** One column of leads, two of scores, or one of text. */
export interface MarginSource {
  columns: number[];
  isText?: boolean;
}

export function leadIn(whole: unknown): number | undefined {
  const cell = isRecord(whole) ? whole.ft : clean(whole);
  return (scoredIn(cell) ?? (typeof cell === 'string' ? gradeIn(cell) : undefined))?.lead;
}

/** Gives the winner's lead in the current row, or NaN where that is not known, as after a retirement. */
export function leadReader({ columns, isText }: MarginSource, cells: CellReader): () => number {
  return remembered(cells, columns, () => {
    if (isText) return leadIn(cells.cell(columns[0])) ?? NaN;
    if (columns.some((column) => isNoResult(cells.cell(column)))) return NaN;
    const [own, other = 0] = columns.map((column) => cells.number(column));
    return Math.abs(own - other);
  });
}
