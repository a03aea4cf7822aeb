import { buildState } from './build.js';
import type { Collector } from './collector.js';
import { collectRows } from './comparisons.js';
import { checkCovariateOptions, needsItems, possibleSources } from '../items/formula.js';
import type { RowsInput } from '../input.js';
import { type ItemTable, tableOfRows } from '../items/table.js';
import { checkSequence } from './iterate.js';
import { checkMarginField } from '../margins/column.js';
import { checkRepeatPolicy } from '../rankings/store.js';
import { sideTableFor } from '../sides/teams.js';
import type { DatasetState } from '../state.js';
import { checkTimeOptions, timeReaderFor } from '../times/times.js';
import type { Workspace } from '../workspace.js';

export const ROWS_OPTIONS = [
  'comparisons',
  'items',
  'covariates',
  'missing',
  'repeatedEntrants',
  'time',
  'category',
  'rater',
  'margin',
  'dateOrder',
  'timeUnit',
];

export async function stateFromRows(input: RowsInput, workspace: Workspace): Promise<DatasetState> {
  const { task } = workspace;
  const rows = checkSequence('comparisons', input.comparisons);
  const { formulas, missing } = checkCovariateOptions(input);
  const repeats = checkRepeatPolicy(input);
  checkTimeOptions(input, input.time, 'time');
  const times = timeReaderFor(input.time, input);
  const sides = sideTableFor(input);
  const margin = checkMarginField(input.margin);
  let table: ItemTable | undefined;
  if (input.items !== undefined) {
    task.stage('reading items');
    table = await tableOfRows(checkSequence('items', input.items), possibleSources(formulas), task);
  } else if (formulas.length > 0) {
    throw needsItems();
  }
  const collect = async (collector: Collector): Promise<string> => {
    await collectRows(rows, collector, task, margin);
    return 'the rows';
  };
  return buildState({ table, formulas, missing, repeats, times, sides, collect }, workspace);
}
