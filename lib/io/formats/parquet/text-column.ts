/*
 * Takes a plain column of text from its pages as bytes. hyparquet would make an array and a string
 * of every value, which is most of the time that a file takes.
 */
import { type ColumnMetaData, parquetSchema } from 'hyparquet';
// These are not its public interface, so package.json pins its version.
import { parquetHeader } from 'hyparquet/src/column.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { grown } from '../../../data/rankings/growing.js';
import { BATCH_ROWS } from '../../table.js';
import type { Scan } from './values.js';

/** Repeats of a long value would be copied, where hyparquet has them share one string. */
const LONGEST_REPEATED = 256;

/** A batch of a column. Value k is the bytes from `bounds[k]` up to `bounds[k + 1]`. */
export interface TextValues {
  bytes: Uint8Array;
  bounds: Int32Array;
  /** 1 for a null. Absent where there is none. */
  nulls?: Uint8Array;
}

type PageHeader = ReturnType<typeof parquetHeader>;

interface Reader {
  view: DataView;
  offset: number;
}

/** The values of one page, each from `starts[k]` up to `ends[k]`. */
interface Values {
  bytes: Uint8Array;
  starts: Int32Array;
  ends: Int32Array;
}

interface Page {
  count: number;
  encoding: string;
  /** 0 for a null. Absent where the column cannot have any. */
  levels?: Uint8Array;
  data: Reader;
}

function readerOf(bytes: Uint8Array): Reader {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength), offset: 0 };
}

/** A page of another kind, or with lengths that do not add up, is left to the general decoder. */
class UnusualPage extends Error {}

function plainValues({ view, offset }: Reader, count: number): Values {
  const starts = new Int32Array(count);
  const ends = new Int32Array(count);
  let at = offset;
  for (let k = 0; k < count; k++) {
    if (at + 4 > view.byteLength) throw new UnusualPage();
    starts[k] = at + 4;
    at += 4 + view.getUint32(at, true);
    ends[k] = at;
  }
  if (at > view.byteLength) throw new UnusualPage();
  return { bytes: new Uint8Array(view.buffer, view.byteOffset, view.byteLength), starts, ends };
}

function indexedValues(data: Reader, count: number, dictionary: Values): Values {
  const width = data.view.getUint8(data.offset++);
  const starts = new Int32Array(count);
  const ends = new Int32Array(count);
  const indexes = new Uint32Array(count);
  if (width > 0) readRleBitPackedHybrid(data, width, indexes, 0);
  for (let k = 0; k < count; k++) {
    starts[k] = dictionary.starts[indexes[k]];
    ends[k] = dictionary.ends[indexes[k]];
    if (indexes[k] >= dictionary.ends.length || ends[k] - starts[k] > LONGEST_REPEATED)
      throw new UnusualPage();
  }
  return { bytes: dictionary.bytes, starts, ends };
}

/** Copies values end to end, and cuts them into batches. */
class Packer {
  readonly batches: TextValues[] = [];
  #bytes = new Uint8Array(1 << 16);
  readonly #bounds = new Int32Array(BATCH_ROWS + 1);
  #nulls: Uint8Array | undefined;
  #count = 0;

  add({ bytes, starts, ends }: Values, k: number): void {
    const end = ends[k];
    let to = this.#bounds[this.#count];
    const room = to + end - starts[k];
    if (room > this.#bytes.length) this.#bytes = grown(this.#bytes, new Uint8Array(2 * room));
    const target = this.#bytes;
    for (let from = starts[k]; from < end; from++) target[to++] = bytes[from];
    this.#endValue(to);
  }

  addNull(): void {
    this.#nulls ??= new Uint8Array(BATCH_ROWS);
    this.#nulls[this.#count] = 1;
    this.#endValue(this.#bounds[this.#count]);
  }

  endBatch(): void {
    if (this.#count === 0) return;
    const bounds = this.#bounds.slice(0, this.#count + 1);
    const bytes = this.#bytes.slice(0, bounds[this.#count]);
    this.batches.push({ bytes, bounds, nulls: this.#nulls });
    this.#nulls = undefined;
    this.#count = 0;
  }

  #endValue(end: number): void {
    this.#bounds[++this.#count] = end;
    if (this.#count === BATCH_ROWS) this.endBatch();
  }
}

type Unpack = (bytes: Uint8Array, size: number) => Reader;

function openPage(header: PageHeader, body: Uint8Array, mayBeNull: boolean, unpack: Unpack): Page {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size } = header;
  if (header.type === 'DATA_PAGE' && first) {
    const data = unpack(body, uncompressed_page_size);
    const levels = mayBeNull ? new Uint8Array(first.num_values) : undefined;
    if (levels) readRleBitPackedHybrid(data, 1, levels);
    return { count: first.num_values, encoding: first.encoding, levels, data };
  }
  if (header.type !== 'DATA_PAGE_V2' || !second || second.repetition_levels_byte_length > 0)
    throw new UnusualPage();
  const levelBytes = second.definition_levels_byte_length;
  const levels = mayBeNull ? new Uint8Array(second.num_values) : undefined;
  if (levels) readRleBitPackedHybrid(readerOf(body), 1, levels, levelBytes);
  if (nullsIn(levels) !== second.num_nulls || (!levels && levelBytes !== 0))
    throw new UnusualPage();
  const rest = body.subarray(levelBytes);
  const size = uncompressed_page_size - levelBytes;
  const data = second.is_compressed === false ? readerOf(rest) : unpack(rest, size);
  return { count: second.num_values, encoding: second.encoding, levels, data };
}

function nullsIn(levels: Uint8Array | undefined): number {
  let nulls = 0;
  for (let k = 0; levels && k < levels.length; k++) {
    if (levels[k] > 1) throw new UnusualPage();
    nulls += 1 - levels[k];
  }
  return nulls;
}

function packPage(page: Page, dictionary: Values | undefined, packer: Packer): void {
  const { count, encoding, levels, data } = page;
  const present = count - nullsIn(levels);
  let values: Values;
  if (encoding === 'PLAIN') values = plainValues(data, present);
  else if (dictionary && encoding.endsWith('_DICTIONARY'))
    values = indexedValues(data, present, dictionary);
  else throw new UnusualPage();
  for (let row = 0, k = 0; row < count; row++) {
    if (levels?.[row] === 0) packer.addNull();
    else packer.add(values, k++);
  }
}

function packChunk(
  chunk: Uint8Array,
  rows: number,
  mayBeNull: boolean,
  unpack: Unpack,
): TextValues[] {
  const reader = readerOf(chunk);
  const packer = new Packer();
  let dictionary: Values | undefined;
  for (let left = rows; left > 0;) {
    const header = parquetHeader(reader);
    const { compressed_page_size: size, dictionary_page_header: ofDictionary } = header;
    const body = chunk.subarray(reader.offset, reader.offset + size);
    const { num_values: count = 0 } = header.data_page_header ?? header.data_page_header_v2 ?? {};
    if (body.length !== size || count > left) throw new UnusualPage();
    reader.offset += size;
    if (header.type === 'DICTIONARY_PAGE' && ofDictionary) {
      dictionary = plainValues(
        unpack(body, header.uncompressed_page_size),
        ofDictionary.num_values,
      );
    } else {
      const page = openPage(header, body, mayBeNull, unpack);
      packPage(page, dictionary, packer);
      left -= page.count;
    }
  }
  packer.endBatch();
  return packer.batches;
}

/** Nothing for a column of another kind, or with unusual pages. */
export async function readTextColumn(
  { file, metadata, ranges, compressors }: Scan,
  group: number,
  name: string,
): Promise<TextValues[] | undefined> {
  const fields = parquetSchema(metadata).children.filter(({ element }) => element.name === name);
  const { converted_type, logical_type, repetition_type = '' } = fields[0].element;
  const isText = /^(UTF8)?,(STRING)?$/.test(`${converted_type ?? ''},${logical_type?.type ?? ''}`);
  const isFlat = fields.length === 1 && fields[0].children.length === 0;
  if (!isFlat || !isText || !(converted_type ?? logical_type)) return undefined;
  if (!/^(REQUIRED|OPTIONAL)$/.test(repetition_type)) return undefined;
  const { rowStart, rowEnd } = ranges[group];
  const filled = metadata.row_groups.filter(({ num_rows }) => num_rows > 0n);
  const isOwn = (data?: ColumnMetaData): boolean => data?.path_in_schema.join('.') === name;
  const chunk = filled.at(group)?.columns.find(({ meta_data }) => isOwn(meta_data))?.meta_data;
  if (filled.length !== ranges.length || chunk?.type !== 'BYTE_ARRAY') return undefined;
  try {
    const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    const bytes = await file.slice(start, start + Number(chunk.total_compressed_size));
    const unpack: Unpack = (body, size) =>
      readerOf(decompressPage(body, size, chunk.codec, compressors));
    const mayBeNull = repetition_type === 'OPTIONAL';
    return packChunk(new Uint8Array(bytes), rowEnd - rowStart, mayBeNull, unpack);
  } catch (error) {
    if (error instanceof UnusualPage) return undefined;
    throw error;
  }
}
