import type { Command } from 'commander';
import type { HistoryPoint } from '../../index.js';
import { checkEnoughDraws } from '../../support/draws.js';
import type { Column } from '../../report/columns.js';
import { driftOf, type Named, nameOf } from '../../report/digest.js';
import { driftFinding } from '../../report/findings.js';
import { shifted } from '../../report/histories.js';
import { scaleFor, scoreRange } from '../../report/scale.js';
import { percent, timeText } from '../../report/text.js';
import { addAnchorFlag, type AnchorFlags, findAnchor, shiftTo } from '../anchor.js';
import { IN_FLAG } from '../field.js';
import {
  addExamples,
  addInferenceFlags,
  addOutputFlags,
  addRunFlags,
  type InferenceFlags,
  inferenceOptions,
  type OutputFlags,
} from '../flags.js';
import { proseLines, tableLines } from '../formats.js';
import { ITEM_COLUMN, labelled, printOutput, scoreColumn, withElo } from '../output.js';
import { openModel } from '../saved.js';
import type { Terminal } from '../terminal.js';

type HistoryFlags = InferenceFlags & OutputFlags & AnchorFlags & { in?: string };
type Row = Named & HistoryPoint;

const FIELDS = ['id', 'time', 'score', 'standardError', 'lower', 'upper'];

function columnsFor(flags: HistoryFlags): Column<Row>[] {
  return [
    ITEM_COLUMN,
    { title: 'From', cell: (row) => timeText(row.time) },
    scoreColumn(flags),
    {
      title: `${percent(flags.level)} interval`,
      cell: (row) => scoreRange(scaleFor(flags), row.lower, row.upper),
    },
  ];
}

async function history(
  path: string,
  names: string[],
  flags: HistoryFlags,
  terminal: Terminal,
): Promise<void> {
  checkEnoughDraws(flags.level, flags.draws);
  const { model, directory } = await openModel(path, flags, terminal, { warns: false });
  const ids = new Set(names.map((name) => directory.require(name)));
  const anchor = findAnchor(directory, flags);
  terminal.warn(model.warningsAbout([anchor ? [...ids, anchor.id] : [...ids]]));
  const shift = shiftTo(anchor, model);
  const histories: Row[][] = [];
  for (const id of ids) {
    const item = directory.named(id);
    const points = shifted(await model.history(id, inferenceOptions(flags, terminal)), shift);
    if (points.length === 0)
      terminal.note(`${nameOf(item)} was never compared, so has no history.`);
    histories.push(points.map((point) => labelled({ id, ...point }, model.dataset.source.labels)));
  }
  const rows = withElo(histories.flat(), flags);
  const { period } = model;
  const drift = driftOf(model);
  const hindsight = {
    headline: 'A row is a period in which the item was compared.',
    detail: 'Its score draws on all the results, later ones too.',
  };
  const table = (): string[] => [
    ...tableLines(columnsFor(flags), rows),
    '',
    ...proseLines(
      [hindsight, ...driftFinding({ drift, period, time: model.time, elo: flags.elo })],
      terminal.proseWidth,
    ),
  ];
  const document = { history: rows, level: flags.level, drift, period, anchor };
  await printOutput({ table, rows, fields: FIELDS, document }, flags, terminal);
}

export function addHistoryCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('history')
    .description("give items' scores over time")
    .argument('<model>', 'a file from rank --time --save')
    .argument('<items...>', 'ids or labels')
    .option(...IN_FLAG)
    .action((path: string, names: string[], flags: HistoryFlags) =>
      history(path, names, flags, terminal),
    );
  addInferenceFlags(command);
  // Only the pooled model has histories, and it has one method.
  command.options.find((option) => option.long === '--method')?.hideHelp();
  addAnchorFlag(addOutputFlags(command));
  addExamples(addRunFlags(command), [
    'care-rank history league.care Brazil Spain',
    'care-rank history league.care Brazil --elo --format csv > brazil.csv',
  ]);
}
