/* What a number means as a time, going by its size. */
import type { TimeUnit } from '../input.js';

/** `yyyymmdd` is a date such as 20240131 or 202401311830, and `serial` a spreadsheet's count of days. */
export type Unit = TimeUnit | 'us' | 'ns' | 'yyyymmdd' | 'serial';

export const UNIT_WORDS: Record<Unit, string> = {
  number: 'plain numbers',
  yyyymmdd: 'dates such as 20240131',
  serial: "a spreadsheet's dates, in days since 1900",
  s: 'seconds since 1970',
  ms: 'milliseconds since 1970',
  us: 'microseconds since 1970',
  ns: 'nanoseconds since 1970',
};

const COMPACT_DATE =
  /^(1[89]|2[01])\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(([01]\d|2[0-3])([0-5]\d){1,2})?$/;

/** Each unit's range of sizes runs from about 1973, or earlier, to the year 2286. */
const EPOCH_UNITS = [
  { unit: 's', from: 1e8, below: 1e10 },
  { unit: 'ms', from: 1e10, below: 1e13 },
  { unit: 'us', from: 1e14, below: 1e16 },
  { unit: 'ns', from: 1e17, below: 1e19 },
] as const;

/** The serial numbers of the first day of 1970, and the last of 2099. */
const SERIAL_EPOCH = 25_569;
const LAST_SERIAL = 73_050;
const MINUTE = 60_000;
const DAY = 86_400_000;

/** A date that has lost its format in a spreadsheet is told only by the name of its `field`. */
export function unitOf(value: number, field = ''): Unit | undefined {
  const size = Math.abs(value);
  if (value >= SERIAL_EPOCH && value <= LAST_SERIAL && /date/i.test(field)) return 'serial';
  if (size < 1e7) return 'number';
  const mayBeCompact = size < 1e8 || (size > 1e11 && size < 1e12) || (size > 1e13 && size < 1e14);
  if (mayBeCompact && COMPACT_DATE.test(String(value))) return 'yyyymmdd';
  if (size < 1e8) return 'number';
  return EPOCH_UNITS.find(({ from, below }) => size >= from && size < below)?.unit;
}

/** Whether a column in `unit` may hold the value. Near 1970, times are small in any unit. */
export function fits(value: number, unit: Unit): boolean {
  const own = unitOf(value);
  if (own === unit) return true;
  if (unit === 'serial') return value > 0 && value <= LAST_SERIAL;
  if (unit === 's') return Math.abs(value) < 1e8;
  // Some milliseconds of 1976 look like a date and a time of day.
  if (unit === 'ms' && own === 'yyyymmdd' && value > 1e8) return value < 1e12;
  if (unit === 'ms')
    return own === undefined
      ? Math.abs(value) < 1e14
      : Math.abs(value) < 1e10 && value % (own === 's' ? MINUTE : 1000) === 0;
  return false;
}

export function toMilliseconds(value: number, unit: Exclude<Unit, 'number' | 'yyyymmdd'>): number {
  if (unit === 'serial') return Math.round((value - SERIAL_EPOCH) * DAY);
  if (unit === 's') return Math.round(value * 1000);
  return unit === 'ms' ? value : Math.floor(value / (unit === 'us' ? 1e3 : 1e6));
}
