import { isNumeric } from '../../data/numbers.js';
import { rankingWithContext } from '../../data/rankings/lists.js';
import { UnreadableCell } from '../../data/values.js';
import { CareRankError, describe } from '../../support/errors.js';
import { type Cells, clean, isEmpty, mostly, textOf, totalHint } from '../cells.js';
import { findTeams, type Pair } from '../column-groups.js';
import { nameAt } from '../column-names.js';
import { Cursor } from '../columns/cursor.js';
import { withAddedColumns } from '../formats/added-columns.js';
import { type OpenTable, sampled } from '../formats/open-table.js';
import type { Header } from '../table.js';
import { mergeTeams } from '../teams.js';
import { matrixReader } from './pairs/matrix.js';
import { pairReader } from './pairs/reader.js';
import { hasLayout, makePlan } from './plan.js';
import { rankingReader } from './rankings/layouts.js';
import { holdsList } from './rankings/lists.js';
import { isMatrix, type Plan, sidesOf } from './roles.js';
import type { Reader, Setting } from './setting.js';
import { watching } from './siblings.js';
import { type Job, Sink } from './sink.js';

const FIXTURE_SIDES = ['first side', 'second side'];

function readerOf(setting: Setting): Reader {
  const { plan, cells, sink } = setting;
  const { pairs, ranked } = plan;
  if (pairs.some(isMatrix)) return matrixReader(setting);
  if (!ranked) return pairReader(setting);
  const readRanking = rankingReader(ranked, setting);
  if (pairs.length === 0) return readRanking;

  const readPair = pairReader(setting);
  const sides = sidesOf(pairs[0]);
  return () => {
    // A row that names both sides of a pair is one, whatever else it has.
    if (!sides.some((side) => isEmpty(cells.row[side])) || !holdsList(cells.row, ranked))
      return readPair();
    if (sink.comparison.context.length > 0) throw rankingWithContext(cells.place());
    readRanking();
  };
}

/** Lets the first rows have their say on the decimal mark before any is read. */
function learnDecimalMark({ plan, sample, cells }: Setting): void {
  const { pairs, ranked, extras, context } = plan;
  const { outcome, margin, scoreA, scoreB, winsA, winsB, ties } = pairs.at(0) ?? {};
  const results = [outcome, margin, scoreA, scoreB, winsA, winsB, ties, ...(ranked?.points ?? [])];
  for (const column of [...results, extras.count, extras.weight, ...context]) {
    if (column !== undefined) for (const row of sample) cells.numbers.learn(row[column]);
  }
}

/** One word in every cell that has anything, such as "Playoffs". */
function isDivider(row: Cells, [a, b]: Pair): boolean {
  const word = clean(row[a]);
  if (typeof word !== 'string' || word === '' || isNumeric(word)) return false;
  return clean(row[b]) === word && row.every((cell) => isEmpty(cell) || clean(cell) === word);
}

/** For a row that could not be read: skips a divider, and otherwise throws, with any likely cause. */
function explainFailure(error: unknown, { table, plan, cells, remarks }: Setting): void {
  if (!(error instanceof CareRankError) || !/^INVALID_(VALUE|FILE)$/.test(error.code)) throw error;
  const mayBeHeader = cells.index === 0 && table.columns[0] === '@1';
  const hint =
    totalHint(cells.row) || (mayBeHeader && ' If this row is a header, set header (--header).');
  if (hint) throw new CareRankError(error.code, error.message + hint);
  if (plan.pairs.every(isMatrix) || !isDivider(cells.row, sidesOf(plan.pairs[0]))) throw error;
  remarks.skip('of one repeated word', cells.place);
}

/** Reads the batch's rows from the `begin`th on, until a pause is due. Returns how many are then read. */
function readRows(begin: number, read: Reader, setting: Setting): number {
  const { cells, collector } = setting;
  const { count, kept } = cells.batch;
  const end = kept?.length ?? count;
  let done = begin;
  for (; done < end && !collector.isDue; done++) {
    cells.at = kept ? kept[done] : done;
    try {
      read();
    } catch (error) {
      explainFailure(error, setting);
    }
  }
  return done;
}

function sidesIn(cell: unknown): string[] | undefined {
  // A lone v may be part of a name, so it is tried last.
  for (const between of [/\s(?:vs\.?|versus)\s/i, /\sv\.?\s/]) {
    const sides = textOf(cell).split(between);
    if (sides.length === 2) return sides;
  }
  return undefined;
}

/** Gives the sides of "Ann vs. Bo" a column each, if that `helps`: it may also name an event. */
async function withFixtureSides(
  opened: OpenTable,
  helps: (wider: Header) => boolean,
): Promise<OpenTable> {
  const { table, sample, batches } = opened;
  const parent = table.columns.findIndex((_, k) => mostly(sample, (row) => sidesIn(row[k])));
  if (parent < 0 || !helps({ ...table, columns: [...table.columns, ...FIXTURE_SIDES] }))
    return opened;
  const name = nameAt(table, parent);
  table.notes.add(`the two sides were taken from ${name}`);
  const noFixture = (cell: unknown): unknown =>
    isEmpty(cell) ? '' : new UnreadableCell(describe(cell), `Write ${name} as Ann vs. Bo.`);
  const added = FIXTURE_SIDES.map((name, k) => ({
    name,
    parent,
    valueIn: (cell: unknown) => sidesIn(cell)?.[k] ?? noFixture(cell),
  }));
  return { ...opened, ...(await sampled(withAddedColumns(table, batches, added))) };
}

/** Feeds every row to the collector, and returns how the columns were read. */
export async function collectTable(given: OpenTable, job: Job): Promise<Setting> {
  const { table, numbers } = given;
  // Teams and fixtures are guessed only for a table that has no layout as it stands.
  const { columns } = job.choices;
  const isOpen = !columns.a && !columns.b && !columns.loser && !columns.winner?.includes(',');
  const guessed = isOpen && !hasLayout({ ...job, ...given }) ? findTeams(table.columns) : undefined;
  const { lineups, names } = mergeTeams(table, columns, guessed);
  const choices = { ...job.choices, columns: { ...columns, ...names } };
  const helps = (wider: Header): boolean => hasLayout({ table: wider, choices, sample: [] });
  const { sample, batches } = hasLayout({ ...job, ...given, choices })
    ? given
    : await withFixtureSides(given, helps);
  const cells = new Cursor(table, numbers, lineups);
  const shared = { ...job, table, sample, choices, cells, atEnd: [] as Setting['atEnd'] };
  const start = (plan: Plan): [Reader, Setting] => {
    const setting = { ...shared, plan, sink: new Sink(plan, cells, job) };
    learnDecimalMark(setting);
    return [watching(readerOf(setting), setting), setting];
  };
  let [read, setting] = start(makePlan(shared));
  let columnCount = table.columns.length;
  for await (const batch of batches) {
    // A key that first appears deep in a JSON file, such as "count", still has its usual meaning.
    if (table.columns.length > columnCount) {
      columnCount = table.columns.length;
      const plan = makePlan(shared);
      if (JSON.stringify(plan) !== JSON.stringify(setting.plan)) [read, setting] = start(plan);
    }
    cells.enter(batch);
    const count = batch.kept?.length ?? batch.count;
    for (let done = 0; done < count;) {
      done = readRows(done, read, setting);
      await job.collector.pace();
    }
    job.remarks.rowsRead += count;
  }
  for (const finish of shared.atEnd) finish();
  return setting;
}
