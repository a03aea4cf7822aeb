/* What a number means as a time, going by its size. */
import type { TimeUnit } from '../input.js';

/** `yyyymmdd` is a date such as 20240131. */
export type Unit = TimeUnit | 'us' | 'ns' | 'yyyymmdd';

export const UNIT_WORDS: Record<Unit, string> = {
  number: 'plain numbers',
  yyyymmdd: 'dates such as 20240131',
  s: 'seconds since 1970',
  ms: 'milliseconds since 1970',
  us: 'microseconds since 1970',
  ns: 'nanoseconds since 1970',
};

const COMPACT_DATE = /^(1[89]|2[01])\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$/;

/** Each unit's range of sizes runs from about 1973, or earlier, to the year 2286. */
const EPOCH_UNITS = [
  { unit: 's', from: 1e8, below: 1e10 },
  { unit: 'ms', from: 1e10, below: 1e13 },
  { unit: 'us', from: 1e14, below: 1e16 },
  { unit: 'ns', from: 1e17, below: 1e19 },
] as const;

export function unitOf(value: number): Unit | undefined {
  const size = Math.abs(value);
  if (size < 1e7) return 'number';
  if (size < 1e8) return COMPACT_DATE.test(String(value)) ? 'yyyymmdd' : 'number';
  return EPOCH_UNITS.find(({ from, below }) => size >= from && size < below)?.unit;
}

/** Whether a column in `unit` may hold the value. Near 1970, times are small in any unit. */
export function fits(value: number, unit: Unit): boolean {
  const own = unitOf(value);
  if (own === unit) return true;
  if (unit === 's') return Math.abs(value) < 1e8;
  if (unit === 'ms')
    return own === undefined
      ? Math.abs(value) < 1e14
      : Math.abs(value) < 1e10 && value % 1000 === 0;
  return false;
}

export function toMilliseconds(value: number, unit: 's' | 'ms' | 'us' | 'ns'): number {
  if (unit === 's') return Math.round(value * 1000);
  return unit === 'ms' ? value : Math.floor(value / (unit === 'us' ? 1e3 : 1e6));
}
