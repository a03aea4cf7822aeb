import { isNumeric } from '../../../data/numbers.js';
import { toId } from '../../../data/values.js';
import { CareRankError, describe } from '../../../support/errors.js';
import { type Cells, clean, isEmpty, isNoResult, textOf } from '../../cells.js';
import type { Pair } from '../../column-groups.js';
import { keyOf, optionsFor } from '../../column-names.js';
import type { Cursor } from '../../columns/cursor.js';
import { listText } from '../../teams.js';
import { gradeIn } from './score-text.js';
import { isHomeSecond, namingOf } from './sides.js';

const TIE_LABELS = ['tie', 'draw', 'tie(bothbad)', 'tiebothbad', 'bothbad'];
const SIDE_LABELS = [
  ['a', 'b'],
  ['modela', 'modelb'],
  ['left', 'right'],
  ['first', 'second'],
  ['home', 'away'],
];
/** As in football tables, where A is the away side. */
const VENUE_LABELS = [['h', 'a'], ...SIDE_LABELS.slice(1)];

const SPELLINGS_KEPT = 1000;

const labelKey = (text: string): string => keyOf(gradeIn(text)?.label ?? text);

/** Whether the column holds the id of one of the sides. */
export function namesSide(row: Cells, column: number, sides: Pair): boolean {
  return sides.some((side) => textOf(row[side]) === textOf(row[column]));
}

/** For a column that may name the winner, where NA is a result if Namibia plays. */
export function holdsNoResult(row: Cells, column: number, sides: Pair): boolean {
  return isEmpty(row[column]) || (isNoResult(row[column]) && !namesSide(row, column, sides));
}

/** Turns the winner of a row, given as a side's id or as a label, into the outcome for side a. */
export class Winners {
  /** Labels that come from the side columns' own names. */
  readonly #own = new Map<string, number>();
  readonly #labels = new Map<string, number>();
  readonly #bySpelling = new Map<string, number>();
  /** Short ids that won their row, where the same text as a label would mean the other side. */
  readonly #contraryIds = new Set<string>();

  /** With `hasLosses`, as in a column of W and L, W is a win even where a side is White. */
  constructor(columns: readonly string[], sides: Pair, hasLosses = false) {
    const [columnA, columnB] = sides.map((side) => columns[side]);
    const pair = namingOf(columnA, columnB);
    const forFirst = pair?.isReversed ? 0 : 1;
    const forSecond = 1 - forFirst;
    const isVenue = pair?.markers[0] === 'home';
    if (pair) this.#own.set(pair.markers[0], forFirst).set(pair.markers[1], forSecond);
    // A digit could as well be an id, or an outcome.
    for (const digit of ['1', '2']) this.#own.delete(digit);
    this.#own.set(keyOf(columnA), 1).set(keyOf(columnB), 0);
    for (const label of [...TIE_LABELS, ...(isVenue ? ['d'] : [])]) this.#labels.set(label, 0.5);
    for (const [first, second] of isVenue ? VENUE_LABELS : SIDE_LABELS)
      this.#labels.set(first, forFirst).set(second, forSecond);
    if (isHomeSecond(columnA, columnB)) this.#labels.set('home', 0).set('away', 1);
    if (pair?.markers[0] === 'white') {
      this.#labels.set(keyOf('1-0'), forFirst).set(keyOf('0-1'), forSecond);
      if (!hasLosses) this.#labels.set('w', forFirst);
    }
    for (const [label, outcome] of this.#own) this.#labels.set(label, outcome);
  }

  isLabel(text: string): boolean {
    return this.#labels.has(labelKey(text));
  }

  /** Whether the label is the name of one of these two columns, as "left" is of left and right. */
  namesColumn(text: string): boolean {
    return this.#own.has(keyOf(text));
  }

  read(cells: Cursor, column: number, a: string, b: string): number {
    const name = cells.table.columns[column];
    const cell = clean(cells.cell(column)) ?? '';
    if (cell === '' || typeof cell === 'boolean') throw unknownWinner(cells, column, a, b);
    const text = Array.isArray(cell)
      ? listText(cell, cells.place, name)
      : toId(cell, cells.place, name);
    const outcome = text === a || text === b ? this.#ofId(text, text === a) : this.#ofLabel(text);
    if (outcome === undefined) throw unknownWinner(cells, column, a, b);
    if (!this.#contraryIds.has(text) || !this.#bySpelling.has(text)) return outcome;
    const message =
      `${cells.place(name)}: the winner ${describe(text)} is an item in some rows and stands for ` +
      'a side in others. Write the winners as ids throughout, or as left and right.';
    throw new CareRankError('AMBIGUOUS_WINNER', message);
  }

  #ofId(id: string, isOfA: boolean): number {
    const mayBeLabel = id.charCodeAt(0) > 64 && id.length < 8;
    if (mayBeLabel && this.#labels.get(id.toLowerCase()) === Number(!isOfA))
      this.#contraryIds.add(id);
    return Number(isOfA);
  }

  #ofLabel(text: string): number | undefined {
    const known = this.#bySpelling.get(text);
    const outcome = known ?? (isNumeric(text) ? undefined : this.#labels.get(labelKey(text)));
    if (outcome !== undefined && this.#bySpelling.size < SPELLINGS_KEPT)
      this.#bySpelling.set(text, outcome);
    return outcome;
  }
}

function unknownWinner(cells: Cursor, column: number, a: string, b: string): Error {
  const sides = `${describe(a)} or ${describe(b)}`;
  const isOutcome = /^(0|1|0[.,]\d+|1[.,]0+|true|false)$/i.test(String(cells.cell(column)));
  const hint = isOutcome ? ` If this is side a's result, set ${optionsFor('outcome')}.` : '';
  const expected = `the winner (${sides}, or a label such as model_a, left, tie or draw)`;
  return cells.invalid(column, expected, hint);
}
