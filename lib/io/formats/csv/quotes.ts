/* Quotes that a CSV file does not use by the rules. */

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
  const whole = lines.filter((line) => line.split(delimiter, width + 1).length === width);
  if (width < 2 || whole.length < 2 || 2 * whole.length <= lines.length) return false;
  if (delimiter === '\t') return true;
  const seen = new Set(nearby.flat());
  const inside = row.flatMap((cell) => cell.split('\n').slice(1));
  return inside.some((line) => {
    const cells = line.split(delimiter);
    return cells.length > 1 && cells.some((cell) => cell !== '' && seen.has(cell));
  });
}

/** Rewrites \" as "" inside quoted fields. Doing it twice changes nothing more. */
export function withDoubledQuotes(text: string, delimiter: string): string {
  let isInside = false;
  return text.replace(/\\["\\]|""?/g, (token, at: number) => {
    if (token[0] === '\\') return isInside && token === '\\"' ? '""' : token;
    const startsField = at === 0 || text[at - 1] === delimiter || text[at - 1] === '\n';
    if (token === '"') isInside = !isInside && startsField;
    return token;
  });
}
