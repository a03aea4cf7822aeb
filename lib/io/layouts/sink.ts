import { storedMargin } from '../../data/margins/column.js';
import { NOT_FOUND } from '../../data/names/name-table.js';
import { detach } from '../../data/names/names.js';
import { isNumeric } from '../../data/numbers.js';
import { Lineup } from '../../data/rankings/lineup.js';
import { blankComparison, type Collector, type Comparison } from '../../data/rows/collector.js';
import type { Entrant } from '../../data/sides/teams.js';
import { parseBoolean, toBoolean, toContext, toCount, toWeight } from '../../data/values.js';
import { isEmpty, textOf } from '../cells.js';
import type { Pair } from '../column-groups.js';
import type { Cursor } from '../columns/cursor.js';
import { indexesIn, remembered } from '../columns/memory.js';
import { leadIn } from './pairs/margins.js';
import type { Events } from './rankings/events.js';
import type { Remarks } from './remarks.js';
import type { Choices, Plan } from './roles.js';

/** What all the files of one Dataset share. */
export interface Job {
  choices: Choices;
  collector: Collector;
  remarks: Remarks;
  events: Events;
  /** Where there is an items table. */
  isListed?: (id: string) => boolean;
}

/** Each gives its value for the current row. */
function readersOf({ extras, context, margins }: Plan, cells: Cursor, { choices, collector }: Job) {
  const { place, table } = cells;
  const { times, clusters } = collector;
  const reader = <T>(k: number | undefined, interpret: (column: number, cell: unknown) => T) =>
    k === undefined ? undefined : remembered(cells, [k], () => interpret(k, cells.cell(k)));
  const contextIn = (k: number, cell: unknown): number =>
    Number((isNumeric(cell) ? undefined : parseBoolean(cell)) ?? cells.number(k, toContext));
  // A JSON row may lack the key of its weight or its count.
  const factor = (column: number | undefined, check: typeof toCount) =>
    reader(column, (k, cell) => (cell === undefined ? 1 : cells.number(k, check)));
  const isNeutral = reader(extras.neutral, (k, cell) => toBoolean(cell, place, table.columns[k]));
  const others = context.flatMap((column) => reader(column, contextIn) ?? []);
  const source = choices.margins ? margins : undefined;
  return {
    weight: factor(extras.weight, toWeight),
    count: factor(extras.count, toCount),
    time: times && reader(extras.time, (k, cell) => times.read(cell, place, table.columns[k])),
    category: reader(extras.category, (k) => detach(cells.id(k))),
    rater: reader(extras.rater, (k) => detach(cells.id(k))),
    clusterIndex: indexesIn(clusters, cells, extras.cluster ?? 0),
    context: choices.homeAdvantage ? [() => (isNeutral?.() ? 0 : 1), ...others] : others,
    lead: source && remembered(cells, source.columns, () => leadIn(source, cells)),
  };
}

/** Passes a layout's results to the collector, with what the row says of weight, cluster, time and context. */
export class Sink {
  /** The ids are the layout's to read, or to set. */
  readonly comparison: Comparison;
  /** For a layout of rankings to fill. */
  readonly lineup = new Lineup<Entrant>();
  readonly #readers: ReturnType<typeof readersOf>;
  /** By column. */
  readonly #items: (() => number)[] = [];

  constructor(
    readonly plan: Plan,
    readonly cells: Cursor,
    readonly to: Job,
  ) {
    this.comparison = blankComparison(to.collector.contextNames.length);
    this.comparison.hasPositions = plan.pairs.at(0)?.a !== undefined;
    this.#readers = readersOf(plan, cells, to);
  }

  /** Whether the sides are two different items from earlier rows, with nothing to tidy in their ids. */
  findSides(sides: Pair): boolean {
    const indexA = this.#itemIn(sides[0]);
    const indexB = this.#itemIn(sides[1]);
    this.comparison.indexA = indexA;
    this.comparison.indexB = indexB;
    return indexA !== NOT_FOUND && indexB !== NOT_FOUND && indexA !== indexB;
  }

  readSides(sides: Pair): void {
    const { comparison, cells } = this;
    const { labels } = this.plan;
    const needsIds = !this.findSides(sides) || labels;
    comparison.a = needsIds ? cells.id(sides[0]) : '';
    comparison.b = needsIds ? cells.id(sides[1]) : '';
    if (!labels) return;
    this.label(comparison.a, cells.cell(labels[0]));
    this.label(comparison.b, cells.cell(labels[1]));
  }

  /** Holds for what is added until the next call. */
  readExtras(): Comparison {
    const { comparison } = this;
    const { weight, time, context, count, category, rater, clusterIndex } = this.#readers;
    const { cluster } = this.plan.extras;
    if (weight) comparison.weight = weight();
    if (cluster !== undefined) {
      const { clusters } = this.to.collector;
      const index = clusterIndex();
      comparison.clusterIndex = index;
      comparison.cluster = index === NOT_FOUND ? this.cells.id(cluster) : clusters.nameAt(index);
    }
    if (category) comparison.category = category();
    if (rater) comparison.rater = rater();
    if (time) comparison.time = time();
    for (let k = 0; k < context.length; k++) comparison.context[k] = context[k]();
    comparison.count = count ? count() : 1;
    return comparison;
  }

  /** A row's one result, as often as its count says. */
  add(outcome: number): void {
    const { lead, context } = this.#readers;
    const { count, weight } = this.comparison;
    if (lead) {
      const margin = Math.sign(outcome - 0.5) * lead();
      const stored = Number.isNaN(margin) ? 0 : storedMargin(margin, outcome);
      this.comparison.context[context.length] = stored;
    }
    if (this.#add(outcome, count) && count * weight === 0) this.to.collector.emptyRows++;
  }

  /** A row's results for side a. */
  addTally(won: number, lost: number, tied: number): void {
    const isKept = this.#add(1, won) && this.#add(0, lost) && this.#add(0.5, tied);
    if (isKept && (won + lost + tied) * this.comparison.weight === 0) this.to.collector.emptyRows++;
  }

  /** Of several names for one id the least is kept, so that the order of the rows does not matter. */
  label(id: string, cell: unknown): void {
    const { labels } = this.to.remarks;
    const known = labels.get(id);
    if (cell === known || isEmpty(cell)) return;
    const label = textOf(cell);
    if (known === undefined || label < known) labels.set(detach(id), detach(label));
  }

  #add(outcome: number, count: number): boolean {
    const { comparison } = this;
    const { place } = this.cells;
    const { collector, events } = this.to;
    comparison.outcome = outcome;
    comparison.count = count;
    if (comparison.indexA !== NOT_FOUND && comparison.indexB !== NOT_FOUND)
      return collector.add(comparison, place);
    const [a, b] = [events.teamIn(comparison.a, place), events.teamIn(comparison.b, place)];
    if (a === comparison.a && b === comparison.b) return collector.add(comparison, place);
    return collector.addTeams(a, b, comparison, place);
  }

  #itemIn(column: number): number {
    this.#items[column] ??= this.cells.lineups.has(column)
      ? (): number => NOT_FOUND
      : indexesIn(this.to.collector.items, this.cells, column);
    return this.#items[column]();
  }
}
