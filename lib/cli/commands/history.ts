import type { HistoryPoint } from '../../index.js';
import { type Column, ITEM_COLUMN, scoreColumn } from '../../report/columns.js';
import { driftOf, historyOf, type Named, nameOf } from '../../report/digest.js';
import { driftFinding } from '../../report/findings.js';
import { scaleFor } from '../../report/scale.js';
import { percent, timeText } from '../../report/text.js';
import { IN, INFERENCE, METHODS, SCORES, type Subcommand } from '../job.js';
import { tableLines, withElo } from '../output.js';
import { anchoring, openModel } from '../saved.js';

type Row = Named & HistoryPoint;

const FIELDS = ['id', 'time', 'score', 'standardError', 'lower', 'upper'];
const HINDSIGHT = {
  headline: 'A row is a period in which the item was compared.',
  detail: 'Its score draws on all the results, later ones too.',
};

export const history: Subcommand = {
  description: "give items' scores over time",
  operands: { '<model>': 'a file from rank --time --save', '<items...>': 'ids or labels' },
  flags: {
    'Options:': IN,
    // Only the pooled model has histories, and it has one method.
    'Intervals and tests:': { ...INFERENCE, '--method <name>': ['', METHODS] },
    'Output:': SCORES,
  },
  examples: [
    'care-rank history league.care Brazil Spain',
    'care-rank history league.care Brazil --elo --format csv > brazil.csv',
  ],
  async run([path, ...names], job) {
    const { terminal, inference, elo } = job;
    const { model, directory } = await openModel(path, job);
    const ids = new Set(names.map((name) => directory.require(name).id));
    const { anchor, shift } = anchoring({ model, directory }, job);
    terminal.warn(model.warningsAbout([anchor ? [...ids, anchor.id] : [...ids]]));
    const all: Row[] = [];
    for (const id of ids) {
      const item = directory.named(id);
      const points = await historyOf(model, id, inference, shift);
      if (points.length === 0)
        terminal.note(`${nameOf(item)} was never compared, so has no history.`);
      for (const point of points) all.push(Object.assign({ id }, point, item));
    }
    const rows = withElo(all, job);
    const { level } = inference;
    const scale = scaleFor(job);
    const columns: Column<Row>[] = [
      ITEM_COLUMN,
      { title: 'From', cell: (row) => timeText(row.time) },
      scoreColumn(job),
      { title: `${percent(level)} interval`, cell: (row) => scale.range(row.lower, row.upper) },
    ];
    const moves = { drift: driftOf(model), period: model.period };
    const notes = [HINDSIGHT, ...driftFinding({ ...moves, time: model.time, elo })];
    const document = { history: rows, level, ...moves, anchor };
    return { rows, fields: FIELDS, document, blocks: [tableLines(columns, rows), notes] };
  },
};
