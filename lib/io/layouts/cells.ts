import type { NumberReader } from '../../data/numbers.js';
import { invalidValue, isRecord, type toCount, toId } from '../../data/values.js';
import { describe } from '../../support/errors.js';
import { Cursor } from '../columns/cursor.js';
import { type Cells, clean, type Table } from '../table.js';
import { type Lineups, listText } from '../teams.js';

/** What tables write for a result that there is not, or not yet. */
const NO_RESULT =
  /^(|[-–—?*:]+|na|n\/a|#n\/a|nan|null|none|\\n|vs?\.?|tb[acd]|p[-–:]p|postponed|cancell?ed|abandoned|no result|unplayed)$/i;

export function isEmpty(cell: unknown): boolean {
  return cell === undefined || cell === null || (typeof cell === 'string' && cell.trim() === '');
}

function isAbsent(player: unknown): boolean {
  return isEmpty(player) || /^(-+|NA|N\/A|NaN|NULL|null|None)$/.test(String(clean(player)));
}

export function isNoResult(cell: unknown): boolean {
  if (typeof cell === 'string') return NO_RESULT.test(cell.trim());
  if (typeof cell !== 'object') return cell === undefined || Number.isNaN(cell);
  if (Array.isArray(cell)) return cell.every(isEmpty);
  // In openfootball's files, a match that is not over has at most a half-time score.
  const isPlain = isRecord(cell) && !('getTime' in cell);
  return (
    cell === null ||
    (isPlain && Object.entries(cell).every(([key, value]) => key === 'ht' || isEmpty(value)))
  );
}

/** For a column that may name the winner, where NA is a result if Namibia plays. */
export function holdsNoResult(row: Cells, column: number, a: number, b: number): boolean {
  const cell = row[column];
  if (cell === row[a] || cell === row[b]) return isEmpty(cell);
  if (!isNoResult(cell)) return false;
  return isEmpty(cell) || (clean(cell) !== clean(row[a]) && clean(cell) !== clean(row[b]));
}

/** Reads single cells of the current row. */
export class CellReader extends Cursor {
  readonly names: readonly string[];
  /** Set by a judge whose verdict on this row must not stand for others with the same cells. */
  isExceptional = false;

  constructor(
    table: Table,
    readonly numbers: NumberReader,
    readonly lineups: Lineups = new Map(),
  ) {
    super(table);
    this.names = table.columns;
  }

  id(column: number): string {
    const name = this.names[column];
    // A smaller team leaves some of its columns blank.
    const players = this.lineups
      .get(column)
      ?.map((k) => this.cell(k))
      .filter((one) => !isAbsent(one));
    const cell = players?.length ? players : clean(this.cell(column));
    if (Array.isArray(cell)) return listText(cell, this.place, name);
    if (cell !== '' && cell !== null) return toId(cell, this.place, name);
    const condition = describe(`${name || `@${column + 1}`}!=`);
    const hint = ` To pass over such rows, set where (--where) to ${condition}.`;
    throw invalidValue(this.place(name), 'an id (text or a number)', cell, hint);
  }

  number(column: number, check?: typeof toCount): number {
    const name = this.names[column];
    const value = this.numbers.read(this.cell(column), this.place, name);
    return check ? check(value, this.place, name) : value;
  }

  /** As `number`, but here 1.000 may well be a thousand. */
  tally(column: number): number {
    return this.numbers.read(this.cell(column), this.place, this.names[column], true);
  }
}
