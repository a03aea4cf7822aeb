/* A bare result, such as 1 or W, does not say whose it is. Read wrongly, it inverts the board. */
import { CareRankError, counted } from '../../../support/errors.js';
import { keyOf, nameAt, optionsFor } from '../../column-names.js';
import { addNote, type Cells, clean } from '../../table.js';
import type { Setting } from '../layout.js';
import { isFirstOfSideA, scoresBeside } from './sides.js';

export interface ResultColumns {
  a: number;
  b: number;
  result: number;
  /** Of sides a and b, to check the results against. */
  scores?: readonly [number, number];
  /** Whether the caller or the column's name has said whose result it is: a's, unless `isOfB`. */
  isStated: boolean;
  isOfB?: boolean;
}

/** Settles whose results a column holds, and keeps checking that against any scores. */
export class Perspective {
  readonly #columns: ResultColumns;
  readonly #setting: Setting;
  #isOfB: boolean;
  #isConfirmed = false;
  #hasDecided = false;
  #contraryRows = 0;

  constructor(columns: ResultColumns, setting: Setting) {
    this.#columns = columns;
    this.#setting = setting;
    this.#isOfB = columns.isOfB ?? false;
  }

  /** For a column of each side, such as their scores. */
  static ofPair(
    [a, b]: readonly [number, number],
    pair: readonly [number, number],
    isStated: boolean,
    setting: Setting,
  ): Perspective {
    const { columns } = setting.table;
    const isTied =
      isFirstOfSideA(columns, [a, b], pair) === true ||
      scoresBeside(columns, a, b)?.[0] === pair[0] ||
      (Boolean(setting.choices.columns.a) && /^a|a$/.test(keyOf(columns[pair[0]])));
    return new Perspective({ a, b, result: pair[0], isStated: isStated || isTied }, setting);
  }

  get scoreColumns(): readonly number[] {
    return this.#columns.scores ?? [];
  }

  /** Goes by the first rows. `bareResult` gives nothing for a row whose result names its winner. */
  settle(bareResult: (row: Cells) => number | undefined): void {
    const { a, b, result, scores, isStated } = this.#columns;
    const { table, sample } = this.#setting;
    if (!scores || isStated) return;
    const verdicts = sample.map((row) => this.#agreement(row, bareResult(row) ?? 0.5));
    if (verdicts.reduce((sum, verdict) => sum + verdict, 0) >= 0) return;
    if (a > b) {
      this.#isOfB = true;
      return addNote(
        table,
        `the scores show that ${this.#name(result)} is the result of ${this.#name(b)}`,
      );
    }
    throw new CareRankError(
      'AMBIGUOUS_COLUMNS',
      `${table.name}: ${this.#name(result)}, as the result of ${this.#name(a)}, goes ` +
        `against ${this.#scoreNames()}. Set ${optionsFor('scoreA', 'scoreB')} to follow the ` +
        `scores, or ${optionsFor('a', 'b', 'outcome')} to say whose result it is.`,
    );
  }

  /** Side a's outcome, from the bare result of a row. */
  outcome(row: Cells, result: number): number {
    const outcome = this.#isOfB ? 1 - result : result;
    if (outcome !== 0.5) this.#hasDecided = true;
    const agreement = this.#agreement(row, outcome);
    if (agreement > 0) this.#isConfirmed = true;
    if (agreement < 0) {
      this.#contraryRows++;
      this.#setting.cells.isExceptional = true;
    }
    return outcome;
  }

  /** Once every row is read. */
  finish(): void {
    this.#setting.remarks.doubt(this.#doubt());
  }

  #doubt(): string | undefined {
    const { a, b, result, isStated } = this.#columns;
    const { name, columns } = this.#setting.table;
    const start = `${name}: ${this.#name(result)} was taken to be for ${this.#name(this.#isOfB ? b : a)}`;
    if (this.#contraryRows > 0) {
      return `${start}, but goes against ${this.#scoreNames()} in ${counted(this.#contraryRows, 'row')}.`;
    }
    const isPlain = a < b || isStated || keyOf(columns[a]) === 'a';
    if (isPlain || this.#isConfirmed || !this.#hasDecided) return undefined;
    return (
      `${start}, although ${this.#name(b)} comes first. If that is wrong, the ranking is upside ` +
      `down: set ${optionsFor('a', 'b')} the other way round.`
    );
  }

  /** 1 if the scores have the same winner, −1 if the other, and otherwise 0. */
  #agreement(row: Cells, outcome: number): number {
    const { scores } = this.#columns;
    if (!scores) return 0;
    const [scoreA, scoreB] = scores.map((column) => parseFloat(String(clean(row[column]))));
    return Math.sign((scoreA - scoreB) * (outcome - 0.5)) || 0;
  }

  #name(column: number): string {
    return nameAt(this.#setting.table, column);
  }

  #scoreNames(): string {
    return (this.#columns.scores ?? []).map((column) => this.#name(column)).join(' and ');
  }
}
