/* Rows that hold no comparison. */
import { isNumeric } from '../../data/numbers.js';
import { CareRankError } from '../../support/errors.js';
import { type Cells, clean, invalidFile, isTotal, totalHint } from '../table.js';
import { isEmpty } from './cells.js';
import type { Setting } from './layout.js';

/** For a row whose result is blank. `result` is a column in which it would have been. */
export function skipBlank(
  row: Cells,
  sides: readonly number[],
  result: number,
  { cells, remarks }: Setting,
): void {
  // A JSON row that lacks even the keys of its sides may have its result under other keys.
  for (const side of sides) if (row[side] === undefined) cells.id(side);
  if (row.some(isTotal) && sides.some((side) => isEmpty(row[side]))) {
    throw invalidFile(cells.place(), `there is no result.${totalHint(row)}`);
  }
  remarks.skip('with no result', () => cells.place(cells.names[result]));
}

/** One word in every cell that has anything, such as "Playoffs". */
function isDivider(row: Cells, sides: readonly number[]): boolean {
  const word = clean(row[sides[0]]);
  const repeats = (cell: unknown): boolean => clean(cell) === word;
  return (
    typeof word === 'string' &&
    word !== '' &&
    !isNumeric(word) &&
    sides.every((side) => repeats(row[side])) &&
    row.every((cell) => isEmpty(cell) || repeats(cell))
  );
}

/** For a row that could not be read: skips a divider, and otherwise throws, with any likely cause. */
export function explainFailure(
  error: unknown,
  row: Cells,
  sides: readonly number[] | undefined,
  { cells, remarks }: Setting,
): void {
  if (!(error instanceof CareRankError) || !/^INVALID_(VALUE|FILE)$/.test(error.code)) throw error;
  const mayBeHeader = cells.index === 0 && cells.names[0] === '@1';
  const hint = mayBeHeader ? ' If this row is a header, set header (--header).' : totalHint(row);
  if (!hint && sides && isDivider(row, sides))
    return remarks.skip('of one repeated word', cells.place);
  throw hint && !error.message.endsWith(hint)
    ? new CareRankError(error.code, error.message + hint)
    : error;
}
