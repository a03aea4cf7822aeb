/* Strings are kept as UTF-16 code units, which alone hold every JavaScript string exactly. */
import { constants } from 'node:buffer';
import { eachIndex, type Steps } from '../support/control.js';
import { damaged } from './format.js';
import type { Contents, Slot } from './layout.js';

type Text = Pick<Contents, 'textLengths' | 'text'>;

export function* packText(lists: Slot<string[]>[]): Steps<Text> {
  const strings = ([] as string[]).concat(...lists.map(({ owner, key }) => owner[key]));
  const textLengths = new Uint32Array(strings.length);
  let units = 0;
  yield* eachIndex(strings.length, 10, (k) => {
    textLengths[k] = strings[k].length;
    units += strings[k].length;
  });
  const text = new Uint16Array(units);
  let at = 0;
  yield* eachIndex(strings.length, 50, (k) => {
    for (let i = 0; i < strings[k].length; i++) text[at++] = strings[k].charCodeAt(i);
  });
  return { textLengths, text };
}

export function* unpackText({ text, textLengths }: Text, lists: Slot<string[]>[]): Steps {
  const strings: string[] = [];
  let at = 0;
  yield* eachIndex(textLengths.length, 50, (k) => {
    const length = textLengths[k];
    if (length > Math.min(text.length - at, constants.MAX_STRING_LENGTH)) {
      throw damaged('an id runs past the end of the text');
    }
    strings.push(Buffer.from(text.buffer, 2 * at, 2 * length).toString('utf16le'));
    at += length;
  });
  if (at !== text.length) throw damaged('it has text left over');
  let taken = 0;
  for (const { owner, key, length } of lists) {
    owner[key] = strings.slice(taken, taken + length);
    taken += length;
  }
}
