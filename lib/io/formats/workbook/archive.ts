/* A workbook is a zip archive of XML parts. Each is unpacked and parsed a piece at a time. */
import { types } from 'node:util';
import { crc32 } from 'node:zlib';
import type * as Yauzl from 'yauzl';
import { requireLibrary } from '../../../support/package.js';
import type { Control } from '../../../support/control.js';
import { CareRankError } from '../../../support/errors.js';
import { checkLimit } from '../../../support/options.js';
import { FILE_LIMITS, invalidFile } from '../../table.js';
import { type Bytes, wholeFile } from '../bytes.js';

export type Attributes = Partial<Record<string, string>>;

/** Names come without their namespace's prefix. */
export interface Visitor {
  open(name: string, attributes: () => Attributes): void;
  /** `text` is what stood in the element, if it holds no others. */
  close?(name: string, text: string): void;
}

/** What is used of saxen, which has no types. */
interface Parser {
  on(event: 'openTag', handler: (name: string, attributes: () => Attributes) => void): void;
  on(event: 'closeTag' | 'text' | 'cdata', handler: (text: string) => void): void;
  write(xml: string): void;
  end(): void;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const DEEPEST_XML = 1000;

/** saxen's own decoder breaks characters above U+FFFF, such as emoji. */
export function decodeEntities(xml: string): string {
  if (!xml.includes('&')) return xml;
  return xml.replace(/&(amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);/g, (_, entity: string) =>
    entity.startsWith('#') ? String.fromCodePoint(Number(`0${entity.slice(1)}`)) : ENTITIES[entity],
  );
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

function damaged(name: string, error: unknown): CareRankError {
  if (error instanceof CareRankError) return error;
  const cause = types.isNativeError(error) ? error.message : String(error);
  return invalidFile(name, `the workbook is damaged or cut short (${cause}).`, error);
}

export function noWorkbook(name: string): CareRankError {
  const message = `${name} is a zip archive, but no .xlsx workbook. Unpack it, or save the sheet as .xlsx or CSV.`;
  return new CareRankError('UNSUPPORTED_FORMAT', message);
}

export class Archive {
  readonly #zip: Yauzl.ZipFile;
  /** By path in lower case. */
  readonly #parts = new Map<string, Yauzl.Entry>();

  private constructor(
    readonly name: string,
    readonly control: Control,
    zip: Yauzl.ZipFile,
  ) {
    this.#zip = zip;
  }

  /** The sizes that it declares can be trusted, since yauzl stops at a part that outgrows its own. */
  static async open(bytes: Bytes, control: Control): Promise<Archive> {
    const { name } = bytes;
    const whole = await wholeFile(bytes, `bytes in ${name}`, FILE_LIMITS.workbookBytes, control);
    try {
      const zip = await requireLibrary<typeof Yauzl>('yauzl').fromBufferPromise(Buffer.from(whole));
      checkLimit(`parts of ${name}`, zip.entryCount, FILE_LIMITS.files);
      const archive = new Archive(name, control, zip);
      for await (const part of zip.eachEntry())
        archive.#parts.set(part.fileName.toLowerCase(), part);
      return archive;
    } catch (error) {
      const namesAPart = /\.xml|\.rels|xl\//.test(bytes.head.toString('latin1'));
      throw namesAPart ? damaged(name, error) : noWorkbook(name);
    }
  }

  /** Unpacked; 0 for a part that is not there. */
  sizeOf(path: string): number {
    return this.#parts.get(path.toLowerCase())?.uncompressedSize ?? 0;
  }

  async *texts(path: string): AsyncGenerator<string> {
    const part = this.#parts.get(path.toLowerCase());
    const decoder = new TextDecoder('utf-8', { fatal: true });
    let checksum = 0;
    try {
      if (!part) throw new Error(`${path} is missing`);
      const blocks: AsyncIterable<Buffer> = await this.#zip.openReadStreamPromise(part);
      for await (const block of blocks) {
        await this.control.pace();
        checksum = crc32(block, checksum);
        yield decoder.decode(block, { stream: true });
      }
      if (checksum !== part.crc32) throw new Error(`${path} fails its checksum`);
    } catch (error) {
      this.control.signal.throwIfAborted();
      throw damaged(this.name, error);
    }
  }

  /** Stops after each piece, with how many characters are done. */
  async *visitInPieces(path: string, visitor: Visitor): AsyncGenerator<number> {
    const parser = new (requireLibrary<{ Parser: new () => Parser }>('saxen').Parser)();
    let text = '';
    let depth = 0;
    let done = 0;
    let lastClose = 0;
    parser.on('text', (more) => {
      text += decodeEntities(more);
    });
    parser.on('cdata', (more) => {
      text += more;
    });
    parser.on('openTag', (name, attributes) => {
      text = '';
      depth++;
      visitor.open(localName(name), attributes);
    });
    parser.on('closeTag', (name) => {
      depth--;
      lastClose = done;
      visitor.close?.(localName(name), text);
    });
    try {
      for await (const piece of this.texts(path)) {
        done += piece.length;
        parser.write(piece);
        checkLimit(
          `characters in a cell of ${this.name}`,
          done - lastClose,
          FILE_LIMITS.rowCharacters,
        );
        checkLimit(`levels of XML in ${this.name}`, depth, DEEPEST_XML);
        yield done;
      }
      parser.end();
    } catch (error) {
      this.control.signal.throwIfAborted();
      throw damaged(this.name, error);
    }
  }

  async visit(path: string, visitor: Visitor, afterPiece?: () => void): Promise<void> {
    const pieces = this.visitInPieces(path, visitor);
    while (!(await pieces.next()).done) afterPiece?.();
  }
}
