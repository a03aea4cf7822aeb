/* What a layout has to work with. */
import type { Cells } from '../cells.js';
import type { Cursor } from '../columns/cursor.js';
import type { Header, Table } from '../table.js';
import type { Plan } from './roles.js';
import type { Job, Sink } from './sink.js';

/** What a plan is made from. */
export interface Evidence extends Pick<Job, 'choices' | 'isListed'> {
  table: Header;
  /** The first few hundred rows. */
  sample: Cells[];
}

export interface Setting extends Job, Evidence {
  table: Table;
  plan: Plan;
  cells: Cursor;
  sink: Sink;
  /** What is left to do after the last row. */
  atEnd: (() => void)[];
}

/** Gives the sink what the current row holds. */
export type Reader = () => void;

/** Side a's outcome; or its wins, losses and ties. */
export type Verdict = number | readonly [number, number, number];

/** Tells the result of a row of pairs. Where several could, they are checked against each other. */
export interface Judge {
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
