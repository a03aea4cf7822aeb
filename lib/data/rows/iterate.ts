import { Readable } from 'node:stream';
import { untilAborted, type Control } from '../../support/control.js';
import { invalidOption } from '../../support/options.js';
import { isRecord } from '../values.js';

const ROWS_PER_SLICE = 2048;

export type Sequence = Iterable<unknown> | AsyncIterable<unknown>;

export function checkSequence(option: string, rows: unknown): Sequence {
  const isObject = typeof rows === 'object' && rows !== null;
  if (isObject && (Symbol.iterator in rows || Symbol.asyncIterator in rows))
    return rows as Sequence;
  throw invalidOption(option, 'an array or other iterable of rows', rows);
}

function isRow(value: unknown): boolean {
  return isRecord(value) && !(Symbol.asyncIterator in value || 'href' in value);
}

/**
 * Runs `read`, and then closes whichever of the tables are streams. One that fails before its turn
 * would otherwise end the process; this leaves the error for its reader to find.
 */
export async function withStreams<T>(tables: unknown, read: () => Promise<T>): Promise<T> {
  // A list of files may hold streams too. A list of rows is told by its first, and not searched.
  const { comparisons, items } = Object(tables) as Record<string, unknown>;
  const isList = Array.isArray(comparisons) && !isRow(comparisons[0]);
  const all = isList ? [...(comparisons as unknown[]), items] : [comparisons, items];
  const streams = all.filter((table) => table instanceof Readable);
  for (const stream of streams) stream.on('error', () => undefined);
  try {
    return await read();
  } finally {
    for (const stream of streams) stream.destroy();
  }
}

/** What sets the length of a slice, and what is done between two. */
interface Pacer {
  /** Ends the slice early. */
  readonly isDue?: boolean;
  pace(): Promise<void>;
}

/** Visits every row, pacing between slices. Without a length, `total` is the rows so far. */
export function forEachRow(
  rows: Sequence,
  visit: (row: unknown, index: number) => void,
  control: Control,
  pacer: Pacer = control,
): Promise<void> {
  const total = Array.isArray(rows) ? rows.length : 0;
  let done = 0;
  const rest = (): Promise<void> => {
    control.progress(done, Math.max(done, total));
    return pacer.pace();
  };
  const visitAll = async (): Promise<void> => {
    if (Symbol.iterator in rows) {
      for (const row of rows) {
        visit(row, done++);
        if (done % ROWS_PER_SLICE === 0 || pacer.isDue) await rest();
      }
      return;
    }
    for await (const row of rows) {
      control.signal.throwIfAborted();
      visit(row, done++);
      if (done % ROWS_PER_SLICE === 0 || pacer.isDue) await rest();
    }
  };
  return untilAborted(visitAll(), control.signal);
}
