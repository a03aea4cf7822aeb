/* What a cell says of where an entrant finished. */
import { isNumeric } from '../../../data/numbers.js';
import { NO_PLACE } from '../../../data/rankings/lineup.js';
import { invalidValue } from '../../../data/values.js';
import { describe } from '../../../support/errors.js';
import { keyOf, nameAt, optionsFor } from '../../column-names.js';
import { addNote, type Cells, clean } from '../../table.js';
import { isNoResult } from '../cells.js';
import type { Setting } from '../layout.js';
import { filledCells, type RankedRoles } from './layout.js';

/** The single letters are Formula 1's: retired, disqualified, excluded and not classified. */
const UNPLACED_WORD =
  /^(dnf|nc|dq|dsq|ex|excl?|excluded|ret|retired|disqualified|unplaced|cut|mc|[rden])$/i;
/** Here they are withdrawn, and failed to qualify. */
const ABSENT_WORD = /^(dns|dnq|dnpq|dnp|wd|withdrawn|scr|scratched|[wf])$/i;
export const ORDINALS = 'first second third fourth fifth sixth seventh eighth ninth tenth'.split(
  ' ',
);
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
  return WORDED_PLACE.test(String(clean(cell)));
}

/** NaN if the cell has none. */
export function placeNumber(cell: unknown): number {
  const text = String(clean(cell));
  const found = (MARKED_PLACE.exec(text) ?? WORDED_PLACE.exec(text))?.[1] ?? text;
  return ORDINALS.indexOf(found.toLowerCase()) + 1 || Number(found);
}

export function looksLikePlace(cell: unknown): boolean {
  const text = String(clean(cell));
  const forms = [MARKED_PLACE, WORDED_PLACE, UNPLACED_WORD, ABSENT_WORD];
  return isNumeric(text) || forms.some((form) => form.test(text));
}

/**
 * A number, of which lower is better, so that points are negated; NO_PLACE for a blank or a word
 * such as DNF; nothing for one that took no part.
 */
export function readPlace(
  row: Cells,
  column: number,
  setting: Setting,
  isPoints: boolean,
): number | undefined {
  const { cells, table } = setting;
  const cell = clean(row[column]);
  if (isNoResult(cell)) return NO_PLACE;
  const text = String(cell);
  const digits = isPoints ? undefined : MARKED_PLACE.exec(text)?.[1];
  if (digits !== undefined) return Number(digits);
  const isAbsent = ABSENT_WORD.test(text);
  if (isAbsent || UNPLACED_WORD.test(text)) {
    const meaning = isAbsent ? 'took no part' : 'is behind all that have a place';
    addNote(table, `${describe(text.toUpperCase())} ${meaning}`);
    return isAbsent ? undefined : NO_PLACE;
  }
  if (isPoints) return -cells.number(column);
  if (WORDED_PLACE.test(text)) return placeNumber(text);
  const place = isNumeric(cell) ? cells.number(column) : NaN;
  if (place >= 0) return place;
  const expected = 'a place such as 3, DNF for none, or DNS for one that took no part,';
  throw invalidValue(cells.place(cells.names[column]), expected, cell);
}

/** Reads a `place` or `points`, and doubts places that are named like points or exceed the entrants. */
export function finishReader(
  { item = [], place = [], points }: RankedRoles,
  setting: Setting,
): (row: Cells, column: number) => number | undefined {
  const { table, sample, remarks } = setting;
  const key = keyOf(table.columns[place[0]] ?? 'place');
  const entrants = new Set(filledCells(sample, item)).size;
  const isLarge = (cell: unknown): boolean => placeNumber(cell) > entrants;
  if (
    !LOWER_IS_BETTER.test(key) &&
    (/score|points|pts|votes|goals/.test(key) || filledCells(sample, place).some(isLarge))
  ) {
    remarks.doubt(
      `${table.name}: the lowest ${nameAt(table, place[0])} was taken as the best. If higher is ` +
        `better, the ranking is upside down: give it as ${optionsFor('points')}.`,
    );
  }
  return (row, column) => {
    const finish = readPlace(row, column, setting, points !== undefined);
    if (finish === 0 && !points)
      remarks.doubt(
        `${table.name}: 0 in ${nameAt(table, place[0])} was taken as the best place. If it means none, write DNF.`,
      );
    return finish;
  };
}
