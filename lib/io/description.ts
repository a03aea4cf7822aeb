import type { Term } from '../data/state.js';
import { counted, describe } from '../support/errors.js';
import type { ItemsFile } from './items-file.js';
import type { Layout } from './layouts/layout.js';
import type { Table } from './table.js';

const ROLE_WORDS: Record<string, string> = {
  a: 'side a',
  b: 'side b',
  outcome: "a's outcome",
  scoreA: "a's score",
  scoreB: "b's score",
  winsA: "a's wins",
  winsB: "b's wins",
  neutral: 'neutral venue',
};

export function describeComparisons(table: Table, layout: Layout, hasHome: boolean): string[] {
  const { name, columns, notes } = table;
  const roles = [
    ...Object.entries({ ...layout.reading, ...layout.extras }),
    ...layout.context.map((index) => ['context', index] as const),
  ].map(([role, index]) => `${describe(columns[index])} as ${ROLE_WORDS[role] ?? role}`);
  const unless =
    layout.extras.neutral === undefined ? 'in every row' : 'unless the venue is neutral';
  const home = hasHome ? [`side a is at home ${unless}`] : [];
  return [`read ${roles.join(', ')}`, ...home, ...notes].map((line) => `${name}: ${line}.`);
}

export function describeItems(
  { table, idColumn, notes }: ItemsFile,
  label: string | undefined,
  terms: readonly Term[],
): string[] {
  const roles = [`${describe(idColumn)} as id`];
  if (label) roles.push(`${describe(label)} as label`);
  const categories: string[] = [];
  for (const term of terms) {
    const source = describe(term.source);
    if (term.kind === 'category') {
      const levels = counted(term.levels.length + 1, 'level');
      categories.push(
        `${source} is a category with ${levels}; the reference is ${describe(term.reference)}`,
      );
    } else {
      roles.push(term.kind === 'log' ? `the log of ${source}` : `${source} as a ${term.kind}`);
    }
  }
  return [`read ${roles.join(', ')}`, ...categories, ...notes].map(
    (line) => `${table.name}: ${line}.`,
  );
}
