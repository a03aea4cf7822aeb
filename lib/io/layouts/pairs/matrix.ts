/* The layout with a row and a column for each item, whose cells count the row's wins. */
import { isNumeric } from '../../../data/numbers.js';
import { CareRankError, describe, listSome } from '../../../support/errors.js';
import { cornerOf } from '../../column-names.js';
import { addNote, type Cells, clean, invalidFile, isTotal } from '../../table.js';
import { type CellReader, isNoResult } from '../cells.js';
import type { Reader, ReadLayout, Setting } from '../layout.js';
import { loneHalf, readWins } from './win-counts.js';

function folded(name: unknown): string {
  return String(clean(name)).toLowerCase();
}

/** Words and no counts. */
function holdsRemarks(column: number, sample: Cells[]): boolean {
  const filled = sample.map((row) => row[column]).filter((cell) => !isNoResult(cell));
  return filled.length > 0 && !filled.some(isNumeric);
}

class MatrixReader implements Reader {
  readonly #setting: Setting;
  readonly #corner: number;
  /** The column of each item whose row is still to come. */
  readonly #awaited = new Map<string, number>();
  /** Each item, spelt as along the side, and its column. */
  readonly #items: [string, number][];
  /** Cells that end in a half, until the cell across the diagonal does too. */
  readonly #halves = new Map<number, { where: string; wins: number }>();

  constructor(setting: Setting) {
    const { table, sample } = setting;
    this.#setting = setting;
    this.#corner = cornerOf(table.columns);
    const side = sample.map((row) => String(clean(row[this.#corner])));
    const spellings = new Map(side.map((name) => [folded(name), name]));
    for (let column = this.#corner + 1; column < table.columns.length; column++) {
      const top = table.columns[column];
      const alike = spellings.get(folded(top)) ?? top;
      // Two items may differ only in case, and then each has its own column.
      const name = table.columns.includes(alike, this.#corner + 1) ? top : alike;
      if (!side.includes(name) && holdsRemarks(column, sample)) {
        addNote(table, `${describe(name)} has no row and no counts, and is left out of the matrix`);
        continue;
      }
      if (isTotal(name))
        throw invalidFile(
          table.name,
          `${describe(name)} looks like a total of the matrix: remove it.`,
        );
      if (name === '' || this.#awaited.has(name)) {
        throw new CareRankError(
          'DUPLICATE_ID',
          `${table.name}: column ${column + 1} of the matrix needs a name of its own, but has ${describe(name)}.`,
        );
      }
      this.#awaited.set(name, column);
    }
    this.#items = [...this.#awaited];
    addNote(table, 'read as a matrix of wins, in which the row beats the column');
  }

  read({ row }: CellReader): void {
    const { cells, sink } = this.#setting;
    const name = cells.id(this.#corner);
    const own = this.#awaited.get(name);
    if (own === undefined) {
      throw invalidFile(
        cells.place(),
        `a matrix has one row for each column, but ${describe(name)} has no column, or an earlier row.`,
      );
    }
    this.#awaited.delete(name);
    sink.comparison.a = name;
    for (const [other, column] of this.#items) {
      const cell = row[column];
      if (
        cell === '0' ||
        isNoResult(cell) ||
        (column === own && /^x+$|^×$/i.test(String(clean(cell))))
      )
        continue;
      const wins = readWins(column, this.#setting);
      const tied = wins % 1 !== 0 && column !== own && this.#completesTie(own, column, wins);
      sink.comparison.b = other;
      if (wins >= 1 || tied) sink.addTally(Math.floor(wins), 0, Number(tied));
    }
  }

  finish(): void {
    const [half] = this.#halves.values();
    if (this.#awaited.size > 0) {
      throw invalidFile(
        this.#setting.table.name,
        `the matrix has no row for ${listSome([...this.#awaited.keys()])}. Add the row, or remove a column that is no item.`,
      );
    }
    if (half) throw loneHalf(half.where, half.wins);
  }

  #completesTie(own: number, other: number, wins: number): boolean {
    const { names, place } = this.#setting.cells;
    const pair = Math.min(own, other) * names.length + Math.max(own, other);
    if (this.#halves.delete(pair)) return true;
    this.#halves.set(pair, { where: place(names[other]), wins });
    return false;
  }
}

export const matrix: ReadLayout = {
  options: 'no option, for a square matrix of wins with the same names along the top and the side',
  find({ columns, sample, isWide }) {
    if (!isWide || sample.length === 0) return [];
    const corner = cornerOf(columns);
    const items = new Set(columns.slice(corner + 1).map(folded));
    const named = sample.filter((row) => items.has(folded(row[corner])));
    return columns.length - corner > 2 && 2 * named.length > sample.length ? [{}] : [];
  },
  reader: (_, setting) => new MatrixReader(setting),
};
