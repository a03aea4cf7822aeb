import { CareRankError, describe } from '../support/errors.js';
import type { DecimalMark } from './input.js';
import { invalidValue, type Place } from './values.js';

const WHOLE = /^-?\d{1,15}$/;
const USUAL = /^-?\d+\.\d+$/;
const PLAIN = {
  '.': /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i,
  ',': /^[-+]?(?:\d+(?:,\d+)?|,\d+)(?:e[-+]?\d+)?$/i,
};
const GROUPED = {
  '.': /^[-+]?[1-9]\d{0,2}([,\s'’])\d{3}(?:\1\d{3})*(?:\.\d+)?$/,
  ',': /^[-+]?[1-9]\d{0,2}([.\s'’])\d{3}(?:\1\d{3})*(?:,\d+)?$/,
};

/** What the text means under one decimal mark; NaN if nothing. */
function valueUnder(mark: DecimalMark, text: string): number {
  if (PLAIN[mark].test(text)) return Number(mark === '.' ? text : text.replace(',', '.'));
  const separator = GROUPED[mark].exec(text)?.[1];
  return separator ? Number(text.replaceAll(separator, '').replace(',', '.')) : NaN;
}

/** Takes the typographic minus and full-width digits for plain ones. */
function tidy(text: string): string {
  return text
    .trim()
    .replace(/[\u2212\uff0b-\uff19]/g, (sign) =>
      sign === '\u2212' ? '-' : sign.normalize('NFKC'),
    );
}

export function isNumeric(value: unknown): boolean {
  if (typeof value !== 'string') return typeof value === 'number' || typeof value === 'bigint';
  if (PLAIN['.'].test(value)) return true;
  const text = tidy(value);
  return !Number.isNaN(valueUnder('.', text)) || !Number.isNaN(valueUnder(',', text));
}

/** The decimal mark, if the value is a number under only one. */
function markShownBy(value: unknown): DecimalMark | undefined {
  if (typeof value !== 'string' || WHOLE.test(value)) return undefined;
  const text = tidy(value);
  const fitsPoint = !Number.isNaN(valueUnder('.', text));
  const fitsComma = !Number.isNaN(valueUnder(',', text));
  if (fitsPoint === fitsComma) return undefined;
  return fitsPoint ? '.' : ',';
}

/**
 * Reads the numbers of one table, which must keep to one decimal mark. `1,234` is read only where
 * the mark is stated, or other numbers show it.
 */
export class NumberReader {
  /** Says how the first number that had two readings was read, unless the mark was stated. */
  note: string | undefined;
  readonly #stated: DecimalMark | undefined;
  readonly #doubtPoints: boolean;
  /** The mark in use, and whether a number has shown it beyond doubt. */
  #seen: DecimalMark | undefined;
  #isShown = false;
  #overheard: readonly (readonly unknown[])[] = [];

  /** `doubtPoints` is for files with semicolons, where `1.234` may well be a whole number. */
  constructor(stated?: DecimalMark, doubtPoints = false) {
    this.#stated = stated;
    this.#doubtPoints = doubtPoints;
  }

  /** Looks ahead at a value, which may show the decimal mark. */
  learn(value: unknown): void {
    if (this.#seen) return;
    this.#seen = markShownBy(value);
    this.#isShown = this.#seen !== undefined;
  }

  /** Rows with columns that are not read, whose decimal points may yet show what "52,000" means. */
  overhear(rows: readonly (readonly unknown[])[]): void {
    this.#overheard = rows;
  }

  /** A finite number, or an error. In a count, `1.000` is doubtful in any file. */
  read(value: unknown, place: Place, field: string, isCount = false): number {
    let number = typeof value === 'number' || typeof value === 'bigint' ? Number(value) : NaN;
    if (typeof value === 'string') {
      const isPlain =
        WHOLE.test(value) || ((this.#stated ?? this.#seen) === '.' && USUAL.test(value));
      number = isPlain ? Number(value) : this.#parse(tidy(value), place, field, isCount);
    }
    if (!Number.isFinite(number)) throw invalidValue(place(field), 'a number', value);
    return number;
  }

  /** Whether other numbers show the mark, for a text that has a meaning under each. */
  #settles(text: string): boolean {
    if (this.#isShown || !text.includes(',')) return this.#isShown;
    const marks = new Set(this.#overheard.flat().map(markShownBy));
    if (!marks.has('.') || marks.has(',')) return false;
    this.#seen = '.';
    this.#isShown = true;
    return true;
  }

  #parse(text: string, place: Place, field: string, isCount: boolean): number {
    if (this.#stated) return valueUnder(this.#stated, text);
    this.learn(text);
    const mark = this.#seen ?? (this.#doubtPoints || isCount ? undefined : '.');
    if (mark && PLAIN[mark].test(text)) {
      if (text.includes(mark)) this.#seen = mark;
      return valueUnder(mark, text);
    }

    const withPoint = valueUnder('.', text);
    const withComma = valueUnder(',', text);
    if (Object.is(withPoint, withComma)) return withPoint;
    if (mark === '.' && Number.isNaN(withComma)) return withPoint;
    if (mark === ',' && Number.isNaN(withPoint)) return withComma;
    if (!Number.isNaN(withPoint + withComma) && this.#settles(text)) {
      const number = this.#seen === '.' ? withPoint : withComma;
      this.note ??= `${describe(text)} is ${number}, as other numbers have ${describe(this.#seen)} as their decimal mark`;
      return number;
    }
    const problem = Number.isNaN(withPoint + withComma)
      ? `does not use the decimal mark of the other numbers, ${describe(mark)}. Use one throughout`
      : `could be ${withPoint} or ${withComma}. Rewrite it, or for a file set decimal (--decimal) ` +
        'to "." or ","';
    throw new CareRankError('AMBIGUOUS_NUMBER', `${place(field)}: ${describe(text)} ${problem}.`);
  }
}
