/* Splits the plainest delimited text without making a string of any field. */
import type { Batch } from '../table.js';

const NEWLINE = 0x0a;
const QUOTE = 0x22;
/** A longer text has very long rows, whose fields are few for their size. */
const LONGEST_TEXT = 1 << 20;

/** What a text must be like for all its rows to be data, with nothing to remark on. */
export interface PlainShape {
  width: number;
  /** By a row's first byte: 1 if it may be blank, or the header again. */
  suspects: Uint8Array;
  /** Settles that, from the row's first field. */
  isSurelyData(first: string): boolean;
}

/**
 * Writes where each field starts and ends, and returns how many bounds that makes. It returns −1
 * unless every row has `width` fields, and any quotes just wrap a field with no quote or line end.
 */
function findBounds(bytes: Uint8Array, delimiter: number, width: number, into: Int32Array): number {
  let found = 0;
  let column = 0;
  for (let at = 0; at < bytes.length; at++) {
    let byte = bytes[at];
    if (byte === QUOTE) {
      into[found++] = ++at;
      while (bytes[at] !== QUOTE && bytes[at] !== NEWLINE) at++;
      if (bytes[at] === NEWLINE) return -1;
      into[found++] = at++;
      byte = bytes[at];
    } else {
      into[found++] = at;
      while (byte !== delimiter && byte !== NEWLINE && byte !== QUOTE) byte = bytes[++at];
      into[found++] = at;
    }
    column++;
    if (byte !== (column === width ? NEWLINE : delimiter)) return -1;
    if (column === width) column = 0;
  }
  return found;
}

/** Packs the texts of one file. */
export class LinePacker {
  readonly #delimiter: number;
  readonly #shape: PlainShape;
  #bounds = new Int32Array(0);

  constructor(delimiter: string, shape: PlainShape) {
    this.#delimiter = delimiter.charCodeAt(0);
    this.#shape = shape;
  }

  /** For whole lines, from `line` on. Nothing if any of them needs the general parser. */
  pack(text: string, line: number): Batch | undefined {
    const shape = this.#shape;
    const { width, suspects } = shape;
    if (text.length > LONGEST_TEXT || this.#delimiter > 0x7f) return undefined;
    const bytes = Buffer.from(text);
    const isAscii = bytes.length === text.length;
    if (this.#bounds.length < 2 * bytes.length) this.#bounds = new Int32Array(4 * bytes.length);
    // Half a surrogate pair does not survive as UTF-8.
    if (!isAscii && /\p{Cs}/u.test(text)) return undefined;
    const found = findBounds(bytes, this.#delimiter, width, this.#bounds);
    if (found <= 0) return undefined;

    const bounds = this.#bounds.slice(0, found);
    const stride = 2 * width;
    const fieldAt = (at: number): string =>
      isAscii
        ? text.slice(bounds[at], bounds[at + 1])
        : bytes.toString('utf8', bounds[at], bounds[at + 1]);
    for (let at = 0; at < found; at += stride) {
      const isSuspect = bounds[at] === bounds[at + 1] || suspects[bytes[bounds[at]]] === 1;
      if (isSuspect && !shape.isSurelyData(fieldAt(at))) return undefined;
    }
    return {
      count: found / stride,
      line: (at) => line + at,
      bytes: (column) => ({ bytes, bounds, first: 2 * column, stride }),
      cell: (at, column) => fieldAt(at * stride + 2 * column),
      row(at): string[] {
        const cells: string[] = [];
        for (let k = 0; k < stride; k += 2) cells.push(fieldAt(at * stride + k));
        return cells;
      },
    };
  }
}
