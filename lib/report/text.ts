export { timeText } from '../support/times.js';

/** Characters that move the cursor, start an escape sequence or reorder the text around them. */
const ACTIVE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text from the data with its active characters spelled out, in escapes that JSON reads back. */
export function inert(text: string): string {
  return text.replace(ACTIVE, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** At most `most` characters, the last an ellipsis if any were cut. */
export function shorten(text: string, most: number): string {
  if (text.length <= most) return text;
  const characters = [...text];
  return characters.length <= most ? text : `${characters.slice(0, most - 1).join('')}…`;
}

/** "a", "a and b", "a, b and c", or "a, b and 7 more" where `total` is above those given. */
export function joinWords(words: readonly string[], total = words.length): string {
  const all = total > words.length ? [...words, `${whole(total - words.length)} more`] : words;
  return all.length < 2 ? all.join('') : `${all.slice(0, -1).join(', ')} and ${all.at(-1)}`;
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1) + (text.endsWith('.') ? '' : '.');
}

const GROUPED = new Intl.NumberFormat('en-US', { maximumFractionDigits: 2 });

export function whole(value: number): string {
  return GROUPED.format(value);
}

export function fixed(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return significant(value);
  const text = value.toFixed(decimals);
  return Number(text) === 0 ? text.replace('-', '') : text;
}

/** For values in the user's own units, which may be of any size. */
export function significant(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return String(value).replace('Infinity', '∞');
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential() : String(rounded);
}

export function percent(share: number): string {
  return `${significant(100 * share, 6)}%`;
}

/** A chance that comes from draws, and so is never quite 0 or 1. Empty if there is none. */
export function chanceText(chance: number | undefined): string {
  if (chance === undefined) return '';
  if (chance < 0.01) return '< 1%';
  return chance > 0.99 ? '> 99%' : `${Math.round(100 * chance)}%`;
}

export function pValueText(pValue: number): string {
  return pValue < 0.001 ? '< 0.001' : pValue.toFixed(3);
}

/** "p = 0.020", "p < 0.001". */
export function pValueClause(pValue: number): string {
  return `p ${pValue < 0.001 ? '' : '= '}${pValueText(pValue)}`;
}

export function rankRange(lower: number, upper: number): string {
  return lower === upper ? whole(lower) : `${whole(lower)}–${whole(upper)}`;
}
