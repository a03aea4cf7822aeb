import { blankComparison, type Collector } from '../../data/rows/collector.js';
import { NOT_FOUND } from '../../data/names/name-table.js';
import { isNumeric, type NumberReader } from '../../data/numbers.js';
import {
  invalidValue,
  type Place,
  toBoolean,
  toContext,
  toCount,
  toId,
  toOutcome,
  toWeight,
} from '../../data/values.js';
import { CareRankError } from '../../support/errors.js';
import { keyOf } from '../column-names.js';
import { type Choices, findLayout, type Layout } from './layout.js';
import type { OpenTable } from '../formats/open-table.js';
import { Perspective } from './perspective.js';
import { isFirstOfSideA, scoresBeside } from './sides.js';
import { type Cells, clean, placeIn, type Table } from '../table.js';
import { OUTCOME_WORDS, Winners } from './winners.js';

export const HOME = 'home';

const ROWS_AHEAD = 128;

/** Reads single cells of the current row. */
class CellReader {
  constructor(
    readonly names: readonly string[],
    readonly numbers: NumberReader,
    readonly place: Place,
  ) {}

  id(row: Cells, column: number): string {
    return toId(clean(row[column]), this.place, this.names[column]);
  }

  number(row: Cells, column: number, check?: typeof toCount): number {
    const name = this.names[column];
    const value = this.numbers.read(row[column], this.place, name, check === toCount);
    return check ? check(value, this.place, name) : value;
  }

  /** 1 without the column, and for a JSON row without the key. */
  factor(row: Cells, column: number | undefined, check: typeof toCount): number {
    return column === undefined || row[column] === undefined ? 1 : this.number(row, column, check);
  }
}

type OutcomeReader = (row: Cells, a: string, b: string) => number;

/** What a reader needs besides the cells, and where it leaves its doubts. */
interface Setting {
  table: Table;
  sample: Cells[];
  choices: Choices;
  perspective?: Perspective;
}

function outcomeReader({ reading }: Layout, cells: CellReader, setting: Setting): OutcomeReader {
  const { a: columnA, b: columnB, winner, outcome, scoreA, scoreB } = reading;
  if (columnA === undefined || columnB === undefined) return () => 1;
  const { names, place } = cells;
  const { table, sample, choices } = setting;
  const sides = { a: columnA, b: columnB };
  if (scoreA !== undefined && scoreB !== undefined) {
    const compare = (row: Cells): number =>
      (Math.sign(cells.number(row, scoreA) - cells.number(row, scoreB)) + 1) / 2;
    const isStated =
      Boolean(choices.columns.scoreA) ||
      isFirstOfSideA(names, [columnA, columnB], [scoreA, scoreB]) === true;
    const perspective = new Perspective(table, { ...sides, result: scoreA, isStated });
    setting.perspective = perspective;
    return (row) => perspective.outcome(row, compare(row));
  }
  if (winner !== undefined) {
    const winners = new Winners(names[columnA], names[columnB]);
    return (row, a, b) => winners.read(row[winner], a, b, place, names[winner]);
  }
  if (outcome === undefined) return () => 1;
  const textOf = (row: Cells): string => String(clean(row[outcome]));
  const hasLosses = sample.some((row) => keyOf(textOf(row)) === 'l');
  const winners = new Winners(names[columnA], names[columnB], hasLosses);
  const perspective = new Perspective(table, {
    ...sides,
    result: outcome,
    scores: scoresBeside(names, columnA, columnB),
    isStated: Boolean(choices.columns.outcome && choices.columns.a),
  });
  setting.perspective = perspective;
  const note = perspective.settle(sample, (row) => {
    const text = textOf(row);
    if (isNumeric(text)) return parseFloat(text);
    return winners.isLabel(text) ? undefined : OUTCOME_WORDS.get(keyOf(text));
  });
  if (note) table.notes.push(note);
  return (row, a, b) => {
    const raw = row[outcome];
    if (raw === '1' || raw === true) return perspective.outcome(row, 1);
    if (raw === '0' || raw === false) return perspective.outcome(row, 0);
    if (raw === '0.5') return 0.5;
    const cell = clean(raw);
    if (typeof cell !== 'string' || isNumeric(cell)) {
      return perspective.outcome(row, cells.number(row, outcome, toOutcome));
    }
    if (cell === a || cell === b || winners.isLabel(cell)) {
      return winners.read(cell, a, b, place, names[outcome]);
    }
    const meaning = OUTCOME_WORDS.get(keyOf(cell));
    if (meaning !== undefined) return perspective.outcome(row, meaning);
    throw invalidValue(place(names[outcome]), 'an outcome from 0 to 1, win, loss or draw', cell);
  };
}

function idColumns({ reading }: Layout): [number, number] {
  return [reading.a ?? reading.winner ?? 0, reading.b ?? reading.loser ?? 0];
}

type RowReader = (row: Cells, indexA: number, indexB: number) => void;

function rowReader(
  layout: Layout,
  cells: CellReader,
  collector: Collector,
  setting: Setting,
): RowReader {
  const { reading, extras, context } = layout;
  const [a, b] = idColumns(layout);
  const { winsA, winsB, ties } = reading;
  const { count, weight, cluster, neutral } = extras;
  const { place, names } = cells;
  const comparison = blankComparison(collector.contextNames.length);
  const hasHome = comparison.context.length > context.length;
  const readOutcome = outcomeReader(layout, cells, setting);
  const add = (outcome: number, times: number): boolean => {
    comparison.outcome = outcome;
    comparison.count = times;
    return collector.add(comparison, place);
  };
  return (row, indexA, indexB) => {
    // A cell that was found as it stands needs no cleaning.
    comparison.a = indexA === NOT_FOUND ? cells.id(row, a) : (row[a] as string);
    comparison.b = indexB === NOT_FOUND ? cells.id(row, b) : (row[b] as string);
    comparison.indexA = indexA;
    comparison.indexB = indexB;
    comparison.weight = cells.factor(row, weight, toWeight);
    if (cluster !== undefined) comparison.cluster = cells.id(row, cluster);
    if (hasHome) {
      const isNeutral = neutral !== undefined && toBoolean(row[neutral], place, names[neutral]);
      comparison.context[0] = isNeutral ? 0 : 1;
    }
    for (let k = 0; k < context.length; k++) {
      comparison.context[hasHome ? k + 1 : k] = cells.number(row, context[k], toContext);
    }
    if (winsA === undefined || winsB === undefined) {
      add(readOutcome(row, comparison.a, comparison.b), cells.factor(row, count, toCount));
      if (comparison.count * comparison.weight === 0) collector.emptyRows++;
      return;
    }
    const won = cells.number(row, winsA, toCount);
    const lost = cells.number(row, winsB, toCount);
    const tied =
      ties === undefined || row[ties] === undefined ? 0 : cells.number(row, ties, toCount);
    if ((won + lost + tied) * comparison.weight === 0) collector.emptyRows++;
    if (add(1, won) && add(0, lost)) add(0.5, tied);
  };
}

function numericColumns({ reading, extras, context }: Layout): number[] {
  const { outcome, scoreA, scoreB, winsA, winsB, ties } = reading;
  const results = [outcome, scoreA, scoreB, winsA, winsB, ties];
  return [...results, extras.count, extras.weight, ...context].filter((k) => k !== undefined);
}

/** Feeds every row to the collector, and returns how the columns were read. */
export async function collectTable(
  { table, sample, numbers, batches }: OpenTable,
  choices: Choices,
  collector: Collector,
  hasItems: boolean,
): Promise<Layout> {
  if (sample.length === 0) {
    throw new CareRankError('NO_COMPARISONS', `${table.name} has a header but no rows.`);
  }
  const evidence = { sample, isListed: hasItems ? (id: string) => collector.lists(id) : undefined };
  let layout = findLayout(table, choices, evidence);
  for (const column of numericColumns(layout)) for (const row of sample) numbers.learn(row[column]);
  collector.setContext(choices.homeAdvantage ? [HOME, ...choices.context] : choices.context);

  let lines: number[] | undefined;
  let before = 0;
  let at = 0;
  const place: Place = (column) => placeIn(table, lines?.[at], before + at, column);
  const cells = new CellReader(table.columns, numbers, place);
  const setting: Setting = { table, sample, choices };
  let read = rowReader(layout, cells, collector, setting);
  const indexes = new Int32Array(2 * ROWS_AHEAD);
  const readSome = (rows: Cells[]): void => {
    const [a, b] = idColumns(layout);
    const end = Math.min(rows.length, at + ROWS_AHEAD);
    const ids: unknown[] = [];
    for (let row = at; row < end; row++) ids.push(rows[row][a], rows[row][b]);
    collector.findAgain(ids, indexes);
    for (let k = 0; at < end; at++, k += 2) read(rows[at], indexes[k], indexes[k + 1]);
  };
  let columnCount = table.columns.length;
  for await (const batch of batches) {
    // A key that first appears deep in a JSON file, such as "count", still has its usual meaning.
    if (table.columns.length > columnCount) {
      columnCount = table.columns.length;
      layout = findLayout(table, choices, evidence);
      read = rowReader(layout, cells, collector, setting);
    }
    lines = batch.lines;
    at = 0;
    while (at < batch.rows.length) readSome(batch.rows);
    before += at;
    await collector.pace();
  }
  collector.warnings.push(...(setting.perspective?.doubts() ?? []));
  return layout;
}
