/* Splits the plainest delimited text without making a string of any field. */
import type { Batch } from '../../table.js';

const NEWLINE = 0x0a;
const QUOTE = 0x22;
/** A longer text has very long rows, whose fields are few for their size. */
const MOST_BYTES = 1 << 18;

/** Where each field starts and ends, in the text last split. */
const scratch = new Int32Array(2 * MOST_BYTES);

/** Nothing unless the rows are equally wide, and any quotes just wrap a field with no quote or line end. */
function findBounds(
  bytes: Uint8Array,
  delimiter: number,
): { bounds: Int32Array; width: number } | undefined {
  let found = 0;
  let column = 0;
  let width = 0;
  for (let at = 0; at < bytes.length; at++) {
    let byte = bytes[at];
    if (byte === QUOTE) {
      scratch[found++] = ++at;
      while (bytes[at] !== QUOTE && bytes[at] !== NEWLINE) at++;
      if (bytes[at] === NEWLINE) return undefined;
      scratch[found++] = at++;
      byte = bytes[at];
    } else {
      scratch[found++] = at;
      while (byte !== delimiter && byte !== NEWLINE && byte !== QUOTE) byte = bytes[++at];
      scratch[found++] = at;
    }
    column++;
    if (byte === delimiter) continue;
    width ||= column;
    if (byte !== NEWLINE || column !== width) return undefined;
    column = 0;
  }
  return found > 0 ? { bounds: scratch.slice(0, found), width } : undefined;
}

/** For whole lines, from `line` on. Nothing if any of them needs the full parser. */
export function splitPlain(text: string, delimiter: string, line: number): Batch | undefined {
  const bytes = Buffer.from(text);
  const isAscii = bytes.length === text.length;
  if (bytes.length > MOST_BYTES || delimiter > '\x7f') return undefined;
  // Half a surrogate pair does not survive as UTF-8.
  if (!isAscii && /\p{Cs}/u.test(text)) return undefined;
  const fields = findBounds(bytes, delimiter.charCodeAt(0));
  if (!fields) return undefined;
  const { bounds, width } = fields;
  const stride = 2 * width;
  const cell = (at: number, column: number): string => {
    const k = at * stride + 2 * column;
    return isAscii
      ? text.slice(bounds[k], bounds[k + 1])
      : bytes.toString('utf8', bounds[k], bounds[k + 1]);
  };
  return {
    width,
    count: bounds.length / stride,
    line: (at) => line + at,
    bytes: (column) => ({ bytes, bounds, first: 2 * column, stride }),
    cell,
    row(at): string[] {
      const cells: string[] = [];
      for (let column = 0; column < width; column++) cells.push(cell(at, column));
      return cells;
    },
  };
}
