/* A column that counts on from one in use, as player3 does from player2, is never ignored unsaid. */
import { isNoResult } from '../cells.js';
import { findSeries, findTeams } from '../column-groups.js';
import { ambiguousColumns, nameAt, optionsFor } from '../column-names.js';
import type { Sibling } from './roles.js';
import type { Reader, Setting } from './setting.js';

/** Such numbers only count the columns, as where there is no header. */
const MERE_POSITION = /^([@vxq]?|col|column|field|var|unnamed:)$/;

/** Of the `results` columns. `guessed` are the sides that were found by their names alone. */
export function siblingsOf(
  columns: string[],
  results: number[],
  used: number[],
  guessed: number[] = [],
): Sibling[] {
  const series = findSeries(columns).filter(({ stem }) => !MERE_POSITION.test(stem));
  const groups = [...series.map((one) => one.columns), findTeams(columns)?.sides.flat() ?? []];
  return groups.flatMap((group) => {
    const of = group.find((column) => results.includes(column));
    if (of === undefined) return [];
    const unused = group.filter((column) => !used.includes(column));
    return unused.map((column) => ({ column, of, isEntrant: guessed.includes(of) }));
  });
}

/** Whether to read these columns would leave some members of the teams out. */
export function splitsTeams(used: number[], columns: readonly string[]): boolean {
  const isUsed = (findTeams(columns)?.details ?? []).map((column) => used.includes(column));
  return isUsed.includes(true) && isUsed.includes(false);
}

/** Refuses a row that has one more entrant, and remarks on the first value of any other sibling. */
export function watching(read: Reader, { table, plan, cells, remarks }: Setting): Reader {
  const { siblings } = plan;
  if (siblings.length === 0) return read;
  const unseen = new Set(siblings.toSorted((x, y) => Number(y.isEntrant) - Number(x.isEntrant)));
  return () => {
    for (const sibling of unseen) {
      if (isNoResult(cells.cell(sibling.column))) continue;
      const [name, used] = [sibling.column, sibling.of].map((column) => nameAt(table, column));
      if (sibling.isEntrant) {
        throw ambiguousColumns(
          cells.place(),
          `${name} seems to hold one more entrant, like ${used}. Give the ` +
            `columns of all in ${optionsFor('item')}, with theirs in ${optionsFor('place')} or ` +
            `${optionsFor('points')}. If it holds none, name the two sides' columns.`,
        );
      }
      remarks.doubt(`${table.name}: ${name} was not read, although ${used} was.`);
      unseen.delete(sibling);
    }
    read();
  };
}
