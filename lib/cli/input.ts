import type { Command } from 'commander';
import type { Columns, FilesInput, TextOptions } from '../data/input.js';
import { Task } from '../engine/task.js';
import { Dataset } from '../index.js';
import type { OpenTable } from '../io/formats/open-table.js';
import type { Expectation } from '../io/table.js';
import type { Control } from '../support/control.js';
import { addFileFormFlags, choice, list, type RunFlags, runOptions, usageError } from './flags.js';
import type { Terminal } from './terminal.js';

export interface FileFormFlags extends Pick<TextOptions, 'encoding' | 'decimal' | 'sheet'> {
  inputFormat?: TextOptions['format'];
}

export type InputFlags = Columns &
  FileFormFlags &
  RunFlags &
  Pick<FilesInput, 'covariates' | 'missing' | 'context' | 'homeAdvantage' | 'margins'> &
  Pick<FilesInput, 'itemsSheet' | 'header' | 'outcomeCoding' | 'dateOrder' | 'timeUnit'> &
  Pick<FilesInput, 'rankingCells' | 'repeatedEntrants' | 'unlisted' | 'where' | 'teamSeparator'> & {
    items?: string;
  };

type ColumnHelp = Partial<Record<keyof Columns, string>>;

const ITEM_COLUMNS: ColumnHelp = {
  id: "the items' ids",
  label: "the names to show for them, or their parts, as 'forename,surname'",
};

const COMPARISON_COLUMNS: ColumnHelp = {
  a: "the first side; a team may have a column for each player, as 'p1,p2'",
  b: 'the second side',
  winner: "the winner's id, or a word such as left, model_b or tie",
  loser: "the loser's id",
  outcome: "the first side's result: 1 won, 0 lost, 0.5 tied",
  score: "both sides' points in one cell, as 4-1",
  scoreA: "the first side's points",
  scoreB: "the second side's points",
  winsA: 'how often the first side won',
  winsB: 'how often the second side won',
  ties: 'how often they tied',
  count: 'how often the row happened',
};

const RANKING_COLUMNS: ColumnHelp = {
  event: 'with a row for each entrant: its race or ballot; add @file to keep files apart',
  item: "the entrant; or with a row for each event, all of them, as 'p1,p2,p3'",
  team: 'with a row for each player: its team in that event',
  place: 'where it finished; DNF or a blank is behind all others',
  points: 'in place of --place: what it scored, where higher is better',
  ranking: 'with a row for each ranking: ids from the best down, a column for each item, or a list',
  unplaced: 'a list of those behind all others',
  shown: 'with a row for each choice: the set to choose from',
  best: 'the one chosen as best',
  worst: 'the one chosen as worst',
};

const SEVERAL_COLUMNS = ['event', 'ranking', 'shown'];

const ADJUSTMENT_COLUMNS: ColumnHelp = {
  margin: "by how much it was won; or with no other result, the first side's lead",
  neutral: 'true where neither side was at home',
  weight: "each row's importance; unlike a count, it adds no certainty",
  cluster: 'the rater or prompt whose rows are not independent',
  category: 'a topic, surface or the like; each gets a board of its own',
  rater: "who judged; allows for each one's taste, side bias and care",
};

const TIME_COLUMN: ColumnHelp = {
  time: 'dates, or numbers such as seasons; scores may then change over time',
};

function addColumnFlags(command: Command, columns: ColumnHelp): void {
  for (const [key, help] of Object.entries(columns)) {
    const flag = `--${key.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`;
    if (SEVERAL_COLUMNS.includes(key)) command.option(`${flag} <columns>`, help, list);
    else command.option(`${flag} <column>`, help);
  }
}

export function addInputFlags(command: Command): void {
  command
    .optionsGroup('Items:')
    .option('--items <file>', 'a table with one row for each item')
    .option('--items-sheet <name>', 'its sheet, in a workbook');
  addColumnFlags(command, ITEM_COLUMNS);
  command
    .option('--covariates <list>', "columns that may explain strength, as 'size,log(price)'", list)
    .addOption(
      choice('--missing <how>', 'what to do about missing covariates', ['error', 'mean', 'drop']),
    );
  addColumnFlags(
    command.optionsGroup(
      'Comparisons (columns with the usual names need no flag; @3 is the third column):',
    ),
    COMPARISON_COLUMNS,
  );
  command.option(
    '--team-separator <text>',
    'parts the players of a team in one cell, as + in Ann+Bo',
  );
  command.option(
    '--where <condition>',
    "keep only some rows, as 'season=2023,2024' or 'winner!='; may be repeated",
    (condition: string, earlier: string[] = []) => [...earlier, condition],
  );
  command.addOption(
    choice('--outcome-coding <coding>', 'what results such as 0, 1 and 2 mean', [
      'share',
      'side',
      'sign',
      'points',
    ]),
  );
  addColumnFlags(command.optionsGroup('Rankings of more than two:'), RANKING_COLUMNS);
  command
    .addOption(
      choice('--ranking-cells <what>', "what --ranking's columns hold", [
        'ids',
        'places',
        'points',
      ]),
    )
    .addOption(
      choice('--unlisted <where>', 'an item that a ranking leaves out; last, for ballots', [
        'absent',
        'last',
      ]),
    )
    .addOption(
      choice('--repeated-entrants <how>', 'for an item that is in a ranking twice', [
        'error',
        'best',
      ]),
    )
    .optionsGroup('Adjustments:')
    .option(
      '--context <list>',
      "numeric columns that tilt a comparison, from the first side's view",
      list,
    )
    .option('--home-advantage', 'the first side plays at home')
    .option(
      '--margins',
      'use by how much each game was won, from scores, sets or verdicts such as A>>B',
    );
  addColumnFlags(command, ADJUSTMENT_COLUMNS);
  addColumnFlags(command.optionsGroup('Time:'), TIME_COLUMN);
  command
    .addOption(
      choice('--date-order <order>', 'for dates such as 01/02/2024', ['dmy', 'mdy', 'ymd']),
    )
    .addOption(choice('--time-unit <unit>', 'what numbers mean as times', ['ms', 's', 'number']));
  addFileFormFlags(command)
    .option('--header', 'the comparisons have a header')
    .option('--no-header', 'they have none: give the columns as @1, @2 and so on');
}

export function checkInputFlags(flags: InputFlags): void {
  for (const flag of ['id', 'label', 'covariates'] as const) {
    if (flags[flag] !== undefined && flags.items === undefined) {
      throw usageError(`--${flag} names columns of the items table: give its file with --items.`);
    }
  }
}

export function textOptions({ encoding, decimal, sheet, inputFormat }: FileFormFlags): TextOptions {
  return { encoding, decimal, sheet, format: inputFormat };
}

/** Lends a table file of any supported format to `use`. */
export async function withFile<T>(
  path: string,
  expectation: Expectation,
  flags: FileFormFlags & RunFlags,
  terminal: Terminal,
  use: (opened: OpenTable, control: Control) => Promise<T>,
): Promise<T> {
  const { checkTextOptions, withTable } = await import('../io/formats/open-table.js');
  const options = textOptions(flags);
  checkTextOptions(options);
  return Task.run(runOptions(flags, terminal), (task) =>
    withTable('the file', path, options, expectation, task, (opened) => use(opened, task)),
  );
}

export async function readDataset(
  comparisons: string[],
  flags: InputFlags,
  terminal: Terminal,
): Promise<Dataset> {
  const { items, covariates, missing, context, homeAdvantage } = flags;
  const { itemsSheet, header, outcomeCoding, dateOrder, timeUnit } = flags;
  const keys = Object.keys({
    ...ITEM_COLUMNS,
    ...COMPARISON_COLUMNS,
    ...RANKING_COLUMNS,
    ...ADJUSTMENT_COLUMNS,
    ...TIME_COLUMN,
  });
  const dataset = await Dataset.fromFiles({
    comparisons,
    items,
    covariates,
    missing,
    context,
    homeAdvantage,
    margins: flags.margins,
    itemsSheet,
    header,
    outcomeCoding,
    rankingCells: flags.rankingCells,
    unlisted: flags.unlisted,
    where: flags.where,
    teamSeparator: flags.teamSeparator,
    repeatedEntrants: flags.repeatedEntrants,
    dateOrder,
    timeUnit,
    ...textOptions(flags),
    columns: Object.fromEntries(Object.entries(flags).filter(([key]) => keys.includes(key))),
    ...runOptions(flags, terminal),
  });
  for (const line of dataset.source.description) terminal.note(line);
  terminal.labels = dataset.source.labels;
  // Whether these matter depends on the rows shown, so the answer brings them.
  const ofItems = ['UNBEATEN', 'WINLESS', 'DISCONNECTED'];
  terminal.warn(dataset.warnings.filter(({ code }) => !ofItems.includes(code)));
  return dataset;
}
