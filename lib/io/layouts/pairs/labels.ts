import { isNumeric } from '../../../data/numbers.js';
import { invalidValue, type Place, toId } from '../../../data/values.js';
import { CareRankError, describe } from '../../../support/errors.js';
import { keyOf, optionsFor } from '../../column-names.js';
import { gradeIn } from './score-text.js';
import { isHomeSecond, namingOf } from './sides.js';
import { clean } from '../../table.js';
import { listText } from '../../teams.js';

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

/** Turns the winner of a row, given as a side's id or as a label, into the outcome for side a. */
export class Winners {
  /** Labels that come from the side columns' own names. */
  readonly #own = new Map<string, number>();
  readonly #labels: Map<string, number>;
  readonly #bySpelling = new Map<string, number>();
  /** Short ids that won their row, where the same text as a label would mean the other side. */
  readonly #contraryIds = new Set<string>();

  /** With `hasLosses`, as in a column of W and L, W is a win even where a side is White. */
  constructor(columnA: string, columnB: string, hasLosses = false) {
    const pair = namingOf(columnA, columnB);
    const forFirst = pair?.isReversed ? 0 : 1;
    const forSecond = 1 - forFirst;
    const isVenue = pair?.markers[0] === 'home';
    const usual = (isVenue ? VENUE_LABELS : SIDE_LABELS).flatMap(([first, second]) => [
      [first, forFirst] as const,
      [second, forSecond] as const,
    ]);
    if (pair) this.#own.set(pair.markers[0], forFirst).set(pair.markers[1], forSecond);
    // A digit could as well be an id, or an outcome.
    for (const digit of ['1', '2']) this.#own.delete(digit);
    this.#own.set(keyOf(columnA), 1).set(keyOf(columnB), 0);
    const ties = [...TIE_LABELS, ...(isVenue ? ['d'] : [])].map((label) => [label, 0.5] as const);
    this.#labels = new Map([...ties, ...usual]);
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

  read(cell: unknown, a: string, b: string, place: Place, column: string): number {
    const text = textOf(cell, place, column);
    if (text === a || text === b) {
      const outcome = text === a ? 1 : 0;
      if (text.charCodeAt(0) > 64 && text.length < 8) this.#watchId(text, outcome, place, column);
      return outcome;
    }
    const outcome = this.#bySpelling.get(text) ?? this.#learn(text);
    if (outcome === undefined) throw unknownWinner(place(column), cell, a, b);
    if (this.#contraryIds.size > 0 && this.#contraryIds.has(text))
      throw twoMeanings(place(column), text);
    return outcome;
  }

  #learn(text: string): number | undefined {
    const outcome = isNumeric(text) ? undefined : this.#labels.get(labelKey(text));
    if (outcome !== undefined && this.#bySpelling.size < SPELLINGS_KEPT) {
      this.#bySpelling.set(text, outcome);
    }
    return outcome;
  }

  #watchId(id: string, outcome: number, place: Place, column: string): void {
    if (this.#labels.get(id.toLowerCase()) !== 1 - outcome) return;
    if (this.#bySpelling.has(id)) throw twoMeanings(place(column), id);
    this.#contraryIds.add(id);
  }
}

function textOf(raw: unknown, place: Place, column: string): string {
  if (Array.isArray(raw)) return listText(raw, place, column);
  const cell = clean(raw) ?? '';
  return cell === '' || typeof cell === 'boolean' ? '' : toId(cell, place, column);
}

function unknownWinner(where: string, cell: unknown, a: string, b: string): CareRankError {
  const sides = `${describe(a)} or ${describe(b)}`;
  const isOutcome = /^(0|1|0[.,]\d+|1[.,]0+|true|false)$/i.test(String(cell));
  const hint = isOutcome ? ` If this is side a's result, set ${optionsFor('outcome')}.` : '';
  const expected = `the winner (${sides}, or a label such as model_a, left, tie or draw)`;
  return invalidValue(where, expected, cell, hint);
}

function twoMeanings(where: string, text: string): CareRankError {
  return new CareRankError(
    'AMBIGUOUS_WINNER',
    `${where}: the winner ${describe(text)} is an item in some rows and stands for a side in ` +
      'others. Write the winners as ids throughout, or as left and right.',
  );
}
