/* A bare result, such as 1 or W, does not say whose it is. Read wrongly, it inverts the board. */
import { CareRankError, counted, describe, type Warning } from '../../support/errors.js';
import { keyOf, optionsFor } from '../column-names.js';
import { type Cells, clean, type Header } from '../table.js';

export interface ResultColumns {
  a: number;
  b: number;
  result: number;
  /** Of sides a and b, to check the results against. */
  scores?: readonly [number, number];
  /** Whether the caller named both side a and the result, and so said whose it is. */
  isStated: boolean;
}

/** Settles whose results a column holds, and keeps checking that against any scores. */
export class Perspective {
  readonly #header: Header;
  readonly #columns: ResultColumns;
  #isOfB = false;
  #isConfirmed = false;
  #hasDecided = false;
  #contraryRows = 0;

  constructor(header: Header, columns: ResultColumns) {
    this.#header = header;
    this.#columns = columns;
  }

  /** `bareResult` gives nothing for a row whose result names its winner. Returns any note. */
  settle(sample: Cells[], bareResult: (row: Cells) => number | undefined): string | undefined {
    const { a, b, result, scores, isStated } = this.#columns;
    if (!scores || isStated) return undefined;
    const verdicts = sample.map((row) => this.#agreement(row, bareResult(row) ?? 0.5));
    if (verdicts.reduce((sum, verdict) => sum + verdict, 0) >= 0) return undefined;
    if (a > b) {
      this.#isOfB = true;
      return `the scores show that ${this.#name(result)} is the result of ${this.#name(b)}`;
    }
    throw new CareRankError(
      'AMBIGUOUS_COLUMNS',
      `${this.#header.name}: ${this.#name(result)}, as the result of ${this.#name(a)}, goes ` +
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
    if (agreement < 0) this.#contraryRows++;
    return outcome;
  }

  /** Once every row is read. */
  doubts(): Warning[] {
    const { a, b, result, isStated } = this.#columns;
    const owner = this.#name(this.#isOfB ? b : a);
    const start = `${this.#header.name}: ${this.#name(result)} was taken to be for ${owner}`;
    if (this.#contraryRows > 0) {
      const rows = this.#contraryRows;
      const message = `${start}, but goes against ${this.#scoreNames()} in ${counted(rows, 'row')}.`;
      return [{ code: 'DOUBTFUL_RESULTS', message }];
    }
    const isPlain = a < b || isStated || keyOf(this.#header.columns[a]) === 'a';
    if (isPlain || this.#isConfirmed || !this.#hasDecided) return [];
    const message =
      `${start}, although ${this.#name(b)} comes first. If that is wrong, the ranking is upside ` +
      `down: set ${optionsFor('a', 'b')} the other way round.`;
    return [{ code: 'DOUBTFUL_RESULTS', message }];
  }

  /** 1 if the scores have the same winner, −1 if the other, and otherwise 0. */
  #agreement(row: Cells, outcome: number): number {
    const { scores } = this.#columns;
    if (!scores) return 0;
    const [scoreA, scoreB] = scores.map((column) => parseFloat(String(clean(row[column]))));
    return Math.sign((scoreA - scoreB) * (outcome - 0.5)) || 0;
  }

  #name(column: number): string {
    return describe(this.#header.columns[column]);
  }

  #scoreNames(): string {
    return (this.#columns.scores ?? []).map((column) => this.#name(column)).join(' and ');
  }
}
