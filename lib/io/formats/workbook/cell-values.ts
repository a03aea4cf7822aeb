/* What the text and numbers in a workbook's XML stand for. */
import { toMilliseconds } from '../../../data/times/units.js';

/** A date is a number too: only its format tells. A `span` is shown as 26:30, past one day. */
export type Format = 'number' | 'date' | 'span';

const DAYS_FROM_1900_TO_1904 = 1462;
/** Quoted and escaped text, padding, colours and locales, and fractions of a second. */
const NOT_A_FIELD = /"[^"]*"|[\\_*].|\[[^[\]]*\]|(?<=s)[.,]0+|general/gi;
/** The ranges of the standard's formats for dates and times, the Asian ones included. */
const BUILT_IN_DATES = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];
const BUILT_IN_SPAN = 46;

export function formatOf(code: string): Format {
  if (/\[(h+|m+|s+)\]/i.test(code)) return 'span';
  const [fields] = code.replace(NOT_A_FIELD, '').split(';');
  return /[ymdhs]/i.test(fields) && !/[0#]/.test(fields) ? 'date' : 'number';
}

export function builtInFormat(id: number): Format {
  if (id === BUILT_IN_SPAN) return 'span';
  return BUILT_IN_DATES.some(([first, last]) => id >= first && id <= last) ? 'date' : 'number';
}

/** As 02:01, which is also what a spreadsheet makes of the score 2:1. */
function clockText(days: number): string {
  const milliseconds = Math.round(days * 86_400_000);
  const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0');
  const rest = new Date(milliseconds % 3_600_000).toISOString().slice(13, -1);
  return hours + rest.replace(/(:00)?\.000$/, '');
}

/** ISO text for a date, and a clock's for a time without one. Nothing if it is beyond any date. */
export function timeText(days: number, format: Format, countsFrom1904: boolean): string | null {
  if (days >= 0 && (days < 1 || format === 'span')) return clockText(days);
  const time = toMilliseconds(days + (countsFrom1904 ? DAYS_FROM_1900_TO_1904 : 0), 'serial');
  // Writers round the fraction of a day, so 12:30 may come out a millisecond short.
  return new Date((time + 1) % 1000 === 0 ? time + 1 : time).toJSON();
}

/** Joins the runs of a cell's text, without the hints on pronunciation that Japanese Excel adds. */
export class CellText {
  #text = '';
  #isInHint = false;

  open(name: string): void {
    if (name === 'rPh') this.#isInHint = true;
  }

  close(name: string, content: string): void {
    if (name === 'rPh') this.#isInHint = false;
    if (name === 'v' || (name === 't' && !this.#isInHint)) this.#text += content;
  }

  /** Control characters are written as _x000D_. */
  take(): string {
    const text = this.#text;
    this.#text = '';
    if (!text.includes('_x')) return text.trim();
    const unescape = (_: string, hex: string): string => String.fromCharCode(parseInt(hex, 16));
    return text.replace(/_x([\dA-F]{4})_/gi, unescape).trim();
  }
}
