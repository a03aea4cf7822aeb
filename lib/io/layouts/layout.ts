/* What a layout is. To add one, write a Layout and list it in pairs/layouts.ts. */
import type { Columns, FilesInput, OutcomeCoding } from '../../data/input.js';
import type { Cells, Table } from '../table.js';
import type { SideNames } from '../teams.js';
import type { Condition } from '../where.js';
import type { CellReader } from './cells.js';
import type { Events } from './rankings/events.js';
import type { Remarks } from './remarks.js';
import type { Roles } from './roles.js';
import type { Search } from './pairs/search.js';
import type { Sink } from './sink.js';

/** What the caller said of the comparisons. */
export interface Choices {
  columns: Omit<Columns, 'context' | keyof SideNames> & SideNames;
  teamSeparator?: string;
  context: string[];
  homeAdvantage: boolean;
  margins: boolean;
  header?: boolean;
  outcomeCoding?: OutcomeCoding;
  rankingCells?: FilesInput['rankingCells'];
  unlisted: FilesInput['unlisted'];
  where: Condition[];
}

/** All that a layout has to work with. */
export interface Setting {
  table: Table;
  /** The first few hundred rows. */
  sample: Cells[];
  choices: Choices;
  cells: CellReader;
  sink: Sink;
  remarks: Remarks;
  events: Events;
}

/** Takes every row in turn, and gives the sink what they hold. */
export interface Reader {
  /** The columns of two ids, if every row has such. */
  sides?: readonly [number, number];
  read(cells: CellReader): void;
  /** After the last row. */
  finish?(): void;
}

/** Tells the one result of a row. Where several could, they are checked against each other. */
export interface Judge {
  sides: readonly [number, number];
  /**
   * All the other columns that it looks at. Its verdict must follow from their cells, and from which
   * of those are the row's ids, since it is not asked again about a row that is alike in that.
   */
  columns: number[];
  /** Whether the row has no result at all, as a fixture not yet played. */
  isBlank(row: Cells): boolean;
  /** For the first of `sides`, given the ids in both. */
  outcome(row: Cells, a: string, b: string): number;
  finish?(): void;
}

interface Findable<Found extends Roles> {
  /** How to ask for the layout, in the message that lists them all. */
  options: string;
  /** Every way in which the header fits. */
  find(search: Search): Found[];
}

export interface JudgedLayout<Found extends Roles = Roles> extends Findable<Found> {
  judge(roles: Found, setting: Setting): Judge;
}

/** For rows that hold several results, or only part of one. */
export interface ReadLayout<Found extends Roles = Roles> extends Findable<Found> {
  reader(roles: Found, setting: Setting): Reader;
}

export type Layout = JudgedLayout | ReadLayout;

/** One way to read a table. */
export interface Reading {
  layout: Layout;
  roles: Roles;
}
