/* What a layout has to work with. */
import type { Columns, FilesInput } from '../../data/input.js';
import type { Cells } from '../cells.js';
import type { Cursor } from '../columns/cursor.js';
import type { Table } from '../table.js';
import type { SideNames } from '../teams.js';
import type { Condition } from '../where.js';
import type { Destination, Sink } from './sink.js';

/** What the caller said, once it is checked. */
export interface Choices extends Omit<FilesInput, 'columns' | 'where'> {
  columns: Omit<Columns, 'context' | keyof SideNames> & SideNames;
  context: string[];
  where: Condition[];
}

/** What can tell one reading of a header from another. */
export interface Evidence {
  /** The first few hundred rows. */
  sample: Cells[];
  /** Where there is an items table. */
  isListed?: (id: string) => boolean;
}

export interface Setting extends Destination, Evidence {
  table: Table;
  choices: Choices;
  cells: Cursor;
  sink: Sink;
  /** What is left to do after the last row. */
  atEnd: (() => void)[];
}

/** Gives the sink what the current row holds. */
export type Reader = () => void;

/** Side a's wins, losses and ties. */
export type Tally = readonly [number, number, number];

/** Tells the result of a row of pairs. Where several could, they are checked against each other. */
export interface Judge<Verdict = number> {
  /**
   * All that it looks at besides the sides. Its verdict must follow from their cells, and from which
   * of those are the row's ids, since it is not asked again about a row that is alike in that.
   */
  columns: readonly number[];
  /** Whether the row has no result, as a fixture not yet played. By default, if none of those has. */
  isBlank?: (row: Cells) => boolean;
  /** For the first side, given the ids of both. */
  verdict: (row: Cells, a: string, b: string) => Verdict;
}
