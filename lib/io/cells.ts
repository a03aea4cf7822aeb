/* What a cell holds, whatever its column is for. */
import { types } from 'node:util';
import { isNumeric } from '../data/numbers.js';
import { isRecord } from '../data/values.js';

export type Cells = readonly unknown[];

const NOT_PLAIN = /[\u0300-\uffff\u00a0]/;
const TOTAL = /^(grand |sub)?(totals?|sum|summe|gesamt|totale|totaal)\s*:?$/i;
/** What tables write for a result that there is not, or not yet. */
const NO_RESULT =
  /^(|[-–—?*:]+|na|n\/a|#n\/a|nan|null|none|\\n|vs?\.?|tb[acd]|p[-–:]p|postponed|cancell?ed|abandoned|no result|unplayed)$/i;

/** Text trimmed, composed and without no-break spaces, so that equal-looking ids are equal. */
export function clean(cell: unknown): unknown {
  if (typeof cell !== 'string')
    return typeof cell === 'object' && types.isDate(cell) ? cell.toJSON() : cell;
  const text = cell.trim();
  return NOT_PLAIN.test(text) ? text.normalize('NFC').replaceAll('\u00a0', ' ') : text;
}

export function textOf(cell: unknown): string {
  return String(clean(cell));
}

/** Roughly, and never an error: this is only for looking at the first rows. */
export function numberOf(cell: unknown): number {
  const text = textOf(cell).normalize('NFKC');
  return isNumeric(text) ? Number(text.replace(',', '.').replace('\u2212', '-')) : NaN;
}

export function isEmpty(cell: unknown): boolean {
  return cell === undefined || cell === null || (typeof cell === 'string' && cell.trim() === '');
}

export function isNoResult(cell: unknown): boolean {
  if (typeof cell === 'string') return NO_RESULT.test(cell.trim());
  if (Array.isArray(cell)) return cell.every(isEmpty);
  if (!isRecord(cell) || types.isDate(cell)) return isEmpty(cell) || Number.isNaN(cell);
  // In openfootball's files, a match that is not over has at most a half-time score.
  return Object.entries(cell).every(([key, value]) => key === 'ht' || isEmpty(value));
}

export function filledCells(rows: Cells[], columns: number[]): unknown[] {
  return rows.flatMap((row) => columns.map((k) => row[k])).filter((cell) => !isNoResult(cell));
}

export function isTotal(cell: unknown): boolean {
  return typeof cell === 'string' && TOTAL.test(cell.trim());
}

/** A sentence for the error about a row, if the row may be a total; otherwise "". */
export function totalHint(row: Cells): string {
  return row.some(isTotal) ? ' This looks like a total row: remove it.' : '';
}

/** Whether more than half of the rows or cells pass. */
export function mostly<T>(all: readonly T[], passes: (one: T) => unknown): boolean {
  return 2 * all.filter(passes).length > all.length;
}
