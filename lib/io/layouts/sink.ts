import { NAMES_AT_ONCE, NOT_FOUND } from '../../data/names/name-table.js';
import { detach } from '../../data/names/names.js';
import { isNumeric } from '../../data/numbers.js';
import { Lineup } from '../../data/rankings/lineup.js';
import { blankComparison, type Collector, type Comparison } from '../../data/rows/collector.js';
import { parseBoolean, toBoolean, toContext, toCount, toWeight } from '../../data/values.js';
import { type Cells, clean } from '../table.js';
import { type CellReader, isEmpty } from './cells.js';
import type { Event, Events } from './rankings/events.js';
import type { OtherColumns } from './roles.js';

/** How many rows' ids are looked up together. */
export const ROWS_AHEAD = NAMES_AT_ONCE / 2;

type Sides = readonly [number, number];

/** Passes a layout's results to the collector, with what the row says of weight, cluster, time and context. */
export class Sink {
  /** The ids are the layout's to read, or to set. */
  readonly comparison: Comparison;
  /** The layout's to fill, for `addRanking`. */
  readonly lineup = new Lineup<string>();
  readonly #columns: OtherColumns;
  readonly #cells: CellReader;
  readonly #collector: Collector;
  readonly #labels: Map<string, string>;
  readonly #events: Events;
  /** The indexes of the ids in `#aheadOf`, for the rows from `#aheadFrom` on. */
  readonly #ahead = new Int32Array(2 * ROWS_AHEAD);
  #aheadOf: Sides | undefined;
  #aheadFrom = 0;

  constructor(
    columns: OtherColumns,
    cells: CellReader,
    collector: Collector,
    labels: Map<string, string>,
    events: Events,
  ) {
    this.comparison = blankComparison(collector.contextNames.length);
    this.#columns = columns;
    this.#cells = cells;
    this.#collector = collector;
    this.#labels = labels;
    this.#events = events;
  }

  lookAhead(rows: Cells[], begin: number, end: number, sides: Sides): void {
    const ids: unknown[] = [];
    for (let at = begin; at < end; at++) ids.push(rows[at][sides[0]], rows[at][sides[1]]);
    this.#collector.findAgain(ids, this.#ahead);
    this.#aheadOf = sides;
    this.#aheadFrom = begin;
  }

  /** For rows that come one at a time. */
  stopLookingAhead(): void {
    this.#aheadOf = undefined;
  }

  /** Whether a row has nothing to read but its sides and its result. */
  get isPlain(): boolean {
    const { extras, labels } = this.#columns;
    return !labels && Object.keys(extras).length === 0 && this.comparison.context.length === 0;
  }

  readSides(row: Cells, sides: Sides): void {
    const { comparison } = this;
    const cells = this.#cells;
    const at = 2 * (cells.at - this.#aheadFrom);
    comparison.indexA = sides === this.#aheadOf ? this.#ahead[at] : NOT_FOUND;
    comparison.indexB = sides === this.#aheadOf ? this.#ahead[at + 1] : NOT_FOUND;
    // A cell that was found as it stands needs no cleaning.
    comparison.a =
      comparison.indexA === NOT_FOUND ? cells.id(row, sides[0]) : (row[sides[0]] as string);
    comparison.b =
      comparison.indexB === NOT_FOUND ? cells.id(row, sides[1]) : (row[sides[1]] as string);
    const { labels } = this.#columns;
    if (!labels) return;
    this.label(comparison.a, row[labels[0]]);
    this.label(comparison.b, row[labels[1]]);
  }

  /** Holds for what is added until the next call. Returns the row's count. */
  readExtras(row: Cells): number {
    const { comparison } = this;
    const cells = this.#cells;
    const { extras, context } = this.#columns;
    const { count, weight, cluster, neutral, time } = extras;
    // A JSON row may lack the key.
    const hasWeight = weight !== undefined && row[weight] !== undefined;
    comparison.weight = hasWeight ? cells.number(row, weight, toWeight) : 1;
    if (cluster !== undefined) comparison.cluster = cells.id(row, cluster);
    const { times } = this.#collector;
    if (times && time !== undefined)
      comparison.time = times.read(row[time], cells.place, cells.names[time]);
    const hasHome = comparison.context.length > context.length;
    if (hasHome) {
      const isNeutral =
        neutral !== undefined && toBoolean(row[neutral], cells.place, cells.names[neutral]);
      comparison.context[0] = isNeutral ? 0 : 1;
    }
    for (let k = 0; k < context.length; k++) {
      comparison.context[hasHome ? k + 1 : k] = this.#context(row, context[k]);
    }
    if (count === undefined || row[count] === undefined) return 1;
    return toCount(cells.tally(row, count), cells.place, cells.names[count]);
  }

  /** A row's one result, `count` times. */
  add(outcome: number, count: number): void {
    const isKept = this.#add(outcome, count);
    if (isKept && count * this.comparison.weight === 0) this.#collector.emptyRows++;
  }

  /** A row's results for side a. */
  addTally(won: number, lost: number, tied: number): void {
    const isKept = this.#add(1, won) && this.#add(0, lost) && this.#add(0.5, tied);
    if (isKept && (won + lost + tied) * this.comparison.weight === 0) this.#collector.emptyRows++;
  }

  /** An event with no entrants yet, that has this row's extras. */
  eventAt(row: Cells): Event {
    const count = this.readExtras(row);
    const { weight, cluster, time } = this.comparison;
    const { table, lines, at, index } = this.#cells;
    return { count, weight, cluster, time, table, line: lines?.[at], row: index, size: 0, last: 0 };
  }

  /** The lineup, with the row's extras. */
  addRanking(row: Cells): void {
    if (this.#events.addsUnlisted) return this.#events.hold(this.eventAt(row), this.lineup);
    const { comparison } = this;
    const { place } = this.#cells;
    comparison.count = this.readExtras(row);
    const isKept = this.#collector.addRanking(this.lineup, comparison, place);
    if (isKept && comparison.count * comparison.weight === 0) this.#collector.emptyRows++;
  }

  #add(outcome: number, count: number): boolean {
    this.comparison.outcome = outcome;
    this.comparison.count = count;
    return this.#collector.add(this.comparison, this.#cells.place);
  }

  #context(row: Cells, column: number): number {
    const cell = row[column];
    // Digits sort before letters.
    const mayBeWord =
      typeof cell === 'boolean' ||
      (typeof cell === 'string' && cell.trimStart() > '9' && !isNumeric(cell));
    const truth = mayBeWord ? parseBoolean(cell) : undefined;
    return truth === undefined ? this.#cells.number(row, column, toContext) : Number(truth);
  }

  /** Of several names for one id the least is kept, so that the order of the rows does not matter. */
  label(id: string, cell: unknown): void {
    const known = this.#labels.get(id);
    if (cell === known || isEmpty(cell)) return;
    const label = String(clean(cell));
    if (known === undefined || label < known) this.#labels.set(detach(id), detach(label));
  }
}
