/* Dates as text. Nothing here depends on the machine's time zone, locale or clock. */
import type * as Luxon from 'luxon';
import { requireLibrary } from '../../support/package.js';
import type { DateOrder } from '../input.js';
import { detach } from '../names/names.js';

/** Epoch milliseconds: under each order that gives a real date, where the text does not show its own. */
export type DateReading = number | Partial<Record<DateOrder, number>>;

const SETTINGS = {
  zone: 'utc',
  locale: 'en-US',
  numberingSystem: 'latn',
  outputCalendar: 'gregory',
};
/** Two-digit years from here on are in the 1900s. */
export const FIRST_OLD_YEAR = 50;
const DAYS_REMEMBERED = 1 << 17;
const LONGEST_DATE = 100;

const CLOCK =
  /(?:T|,? +(?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? *([ap])?\.?(?:m\.?)? *(?:Z|UTC|GMT)? *(?:([+-])(\d\d):?(\d\d)?)?$/i;
/** As logs have them, with no two alike: the one form that is worth a short cut. */
const LOG_TIME = /^\d{4}-\d\d-\d\d[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{3,9})?Z?$/;
/** Such as the (P) of a postponed match, or the name of a zone after its offset. */
const REMARK = / *\([^()]*\)$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
/** PGN writes ?? for a month or day that is not known. */
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?|\?\?)(?:\2(\d\d?|\?\?))?$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const WITH_MONTH_NAME = ['MMM d y', 'd MMM y', 'y MMM d', 'MMM y'].flatMap((format) => [
  format,
  format.replace('MMM', 'MMMM'),
]);

let luxon: typeof Luxon | undefined;

/** Nothing if the date is invalid, even where the application has told Luxon to throw. */
function millisecondsOf(
  make: (library: typeof Luxon.DateTime) => Luxon.DateTime,
): number | undefined {
  luxon ??= requireLibrary<typeof Luxon>('luxon');
  try {
    const date = make(luxon.DateTime);
    return date.isValid ? date.toMillis() : undefined;
  } catch {
    return undefined;
  }
}

function fullYear(digits: string): number {
  const year = Number(digits);
  if (digits.length > 2) return year;
  return year + (year >= FIRST_OLD_YEAR ? 1900 : 2000);
}

/** An unknown month or day is the first. */
function dayOf(year: string, month = '??', day = '??'): number | undefined {
  const known = (digits: string): number => (digits === '??' ? 1 : Number(digits));
  const parts = { year: fullYear(year), month: known(month), day: known(day) };
  return millisecondsOf((DateTime) => DateTime.fromObject(parts, SETTINGS));
}

function namedDay(text: string): number | undefined {
  const words = text
    .replace(/(?<=\d)(st|nd|rd|th)\b/i, '')
    .replace(/\bsept\b/i, 'Sep')
    .replace(/[-/.,\s]+/g, ' ')
    .replace(/(?<=^\d\d? [a-z]+ |^[a-z]+ \d\d? )\d\d$/i, (digits) => String(fullYear(digits)));
  if (!/\d{4}/.test(words)) return undefined;
  for (const format of WITH_MONTH_NAME) {
    const time = millisecondsOf((DateTime) => DateTime.fromFormat(words, format, SETTINGS));
    if (time !== undefined) return time;
  }
  return undefined;
}

function readDay(written: string): DateReading | undefined {
  const text = written.replace(WEEKDAY, '');
  const yearFirst = YEAR_FIRST.exec(text);
  if (yearFirst) return dayOf(yearFirst[1], yearFirst[3], yearFirst[4]);
  const yearLast = YEAR_LAST.exec(text);
  if (yearLast) {
    const [, first, , second, last] = yearLast;
    const ymd = first.length === 2 && last.length === 2 ? dayOf(first, second, last) : undefined;
    return { dmy: dayOf(last, second, first), mdy: dayOf(last, first, second), ymd };
  }
  if (/[a-z]{3}/i.test(text)) return namedDay(text);
  // The rest of ISO 8601, such as 20240131T120000Z. Without a whole date, Luxon would take today's.
  if (!/^\d{4}(-?\d\d-?\d\d|-?W\d\d)/.test(text)) return undefined;
  return millisecondsOf((DateTime) => DateTime.fromISO(text, SETTINGS));
}

/** Milliseconds from midnight UTC, or NaN. A time without a zone is taken as UTC. */
function timeOfDay(clock: RegExpExecArray): number {
  const [hours, minutes, seconds = '0', fraction = '0', half] = clock.slice(1);
  const [sign, zoneHours = '0', zoneMinutes = '0'] = clock.slice(6);
  const isReal =
    +hours <= (half ? 12 : 24) &&
    +minutes < 60 &&
    +seconds <= 60 &&
    +zoneHours < 24 &&
    +zoneMinutes < 60;
  if (!isReal) return NaN;
  const hour = half ? (+hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : +hours;
  const offset = (sign === '-' ? -1 : 1) * (60 * +zoneHours + +zoneMinutes);
  const milliseconds = Number(fraction.slice(0, 3).padEnd(3, '0'));
  return (60 * hour + +minutes - offset) * 60_000 + 1000 * +seconds + milliseconds;
}

function twoDigits(text: string, at: number): number {
  return 10 * (text.charCodeAt(at) - 48) + text.charCodeAt(at + 1) - 48;
}

function timeOfDayInLog(text: string): number {
  const seconds = 3600 * twoDigits(text, 11) + 60 * twoDigits(text, 14) + twoDigits(text, 17);
  const milliseconds = text[19] === '.' ? 10 * twoDigits(text, 20) + text.charCodeAt(22) - 48 : 0;
  return 1000 * seconds + milliseconds;
}

/** Luxon takes microseconds for a date, so it sees each day once, and the time of day is added. */
export class Calendar {
  /** By their text, or in a log by their digits. */
  readonly #days = new Map<string | number, DateReading>();

  /** Nothing for text of any other form. */
  readLogTime(text: string): number | undefined {
    if (!LOG_TIME.test(text)) return undefined;
    const year = 100 * twoDigits(text, 0) + twoDigits(text, 2);
    const digits = 10_000 * year + 100 * twoDigits(text, 5) + twoDigits(text, 8);
    const start = this.#days.get(digits) ?? this.#day(text.slice(0, 10), digits);
    return typeof start === 'number' ? start + timeOfDayInLog(text) : undefined;
  }

  read(written: string): DateReading | undefined {
    if (written.length > LONGEST_DATE) return undefined;
    const text = written.endsWith(')') ? written.replace(REMARK, '') : written;
    const clock = CLOCK.exec(text);
    const day = this.#day(clock ? text.slice(0, clock.index) : text);
    if (!clock || day === undefined) return day;
    const later = timeOfDay(clock);
    if (Number.isNaN(later)) return undefined;
    if (typeof day === 'number') return day + later;
    const shifted = (start?: number): number | undefined =>
      start === undefined ? start : start + later;
    return { dmy: shifted(day.dmy), mdy: shifted(day.mdy), ymd: shifted(day.ymd) };
  }

  #day(text: string, digits?: number): DateReading | undefined {
    const known = this.#days.get(digits ?? text);
    if (known !== undefined) return known;
    const day = readDay(text);
    if (day !== undefined && this.#days.size < DAYS_REMEMBERED)
      this.#days.set(digits ?? detach(text), day);
    return day;
  }
}
