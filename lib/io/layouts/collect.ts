import { rankingWithContext } from '../../data/rankings/lists.js';
import type { Collector } from '../../data/rows/collector.js';
import { FIXTURE_SIDES, fixtureColumn, withFixtureSides } from '../fixtures.js';
import type { OpenTable } from '../formats/open-table.js';
import { mergeTeams } from '../teams.js';
import { CellReader, isEmpty } from './cells.js';
import { judgedReader } from './pairs/judged.js';
import type { Choices, Reader, Setting } from './layout.js';
import type { Evidence } from './pairs/narrow.js';
import { explainFailure } from './odd-rows.js';
import { hasLayout, makePlan, type Plan } from './plan.js';
import type { Events } from './rankings/events.js';
import { holdsList } from './rankings/lists.js';
import type { Remarks } from './remarks.js';
import { watching } from './siblings.js';
import { Sink } from './sink.js';

/** What all the files of one Dataset share. */
export interface Destination {
  choices: Choices;
  collector: Collector;
  remarks: Remarks;
  events: Events;
  isListed?: Evidence['isListed'];
}

function pairReader({ readings }: Plan, setting: Setting): Reader {
  const [{ layout, roles }] = readings;
  if ('reader' in layout) return layout.reader(roles, setting);
  const judges = readings.flatMap((one) =>
    'judge' in one.layout ? one.layout.judge(one.roles, setting) : [],
  );
  return judgedReader(readings, judges, setting);
}

function readerOf(plan: Plan, setting: Setting): Reader {
  const { readings, ranked } = plan;
  if (!ranked) return pairReader(plan, setting);
  const hasContext = setting.sink.comparison.context.length > 0;
  const rankings = ranked.layout.reader(ranked.roles, setting);
  if (readings.length === 0) return rankings;

  // A row that names both sides of a pair is one, whatever else it has.
  const pairs = pairReader(plan, setting);
  const { sides = [] } = pairs;
  const read = (cells: CellReader): void => {
    const { row } = cells;
    const isRanking = sides.some((side) => isEmpty(row[side])) && holdsList(row, ranked.roles);
    if (isRanking && hasContext) throw rankingWithContext(cells.place());
    (isRanking ? rankings : pairs).read(cells);
  };
  return { sides: pairs.sides, read, finish: () => pairs.finish?.() };
}

/** Lets the first rows have their say on the decimal mark before any is read. */
function learnDecimalMark(
  { readings, ranked, extras, context }: Plan,
  { sample, numbers }: OpenTable,
): void {
  const { outcome, scoreA, scoreB, winsA, winsB, ties } = readings.at(0)?.roles ?? {};
  const results = [outcome, scoreA, scoreB, winsA, winsB, ties, ...(ranked?.roles.points ?? [])];
  for (const column of [...results, extras.count, extras.weight, ...context]) {
    if (column !== undefined) for (const row of sample) numbers.learn(row[column]);
  }
}

/** One plan at work. */
interface Pass {
  plan: Plan;
  setting: Setting;
  reader: Reader;
}

/** Reads the batch's rows from the `begin`th on, until a pause is due. Returns how many are then read. */
function readRows(begin: number, { reader, setting }: Pass, collector: Collector): number {
  const { cells } = setting;
  const { count, kept } = cells.batch;
  const end = kept?.length ?? count;
  let done = begin;
  for (; done < end && !collector.isDue; done++) {
    cells.at = kept ? kept[done] : done;
    try {
      reader.read(cells);
    } catch (error) {
      explainFailure(error, cells.row, reader.sides, setting);
    }
  }
  return done;
}

/** Splits "Ann vs. Bo" only where that gives the table a layout, since it may also name an event. */
function withSides(opened: OpenTable, { choices, isListed }: Destination): OpenTable {
  const { table, sample } = opened;
  if (hasLayout(table, choices, { sample, isListed })) return opened;
  const column = fixtureColumn(opened);
  const widened = { ...table, columns: [...table.columns, ...FIXTURE_SIDES] };
  const helps = column >= 0 && hasLayout(widened, choices, { sample: [] });
  return helps ? withFixtureSides(opened, column) : opened;
}

/** Feeds every row to the collector, and returns how the columns were read. */
export async function collectTable(given: OpenTable, destination: Destination): Promise<Plan> {
  const { collector, remarks, events, isListed } = destination;
  const stated = destination.choices;
  const isUnread = (): boolean =>
    !hasLayout(given.table, stated, { sample: given.sample, isListed });
  const { lineups, names } = mergeTeams(given.table, stated.columns, isUnread);
  const choices = { ...stated, columns: { ...stated.columns, ...names } };
  const opened = withSides(given, { ...destination, choices });
  const { table, sample, numbers, batches } = opened;
  const cells = new CellReader(table, numbers, lineups);
  const start = (plan: Plan): Pass => {
    learnDecimalMark(plan, opened);
    const sink = new Sink(plan, cells, collector, remarks.labels, events);
    sink.comparison.hasPositions = plan.readings.at(0)?.roles.a !== undefined;
    const setting = { table, sample, choices, cells, sink, remarks, events };
    return { plan, setting, reader: watching(plan.siblings, readerOf(plan, setting), setting) };
  };
  let current = start(makePlan(table, choices, { sample, isListed }));
  let columnCount = table.columns.length;
  for await (const batch of batches) {
    // A key that first appears deep in a JSON file, such as "count", still has its usual meaning.
    if (table.columns.length > columnCount) {
      columnCount = table.columns.length;
      const plan = makePlan(table, choices, { sample, isListed });
      if (JSON.stringify(plan) !== JSON.stringify(current.plan)) {
        current.reader.finish?.();
        current = start(plan);
      }
    }
    cells.enter(batch);
    const count = batch.kept?.length ?? batch.count;
    for (let done = 0; done < count;) {
      done = readRows(done, current, collector);
      await collector.pace();
    }
    remarks.rowsRead += count;
  }
  current.reader.finish?.();
  return current.plan;
}
