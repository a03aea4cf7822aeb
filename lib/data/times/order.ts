import { CareRankError, describe } from '../../support/errors.js';
import type { DateOrder } from '../input.js';
import { invalidValue } from '../values.js';
import type { DateReading } from './calendar.js';

export const ORDER_WORDS: Record<DateOrder, string> = {
  dmy: 'day, month, year',
  mdy: 'month, day, year',
  ymd: 'year, month, day',
};

/** Beyond any date, and far enough below 2⁵³ that every stand-in from here on is exact. */
const FIRST_STAND_IN = 9e15;

/** With hyphens and a short year, 24-01-15 is as likely to start with its year as to end with it. */
const MAY_START_WITH_YEAR = /^\d\d-\d\d-\d\d(?!\d)/;

const REMEDY = 'Set dateOrder (--date-order) to "dmy", "mdy" or "ymd".';

type Readings = Exclude<DateReading, number>;

/**
 * Settles day against month from a whole column. Until one date shows the order, the others get
 * stand-ins, and their rows must wait.
 */
export class OrderFinder {
  #possible: DateOrder[] | undefined;
  readonly #isStated: boolean;
  readonly #held: Readings[] = [];
  /** The first date in doubt, and the last to rule an order out, each with its place. */
  #firstDoubt = '';
  #evidence = '';

  constructor(stated: DateOrder | undefined) {
    this.#possible = stated && [stated];
    this.#isStated = stated !== undefined;
  }

  get order(): DateOrder | undefined {
    return this.#possible?.length === 1 ? this.#possible[0] : undefined;
  }

  get isInDoubt(): boolean {
    return this.#held.length > 0 && this.order === undefined;
  }

  /** The time, or a stand-in for it. */
  read(readings: Readings, text: string, where: () => string): number {
    const before =
      this.#possible ?? (MAY_START_WITH_YEAR.test(text) ? ['dmy', 'mdy', 'ymd'] : ['dmy', 'mdy']);
    const known = before.length === 1 ? readings[before[0]] : undefined;
    if (known !== undefined) return known;
    const left = before.filter((order) => readings[order] !== undefined);
    if (left.length === 0) throw this.#refusal(readings, text, where());
    if (left.length < before.length) this.#evidence = `${describe(text)} (${where()})`;
    this.#possible = left;
    const [time = NaN, ...others] = left.map((order) => readings[order]);
    if (others.every((other) => other === time)) return time;
    this.#firstDoubt ||= `${where()}: ${describe(text)}`;
    this.#held.push(readings);
    return FIRST_STAND_IN + this.#held.length - 1;
  }

  /** Replaces the stand-ins. */
  resolve(times: Float64Array): void {
    if (this.#held.length === 0) return;
    const { order } = this;
    if (order === undefined) {
      const ways = (this.#possible ?? []).map((one) => ORDER_WORDS[one]).join('; or ');
      throw new CareRankError(
        'AMBIGUOUS_DATE',
        `${this.#firstDoubt} could be ${ways}, and no other date shows which. ${REMEDY}`,
      );
    }
    for (let row = 0; row < times.length; row++) {
      if (times[row] >= FIRST_STAND_IN)
        times[row] = this.#held[times[row] - FIRST_STAND_IN][order] ?? NaN;
    }
  }

  #refusal(readings: Readings, text: string, where: string): CareRankError {
    const isDate = Object.values(readings).some((time) => time !== undefined);
    if (!isDate || this.#isStated) {
      const expected = isDate ? `a date as ${ORDER_WORDS[this.order ?? 'dmy']}` : 'a real date';
      return invalidValue(where, expected, text);
    }
    const problem = this.#evidence
      ? `is not in the order of ${this.#evidence}. Write all dates in one order.`
      : `can only start with its year. ${REMEDY}`;
    return new CareRankError('AMBIGUOUS_DATE', `${where}: ${describe(text)} ${problem}`);
  }
}
