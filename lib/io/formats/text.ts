import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { CareRankError } from '../../support/errors.js';
import type { Table } from '../table.js';
import type { Bytes } from './bytes.js';

const REPLACEMENT = '\ufffd';
/** Decoders put this where the bytes make no sense. No text file has a NUL of its own. */
const BAD = `\0${REPLACEMENT}`;

/** Without a block, it ends the text. */
type Decoder = (block?: Buffer) => string;

function namedDecoder(encoding: string): Decoder {
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  // No bytes are invalid as UTF-16, so there the character is the file's own.
  const failure = /^(utf-?16|ucs-?2)/i.test(encoding) ? REPLACEMENT : BAD;
  return (block) =>
    ((block ? decoder.write(block) : decoder.end()) ?? '').replace(REPLACEMENT, failure);
}

/** How many bytes at the end may start a UTF-8 character that the next block completes. */
function unfinished(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back;
  }
  return 0;
}

/**
 * Western text has accents here and there. Valid UTF-8 among them means a mixture, and long runs
 * or unassigned bytes mean another alphabet.
 */
const NOT_WESTERN =
  /[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}/;

/**
 * What an old Mac export leaves of á to ê in a Western file. By chance it is also UTF-8, for marks
 * under a letter, so it settles nothing, and is read alike in both.
 */
const EITHER = /\xcc[\xa1-\xaa]/g;

/** UTF-8; or Windows-1252 if `onWestern` is given and the first non-ASCII bytes point to that. */
function utf8Decoder(onWestern?: () => void): Decoder {
  let held: Buffer = Buffer.alloc(0);
  let seen: 'ascii' | 'utf8' | 'western' = onWestern ? 'ascii' : 'utf8';
  return (block) => {
    const joined =
      block && held.length === 0 ? block : Buffer.concat(block ? [held, block] : [held]);
    const end = joined.length - (block ? unfinished(joined) : 0);
    const bytes = joined.subarray(0, end);
    held = joined.subarray(end);
    if (isAscii(bytes)) return bytes.toString('latin1');
    if (seen !== 'western' && isUtf8(bytes)) {
      if (seen === 'ascii' && /[\x80-\xff]/.test(bytes.toString('latin1').replace(EITHER, '')))
        seen = 'utf8';
      return bytes.toString();
    }
    const foreignAt = bytes.toString('latin1').search(NOT_WESTERN);
    if (seen === 'ascii' && foreignAt < 0) {
      seen = 'western';
      onWestern?.();
    }
    if (seen !== 'western') return bytes.toString().replace(REPLACEMENT, BAD);
    if (foreignAt >= 0) return bytes.toString('latin1', 0, foreignAt) + BAD;
    const asUtf8 = (pair: string): string => Buffer.from(pair, 'latin1').toString();
    return iconv.decode(bytes, 'windows-1252').replace(EITHER, asUtf8);
  };
}

const MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** A byte-order mark outranks the stated encoding. */
function encodingOf(head: Buffer, stated?: string): string | undefined {
  const start = head.toString('hex', 0, 4);
  const known = MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? stated;
  if (/^((?!00)..00){2}/.test(start)) return known ?? 'utf-16le';
  return /^(00(?!00)..){2}/.test(start) ? (known ?? 'utf-16be') : known;
}

/** The text in pieces, without byte-order marks, with every line ended by "\n". */
export async function* decodeText({ head, blocks }: Bytes, table: Table): AsyncGenerator<string> {
  const encoding = encodingOf(head, table.options.encoding);
  const note = 'not UTF-8, so read as Windows-1252; set encoding (--encoding) if that is wrong';
  const onWestern = encoding ? undefined : () => table.notes.add(note);
  const decode =
    !encoding || /^utf-?8$/i.test(encoding) ? utf8Decoder(onWestern) : namedDecoder(encoding);
  let line = 1;
  let afterReturn = false;
  let atLineStart = true;
  const tidy = (decoded: string): string => {
    if (decoded === '') return '';
    let text = afterReturn && decoded[0] === '\n' ? decoded.slice(1) : decoded;
    afterReturn = text.endsWith('\r');
    if (text.includes('\r')) text = text.split('\r\n').join('\n').replaceAll('\r', '\n');
    // Files that were joined have a mark at the start of each.
    if (text.includes('\ufeff'))
      text = text.replace(atLineStart ? /^\ufeff/gm : /(?<=\n)\ufeff/g, '');
    atLineStart = text === '' || text.endsWith('\n');
    const bad = text.indexOf('\0');
    if (bad >= 0) {
      const ofBytes = `the text is not ${encoding ?? 'UTF-8 or Windows-1252'} throughout`;
      const problem = text.startsWith(BAD, bad) ? ofBytes : 'there is a NUL character';
      const message =
        `${table.name}, line ${line + countLines(text, bad)}: ${problem}. Save the file as UTF-8, ` +
        'or set encoding (--encoding) to its own, such as "windows-1251" or "shift_jis".';
      throw new CareRankError('INVALID_ENCODING', message);
    }
    line += countLines(text);
    return text;
  };
  for await (const block of blocks) yield tidy(decode(block));
  yield `${tidy(decode())}\n`;
}

export function countLines(text: string, end = text.length): number {
  const part = text.slice(0, end);
  let count = 0;
  for (let at = part.indexOf('\n'); at >= 0; at = part.indexOf('\n', at + 1)) count++;
  return count;
}
