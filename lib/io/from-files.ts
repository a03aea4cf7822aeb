import type { FilesInput } from '../data/input.js';
import { checkCovariateOptions, needsItems, possibleSources } from '../data/items/formula.js';
import { marginColumn } from '../data/margins/column.js';
import { lookAlikes } from '../data/names/near-names.js';
import { checkRepeatPolicy } from '../data/rankings/lineup.js';
import { buildState } from '../data/rows/build.js';
import type { Collector } from '../data/rows/collector.js';
import { sideTableFor } from '../data/sides/teams.js';
import type { DatasetState } from '../data/state.js';
import { timeReaderFor } from '../data/times/times.js';
import type { Workspace } from '../data/workspace.js';
import type { Task } from '../engine/task.js';
import { CareRankError, counted, type Warning } from '../support/errors.js';
import type { Cells } from './cells.js';
import { describeComparisons, describeItems, Description } from './description.js';
import { type OpenTable, withTable } from './formats/open-table.js';
import { expectItems, type ItemsFile, readItemsFile } from './items-file.js';
import { collectTable } from './layouts/collect.js';
import { expectComparisons } from './layouts/plan.js';
import { Events, FILE_COLUMN } from './layouts/rankings/events.js';
import { Remarks } from './layouts/remarks.js';
import type { Choices } from './layouts/setting.js';
import { checkChoices, HOME } from './options.js';
import { listSources, type Source } from './sources.js';
import { teamReader } from './teams.js';
import { nothingLeft, rowsWhere } from './where.js';

interface Job {
  choices: Choices;
  sources: Source[];
  task: Task;
  remarks: Remarks;
  description: Description;
}

function withComparisons<T>(
  source: Source,
  { choices, sources, task }: Job,
  use: (opened: OpenTable) => T | Promise<T>,
): Promise<T> {
  const { file } = source;
  const expectation = expectComparisons(choices);
  const constants = new Map(source.constants);
  const name = typeof file === 'string' ? file : `stream ${sources.indexOf(source) + 1}`;
  if (expectation.names.join().includes(FILE_COLUMN)) constants.set(FILE_COLUMN, name);
  return withTable('comparisons', file, { ...choices, constants }, expectation, task, use);
}

/** The first rows of comparisons, from the first file that has any and can be opened twice. */
async function firstRows(job: Job): Promise<Cells[]> {
  for (const source of job.sources.filter(({ isRegular }) => isRegular)) {
    // Whatever is wrong with the file is reported when its turn comes.
    const rows = await withComparisons(source, job, ({ sample }) => sample).catch(() => []);
    if (rows.length > 0) return rows;
  }
  return [];
}

function openItems(job: Job, formulas: string[]): Promise<ItemsFile> {
  const { columns, items, encoding, decimal, itemsSheet: sheet } = job.choices;
  job.task.stage('reading items');
  const expectation = expectItems(columns, possibleSources(formulas));
  const options = { encoding, decimal, sheet, sheetOption: 'itemsSheet (--items-sheet)' };
  return withTable('items', items, options, expectation, job.task, (opened) =>
    readItemsFile(opened, columns, expectation, job.task, () => firstRows(job)),
  );
}

/** Resolves to the name that messages give the comparisons. Among several, a file may be empty. */
async function collectFiles(job: Job, collector: Collector): Promise<string> {
  const { choices, task, remarks, description } = job;
  const context = choices.homeAdvantage ? [HOME, ...choices.context] : choices.context;
  collector.setContext(choices.margins ? [...context, marginColumn()] : context);
  const isListed = choices.items === undefined ? undefined : collector.lists.bind(collector);
  const teamIn = teamReader(choices.teamSeparator, isListed);
  const events = new Events(collector, choices.unlisted === 'last', teamIn);
  const names: string[] = [];
  let emptiness: CareRankError | undefined;
  const collect = async (whole: OpenTable): Promise<void> => {
    const opened = await rowsWhere(choices.where, whole, remarks, task);
    const { name } = opened.table;
    if (opened.sample.length === 0)
      throw new CareRankError('NO_COMPARISONS', `${name} has a header but no rows.`);
    const plan = await collectTable(opened, choices, { collector, remarks, events, isListed });
    description.add(name, describeComparisons(opened, plan, choices));
    names.push(name);
  };
  for (const source of job.sources) {
    await withComparisons(source, job, collect).catch((error: unknown) => {
      if (!(error instanceof CareRankError) || !/^(EMPTY_FILE|NO_COMPARISONS)$/.test(error.code))
        throw error;
      emptiness ??= error;
      description.add(typeof source.file === 'string' ? source.file : 'a stream', ['no rows']);
    });
  }
  if (names.length === 0) throw remarks.rowsSkipped > 0 ? nothingLeft(choices.where) : emptiness;
  for (const condition of choices.where) remarks.doubt(condition.doubt());
  remarks.checkSomeRead();
  await events.finish(remarks, task);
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
  const remarks = new Remarks();
  const description = new Description();
  const job = { choices, sources, task, remarks, description };
  const items = input.items === undefined ? undefined : await openItems(job, formulas);

  const times = timeReaderFor(choices.columns.time, input);
  const { category, rater } = choices.columns;
  const sides = sideTableFor({ category: category || undefined, rater: rater || undefined });
  const collect = (collector: Collector): Promise<string> => collectFiles(job, collector);
  const state = await buildState(
    { table: items?.table, formulas, missing, repeats, times, sides, collect },
    workspace,
  );
  if (items) description.add(items.table.name, describeItems(items, label, state));
  for (const line of description.lines()) lines.push(line);

  const labels = items?.labels ?? (remarks.labels.size > 0 ? remarks.labels : undefined);
  const similar = items ? [] : await similarIds(state.ids, task);
  const repairs = state.inputWarnings.map((warning) => withBallotHint(warning, input));
  return {
    ...state,
    ...(labels && { labels }),
    inputWarnings: [...warnings, ...remarks.warnings(), ...repairs, ...similar],
  };
}
