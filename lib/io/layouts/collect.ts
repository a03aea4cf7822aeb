import { isNumeric } from '../../data/numbers.js';
import { rankingWithContext } from '../../data/rankings/lists.js';
import { CareRankError } from '../../support/errors.js';
import { type Cells, clean, isEmpty, totalHint } from '../cells.js';
import type { Pair } from '../column-names.js';
import { Cursor } from '../columns/cursor.js';
import { withFixtureSides } from '../fixtures.js';
import type { OpenTable } from '../formats/open-table.js';
import { findTeams } from '../series.js';
import { mergeTeams } from '../teams.js';
import { matrixReader } from './pairs/matrix.js';
import { pairReader } from './pairs/reader.js';
import { hasLayout, makePlan, type Plan } from './plan.js';
import { rankingReader } from './rankings/layouts.js';
import { holdsList } from './rankings/lists.js';
import { isMatrix, sidesOf } from './roles.js';
import type { Choices, Evidence, Reader, Setting } from './setting.js';
import { watching } from './siblings.js';
import { type Destination, Sink } from './sink.js';

function readerOf({ pairs, ranked, extras }: Plan, setting: Setting): Reader {
  if (pairs.some(isMatrix)) return matrixReader(setting);
  if (!ranked) return pairReader(pairs, extras.time, setting);
  const readRanking = rankingReader(ranked, setting);
  if (pairs.length === 0) return readRanking;

  const { cells, sink } = setting;
  const readPair = pairReader(pairs, extras.time, setting);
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
function learnDecimalMark(
  { pairs, ranked, extras, context }: Plan,
  { sample, numbers }: OpenTable,
): void {
  const { outcome, margin, scoreA, scoreB, winsA, winsB, ties } = pairs.at(0) ?? {};
  const results = [outcome, margin, scoreA, scoreB, winsA, winsB, ties, ...(ranked?.points ?? [])];
  for (const column of [...results, extras.count, extras.weight, ...context]) {
    if (column !== undefined) for (const row of sample) numbers.learn(row[column]);
  }
}

/** One word in every cell that has anything, such as "Playoffs". */
function isDivider(row: Cells, [a, b]: Pair): boolean {
  const word = clean(row[a]);
  if (typeof word !== 'string' || word === '' || isNumeric(word)) return false;
  return clean(row[b]) === word && row.every((cell) => isEmpty(cell) || clean(cell) === word);
}

/** For a row that could not be read: skips a divider, and otherwise throws, with any likely cause. */
function explainFailure(error: unknown, { pairs }: Plan, { table, cells, remarks }: Setting): void {
  if (!(error instanceof CareRankError) || !/^INVALID_(VALUE|FILE)$/.test(error.code)) throw error;
  const mayBeHeader = cells.index === 0 && table.columns[0] === '@1';
  const hint =
    totalHint(cells.row) || (mayBeHeader && ' If this row is a header, set header (--header).');
  if (hint) throw new CareRankError(error.code, error.message + hint);
  if (pairs.every(isMatrix) || !isDivider(cells.row, sidesOf(pairs[0]))) throw error;
  remarks.skip('of one repeated word', cells.place);
}

/** One plan at work. */
interface Pass {
  plan: Plan;
  setting: Setting;
  read: Reader;
}

/** Reads the batch's rows from the `begin`th on, until a pause is due. Returns how many are then read. */
function readRows(begin: number, { plan, setting, read }: Pass): number {
  const { cells, collector } = setting;
  const { count, kept } = cells.batch;
  const end = kept?.length ?? count;
  let done = begin;
  for (; done < end && !collector.isDue; done++) {
    cells.at = kept ? kept[done] : done;
    try {
      read();
    } catch (error) {
      explainFailure(error, plan, setting);
    }
  }
  return done;
}

/** Feeds every row to the collector, and returns how the columns were read. */
export async function collectTable(
  given: OpenTable,
  stated: Choices,
  job: Destination & Pick<Evidence, 'isListed'>,
): Promise<Plan> {
  const { table, numbers } = given;
  const fits = (choices: Choices): boolean => hasLayout(table, choices, { ...job, ...given });
  // Teams and fixtures are guessed only for a table that has no layout as it stands.
  const { a, b, winner, loser } = stated.columns;
  const mayGuess = !a && !b && !loser && !winner?.includes(',') && !fits(stated);
  const teams = mergeTeams(table, stated.columns, mayGuess ? findTeams(table.columns) : undefined);
  const choices = { ...stated, columns: { ...stated.columns, ...teams.names } };
  const helps = (columns: string[]): boolean =>
    hasLayout({ ...table, columns }, choices, { sample: [] });
  const opened = fits(choices) ? given : await withFixtureSides(given, helps);
  const evidence = { sample: opened.sample, isListed: job.isListed };
  const cells = new Cursor(table, numbers, teams.lineups);
  const atEnd: Setting['atEnd'] = [];
  const start = (plan: Plan): Pass => {
    learnDecimalMark(plan, opened);
    const sink = new Sink(plan, choices, cells, job);
    sink.comparison.hasPositions = plan.pairs.at(0)?.a !== undefined;
    const setting = { ...job, ...evidence, table, choices, cells, sink, atEnd };
    return { plan, setting, read: watching(plan.siblings, readerOf(plan, setting), setting) };
  };
  let current = start(makePlan(table, choices, evidence));
  let columnCount = table.columns.length;
  for await (const batch of opened.batches) {
    // A key that first appears deep in a JSON file, such as "count", still has its usual meaning.
    if (table.columns.length > columnCount) {
      columnCount = table.columns.length;
      const plan = makePlan(table, choices, evidence);
      if (JSON.stringify(plan) !== JSON.stringify(current.plan)) current = start(plan);
    }
    cells.enter(batch);
    const count = batch.kept?.length ?? batch.count;
    for (let done = 0; done < count;) {
      done = readRows(done, current);
      await job.collector.pace();
    }
    job.remarks.rowsRead += count;
  }
  for (const finish of atEnd) finish();
  return current.plan;
}
