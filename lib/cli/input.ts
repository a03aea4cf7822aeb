/* The flags that say how to read files of comparisons. Each is named as its option in the library. */
import { Dataset, type Columns, type FilesInput, type TextOptions } from '../index.js';
import { type Flags, list, valuesOf } from './flags.js';
import { FILE_FORM, ITEM_COLUMNS, type Job } from './job.js';

export interface FileJob extends Job, Pick<TextOptions, 'encoding' | 'decimal' | 'sheet'> {
  inputFormat?: TextOptions['format'];
  items?: string;
  id?: string;
  label?: string;
}

export type InputJob = FileJob & Columns & Omit<FilesInput, 'comparisons' | 'items' | 'format'>;

const gather = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Those whose value is a <column> go into the library's `columns`. */
export const INPUT: Record<string, Flags> = {
  'Items:': {
    '--items <file>': 'a table with one row for each item',
    '--items-sheet <name>': 'its sheet, in a workbook',
    ...ITEM_COLUMNS,
    '--covariates <list>': ["columns that may explain strength, as 'size,log(price)'", list],
    '--missing <how>': ['what to do about missing covariates', ['error', 'mean', 'drop']],
  },
  'Comparisons (columns with the usual names need no flag; @3 is the third column):': {
    '--a <column>': "the first side; a team may have a column for each player, as 'p1,p2'",
    '--b <column>': 'the second side',
    '--winner <column>': "the winner's id, or a word such as left, model_b or tie",
    '--loser <column>': "the loser's id",
    '--outcome <column>': "the first side's result: 1 won, 0 lost, 0.5 tied",
    '--score <column>': "both sides' points in one cell, as 4-1",
    '--score-a <column>': "the first side's points",
    '--score-b <column>': "the second side's points",
    '--wins-a <column>': 'how often the first side won',
    '--wins-b <column>': 'how often the second side won',
    '--ties <column>': 'how often they tied',
    '--count <column>': 'how often the row happened',
    '--team-separator <text>': 'parts the players of a team in one cell, as + in Ann+Bo',
    '--where <condition>': [
      "keep some rows, as 'year=2023,2024' or 'winner!='; repeatable",
      gather,
    ],
    '--outcome-coding <coding>': ['what 0, 1 and 2 mean', ['share', 'side', 'sign', 'points']],
  },
  'Rankings of more than two:': {
    '--event <columns>': [
      'with a row for each entrant: its race or ballot; add @file to keep files apart',
      list,
    ],
    '--item <column>': "the entrant; or with a row for each event, all of them, as 'p1,p2,p3'",
    '--team <column>': 'with a row for each player: its team in that event',
    '--place <column>': 'where it finished; DNF or a blank is behind all others',
    '--points <column>': 'in place of --place: what it scored, where higher is better',
    '--ranking <columns>': [
      'with a row for each ranking: ids from the best down, a column for each item, or a list',
      list,
    ],
    '--unplaced <column>': 'a list of those behind all others',
    '--shown <columns>': ['with a row for each choice: the set to choose from', list],
    '--best <column>': 'the one chosen as best',
    '--worst <column>': 'the one chosen as worst',
    '--ranking-cells <what>': ["what --ranking's columns hold", ['ids', 'places', 'points']],
    '--unlisted <where>': [
      'an item that a ranking leaves out; last, for ballots',
      ['absent', 'last'],
    ],
    '--repeated-entrants <how>': ['for an item that is in a ranking twice', ['error', 'best']],
  },
  'Adjustments:': {
    '--context <list>': [
      "numeric columns that tilt a comparison, from the first side's view",
      list,
    ],
    '--home-advantage': 'the first side plays at home',
    '--margins': 'use by how much each game was won, from scores, sets or verdicts such as A>>B',
    '--margin <column>': "by how much it was won; or with no other result, the first side's lead",
    '--neutral <column>': 'true where neither side was at home',
    '--weight <column>': "each row's importance; unlike a count, it adds no certainty",
    '--cluster <column>': 'the rater or prompt whose rows are not independent',
    '--category <column>': 'a topic, surface or the like; each gets a board of its own',
    '--rater <column>': "who judged; allows for each one's taste, side bias and care",
  },
  'Time:': {
    '--time <column>': 'dates, or numbers such as seasons; scores may then change over time',
    '--date-order <order>': ['for dates such as 01/02/2024', ['dmy', 'mdy', 'ymd']],
    '--time-unit <unit>': ['what numbers mean as times', ['ms', 's', 'number']],
  },
  'File form (found unless given):': {
    ...FILE_FORM,
    '--header': 'the comparisons have a header',
    '--no-header': 'they have none: give the columns as @1, @2 and so on',
  },
};

export async function readDataset(comparisons: string[], job: InputJob): Promise<Dataset> {
  const { terminal } = job;
  const flags = Object.values(INPUT).flatMap((group) => Object.entries(group));
  const [columns, { inputFormat: format, ...options }] = [true, false].map((isColumn) => {
    const own = flags.filter(([usage]) => usage.includes('<column') === isColumn);
    return valuesOf(job, Object.fromEntries(own));
  });
  const dataset = await Dataset.fromFiles({ ...options, comparisons, columns, format, ...job.run });
  for (const line of dataset.source.description) terminal.note(line);
  terminal.labels = dataset.source.labels;
  // Whether these matter depends on the rows shown, so the answer brings them.
  const ofItems = ['UNBEATEN', 'WINLESS', 'DISCONNECTED'];
  terminal.warn(dataset.warnings.filter(({ code }) => !ofItems.includes(code)));
  return dataset;
}
