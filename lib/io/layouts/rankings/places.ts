/* What a cell says of where an entrant finished. */
import { isNumeric } from '../../../data/numbers.js';
import { NO_PLACE } from '../../../data/rankings/lineup.js';
import { invalidValue } from '../../../data/values.js';
import { describe } from '../../../support/errors.js';
import { addNote, type Cells, clean } from '../../table.js';
import { isNoResult } from '../cells.js';
import type { Setting } from '../layout.js';

/** The single letters are Formula 1's: retired, disqualified, excluded and not classified. */
const UNPLACED_WORD =
  /^(dnf|nc|dq|dsq|ex|excl?|excluded|ret|retired|disqualified|unplaced|cut|mc|[rden])$/i;
/** Here they are withdrawn, and failed to qualify. */
const ABSENT_WORD = /^(dns|dnq|dnpq|dnp|wd|withdrawn|scr|scratched|[wf])$/i;
/** As in 3rd, 3., T3 and =3. */
const MARKED_PLACE = /^[t=#]?(\d{1,9})(?:st|nd|rd|th|[.=t])?$/i;

export function looksLikePlace(cell: unknown): boolean {
  const text = String(clean(cell));
  return isNumeric(text) || [MARKED_PLACE, UNPLACED_WORD, ABSENT_WORD].some((it) => it.test(text));
}

/** A number; NO_PLACE for a blank or a word such as DNF; nothing for one that took no part. */
export function readPlace(row: Cells, column: number, setting: Setting): number | undefined {
  const { cells, table } = setting;
  const cell = clean(row[column]);
  if (isNoResult(cell)) return NO_PLACE;
  const text = String(cell);
  const digits = MARKED_PLACE.exec(text)?.[1];
  if (digits !== undefined) return Number(digits);
  const isAbsent = ABSENT_WORD.test(text);
  if (isAbsent || UNPLACED_WORD.test(text)) {
    const meaning = isAbsent ? 'took no part' : 'is behind all that have a place';
    addNote(table, `${describe(text.toUpperCase())} ${meaning}`);
    return isAbsent ? undefined : NO_PLACE;
  }
  const place = isNumeric(cell) ? cells.number(row, column) : NaN;
  if (place >= 0) return place;
  const expected = 'a place such as 3, DNF for none, or DNS for one that took no part,';
  throw invalidValue(cells.place(cells.names[column]), expected, cell);
}
