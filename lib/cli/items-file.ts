/* A table of new items, or of new covariates for known ones. */
import type { ItemTable } from '../data/items/table.js';
import type { Term } from '../data/state.js';
import { toId } from '../data/values.js';
import type { CovariateValues } from '../index.js';
import { expectItems, type ItemsFile, readItemsFile } from '../io/items-file.js';
import { fittedOf } from '../model/model.js';
import { CareRankError, describe, listSome } from '../support/errors.js';
import { type RunFlags, usageError } from './flags.js';
import { type FileFormFlags, withFile } from './input.js';
import type { Scenario } from './scenario.js';
import type { Terminal } from './terminal.js';

export interface ScenarioFlags extends FileFormFlags, RunFlags {
  items?: string;
  id?: string;
  label?: string;
}

function openItems(
  path: string,
  sources: string[],
  flags: ScenarioFlags,
  terminal: Terminal,
): Promise<ItemsFile> {
  const columns = { id: flags.id, label: flags.label };
  const expectation = expectItems(columns, sources);
  return withFile(path, expectation, flags, terminal, (opened, control) =>
    readItemsFile(opened, columns, expectation, control),
  );
}

/** Each row's values for `terms`. Blank cells are left out. */
function covariatesIn(table: ItemTable, terms: readonly Term[]): CovariateValues[] {
  const rows = table.ids.map((): [string, unknown][] => []);
  for (const { source, kind } of terms) {
    const cells = table.column(source) ?? [];
    const isNumeric = kind === 'number' || kind === 'log';
    if (isNumeric) for (const cell of cells) table.numbers.learn(cell);
    cells.forEach((cell, row) => {
      if ((cell ?? '') === '') return;
      const place = (): string => table.place(row, source);
      rows[row].push([source, isNumeric ? table.numbers.read(cell, place, source) : cell]);
    });
  }
  return rows.map((entries) => Object.fromEntries(entries) as CovariateValues);
}

function addRow(
  scenario: Scenario,
  name: string,
  label: string | undefined,
  values: CovariateValues,
): void {
  const id = scenario.saved.directory.find(name);
  if (id === undefined) return scenario.add(name, label, values);
  if (scenario.scores.has(id))
    throw new CareRankError('DUPLICATE_ID', 'An earlier row is for the same item.');
  scenario.change(id, values);
}

/** Applies a table in which each row changes an item of the model, or else is a new item. */
export async function applyItemsFile(
  path: string,
  scenario: Scenario,
  flags: ScenarioFlags,
  terminal: Terminal,
): Promise<void> {
  const { terms } = fittedOf(scenario.saved.model, 'model').data;
  if (terms.length === 0) throw usageError('--items needs a model that has covariates.');
  const sources = [...new Set(terms.map(({ source }) => source))];
  const { table, idColumn, labels } = await openItems(path, sources, flags, terminal);
  const found = sources.filter((source) => table.column(source));
  if (found.length === 0) {
    const message = `${table.name} has none of the model's covariates: ${listSome(sources, 20)}.`;
    throw new CareRankError('UNKNOWN_COLUMN', message);
  }
  if (table.ids.length === 0) throw new CareRankError('EMPTY_FILE', `${table.name} has no rows.`);
  terminal.note(`${table.name}: read ${describe(idColumn)} as id, and ${listSome(found, 20)}.`);
  covariatesIn(table, terms).forEach((values, row) => {
    const name = toId(table.ids[row], () => table.place(row));
    try {
      addRow(scenario, name, labels?.get(name), values);
    } catch (cause) {
      if (!(cause instanceof CareRankError)) throw cause;
      throw new CareRankError(
        cause.code,
        `${table.place(row)} (${describe(name)}): ${cause.message}`,
        { cause },
      );
    }
  });
}
