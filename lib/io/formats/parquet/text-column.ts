/*
 * Takes a plain column of text from its pages as bytes. hyparquet would make an array and a string
 * of every value, which is most of the time that a file takes.
 */
import { type ColumnMetaData, type Compressors, parquetSchema } from 'hyparquet';
// These are not its public interface, so package.json pins its version.
import { parquetHeader } from 'hyparquet/src/column.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import type { Scan } from './values.js';

/** Value k is the bytes from `bounds[2 * k]` up to the next bound. For a null, both are 0. */
export interface TextValues {
  bytes: Uint8Array<ArrayBuffer>;
  bounds: Int32Array<ArrayBuffer>;
}

type Reader = { view: DataView; offset: number };

function readerOf(bytes: Uint8Array, offset = 0): Reader {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength), offset };
}

/** Of values that each follow their length. */
function plainBounds({ view, offset }: Reader, count: number): Int32Array {
  const bounds = new Int32Array(2 * count);
  for (let k = 0, at = offset; k < count; k++) {
    bounds[2 * k] = at + 4;
    at += 4 + view.getUint32(at, true);
    if (at > view.byteLength) throw new Error('a value runs past its page');
    bounds[2 * k + 1] = at;
  }
  return bounds;
}

/** Fills a page's `bounds`. A level of 0 is a null. Without a dictionary, the values are plain. */
function readValues(
  data: Reader,
  levels: Uint8Array,
  bounds: Int32Array,
  dictionary?: Int32Array,
): void {
  let present = 0;
  for (let row = 0; row < levels.length; row++) present += levels[row];
  const values = dictionary ?? plainBounds(data, present);
  const indexes = dictionary && new Uint32Array(present);
  const width = indexes && present > 0 ? data.view.getUint8(data.offset++) : 0;
  if (indexes && width > 0) readRleBitPackedHybrid(data, width, indexes, 0);
  for (let row = 0, k = 0; row < levels.length; row++) {
    if (levels[row] === 0) continue;
    const at = 2 * (indexes ? indexes[k] : k);
    if (at >= values.length || levels[row] > 1) throw new Error('a value is not in its page');
    bounds[2 * row] = values[at];
    bounds[2 * row + 1] = values[at + 1];
    k++;
  }
}

/** Lays the pages end to end, and finds the values in them. */
function readPages(
  chunk: Uint8Array,
  about: ColumnMetaData,
  mayBeNull: boolean,
  compressors: Compressors,
): TextValues | undefined {
  const rows = Number(about.num_values);
  const bytes = new Uint8Array(Number(about.total_uncompressed_size));
  const bounds = new Int32Array(2 * rows);
  const reader = readerOf(chunk);
  let dictionary: Int32Array | undefined;
  for (let row = 0, used = 0; row < rows;) {
    const header = parquetHeader(reader);
    const { data_page_header: first, data_page_header_v2: second } = header;
    const { num_values: count = -1, encoding = '' } =
      header.dictionary_page_header ?? first ?? second ?? {};
    const body = chunk.subarray(reader.offset, reader.offset + header.compressed_page_size);
    reader.offset += body.length;
    // In pages of the second version, the levels come first and are not compressed.
    const levelBytes = second?.definition_levels_byte_length ?? 0;
    const size = header.uncompressed_page_size - levelBytes;
    const isIndexed = encoding.endsWith('_DICTIONARY');
    const isUsual = (isIndexed || encoding === 'PLAIN') && size > 0 && used + size <= bytes.length;
    if (!isUsual || (!header.dictionary_page_header && count > rows - row)) return undefined;
    const codec = second?.is_compressed === false ? 'UNCOMPRESSED' : about.codec;
    bytes.set(decompressPage(body.subarray(levelBytes), size, codec, compressors), used);
    const data = readerOf(bytes.subarray(0, used + size), used);
    used += size;
    if (header.dictionary_page_header) {
      dictionary = plainBounds(data, count);
      continue;
    }
    const levels = new Uint8Array(count).fill(1);
    if (mayBeNull)
      readRleBitPackedHybrid(second ? readerOf(body) : data, 1, levels, second && levelBytes);
    readValues(
      data,
      levels,
      bounds.subarray(2 * row),
      isIndexed ? (dictionary ?? new Int32Array()) : undefined,
    );
    row += count;
  }
  return { bytes, bounds };
}

/** Nothing for a column of another kind, or with unusual pages. */
export async function readTextColumn(
  { file, metadata, ranges, compressors }: Scan,
  group: number,
  name: string,
): Promise<TextValues | undefined> {
  const fields = parquetSchema(metadata).children.filter(({ element }) => element.name === name);
  const { converted_type, logical_type, repetition_type = '' } = fields[0].element;
  const isText = /^(UTF8|STRING)$/.test(logical_type?.type ?? converted_type ?? '');
  if (fields.length > 1 || !isText || !/^(REQUIRED|OPTIONAL)$/.test(repetition_type))
    return undefined;
  const filled = metadata.row_groups.filter(({ num_rows }) => num_rows > 0n);
  const chunks = filled.length === ranges.length ? filled[group].columns : [];
  const about = chunks
    .map(({ meta_data }) => meta_data)
    .find((chunk) => chunk?.path_in_schema.join('.') === name);
  if (about?.type !== 'BYTE_ARRAY' || about.total_uncompressed_size >= 2 ** 31) return undefined;
  if (Number(about.num_values) !== ranges[group].rowEnd - ranges[group].rowStart) return undefined;
  const start = Number(about.dictionary_page_offset || about.data_page_offset);
  const chunk = await file.slice(start, start + Number(about.total_compressed_size));
  return readPages(new Uint8Array(chunk), about, repetition_type === 'OPTIONAL', compressors);
}
