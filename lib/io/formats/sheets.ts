import { CareRankError, describe, listSome } from '../../support/errors.js';
import { suggestion } from '../../support/options.js';
import type { Table } from '../table.js';

/** Of a file's several tables, which its format calls by `noun`. The `merit` of an empty one is 0. */
export function chooseSheet<T extends { name: string; merit?: number }>(
  { name: file, options }: Table,
  noun: string,
  all: T[],
): T {
  const { sheet, sheetOption = 'sheet (--sheet)' } = options;
  const names = all.map(({ name }) => name);
  if (sheet === undefined) {
    const most = all.reduce((most, { merit = 0 }) => Math.max(most, merit), 0);
    const best = names.filter((_, k) => all[k].merit === most);
    if (best.length === 1 || most === 0) return all[names.indexOf(best[0])];
    const message = `${file} has more than one ${noun} that could be meant: ${listSome(best, 20)}. Set ${sheetOption}.`;
    throw new CareRankError('AMBIGUOUS_SHEET', message);
  }
  const text = String(sheet);
  const byName =
    all.find(({ name }) => name === text) ??
    all.find(({ name }) => name.trim().toLowerCase() === text.toLowerCase());
  const byPosition: T | undefined = all[Number(sheet) - 1];
  const found = typeof sheet === 'number' ? (byPosition ?? byName) : (byName ?? byPosition);
  if (found) return found;
  const hint = suggestion(text, names) || ` It has ${listSome(names, 20)}.`;
  throw new CareRankError(
    'UNKNOWN_SHEET',
    `There is no ${noun} ${describe(sheet)} in ${file}.${hint}`,
  );
}
