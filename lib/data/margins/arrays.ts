import { checkList } from '../arrays/columns.js';
import { checkNamedColumns } from '../arrays/items.js';
import type { ArraysInput } from '../input.js';
import { rowPlace } from '../values.js';
import { marginColumn, outcomeOfMargin, storedMargin, toMargin } from './column.js';

/** The same input with its margins in the context, and their signs as outcomes if it has none. */
export function withMarginColumn({ margin, ...input }: ArraysInput): ArraysInput {
  if (margin === undefined) return input;
  const { length } = checkList('a', input.a);
  const given = checkList('margin', margin, length, 'one for each value of a');
  const { names, values: context } = checkNamedColumns('context', input.context, length);
  const values: unknown[] = [];
  const outcome = new Float64Array(length);
  const stated =
    input.outcome && checkList('outcome', input.outcome, length, 'one for each value of a');
  for (let row = 0; row < length; row++) {
    const lead = toMargin(given[row], (field) => rowPlace('comparisons', row, field), 'margin');
    for (let k = 0; k < names.length; k++) values.push(context[row * names.length + k]);
    outcome[row] = outcomeOfMargin(lead);
    values.push(storedMargin(lead, Number(stated?.[row] ?? outcome[row]) || 0));
  }
  const columns = { names: [...names, marginColumn()], values: values as number[] };
  return { ...input, outcome: input.outcome ?? outcome, context: columns };
}
