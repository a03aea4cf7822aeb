import { buildState } from '../data/rows/build.js';
import type { Collector } from '../data/rows/collector.js';
import { checkCovariateOptions, needsItems, possibleSources } from '../data/items/formula.js';
import type { FilesInput } from '../data/input.js';
import { lookAlikes } from '../data/names/near-names.js';
import type { DatasetState } from '../data/state.js';
import { checkNames } from '../data/values.js';
import type { Workspace } from '../data/workspace.js';
import type { Task } from '../engine/task.js';
import { CareRankError, type Warning } from '../support/errors.js';
import { checkChoice, checkKeys, invalidOption } from '../support/options.js';
import { optionsFor } from './column-names.js';
import { collectTable, HOME } from './layouts/comparisons.js';
import { describeComparisons, describeItems } from './description.js';
import { expectItems, type ItemsFile, readItemsFile } from './items-file.js';
import { type Choices, expectComparisons, EXTRA_ROLES } from './layouts/layout.js';
import { checkTextOptions, withTable } from './formats/open-table.js';
import { RESULT_ROLES } from './layouts/readings.js';

const ROLES = ['id', 'label', ...RESULT_ROLES, ...EXTRA_ROLES];

function conflict(message: string): CareRankError {
  return new CareRankError('INVALID_OPTION', message);
}

function checkChoices(input: FilesInput): Choices {
  const { columns: given = {}, homeAdvantage = false } = input;
  checkKeys(given, [...ROLES, 'context'], 'columns');
  const { context: alias, ...columns } = given;
  for (const [role, name] of Object.entries<unknown>(columns)) {
    if (name === undefined || typeof name === 'string') continue;
    throw invalidOption(`columns.${role}`, 'the name of a column', name);
  }
  if (alias && input.context) throw conflict('Give context or columns.context, not both.');
  const context = checkNames('context', input.context ?? alias ?? []);
  checkChoice('homeAdvantage', homeAdvantage, [true, false]);
  if (homeAdvantage && context.includes(HOME)) {
    throw conflict(`homeAdvantage adds the context column "${HOME}", so context cannot have it.`);
  }
  if (columns.neutral && !homeAdvantage) {
    throw conflict(`${optionsFor('neutral')} needs homeAdvantage (--home-advantage).`);
  }
  if (input.items === '-' && input.comparisons === '-') {
    throw conflict('Only one of the comparisons and the items can come from standard input.');
  }
  return { columns, context, homeAdvantage };
}

function openItems(
  input: FilesInput,
  choices: Choices,
  formulas: string[],
  task: Task,
): Promise<ItemsFile> {
  task.stage('reading items');
  const expectation = expectItems(choices.columns, possibleSources(formulas));
  const options = { encoding: input.encoding, decimal: input.decimal };
  return withTable('items', input.items, options, expectation, task, (opened) =>
    readItemsFile(opened, choices.columns, expectation, task),
  );
}

/** Without an items table, nothing else would catch a name typed in two ways. */
async function similarIds(ids: readonly string[], task: Task): Promise<Warning[]> {
  const alike = await lookAlikes(ids, task);
  if (!alike) return [];
  const message = `Some ids look alike but count as different items: ${alike.example}`;
  return [{ code: 'SIMILAR_IDS', message, ids: alike.names }];
}

/** Adds to `description` how the files were read. */
export async function stateFromFiles(
  input: FilesInput,
  workspace: Workspace,
  description: string[],
): Promise<DatasetState> {
  const { task } = workspace;
  checkTextOptions(input);
  const choices = checkChoices(input);
  const { id, label } = choices.columns;
  const { formulas, missing } = checkCovariateOptions(input);
  if (input.items === undefined && (formulas.length > 0 || id || label)) throw needsItems();
  const items =
    input.items === undefined ? undefined : await openItems(input, choices, formulas, task);

  const expectation = expectComparisons(choices);
  const collect = (collector: Collector): Promise<string> =>
    withTable('comparisons', input.comparisons, input, expectation, task, async (opened) => {
      const layout = await collectTable(opened, choices, collector, items !== undefined);
      description.push(...describeComparisons(opened.table, layout, choices.homeAdvantage));
      return opened.table.name;
    });
  const recipe = { table: items?.table, labels: items?.labels, formulas, missing, collect };
  const state = await buildState(recipe, workspace);
  if (items) {
    description.push(...describeItems(items, label, state.terms));
    return state;
  }
  const similar = await similarIds(state.ids, task);
  return { ...state, inputWarnings: [...state.inputWarnings, ...similar] };
}
