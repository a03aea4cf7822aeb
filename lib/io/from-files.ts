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
import { CareRankError, counted } from '../support/errors.js';
import type { Cells } from './cells.js';
import { describeComparisons, describeItems } from './description.js';
import { type OpenTable, withTable } from './formats/open-table.js';
import { expectItems, type ItemsFile, readItemsFile } from './items-file.js';
import { collectTable } from './layouts/collect.js';
import { expectComparisons } from './layouts/plan.js';
import { Events, FILE_COLUMN } from './layouts/rankings/events.js';
import { Remarks } from './layouts/remarks.js';
import type { Choices } from './layouts/roles.js';
import { checkChoices, HOME } from './options.js';
import { listSources, type Source } from './sources.js';
import { teamReader } from './teams.js';
import { nothingLeft, rowsWhere } from './where.js';

const IF_BALLOTS =
  'If these are ballots, set unlisted (--unlisted) to "last", to put those not named behind.';

interface Files {
  choices: Choices;
  sources: Source[];
  task: Task;
  remarks: Remarks;
}

function withComparisons<T>(
  source: Source,
  { choices, sources, task }: Files,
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
async function firstRows(files: Files): Promise<Cells[]> {
  for (const source of files.sources.filter(({ isRegular }) => isRegular)) {
    // Whatever is wrong with the file is reported when its turn comes.
    const rows = await withComparisons(source, files, ({ sample }) => sample).catch(() => []);
    if (rows.length > 0) return rows;
  }
  return [];
}

function openItems(files: Files, formulas: string[]): Promise<ItemsFile> {
  const { columns, items, encoding, decimal, itemsSheet: sheet } = files.choices;
  files.task.stage('reading items');
  const expectation = expectItems(columns, possibleSources(formulas));
  const options = { encoding, decimal, sheet, sheetOption: 'itemsSheet (--items-sheet)' };
  return withTable('items', items, options, expectation, files.task, (opened) =>
    readItemsFile(opened, columns, () => firstRows(files)),
  );
}

/** Resolves to the name that messages give the comparisons. Among several, a file may be empty. */
async function collectFiles(files: Files, collector: Collector): Promise<string> {
  const { choices, task, remarks } = files;
  const context = choices.homeAdvantage ? [HOME, ...choices.context] : choices.context;
  collector.setContext(choices.margins ? [...context, marginColumn()] : context);
  const isListed = choices.items === undefined ? undefined : collector.lists.bind(collector);
  const teamIn = teamReader(choices.teamSeparator, isListed);
  const events = new Events(collector, choices.unlisted === 'last', teamIn);
  const names: string[] = [];
  let emptiness: CareRankError | undefined;
  const collect = async (whole: OpenTable): Promise<void> => {
    const opened = await rowsWhere(choices.where, whole, remarks);
    const { name } = opened.table;
    if (opened.sample.length === 0)
      throw new CareRankError('NO_COMPARISONS', `${name} has a header but no rows.`);
    const setting = await collectTable(opened, { choices, collector, remarks, events, isListed });
    remarks.note(name, describeComparisons(setting));
    names.push(name);
  };
  for (const source of files.sources) {
    await withComparisons(source, files, collect).catch((error: unknown) => {
      if (!(error instanceof CareRankError) || !/^(EMPTY_FILE|NO_COMPARISONS)$/.test(error.code))
        throw error;
      emptiness ??= error;
      remarks.note(typeof source.file === 'string' ? source.file : 'a stream', ['no rows']);
    });
  }
  if (names.length === 0) throw remarks.rowsSkipped > 0 ? nothingLeft(choices.where) : emptiness;
  for (const condition of choices.where) remarks.doubt(condition.doubt());
  remarks.checkSomeRead();
  await events.finish(remarks, task);
  for (const name of names) remarks.note(name, [collector.times?.describe()]);
  return names.length === 1 ? names[0] : `the ${counted(names.length, 'file')}`;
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
  const files = { choices, sources, task, remarks };
  const items = input.items === undefined ? undefined : await openItems(files, formulas);

  const times = timeReaderFor(choices.columns.time, input);
  const { category, rater } = choices.columns;
  const sides = sideTableFor({ category: category || undefined, rater: rater || undefined });
  const collect = (collector: Collector): Promise<string> => collectFiles(files, collector);
  const setup = { table: items?.table, formulas, missing, repeats, times, sides, collect };
  const state = await buildState(setup, workspace);
  if (items) remarks.note(items.table.name, describeItems(items, label, state));
  for (const line of remarks.description()) lines.push(line);

  const labels = items?.labels ?? (remarks.labels.size > 0 ? remarks.labels : undefined);
  // Without an items table, nothing else would catch a name typed in two ways.
  const alike = items ? undefined : await lookAlikes(state.ids, task);
  const message = `Some ids look alike but count as different items: ${alike?.example}`;
  const similar = alike ? [{ code: 'SIMILAR_IDS', message, ids: alike.names }] : [];
  const repairs = state.inputWarnings.map((warning) => {
    if (warning.code !== 'SHORT_RANKINGS' || input.unlisted) return warning;
    return { ...warning, message: `${warning.message} ${IF_BALLOTS}` };
  });
  const inputWarnings = [...warnings, ...remarks.warnings(), ...repairs, ...similar];
  return { ...state, ...(labels && { labels }), inputWarnings };
}
