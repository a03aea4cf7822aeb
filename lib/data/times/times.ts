import { types } from 'node:util';
import { CareRankError, describe } from '../../support/errors.js';
import { checkChoice, checkField, invalidOption } from '../../support/options.js';
import type { DateOrder, TimeKind, TimeOptions } from '../input.js';
import { detach } from '../names/names.js';
import { invalidValue, type Place } from '../values.js';
import { Calendar, FIRST_OLD_YEAR } from './calendar.js';
import { ORDER_WORDS, OrderFinder } from './order.js';
import { fits, toMilliseconds, type Unit, UNIT_WORDS, unitOf } from './units.js';

/** The range of a Date, in milliseconds either side of 1970. */
export const LATEST_DATE = 8.64e15;

/** Less its first year, this stands in for a time such as 2011-12, until the column shows what it is. */
const SEASON_OR_MONTH = -9e15;
const TEXTS_REMEMBERED = 1 << 16;
const NUMBER = /^[-+]?\d+(\.\d+)?(e[-+]?\d+)?$/i;
const SEASON = /^(\d{4})[-/–](\d\d|\d{4})$/;
const SHORT_YEAR = /^\d\d?[-/. ]+\w+[-/., ]+\d\d(?!\d)/;
const EXPECTED = 'a date such as 2024-01-31, or a number such as a season,';

/** How a Dataset's times were given, which `append` then assumes too. */
export interface TimeForm {
  field?: string;
  unit?: Unit;
  /** The unit came from the size of the first number, so later ones must be of that size too. */
  isGuessed?: true;
  order?: DateOrder;
}

/** `field` is the option that asks for times at all, and `option` its name. */
export function checkTimeOptions(
  { dateOrder, timeUnit }: TimeOptions,
  field: unknown,
  option: string,
): void {
  if (dateOrder !== undefined) checkChoice('dateOrder', dateOrder, ['dmy', 'mdy', 'ymd']);
  if (timeUnit !== undefined) checkChoice('timeUnit', timeUnit, ['ms', 's', 'number']);
  checkField(option, field);
  if (field !== undefined || (dateOrder ?? timeUnit) === undefined) return;
  const given = dateOrder ? 'dateOrder' : 'timeUnit';
  throw new CareRankError('INVALID_OPTION', `${given} needs ${option}.`);
}

/** Reads one column of times, which must all be dates, or all plain numbers. */
export class TimeReader {
  kind: TimeKind | undefined;
  readonly #orders: OrderFinder;
  readonly #field: string | undefined;
  readonly #calendar = new Calendar();
  readonly #byText = new Map<string, number>();
  readonly #isUnitStated: boolean;
  #unit: Unit | undefined;
  #hasShortYears = false;
  readonly #seasonsOrMonths = new Set<string>();

  constructor({ field, unit, isGuessed, order }: TimeForm, kind?: TimeKind) {
    this.kind = kind;
    this.#orders = new OrderFinder(order);
    this.#field = field;
    this.#unit = unit ?? (kind === 'number' ? 'number' : undefined);
    this.#isUnitStated = this.#unit !== undefined && !isGuessed;
  }

  get form(): TimeForm {
    const form = { field: this.#field, unit: this.#unit, order: this.#orders.order };
    return this.#unit && !this.#isUnitStated ? { ...form, isGuessed: true } : form;
  }

  /** Whether some times are stand-ins whose meaning is still open. */
  get isInDoubt(): boolean {
    return this.#orders.isInDoubt || (this.#seasonsOrMonths.size > 0 && !this.kind);
  }

  /** Replaces the stand-ins, once there is no doubt or all are read. */
  resolve(times: Float64Array): void {
    this.#orders.resolve(times);
    if (this.#seasonsOrMonths.size === 0) return;
    this.#settleKind();
    for (let row = 0; row < times.length; row++) {
      const year = SEASON_OR_MONTH - times[row];
      if (year >= 0) times[row] = this.kind === 'date' ? Date.UTC(year, year % 100) : year;
    }
  }

  /** How the times were understood, once all are read. */
  describe(): string {
    this.#settleKind();
    const { order } = this.#orders;
    const ways = [this.#unit && UNIT_WORDS[this.#unit], order && `dates as ${ORDER_WORDS[order]}`];
    const years = this.#hasShortYears
      ? `, with short years from ${1900 + FIRST_OLD_YEAR} to ${1999 + FIRST_OLD_YEAR}`
      : '';
    return `the times are ${ways.filter(Boolean).join(' and ') || 'dates'}${years}`;
  }

  /** Epoch milliseconds or the plain number; or a stand-in, for `resolve` to replace. */
  read(value: unknown, place: Place, field?: string): number {
    if (typeof value === 'string') {
      const inLog = this.kind === 'date' ? this.#calendar.readLogTime(value) : undefined;
      if (inLog !== undefined) return inLog;
      // Where times hardly repeat, looking each up costs more than reading it.
      if (this.#byText.size === TEXTS_REMEMBERED) return this.#fromText(value.trim(), place, field);
      const known = this.#byText.get(value);
      if (known !== undefined) return known;
      const time = this.#fromText(value.trim(), place, field);
      this.#byText.set(detach(value), time);
      return time;
    }
    if (typeof value === 'bigint' || Number.isFinite(value))
      return this.#fromNumber(Number(value), place, field);
    const time = types.isDate(value) ? value.getTime() : NaN;
    if (Number.isNaN(time))
      throw invalidValue(place(field), EXPECTED, types.isDate(value) ? String(value) : value);
    this.#expect('date', value, place, field);
    return time;
  }

  #fromText(text: string, place: Place, field?: string): number {
    if (NUMBER.test(text)) return this.#fromNumber(Number(text), place, field);
    const season = this.#season(text, place, field);
    if (season !== undefined) return season;
    const reading = this.#calendar.read(/[^ -~]/.test(text) ? text.normalize('NFKC') : text);
    if (reading === undefined) throw invalidValue(place(field), EXPECTED, text);
    this.#expect('date', text, place, field);
    this.#hasShortYears ||= SHORT_YEAR.test(text);
    return typeof reading === 'number'
      ? reading
      : this.#orders.read(reading, text, () => place(field));
  }

  /** The first year of a season such as 2019/20. Among dates, 2011-12 is December instead. */
  #season(text: string, place: Place, field?: string): number | undefined {
    const [, first, second] = (text.length < 10 && SEASON.exec(text)) || [];
    if (first === undefined || !String(Number(first) + 1).endsWith(second)) return undefined;
    if (Number(second) >= 1 && Number(second) <= 12 && this.#unit !== 'number') {
      if (this.kind === 'date') return undefined;
      this.#seasonsOrMonths.add(text);
      return SEASON_OR_MONTH - Number(first);
    }
    this.#expect('number', text, place, field);
    return this.#fromNumber(Number(first), place, field);
  }

  /** Where no other time tells: a lone 2011-12 is a month, but several would be a coincidence. */
  #settleKind(): void {
    const [first, second] = this.#seasonsOrMonths;
    if (this.kind || first === undefined) return;
    this.kind = second === undefined && first.includes('-') ? 'date' : 'number';
    if (this.kind === 'number') this.#unit = 'number';
  }

  #fromNumber(value: number, place: Place, field?: string): number {
    this.#unit ??= unitOf(value, field);
    const unit = this.#unit;
    const isOfUnit = unit && Number.isFinite(value) && (this.#isUnitStated || fits(value, unit));
    if (!isOfUnit) {
      const expected = unit ? `${UNIT_WORDS[unit]}, as earlier,` : EXPECTED;
      const hint =
        ' If the numbers are right, set timeUnit (--time-unit) to "ms", "s" or "number".';
      throw invalidValue(place(field), expected, value, hint);
    }
    this.#expect(unit === 'number' ? 'number' : 'date', value, place, field);
    if (unit === 'number') return value;
    const time =
      unit === 'yyyymmdd'
        ? this.#calendar.read(String(value).replace(/(?<=^\d{8})\B/, 'T'))
        : toMilliseconds(value, unit);
    if (typeof time === 'number' && Math.abs(time) <= LATEST_DATE) return time;
    throw invalidValue(place(field), 'a real date', value);
  }

  #expect(kind: TimeKind, value: unknown, place: Place, field?: string): void {
    this.kind ??= kind;
    if (kind === this.kind) return;
    const shown = describe(types.isDate(value) ? value.toISOString() : value);
    const problem =
      kind === 'date'
        ? 'a date, but earlier times are plain numbers'
        : 'a plain number, but earlier times are dates';
    throw new CareRankError('MIXED_TIMES', `${place(field)}: ${shown} is ${problem}.`);
  }
}

/** Nothing without a field. Appended times are read as the `earlier` were, unless the options say otherwise. */
export function timeReaderFor(
  field: string | undefined,
  { dateOrder, timeUnit }: TimeOptions,
  earlier: { timeKind?: TimeKind; timeForm?: TimeForm } = {},
): TimeReader | undefined {
  const { timeKind, timeForm } = earlier;
  const unit = timeUnit ? { unit: timeUnit } : timeForm;
  const form = { ...unit, field, order: dateOrder ?? timeForm?.order };
  return field ? new TimeReader(form, timeKind) : undefined;
}

/** As milliseconds these are the first seconds of 1970, which nobody means. */
function looksLikeYear(value: number): boolean {
  return Number.isInteger(value) && value > 1500 && value < 2500;
}

/**
 * One time from a caller, in the units of data of this `kind`. For dates, a number is epoch
 * milliseconds, and text is read as in a file, or is a year. `option` names it in an INVALID_OPTION.
 */
export function toTime(value: unknown, kind: TimeKind, option: string): number {
  const expected =
    kind === 'date'
      ? 'a Date, or a date such as "2024-01-31",'
      : 'a number, as the times are not dates,';
  if (typeof value === 'number' && kind === 'date') {
    if (Math.abs(value) <= LATEST_DATE && !looksLikeYear(value)) return value;
    throw invalidOption(option, expected, value);
  }
  const isYear = kind === 'date' && typeof value === 'string' && /^\d{4}$/.test(value);
  try {
    const reader = new TimeReader({}, kind);
    const time = reader.read(isYear ? `${value}-01-01` : value, () => option);
    if (!reader.isInDoubt) return time;
  } catch (error) {
    if (!(error instanceof CareRankError) || error.code === 'PACKAGE_INCOMPLETE') throw error;
  }
  throw invalidOption(option, expected, value);
}
