import { type CareRankError, describe } from '../../support/errors.js';
import { FILE_LIMITS, invalidFile, rowTooLong } from '../table.js';

/** One top-level object, still as text. */
export interface Piece {
  text: string;
  line: number;
}

const [NEWLINE, QUOTE, BACKSLASH, OPEN, CLOSE] = [...'\n"\\{}'].map((mark) => mark.charCodeAt(0));

/**
 * Cuts an array of objects, or objects one after another, into the objects, so that a file of any
 * size can go to JSON.parse a row at a time.
 */
export class ObjectSplitter {
  /** Where the text stands in relation to the outer brackets. */
  array: 'none' | 'open' | 'closed' = 'none';
  readonly #name: string;
  #line = 1;
  #startLine = 0;
  #depth = 0;
  #inString = false;
  #escaped = false;
  #partial = '';

  constructor(name: string) {
    this.#name = name;
  }

  write(text: string): Piece[] {
    const pieces: Piece[] = [];
    for (let at = 0; at < text.length;) {
      if (this.#depth === 0 && text.charCodeAt(at) !== OPEN) {
        this.#between(text, at++);
        continue;
      }
      if (this.#depth === 0) this.#startLine = this.#line;
      const end = this.#scan(text, at);
      this.#partial += text.slice(at, end);
      at = end;
      if (this.#partial.length > FILE_LIMITS.rowCharacters) {
        throw rowTooLong(
          this.#start(),
          'Is a brace left open? Many rows must be an array, or JSON Lines, and not inside an object.',
        );
      }
      if (this.#depth > 0) break;
      pieces.push({ text: this.#partial, line: this.#startLine });
      this.#partial = '';
    }
    return pieces;
  }

  end(): void {
    if (this.#depth > 0)
      throw invalidFile(this.#start(), 'the object that starts here never ends.');
    if (this.array === 'open') throw this.#problem('the array never ends. Is the file cut short?');
  }

  /** Returns the end of the current object, or of the text. */
  #scan(text: string, begin: number): number {
    let at = begin;
    let depth = this.#depth;
    let inString = this.#inString;
    if (this.#escaped) at++;
    while (at < text.length) {
      const code = text.charCodeAt(at++);
      if (code === QUOTE) inString = !inString;
      else if (code === NEWLINE) {
        if (inString) throw this.#problem('a quote opens a text but does not close it.');
        this.#line++;
      } else if (inString) at += code === BACKSLASH ? 1 : 0;
      else if (code === OPEN) depth++;
      else if (code === CLOSE) depth--;
      if (depth === 0) break;
    }
    this.#depth = depth;
    this.#inString = inString;
    this.#escaped = at > text.length;
    return Math.min(at, text.length);
  }

  #between(text: string, at: number): void {
    const character = text[at];
    if (character === '\n') this.#line++;
    else if (character === '[' && this.array !== 'open') this.array = 'open';
    else if (character === ']' && this.array === 'open') this.array = 'closed';
    else if (character !== ',' && character.trim() !== '') {
      const found = describe(text.slice(at, at + 20).split('\n')[0]);
      throw this.#problem(`expected a JSON object for each row but found ${found}.`);
    }
  }

  #start(): string {
    return `${this.#name}, line ${this.#startLine}`;
  }

  #problem(problem: string): CareRankError {
    return invalidFile(`${this.#name}, line ${this.#line}`, problem);
  }
}
