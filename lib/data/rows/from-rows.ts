import { paced } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { checkField } from '../../support/options.js';
import type { RowsInput } from '../input.js';
import { checkSameCovariates } from '../items/append.js';
import { checkCovariateOptions, needsItems, possibleSources } from '../items/formula.js';
import { type ItemTable, tableOfRows } from '../items/table.js';
import { marginFieldOf } from '../margins/column.js';
import { checkRepeatPolicy } from '../rankings/lineup.js';
import { sideTableFor } from '../sides/teams.js';
import type { DatasetState } from '../state.js';
import { checkTimeOptions, timeReaderFor } from '../times/times.js';
import type { Workspace } from '../workspace.js';
import { buildState } from './build.js';
import type { Collector } from './collector.js';
import { collectRows } from './comparisons.js';
import { checkSequence } from './iterate.js';

/** The options that name a field of the rows, and what the field holds. */
const FIELDS = { time: 'times', category: 'categories', rater: 'raters', margin: 'margins' };
type Fields = Pick<RowsInput, keyof typeof FIELDS>;

/** Those that files have too. */
export const TABLE_OPTIONS = [
  ...['comparisons', 'items', 'covariates', 'missing'],
  ...['repeatedEntrants', 'dateOrder', 'timeUnit'],
];
export const ROWS_OPTIONS = [...TABLE_OPTIONS, ...Object.keys(FIELDS)];

/** Appended rows have the fields that the earlier ones had, by default under the same names. */
function checkFields(input: RowsInput, base?: DatasetState): Fields {
  const { categories, raters } = base?.sides ?? {};
  const fields: Fields = {
    time: base?.timeKind && (base.timeForm?.field ?? 'time'),
    category: categories && (categories.field ?? 'category'),
    rater: raters && (raters.field ?? 'rater'),
    margin: base && marginFieldOf(base.contextNames),
  };
  for (const option of Object.keys(FIELDS) as (keyof Fields)[]) {
    if (input[option] === undefined) continue;
    checkField(option, input[option]);
    if (base && !fields[option]) {
      const message = `This Dataset has no ${FIELDS[option]}, so appended rows cannot have any. Build a new Dataset.`;
      throw new CareRankError(option === 'time' ? 'MIXED_TIMES' : 'INVALID_OPTION', message);
    }
    fields[option] = input[option];
  }
  return fields;
}

/** The rows alone, or appended to `base`. */
export async function stateFromRows(
  input: RowsInput,
  workspace: Workspace,
  base?: DatasetState,
): Promise<DatasetState> {
  const { task } = workspace;
  const rows = checkSequence('comparisons', input.comparisons);
  const { formulas, missing } = checkCovariateOptions(input, base?.missing);
  if (base && input.covariates !== undefined) checkSameCovariates(base, formulas);
  const repeats = checkRepeatPolicy(input);
  const { time, margin, ...labels } = checkFields(input, base);
  checkTimeOptions(input, time, 'time');
  const times = timeReaderFor(time, input, base);
  const sides = sideTableFor(labels, base?.sides !== undefined);
  if (sides && base?.sides) await paced(sides.resume(base.sides), task);
  let table: ItemTable | undefined;
  if (input.items !== undefined) {
    task.stage('reading items');
    const sources = base?.terms.map(({ source }) => source) ?? possibleSources(formulas);
    table = await tableOfRows(checkSequence('items', input.items), sources, task);
  } else if (!base && formulas.length > 0) {
    throw needsItems();
  }
  const collect = async (collector: Collector): Promise<string> => {
    await collectRows(rows, collector, task, margin);
    return 'the rows';
  };
  return buildState({ table, formulas, missing, repeats, times, sides, collect }, workspace, base);
}
