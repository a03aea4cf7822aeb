import type { FilesInput } from '../data/input.js';
import { checkCovariateOptions, needsItems, possibleSources } from '../data/items/formula.js';
import { marginColumn } from '../data/margins/column.js';
import { lookAlikes } from '../data/names/near-names.js';
import { checkRepeatPolicy } from '../data/rankings/store.js';
import { buildState } from '../data/rows/build.js';
import type { Collector } from '../data/rows/collector.js';
import { sideTableFor } from '../data/sides/teams.js';
import type { DatasetState } from '../data/state.js';
import { timeReaderFor } from '../data/times/times.js';
import type { Workspace } from '../data/workspace.js';
import type { Task } from '../engine/task.js';
import { CareRankError, counted, type Warning } from '../support/errors.js';
import { describeComparisons, describeItems, Description } from './description.js';
import { type OpenTable, withTable } from './formats/open-table.js';
import { expectItems, type ItemsFile, readItemsFile } from './items-file.js';
import { collectTable, type Destination } from './layouts/collect.js';
import type { Choices } from './layouts/layout.js';
import { expectComparisons } from './layouts/plan.js';
import { Events, FILE_COLUMN } from './layouts/rankings/events.js';
import { Remarks } from './layouts/remarks.js';
import { checkChoices, HOME } from './options.js';
import { listSources, type Source } from './sources.js';
import type { Cells } from './table.js';
import { teamReader } from './teams.js';
import { nothingLeft, rowsWhere } from './where.js';

interface Job {
  input: FilesInput;
  choices: Choices;
  sources: Source[];
  task: Task;
}

function withComparisons<T>(
  source: Source,
  { input, choices, sources, task }: Job,
  use: (opened: OpenTable) => Promise<T>,
): Promise<T> {
  const { file } = source;
  const expectation = expectComparisons(choices);
  const constants = new Map(source.constants);
  if (expectation.names.some((name) => name.includes(FILE_COLUMN)))
    constants.set(
      FILE_COLUMN,
      typeof file === 'string' ? file : `stream ${sources.indexOf(source) + 1}`,
    );
  return withTable('comparisons', file, { ...input, constants }, expectation, task, use);
}

/** The first rows of comparisons, from the first file that has any and can be opened twice. */
async function firstRows(job: Job): Promise<Cells[]> {
  for (const source of job.sources.filter(({ isRegular }) => isRegular)) {
    // Whatever is wrong with the file is reported when its turn comes.
    const rows = await withComparisons(source, job, ({ sample }) => Promise.resolve(sample)).catch(
      () => [],
    );
    if (rows.length > 0) return rows;
  }
  return [];
}

function openItems(job: Job, formulas: string[]): Promise<ItemsFile> {
  const { input, choices, task } = job;
  const { encoding, decimal, itemsSheet: sheet } = input;
  task.stage('reading items');
  const expectation = expectItems(choices.columns, possibleSources(formulas));
  const options = { encoding, decimal, sheet, sheetOption: 'itemsSheet (--items-sheet)' };
  return withTable('items', input.items, options, expectation, task, (opened) =>
    readItemsFile(opened, choices.columns, expectation, task, () => firstRows(job)),
  );
}

/** Resolves to the name that messages give the comparisons. Among several, a file may be empty. */
async function collectFiles(
  job: Job,
  destination: Destination,
  description: Description,
): Promise<string> {
  const { choices, collector, remarks, events } = destination;
  const context = choices.homeAdvantage ? [HOME, ...choices.context] : choices.context;
  collector.setContext(choices.margins ? [...context, marginColumn()] : context);
  const names: string[] = [];
  const empty: CareRankError[] = [];
  const collect = async (whole: OpenTable): Promise<void> => {
    const opened = await rowsWhere(choices.where, whole, remarks, job.task);
    const { name } = opened.table;
    if (opened.sample.length === 0)
      throw new CareRankError('NO_COMPARISONS', `${name} has a header but no rows.`);
    description.add(
      name,
      describeComparisons(opened, await collectTable(opened, destination), choices),
    );
    names.push(name);
  };
  for (const source of job.sources) {
    await withComparisons(source, job, collect).catch((error: unknown) => {
      if (
        !(error instanceof CareRankError) ||
        !['EMPTY_FILE', 'NO_COMPARISONS'].includes(error.code)
      )
        throw error;
      empty.push(error);
      description.add(typeof source.file === 'string' ? source.file : 'a stream', ['no rows']);
    });
  }
  if (names.length === 0) throw remarks.rowsLeftOut > 0 ? nothingLeft(choices.where) : empty[0];
  for (const condition of choices.where) remarks.doubt(condition.doubt());
  remarks.checkSomeRead();
  await events.passTo(collector, remarks);
  remarks.doubt(await events.doubt(job.task));
  for (const name of names) description.add(name, [collector.times?.describe()]);
  return names.length === 1 ? names[0] : `the ${counted(names.length, 'file')}`;
}

/** Without an items table, nothing else would catch a name typed in two ways. */
async function similarIds(ids: readonly string[], task: Task): Promise<Warning[]> {
  const alike = await lookAlikes(ids, task);
  if (!alike) return [];
  const message = `Some ids look alike but count as different items: ${alike.example}`;
  return [{ code: 'SIMILAR_IDS', message, ids: alike.names }];
}

function withBallotHint(warning: Warning, { unlisted }: FilesInput): Warning {
  if (warning.code !== 'SHORT_RANKINGS' || unlisted) return warning;
  const hint =
    'If these are ballots, set unlisted (--unlisted) to "last", to put those not named behind.';
  return { ...warning, message: `${warning.message} ${hint}` };
}

/** Adds to `lines` how the files were read. */
export async function stateFromFiles(
  input: FilesInput,
  workspace: Workspace,
  lines: string[],
): Promise<DatasetState> {
  const { task } = workspace;
  const choices = checkChoices(input);
  const { id, label } = choices.columns;
  const { formulas, missing } = checkCovariateOptions(input);
  const repeats = checkRepeatPolicy(input);
  if (input.items === undefined && (formulas.length > 0 || id || label)) throw needsItems();
  const { sources, warnings } = await listSources(input.comparisons, input.items, task);
  const job = { input, choices, sources, task };
  const items = input.items === undefined ? undefined : await openItems(job, formulas);

  const times = timeReaderFor(choices.columns.time, input);
  const { category, rater } = choices.columns;
  const sides = sideTableFor({ category: category || undefined, rater: rater || undefined });
  const remarks = new Remarks();
  const description = new Description();
  const collect = (collector: Collector): Promise<string> => {
    const isListed = items && ((name: string): boolean => collector.lists(name));
    return collectFiles(
      job,
      {
        choices,
        collector,
        remarks,
        events: new Events(
          choices.unlisted === 'last',
          teamReader(choices.teamSeparator, isListed),
        ),
        isListed,
      },
      description,
    );
  };
  const state = await buildState(
    { table: items?.table, formulas, missing, repeats, times, sides, collect },
    workspace,
  );
  const ofItems = new Description();
  if (items) ofItems.add(items.table.name, describeItems(items, label, state));
  for (const line of [...description.lines(), ...ofItems.lines()]) lines.push(line);

  const labels = items?.labels ?? (remarks.labels.size > 0 ? remarks.labels : undefined);
  const similar = items ? [] : await similarIds(state.ids, task);
  const repairs = state.inputWarnings.map((warning) => withBallotHint(warning, input));
  return {
    ...state,
    ...(labels && { labels }),
    inputWarnings: [...warnings, ...remarks.warnings(), ...repairs, ...similar],
  };
}
