/* What makes a file be refused, whatever it is read for. */
import { CareRankError, describe, isError } from '../support/errors.js';
import type { Table } from './table.js';

/** Far above real use, so that a wrong or broken file is refused before it fills the memory. */
export const FILE_LIMITS = {
  /** One row of text, and so one field. */
  rowCharacters: 1 << 24,
  columns: 10_000,
  /** Parquet is read from its end, so from a pipe or through gzip it is held whole. */
  bufferedBytes: 2 ** 31,
  /** Each of the file, its unpacked sheets, and the texts that they share. */
  workbookBytes: 500 * 2 ** 20,
  /** Those texts are held, and under `ulimit -v`, V8 cannot tell what fits. */
  workbookTextUnderCap: 32 * 2 ** 20,
  workbookCells: 50_000_000,
  files: 100_000,
} as const;

export function invalidFile(where: string, problem: string, cause?: unknown): CareRankError {
  return new CareRankError('INVALID_FILE', `${where}: ${problem}`, cause ? { cause } : undefined);
}

/** `column` is an index. */
export function invalidLine(
  { name, columns }: Table,
  line: number,
  problem: string,
  column?: number,
): CareRankError {
  const parts = [name, `line ${line}`];
  if (column !== undefined) parts.push(`column ${describe(columns[column] || column + 1)}`);
  return invalidFile(parts.join(', '), problem);
}

/** For whatever a decoder of `what` has thrown. */
export function damaged(name: string, what: string, cause: unknown): CareRankError {
  if (cause instanceof CareRankError) return cause;
  const reason = isError(cause) ? cause.message : String(cause);
  return invalidFile(name, `the ${what} is damaged or cut short (${reason}).`, cause);
}

export function emptyFile(name: string): CareRankError {
  return new CareRankError('EMPTY_FILE', `${name} is empty.`);
}

export function checkRowLength(
  row: string,
  { name }: Table,
  line: number,
  likelyCause: string,
): void {
  if (row.length <= FILE_LIMITS.rowCharacters) return;
  const limit = FILE_LIMITS.rowCharacters.toLocaleString('en-US');
  const message = `${name}, line ${line}: the row runs past the limit of ${limit} characters.`;
  throw new CareRankError('LIMIT_EXCEEDED', `${message} ${likelyCause}`);
}
