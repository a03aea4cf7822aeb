/* Reads a workbook's sheets, on whichever thread calls it. */
import { types } from 'node:util';
import type readWorkbook from 'read-excel-file/node';
import type { Row } from 'read-excel-file/node';
import { requireLibrary } from '../../../data/on-demand.js';
import { CareRankError } from '../../../support/errors.js';
import { type LinedBatch, BATCH_ROWS, invalidFile } from '../../table.js';
import { checkWorkbook } from './measure.js';

/** Its rows that are not blank, with their numbers as `lines`. */
export interface Sheet<Rows = LinedBatch> {
  name: string;
  batches: Rows[];
}

/** A date is stored as a fraction of days, so 12:30 may come out a millisecond short. */
function cellValue(cell: Row[number] | undefined): unknown {
  if (!types.isDate(cell)) return cell ?? '';
  const time = cell.getTime();
  return new Date((time + 1) % 1000 === 0 ? time + 1 : time).toJSON() ?? '#DATE!';
}

function inBatches(rows: (Row | undefined)[]): Sheet['batches'] {
  const batches: Sheet['batches'] = [];
  rows.forEach((row = [], index) => {
    rows[index] = undefined; // Or the sheet would be held twice.
    if (row.every((cell) => cell === null)) return;
    if ((batches.at(-1)?.rows.length ?? BATCH_ROWS) === BATCH_ROWS)
      batches.push({ rows: [], lines: [] });
    const batch = batches[batches.length - 1];
    batch.rows.push(row.map(cellValue));
    batch.lines.push(index + 1);
  });
  return batches;
}

/** `limit` is on the bytes that it unpacks to. */
export async function unpackSheets(
  whole: SharedArrayBuffer,
  name: string,
  limit: number,
): Promise<Sheet[]> {
  const bytes = Buffer.from(whole);
  try {
    await checkWorkbook(bytes, name, limit);
    const sheets = await requireLibrary<typeof readWorkbook>('read-excel-file/node')(bytes);
    // A sheet that is only a chart has no data.
    return sheets.map(({ sheet, data = [] }) => ({ name: sheet, batches: inBatches(data) }));
  } catch (error) {
    if (error instanceof CareRankError) throw error;
    const cause = types.isNativeError(error) ? error.message : String(error);
    if (/allocat/i.test(cause)) throw outOfMemory(name, error);
    throw invalidFile(
      name,
      `the workbook is damaged or cut short (${cause.split('\n')[0]}).`,
      error,
    );
  }
}

export function outOfMemory(name: string, cause: unknown): CareRankError {
  const message = `There is not enough memory for ${name}. Save the sheet as CSV, which is streamed.`;
  return new CareRankError('OUT_OF_MEMORY', message, { cause });
}
