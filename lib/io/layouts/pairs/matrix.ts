/* The layout with a row and a column for each item, whose cells count the row's wins. */
import { isNumeric } from '../../../data/numbers.js';
import { invalidValue } from '../../../data/values.js';
import { CareRankError, describe, listSome } from '../../../support/errors.js';
import { filledCells, isNoResult, isTotal, textOf } from '../../cells.js';
import { cornerOf } from '../../column-names.js';
import { invalidFile } from '../../refusals.js';
import type { Reader, Setting } from '../setting.js';
import { LONE_HALF, readWins } from './judges.js';

/** The column of each item, spelt as along the side. */
function itemColumns(corner: number, { table, sample }: Setting): Map<string, number> {
  const side = sample.map((row) => textOf(row[corner]));
  const spellings = new Map(side.map((name) => [name.toLowerCase(), name]));
  const items = new Map<string, number>();
  for (let column = corner + 1; column < table.columns.length; column++) {
    const top = table.columns[column];
    const alike = spellings.get(top.toLowerCase()) ?? top;
    // Two items may differ only in case, and then each has its own column.
    const name = table.columns.includes(alike, corner + 1) ? top : alike;
    const filled = side.includes(name) ? [] : filledCells(sample, [column]);
    if (filled.length > 0 && !filled.some(isNumeric)) {
      table.notes.add(`${describe(name)} has no row and no counts, and is left out of the matrix`);
      continue;
    }
    if (isTotal(name))
      throw invalidFile(table.name, `${describe(name)} looks like a total: remove it.`);
    if (name === '' || items.has(name)) {
      const message = `${table.name}: column ${column + 1} of the matrix needs a name of its own, but has ${describe(name)}.`;
      throw new CareRankError('DUPLICATE_ID', message);
    }
    items.set(name, column);
  }
  return items;
}

export function matrixReader(setting: Setting): Reader {
  const { table, cells, sink, atEnd } = setting;
  const corner = cornerOf(table.columns);
  /** The items whose rows are still to come. */
  const awaited = itemColumns(corner, setting);
  const items = [...awaited];
  /** Cells that end in a half, until the cell across the diagonal does too. */
  const halves = new Map<number, { where: string; wins: number }>();
  const completesTie = (own: number, other: number, wins: number): boolean => {
    const pair = Math.min(own, other) * table.columns.length + Math.max(own, other);
    if (halves.delete(pair)) return true;
    halves.set(pair, { where: cells.place(table.columns[other]), wins });
    return false;
  };
  table.notes.add('read as a matrix of wins, in which the row beats the column');
  atEnd.push(() => {
    const problem = `the matrix has no row for ${listSome([...awaited.keys()])}. Add the row, or remove a column that is no item.`;
    if (awaited.size > 0) throw invalidFile(table.name, problem);
    const [half] = halves.values();
    if (half) throw invalidValue(half.where, LONE_HALF, half.wins);
  });
  return () => {
    const { row } = cells;
    const name = cells.id(corner);
    const own = awaited.get(name);
    if (own === undefined) {
      const problem = `a matrix has one row for each column, but ${describe(name)} has no column, or an earlier row.`;
      throw invalidFile(cells.place(), problem);
    }
    awaited.delete(name);
    sink.comparison.a = name;
    for (const [other, column] of items) {
      const cell = row[column];
      if (cell === '0' || isNoResult(cell)) continue;
      if (column === own && /^x+$|^×$/i.test(textOf(cell))) continue;
      const wins = readWins(column, setting);
      const tied = wins % 1 !== 0 && column !== own && completesTie(own, column, wins);
      sink.comparison.b = other;
      if (wins >= 1 || tied) sink.addTally(Math.floor(wins), 0, Number(tied));
    }
  };
}
