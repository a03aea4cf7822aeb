/* What a cell says of where an entrant finished. */
import { isNumeric } from '../../../data/numbers.js';
import { NO_PLACE } from '../../../data/rankings/lineup.js';
import { describe } from '../../../support/errors.js';
import { clean, filledCells, isNoResult, textOf } from '../../cells.js';
import { keyOf, nameAt, optionsFor } from '../../column-names.js';
import type { Cursor } from '../../columns/cursor.js';
import type { RankedRoles } from '../roles.js';
import type { Setting } from '../setting.js';

/** The single letters are Formula 1's: retired, disqualified, excluded and not classified. */
const UNPLACED_WORD =
  /^(dnf|nc|dq|dsq|ex|excl?|excluded|ret|retired|disqualified|unplaced|cut|mc|[rden])$/i;
/** Here they are withdrawn, and failed to qualify. */
const ABSENT_WORD = /^(dns|dnq|dnpq|dnp|wd|withdrawn|scr|scratched|[wf])$/i;
const ORDINAL_WORDS = 'first second third fourth fifth sixth seventh eighth ninth tenth';
export const ORDINALS = ORDINAL_WORDS.split(' ');
/** As in 3rd, 3., T3 and =3. */
const MARKED_PLACE = /^[t=#]?(\d{1,9})(?:st|nd|rd|th|[.=t])?$/i;
/** As in "3rd choice", "Third" and "Rank 3". */
const WORDED_PLACE = RegExp(
  `^(?:rank |place |(?=\\d+(?:st|nd|rd|th) |\\D))(\\d{1,9}|${ORDINALS.join('|')})(?:st|nd|rd|th)?(?: (?:choice|place|preference|pick))?$`,
  'i',
);
/** Names under which lower is surely better. */
const LOWER_IS_BETTER = /rank|place|placing|pos|finish|order|time|seconds|strokes/;

export function isWordedPlace(cell: unknown): boolean {
  return WORDED_PLACE.test(textOf(cell));
}

/** NaN if the cell has none. */
export function placeNumber(cell: unknown): number {
  const text = textOf(cell);
  const found = (MARKED_PLACE.exec(text) ?? WORDED_PLACE.exec(text))?.[1] ?? text;
  return ORDINALS.indexOf(found.toLowerCase()) + 1 || Number(found);
}

export function looksLikePlace(cell: unknown): boolean {
  const text = textOf(cell);
  const forms = [MARKED_PLACE, WORDED_PLACE, UNPLACED_WORD, ABSENT_WORD];
  return isNumeric(text) || forms.some((form) => form.test(text));
}

/**
 * A number, of which lower is better, so that points are negated; NO_PLACE for a blank or a word
 * such as DNF; nothing for one that took no part.
 */
export function readPlace(cells: Cursor, column: number, isPoints: boolean): number | undefined {
  const cell = clean(cells.cell(column));
  if (isNoResult(cell)) return NO_PLACE;
  const text = String(cell);
  const digits = isPoints ? undefined : MARKED_PLACE.exec(text)?.[1];
  if (digits !== undefined) return Number(digits);
  const isAbsent = ABSENT_WORD.test(text);
  if (isAbsent || UNPLACED_WORD.test(text)) {
    const meaning = isAbsent ? 'took no part' : 'is behind all that have a place';
    cells.table.notes.add(`${describe(text.toUpperCase())} ${meaning}`);
    return isAbsent ? undefined : NO_PLACE;
  }
  if (isPoints) return -cells.number(column);
  if (WORDED_PLACE.test(text)) return placeNumber(text);
  const place = isNumeric(cell) ? cells.number(column) : NaN;
  if (place >= 0) return place;
  throw cells.invalid(column, 'a place such as 3, DNF for none, or DNS for one that took no part,');
}

/** Reads a `place` or `points`, and doubts places that are named like points or exceed the entrants. */
export function finishReader(
  { item = [], place }: RankedRoles,
  { table, sample, cells, remarks }: Setting,
): (column: number) => number | undefined {
  if (!place) return (column) => readPlace(cells, column, true);
  const name = nameAt(table, place[0]);
  const key = keyOf(table.columns[place[0]]);
  const entrants = new Set(filledCells(sample, item)).size;
  const areLarge = filledCells(sample, place).some((cell) => placeNumber(cell) > entrants);
  if (!LOWER_IS_BETTER.test(key) && (areLarge || /score|points|pts|votes|goals/.test(key))) {
    remarks.doubt(
      `${table.name}: the lowest ${name} was taken as the best. If higher is better, the ranking ` +
        `is upside down: give it as ${optionsFor('points')}.`,
    );
  }
  const ofZero = `${table.name}: 0 in ${name} was taken as the best place. If it means none, write DNF.`;
  return (column) => {
    const finish = readPlace(cells, column, false);
    if (finish === 0) remarks.doubt(ofZero);
    return finish;
  };
}
