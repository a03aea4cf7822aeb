/* Strings are kept as UTF-16 code units, which alone hold every JavaScript string exactly. */
import { constants } from 'node:buffer';
import { sliced, type Steps } from '../support/control.js';
import { damaged, type Contents } from './format.js';

type Text = Pick<Contents, 'textLengths' | 'text'>;

export function* packText(lists: readonly (readonly string[])[]): Steps<Text> {
  function* eachString(visit: (value: string) => void): Steps {
    for (const list of lists) {
      yield* sliced(list.length, 50, (begin, end) => list.slice(begin, end).forEach(visit));
    }
  }
  const textLengths = new Uint32Array(lists.reduce((sum, list) => sum + list.length, 0));
  let [index, units] = [0, 0];
  yield* eachString((value) => {
    textLengths[index++] = value.length;
    units += value.length;
  });
  const text = new Uint16Array(units);
  let at = 0;
  yield* eachString((value) => {
    for (let i = 0; i < value.length; i++) text[at++] = value.charCodeAt(i);
  });
  return { textLengths, text };
}

/** Hands out the strings in the order in which they were packed. */
export class TextReader {
  #index = 0;
  #at = 0;

  constructor(private readonly source: Text) {}

  *take(count: number): Steps<string[]> {
    const strings: string[] = [];
    yield* sliced(count, 50, (begin, end) => {
      for (let i = begin; i < end; i++) strings.push(this.#next());
    });
    return strings;
  }

  finish(): void {
    if (this.#at !== this.source.text.length) throw damaged('it has text left over');
  }

  #next(): string {
    const { text, textLengths } = this.source;
    const [begin, length] = [this.#at, textLengths[this.#index++]];
    if (length > Math.min(text.length - begin, constants.MAX_STRING_LENGTH)) {
      throw damaged('an id runs past the end of the text');
    }
    this.#at += length;
    return Buffer.from(text.buffer, 2 * begin, 2 * length).toString('utf16le');
  }
}
