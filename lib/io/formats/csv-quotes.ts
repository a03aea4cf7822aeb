/* Rows that parse well, and yet are not rows of data. */
import { keyOf } from '../column-names.js';

/** A test for the header met again, as in files that were joined. */
export function headerMatcher(
  header: readonly string[],
): (row: readonly unknown[]) => 'same' | 'reordered' | undefined {
  const keys = header.map(keyOf);
  const sorted = keys.toSorted().join('\n');
  const names = new Set(header.map((name) => name.toLowerCase()));
  const lengths = new Set(header.map((name) => name.length));
  return (row) => {
    const first = typeof row[0] === 'string' ? row[0].trim() : String(row[0]);
    if (!lengths.has(first.length) || !names.has(first.toLowerCase())) return undefined;
    const found = keys.map((_, k) => keyOf(String(row[k] ?? '')));
    if (found.every((key, k) => key === keys[k])) return 'same';
    return found.sort().join('\n') === sorted ? 'reordered' : undefined;
  };
}

/**
 * Whether a row of several lines is really several rows, between a stray quote and a later one.
 * Real text may hold commas by chance, so there a line must also share a value with a row `nearby`.
 */
export function swallowsRows(
  row: string[],
  width: number,
  delimiter: string,
  nearby: string[][],
): boolean {
  const lines = row
    .join(delimiter)
    .split('\n')
    .filter((line) => line.trim() !== '');
  const whole = lines.map((line) => line.split(delimiter)).filter(({ length }) => length === width);
  if (width < 2 || whole.length < 2 || 2 * whole.length <= lines.length) return false;
  if (delimiter === '\t') return true;
  const seen = new Set(nearby.flat());
  const inside = row.flatMap((cell) => cell.split('\n').slice(1));
  return inside.some((line) => {
    const cells = line.split(delimiter);
    return cells.length > 1 && cells.some((cell) => cell !== '' && seen.has(cell));
  });
}
