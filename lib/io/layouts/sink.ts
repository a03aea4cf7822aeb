import { marginFieldOf, storedMargin, withoutMargin } from '../../data/margins/column.js';
import { NOT_FOUND } from '../../data/names/name-table.js';
import { detach } from '../../data/names/names.js';
import { isNumeric } from '../../data/numbers.js';
import { Lineup } from '../../data/rankings/lineup.js';
import { blankComparison, type Collector, type Comparison } from '../../data/rows/collector.js';
import type { Entrant } from '../../data/sides/teams.js';
import { parseBoolean, toBoolean, toContext, toCount, toWeight } from '../../data/values.js';
import { indexesIn, remembered } from '../columns/memory.js';
import { clean } from '../table.js';
import { type CellReader, isEmpty } from './cells.js';
import { leadReader, type MarginSource } from './pairs/leads.js';
import type { Event, Events } from './rankings/events.js';
import type { OtherColumns } from './roles.js';

type Sides = readonly [number, number];

function contextIn(cells: CellReader, column: number): number {
  const cell = cells.cell(column);
  const truth = isNumeric(cell) ? undefined : parseBoolean(cell);
  return truth === undefined ? cells.number(column, toContext) : Number(truth);
}

/** Each gives its number for the current row. */
interface Extras {
  weight?: () => number;
  time?: () => number;
  context: (() => number)[];
  count?: () => number;
  category?: () => string;
  rater?: () => string;
}

function extrasOf(
  { extras, context }: OtherColumns,
  cells: CellReader,
  { times, contextNames }: Collector,
): Extras {
  const { place, names } = cells;
  const reader = (
    column: number | undefined,
    interpret: (column: number, cell: unknown) => number,
  ): (() => number) | undefined =>
    column === undefined
      ? undefined
      : remembered(cells, [column], () => interpret(column, cells.cell(column)));
  const label = (column: number | undefined): (() => string) | undefined =>
    column === undefined ? undefined : remembered(cells, [column], () => detach(cells.id(column)));
  const home = reader(extras.neutral, (k, cell) => (toBoolean(cell, place, names[k]) ? 0 : 1));
  return {
    // A JSON row may lack the key of its weight or its count.
    weight: reader(extras.weight, (k, cell) =>
      cell === undefined ? 1 : cells.number(k, toWeight),
    ),
    count: reader(extras.count, (k, cell) =>
      cell === undefined ? 1 : toCount(cells.tally(k), place, names[k]),
    ),
    time: times && reader(extras.time, (k, cell) => times.read(cell, place, names[k])),
    category: label(extras.category),
    rater: label(extras.rater),
    context: [
      ...(withoutMargin(contextNames).length > context.length ? [home ?? ((): number => 1)] : []),
      ...context.map((k) => remembered(cells, [k], () => contextIn(cells, k))),
    ],
  };
}

/** Passes a layout's results to the collector, with what the row says of weight, cluster, time and context. */
export class Sink {
  /** The ids are the layout's to read, or to set. */
  readonly comparison: Comparison;
  /** The layout's to fill, for `addRanking`. */
  readonly lineup = new Lineup<Entrant>();
  readonly #columns: OtherColumns;
  readonly #cells: CellReader;
  readonly #collector: Collector;
  readonly #labels: Map<string, string>;
  readonly #events: Events;
  readonly #extras: Extras;
  readonly #lead: (() => number) | undefined;
  /** By column. */
  readonly #items: (() => number)[] = [];
  #clusters: (() => number) | undefined;

  constructor(
    columns: OtherColumns & { margins?: MarginSource },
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
    this.#extras = extrasOf(columns, cells, collector);
    const margins = marginFieldOf(collector.contextNames) ? columns.margins : undefined;
    this.#lead = margins && leadReader(margins, cells);
  }

  /** Other than a margin, which follows the result whichever side is a. */
  get hasContext(): boolean {
    return this.#extras.context.length > 0;
  }

  /** Whether the sides are two different items from earlier rows, with nothing to tidy in their ids. */
  findSides(sides: Sides): boolean {
    const indexA = this.#itemIn(sides[0]);
    const indexB = this.#itemIn(sides[1]);
    this.comparison.indexA = indexA;
    this.comparison.indexB = indexB;
    return indexA !== NOT_FOUND && indexB !== NOT_FOUND && indexA !== indexB;
  }

  readSides(sides: Sides): void {
    const { comparison } = this;
    const { labels } = this.#columns;
    const needsIds = !this.findSides(sides) || labels;
    comparison.a = needsIds ? this.#cells.id(sides[0]) : '';
    comparison.b = needsIds ? this.#cells.id(sides[1]) : '';
    if (!labels) return;
    this.label(comparison.a, this.#cells.cell(labels[0]));
    this.label(comparison.b, this.#cells.cell(labels[1]));
  }

  /** Holds for what is added until the next call. Returns the row's count. */
  readExtras(): number {
    const { comparison } = this;
    const { weight, time, context, count, category, rater } = this.#extras;
    const { cluster } = this.#columns.extras;
    if (weight) comparison.weight = weight();
    if (cluster !== undefined) {
      const { clusters } = this.#collector;
      this.#clusters ??= indexesIn(clusters, this.#cells, cluster);
      const index = this.#clusters();
      comparison.clusterIndex = index;
      comparison.cluster = index === NOT_FOUND ? this.#cells.id(cluster) : clusters.nameAt(index);
    }
    if (category) comparison.category = category();
    if (rater) comparison.rater = rater();
    if (time) comparison.time = time();
    for (let k = 0; k < context.length; k++) comparison.context[k] = context[k]();
    return count ? count() : 1;
  }

  /** A row's one result, `count` times. */
  add(outcome: number, count: number): void {
    if (this.#lead) {
      const margin = Math.sign(outcome - 0.5) * this.#lead();
      const stored = Number.isNaN(margin) ? 0 : storedMargin(margin, outcome);
      this.comparison.context[this.#extras.context.length] = stored;
    }
    const isKept = this.#add(outcome, count);
    if (isKept && count * this.comparison.weight === 0) this.#collector.emptyRows++;
  }

  /** A row's results for side a. */
  addTally(won: number, lost: number, tied: number): void {
    const isKept = this.#add(1, won) && this.#add(0, lost) && this.#add(0.5, tied);
    if (isKept && (won + lost + tied) * this.comparison.weight === 0) this.#collector.emptyRows++;
  }

  /** An event with no entrants yet, that has this row's extras. */
  newEvent(): Event {
    const count = this.readExtras();
    const { weight, cluster, time, category, rater } = this.comparison;
    const { table, line, index } = this.#cells;
    return {
      count,
      weight,
      cluster,
      time,
      category,
      rater,
      table,
      line,
      row: index,
      size: 0,
      last: 0,
    };
  }

  /** The lineup, with the row's extras. */
  addRanking(): void {
    if (this.#events.addsUnlisted) return this.#events.hold(this.newEvent(), this.lineup);
    const { comparison } = this;
    const { place } = this.#cells;
    comparison.count = this.readExtras();
    this.#events.splitTeams(this.lineup, place);
    const isKept = this.#collector.addRanking(this.lineup, comparison, place);
    if (isKept && comparison.count * comparison.weight === 0) this.#collector.emptyRows++;
  }

  /** Of several names for one id the least is kept, so that the order of the rows does not matter. */
  label(id: string, cell: unknown): void {
    const known = this.#labels.get(id);
    if (cell === known || isEmpty(cell)) return;
    const label = String(clean(cell));
    if (known === undefined || label < known) this.#labels.set(detach(id), detach(label));
  }

  #add(outcome: number, count: number): boolean {
    this.comparison.outcome = outcome;
    this.comparison.count = count;
    const { comparison } = this;
    const { place } = this.#cells;
    if (comparison.indexA !== NOT_FOUND && comparison.indexB !== NOT_FOUND)
      return this.#collector.add(comparison, place);
    const { teamIn } = this.#events;
    const [a, b] = [teamIn(comparison.a, place), teamIn(comparison.b, place)];
    if (a === comparison.a && b === comparison.b) return this.#collector.add(comparison, place);
    return this.#collector.addTeams(a, b, comparison, place);
  }

  #itemIn(column: number): number {
    this.#items[column] ??= this.#cells.lineups.has(column)
      ? (): number => NOT_FOUND
      : indexesIn(this.#collector.items, this.#cells, column);
    return this.#items[column]();
  }
}
