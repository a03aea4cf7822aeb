/* Left to itself, hyparquet rounds or mangles some values, and distinct ids would become one. */
import { isUtf8 } from 'node:buffer';
import type * as Parquet from 'hyparquet';
import { clean } from '../../cells.js';

/** Repeated values share one array of bytes, and this many of those are decoded only once. */
const VALUES_REMEMBERED = 1 << 17;
const NOT_TEXT = /^\\x|[^\P{Cc}\t\n\r]/u;

function hexOf(bytes: Uint8Array): string {
  return `\\x${Buffer.from(bytes).toString('hex')}`;
}

/** A byte-order mark is left for `clean`, so that a text has all that its bytes have. */
export function stringFromBytes(bytes: Uint8Array): string {
  const text = bytes && Buffer.from(bytes).toString();
  return text?.includes('\ufffd') && !isUtf8(bytes) ? hexOf(bytes) : text;
}

/** Old writers do not mark their text, so bytes are text wherever that loses nothing. */
function binaryValue(bytes: Uint8Array): string {
  const text = Buffer.from(bytes).toString();
  return isUtf8(bytes) && clean(text) === text && !NOT_TEXT.test(text) ? text : hexOf(bytes);
}

/** A Date, or ISO text where a Date would lose the digits after the milliseconds. */
function timestamp(nanoseconds: bigint): Date | string {
  const rest = ((nanoseconds % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const date = new Date(Number((nanoseconds - rest) / 1_000_000n));
  if (rest === 0n || Number.isNaN(date.getTime())) return date;
  const digits = String(rest).padStart(6, '0').replace(/000$/, '');
  return `${date.toISOString().slice(0, -1)}${digits}Z`;
}

export const PARSERS: Partial<Parquet.ParquetParsers> = {
  stringFromBytes,
  timestampFromMicroseconds: (microseconds) => timestamp(microseconds * 1000n),
  timestampFromNanoseconds: timestamp,
};

/** A number, or text where a number would lose digits. */
function decimalValue(stored: Uint8Array | number | bigint, scale: number): number | string {
  const unscaled =
    typeof stored === 'object'
      ? BigInt.asIntN(8 * stored.length, BigInt(`0x0${Buffer.from(stored).toString('hex')}`))
      : BigInt(stored);
  const magnitude = unscaled < 0n ? -unscaled : unscaled;
  if (magnitude < 10n ** 15n) return Number(unscaled) / 10 ** scale;
  const digits = String(magnitude).padStart(scale + 1, '0');
  const point = digits.length - scale;
  const fraction = `.${digits.slice(point)}`.replace(/\.?0*$/, '');
  const text = `${unscaled < 0n ? '-' : ''}${digits.slice(0, point)}${fraction}`;
  const number = Number(text);
  return String(number) === text && Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : text;
}

const PER_MILLISECOND = { MILLIS: 1n, MICROS: 1000n, NANOS: 1_000_000n };

/** Gives milliseconds, which are far quicker than Dates to make and to send to another thread. */
function inMilliseconds(scale: bigint): Conversion {
  const convert = (stored: unknown): unknown => {
    if (typeof stored !== 'bigint') return null;
    return stored % scale === 0n
      ? Number(stored / scale)
      : timestamp((stored * 1_000_000n) / scale);
  };
  return Object.assign((values: ArrayLike<unknown>) => Array.from(values, convert), {
    isTime: true,
  });
}

type Conversion = { isTime?: boolean } & ((values: ArrayLike<unknown>) => unknown[]);

function converting<Stored>(convert: (stored: Stored) => unknown): Conversion {
  return (values) => {
    const known = new Map<unknown, unknown>();
    return Array.from(values, (stored) => {
      if (stored === null || stored === undefined) return null;
      const value = known.get(stored) ?? convert(stored as Stored);
      if (known.size < VALUES_REMEMBERED) known.set(stored, value);
      return value;
    });
  };
}

/**
 * For a decimal, binary or timestamp column, changes its schema so that hyparquet hands over what is stored,
 * and returns the exact conversion.
 */
export function takeOverColumn(element: Parquet.SchemaElement): Conversion | undefined {
  const { type = '', converted_type, logical_type, repetition_type, scale = 0 } = element;
  if (/^repeated$/i.test(repetition_type ?? '')) return undefined;
  const annotation = converted_type ?? logical_type?.type ?? '';
  const isDecimal = /^decimal$/i.test(annotation);
  const perMillisecond = logical_type?.type === 'TIMESTAMP' && PER_MILLISECOND[logical_type.unit];
  if (!isDecimal && !perMillisecond && (annotation !== '' || !/byte_array$/i.test(type)))
    return undefined;
  delete element.converted_type;
  delete element.logical_type;
  if (perMillisecond) return inMilliseconds(perMillisecond);
  if (!isDecimal) return converting(binaryValue);
  return converting((stored: Uint8Array | number | bigint) => decimalValue(stored, scale));
}

export interface Scan extends Parquet.ParquetScan {
  file: Parquet.AsyncBuffer;
  compressors: Parquet.Compressors;
  conversions: Map<string, Conversion | undefined>;
}
