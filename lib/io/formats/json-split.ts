import { describe } from '../../support/errors.js';
import { checkRowLength, invalidLine } from '../refusals.js';
import type { Table } from '../table.js';

/** One top-level object, still as text. */
export interface Piece {
  text: string;
  line: number;
}

const [NEWLINE, QUOTE, BACKSLASH, OPEN, CLOSE] = [...'\n"\\{}'].map((mark) => mark.charCodeAt(0));
const IF_TOO_LONG =
  'Is a brace left open? Many rows must be an array, or JSON Lines, and not inside an object.';

/**
 * Cuts an array of objects, or objects one after another, into the objects, so that a file of any
 * size can go to JSON.parse a row at a time.
 */
export async function* objectsIn(
  texts: AsyncIterable<string>,
  table: Table,
): AsyncGenerator<Piece[]> {
  let line = 1;
  let depth = 0;
  let isInString = false;
  let isInArray = false;
  let piece: Piece = { text: '', line };
  let at = 0;
  for await (const text of texts) {
    const pieces: Piece[] = [];
    let begin = 0;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (isInString) {
        if (code === NEWLINE)
          throw invalidLine(table, line, 'a quote opens a text but does not close it.');
        if (code === BACKSLASH) at++;
        isInString = code !== QUOTE;
      } else if (code === NEWLINE) {
        line++;
      } else if (depth > 0) {
        isInString = code === QUOTE;
        depth += Number(code === OPEN) - Number(code === CLOSE);
        if (depth === 0)
          pieces.push({ text: piece.text + text.slice(begin, at + 1), line: piece.line });
      } else if (code === OPEN) {
        depth = 1;
        begin = at;
        piece = { text: '', line };
      } else if (text[at] === (isInArray ? ']' : '[')) {
        isInArray = !isInArray;
        table.countsRows = true;
      } else if (!/[,\s]/.test(text[at])) {
        const found = describe(text.slice(at, at + 20).split('\n')[0]);
        throw invalidLine(table, line, `expected a JSON object for each row but found ${found}.`);
      }
    }
    // An escape may reach into the next text.
    at -= text.length;
    if (depth > 0) piece.text += text.slice(begin);
    checkRowLength(piece.text, table, piece.line, IF_TOO_LONG);
    yield pieces;
  }
  if (depth > 0) throw invalidLine(table, piece.line, 'the object that starts here never ends.');
  if (isInArray) throw invalidLine(table, line, 'the array never ends. Is the file cut short?');
}
