import { rankingWithContext } from '../../data/rankings/lists.js';
import type { Collector } from '../../data/rows/collector.js';
import type { OpenTable } from '../formats/open-table.js';
import type { Cells } from '../table.js';
import { CellReader, isEmpty } from './cells.js';
import { judgedReader } from './judged.js';
import type { Choices, Reader, Setting } from './layout.js';
import type { Evidence } from './narrow.js';
import { explainFailure } from './odd-rows.js';
import { makePlan, type Plan } from './plan.js';
import type { Events } from './rankings/events.js';
import { holdsList } from './rankings/lists.js';
import type { Remarks } from './remarks.js';
import { ROWS_AHEAD, Sink } from './sink.js';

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
  const read = (row: Cells): void => {
    const isRanking = sides.some((side) => isEmpty(row[side])) && holdsList(row, ranked.roles);
    if (isRanking && hasContext) throw rankingWithContext(setting.cells.place());
    (isRanking ? rankings : pairs).read(row);
  };
  return { sides: pairs.sides, read, finish: () => pairs.finish?.() };
}

/** Lets the first rows have their say on the decimal mark before any is read. */
function learnDecimalMark(
  { readings, extras, context }: Plan,
  { sample, numbers }: OpenTable,
): void {
  const { outcome, scoreA, scoreB, winsA, winsB, ties } = readings.at(0)?.roles ?? {};
  const results = [outcome, scoreA, scoreB, winsA, winsB, ties];
  for (const column of [...results, extras.count, extras.weight, ...context]) {
    if (column !== undefined) for (const row of sample) numbers.learn(row[column]);
  }
}

async function readBatch(
  rows: Cells[],
  reader: Reader,
  setting: Setting,
  collector: Collector,
): Promise<void> {
  const { cells, sink } = setting;
  for (let begin = 0; begin < rows.length; begin += ROWS_AHEAD) {
    const end = Math.min(rows.length, begin + ROWS_AHEAD);
    if (reader.sides) sink.lookAhead(rows, begin, end, reader.sides);
    for (let at = begin; at < end; at++) {
      cells.at = at;
      try {
        reader.read(rows[at]);
      } catch (error) {
        explainFailure(error, rows[at], reader.sides, setting);
      }
      if (collector.isDue) await collector.pace();
    }
  }
}

/** Feeds every row to the collector, and returns how the columns were read. */
export async function collectTable(opened: OpenTable, destination: Destination): Promise<Plan> {
  const { table, sample, numbers, batches } = opened;
  const { choices, collector, remarks, events, isListed } = destination;
  const cells = new CellReader(table, numbers);
  const start = (plan: Plan): { plan: Plan; setting: Setting; reader: Reader } => {
    learnDecimalMark(plan, opened);
    const sink = new Sink(plan, cells, collector, remarks.labels);
    const setting = { table, sample, choices, cells, sink, remarks, events };
    return { plan, setting, reader: readerOf(plan, setting) };
  };
  let current = start(makePlan(table, choices, { sample, isListed }));
  let columnCount = table.columns.length;
  for await (const { rows, lines } of batches) {
    // A key that first appears deep in a JSON file, such as "count", still has its usual meaning.
    if (table.columns.length > columnCount) {
      columnCount = table.columns.length;
      const plan = makePlan(table, choices, { sample, isListed });
      if (JSON.stringify(plan) !== JSON.stringify(current.plan)) {
        current.reader.finish?.();
        current = start(plan);
      }
    }
    cells.lines = lines;
    await readBatch(rows, current.reader, current.setting, collector);
    cells.before += rows.length;
    await collector.pace();
  }
  current.reader.finish?.();
  remarks.rowsRead += cells.before;
  return current.plan;
}
