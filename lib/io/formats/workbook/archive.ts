/* A workbook is a zip archive of XML parts. Each is unpacked and parsed a piece at a time. */
import { getHeapStatistics } from 'node:v8';
import { crc32 } from 'node:zlib';
import type * as Yauzl from 'yauzl';
import { CareRankError } from '../../../support/errors.js';
import { checkLimit } from '../../../support/options.js';
import { requireLibrary } from '../../../support/package.js';
import { damaged, FILE_LIMITS } from '../../refusals.js';
import type { Table } from '../../table.js';
import { type Bytes, isMemoryCapped, wholeFile } from '../bytes.js';

export type Attributes = Partial<Record<string, string>>;

/** Names come without their namespace's prefix. */
export interface Visitor {
  open?(name: string, attributes: () => Attributes): void;
  close?(name: string): void;
  /** At the end of a cell, or of a text that cells share. */
  value?(text: string): void;
}

/** What is used of saxen, which has no types. */
interface Parser {
  on(event: string, handler: (text: string, attributes: () => Attributes) => void): void;
  write(xml: string): void;
  end(): void;
}

export interface Archive {
  name: string;
  table: Table;
  zip: Yauzl.ZipFile;
  /** By path in lower case. */
  parts: Map<string, Yauzl.Entry>;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const DEEPEST_XML = 1000;
/** An upper bound on the heap that a byte of XML takes, once read and held. */
const HEAP_PER_BYTE = 4;

/** saxen's own decoder breaks characters above U+FFFF, such as emoji. */
export function decodeEntities(xml: string): string {
  if (!xml.includes('&')) return xml;
  return xml.replace(/&(amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);/g, (_, entity: string) =>
    entity.startsWith('#') ? String.fromCodePoint(Number(`0${entity.slice(1)}`)) : ENTITIES[entity],
  );
}

/** Control characters are written as _x000D_. */
function unescaped(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/gi, (_, hex) => String.fromCharCode(Number(`0x${hex}`)));
}

export async function openArchive(bytes: Bytes, table: Table): Promise<Archive> {
  const { name } = table;
  const whole = await wholeFile(bytes, table, FILE_LIMITS.workbookBytes);
  const parts: Archive['parts'] = new Map();
  try {
    const zip = await requireLibrary<typeof Yauzl>('yauzl').fromBufferPromise(Buffer.from(whole));
    checkLimit(`parts of ${name}`, zip.entryCount, FILE_LIMITS.files);
    for await (const part of zip.eachEntry()) parts.set(part.fileName.toLowerCase(), part);
    if (parts.has('xl/workbook.xml')) return { name, table, zip, parts };
  } catch (error) {
    if (/\.xml|\.rels|xl\//.test(bytes.head.toString('latin1')))
      throw damaged(name, 'workbook', error);
  }
  const message = `${name} is a zip archive, but no .xlsx workbook. Unpack it, or save the sheet as .xlsx or CSV.`;
  throw new CareRankError('UNSUPPORTED_FORMAT', message);
}

/** Unpacked, or 0 if it is not there. It can be trusted, since yauzl stops at a part that outgrows it. */
export function sizeOf({ parts }: Archive, path: string): number {
  return parts.get(path.toLowerCase())?.uncompressedSize ?? 0;
}

/** Gives each piece of a part to the visitor, and then to the caller. Without a visitor, nothing is parsed. */
export async function* piecesOf(
  { name, table, zip, parts }: Archive,
  path: string,
  visitor?: Visitor,
): AsyncGenerator<string> {
  const part = parts.get(path.toLowerCase());
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const parse = visitor && parserFor(visitor, name);
  let checksum = 0;
  try {
    if (!part) throw new Error(`${path} is missing`);
    for await (const block of (await zip.openReadStreamPromise(part)) as AsyncIterable<Buffer>) {
      await table.control.pace();
      checksum = crc32(block, checksum);
      const piece = decoder.decode(block, { stream: true });
      parse?.(piece);
      yield piece;
    }
    if (checksum !== part.crc32) throw new Error(`${path} fails its checksum`);
    parse?.();
  } catch (error) {
    table.control.signal.throwIfAborted();
    throw damaged(name, 'workbook', error);
  }
}

/** Takes XML a piece at a time, and then nothing, for its end. */
function parserFor(visitor: Visitor, file: string): (piece?: string) => void {
  const parser = new (requireLibrary<{ Parser: new () => Parser }>('saxen').Parser)();
  let text = '';
  let isInValue = false;
  /** Japanese Excel adds hints on pronunciation. */
  let isInHint = false;
  let depth = 0;
  let sinceClose = 0;
  parser.on('text', (more) => {
    if (isInValue) text += decodeEntities(more);
  });
  parser.on('cdata', (more) => {
    if (isInValue) text += more;
  });
  parser.on('openTag', (tag, attributes) => {
    const name = tag.slice(tag.indexOf(':') + 1);
    depth++;
    isInHint ||= name === 'rPh';
    isInValue = name === 'v' || (name === 't' && !isInHint);
    visitor.open?.(name, attributes);
  });
  parser.on('closeTag', (tag) => {
    const name = tag.slice(tag.indexOf(':') + 1);
    depth--;
    sinceClose = 0;
    isInHint &&= name !== 'rPh';
    isInValue = false;
    if (name !== 'c' && name !== 'si') return visitor.close?.(name);
    visitor.value?.((text.includes('_x') ? unescaped(text) : text).trim());
    text = '';
  });
  // The parser would search all of a long text again at every piece, so it waits for a tag's end.
  let held = '';
  return (piece) => {
    held += piece ?? '';
    sinceClose += piece?.length ?? 0;
    if (piece === undefined || piece.includes('>')) {
      parser.write(held);
      held = '';
    }
    if (piece === undefined) return parser.end();
    checkLimit(`characters in a cell of ${file}`, sinceClose, FILE_LIMITS.rowCharacters);
    checkLimit(`levels of XML in ${file}`, depth, DEEPEST_XML);
  };
}

/** For a part that is to be held. One that is too large is refused before it can end the process. */
export async function visitWhole(archive: Archive, path: string, visitor: Visitor): Promise<void> {
  const bytes = sizeOf(archive, path);
  const limit = (await isMemoryCapped())
    ? FILE_LIMITS.workbookTextUnderCap
    : FILE_LIMITS.workbookBytes;
  checkLimit(`bytes that ${path} of ${archive.name} unpacks to`, bytes, limit);
  if (HEAP_PER_BYTE * bytes > getHeapStatistics().total_available_size) {
    const message =
      `Reading ${archive.name} needs about ${Math.ceil((HEAP_PER_BYTE * bytes) / 2 ** 20)} MiB of ` +
      "JavaScript heap. Save the sheet as CSV, or raise Node's --max-old-space-size.";
    throw new CareRankError('OUT_OF_MEMORY', message);
  }
  const pieces = piecesOf(archive, path, visitor);
  while (bytes > 0 && !(await pieces.next()).done);
}

/** The attributes of the elements with each of these names, given as "parent/name". */
export async function elementsOf(
  archive: Archive,
  path: string,
  names: string[],
): Promise<Attributes[][]> {
  const found = names.map((): Attributes[] => []);
  const parents: string[] = [];
  const open: Visitor['open'] = (name, attributes) => {
    found[names.indexOf(`${parents.at(-1)}/${name}`)]?.push({ ...attributes() });
    parents.push(name);
  };
  await visitWhole(archive, path, { open, close: () => parents.pop() });
  return found;
}
