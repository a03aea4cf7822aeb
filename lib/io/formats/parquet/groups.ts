/* Decodes Parquet, on whichever thread calls it. */
import {
  asyncBufferFromFile,
  type Compressors,
  parquetMetadataAsync,
  parquetScan,
  parquetSchema,
} from 'hyparquet';
import { BATCH_ROWS } from '../../table.js';
import { readTextColumn, type TextValues } from './text-column.js';
import { PARSERS, type Scan, takeOverColumn } from './values.js';

const MAGIC = 'PAR1';
/** More than any writer leaves unexplained in a file of its own. */
const SEAM_SEARCH = 1 << 22;

export type PathOrBytes = string | SharedArrayBuffer;

/** Of a row group: its text, or else the values of each batch, which may have been serialised. */
export type Column = TextValues | { parts: (ArrayLike<unknown> | ArrayBuffer)[]; isTime?: boolean };

async function fileOf(source: PathOrBytes): Promise<Scan['file']> {
  if (typeof source === 'string') return asyncBufferFromFile(source);
  const bytes = new Uint8Array(source);
  return { byteLength: bytes.length, slice: (start, end) => bytes.slice(start, end).buffer };
}

export async function openScan(source: PathOrBytes, compressors: Compressors): Promise<Scan> {
  const file = await fileOf(source);
  const metadata = await parquetMetadataAsync(file);
  const fields = parquetSchema(metadata).children.map(({ element }) => element);
  const conversions = new Map(fields.map((field) => [field.name, takeOverColumn(field)]));
  const scan = await parquetScan({ file, metadata, compressors, parsers: PARSERS, utf8: false });
  return { ...scan, file, compressors, conversions };
}

/** Where the last thing that the footer points to ends. */
function describedEnd({ metadata }: Scan): number {
  let end = MAGIC.length;
  const cover = (offset: bigint | undefined, length: bigint | number = 0): void => {
    end = Math.max(end, Number(offset ?? 0) + Number(length));
  };
  for (const chunk of metadata.row_groups.flatMap(({ columns }) => columns)) {
    const data = chunk.meta_data;
    cover(data?.dictionary_page_offset || data?.data_page_offset, data?.total_compressed_size);
    cover(data?.bloom_filter_offset, data?.bloom_filter_length);
    cover(chunk.column_index_offset, chunk.column_index_length);
    cover(chunk.offset_index_offset, chunk.offset_index_length);
  }
  return end;
}

/**
 * Whether this is several files end to end. The footer describes only the last, so the bytes that it
 * leaves unexplained are about as many as come before that file, which tells where to seek the seam.
 */
export async function isJoined(scan: Scan): Promise<boolean> {
  const { file, metadata } = scan;
  const footerBytes = metadata.metadata_length + 4 + MAGIC.length;
  const unexplained = file.byteLength - footerBytes - describedEnd(scan);
  if (unexplained <= 0) return false;
  const near = await file.slice(Math.max(0, unexplained - SEAM_SEARCH), unexplained + MAGIC.length);
  return Buffer.from(near).includes(MAGIC + MAGIC);
}

async function decodeColumn(scan: Scan, group: number, column: string): Promise<Column> {
  const { rowStart, rowEnd } = scan.ranges[group];
  const count = rowEnd - rowStart;
  const stored = await scan.readColumn({ column, rowStart, rowEnd });
  const conversion = scan.conversions.get(column);
  const values = conversion?.(stored) ?? stored;
  if (values.length !== count) throw new Error(`"${column}" has the wrong number of values`);
  const parts = Array.from({ length: Math.ceil(count / BATCH_ROWS) }, (_, k) =>
    values.slice(k * BATCH_ROWS, (k + 1) * BATCH_ROWS),
  );
  return { parts, isTime: conversion?.isTime };
}

export async function decodeGroup(
  scan: Scan,
  group: number,
  names: string[],
  beforeColumn: () => Promise<void> | void,
): Promise<Column[]> {
  const columns: Column[] = [];
  for (const name of names) {
    await beforeColumn();
    const text = await readTextColumn(scan, group, name);
    columns.push(text ?? (await decodeColumn(scan, group, name)));
  }
  return columns;
}
