import { CareRankError, describe, listSome } from '../../support/errors.js';
import { suggestion } from '../../support/options.js';

/** Which table to read, of a file that holds several. */
export interface SheetChoice {
  /** A name, or a position from 1. */
  sheet?: string | number;
  /** How to word the option, if it is not `sheet`. */
  sheetOption?: string;
}

export interface Candidate {
  name: string;
  /** How much it looks like the table that is wanted. 0 if it is empty. */
  merit: number;
}

/** `noun` is what the format calls its tables. */
export function chooseSheet<T extends Candidate>(
  file: string,
  noun: string,
  all: T[],
  { sheet, sheetOption = 'sheet (--sheet)' }: SheetChoice,
): T {
  const namesOf = (some: T[]): string =>
    listSome(
      some.map(({ name }) => name),
      20,
    );
  if (sheet === undefined) {
    const most = all.reduce((merit, one) => Math.max(merit, one.merit), 0);
    const best = all.filter(({ merit }) => merit === most);
    if (best.length === 1 || most === 0) return best[0];
    const message = `${file} has more than one ${noun} that could be meant: ${namesOf(best)}. Set ${sheetOption}.`;
    throw new CareRankError('AMBIGUOUS_SHEET', message);
  }
  const text = String(sheet);
  const byName =
    all.find(({ name }) => name === text) ??
    all.find(({ name }) => name.trim().toLowerCase() === text.toLowerCase());
  const found: T | undefined =
    typeof sheet === 'number' ? (all[sheet - 1] ?? byName) : (byName ?? all[Number(text) - 1]);
  if (found) return found;
  const hint =
    suggestion(
      text,
      all.map(({ name }) => name),
    ) || ` It has ${namesOf(all)}.`;
  throw new CareRankError(
    'UNKNOWN_SHEET',
    `There is no ${noun} ${describe(sheet)} in ${file}.${hint}`,
  );
}
