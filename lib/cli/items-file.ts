/* Tables of items that come with no results: new ones for a model, or those to be judged. */
import { dirname, resolve } from 'node:path';
import { indexItems } from '../data/items/items.js';
import { Task } from '../engine/task.js';
import type { CovariateValues, Model } from '../index.js';
import { keyOf } from '../io/column-names.js';
import type { OpenTable } from '../io/formats/open-table.js';
import { expectItems, type ItemsFile, readItemsFile } from '../io/items-file.js';
import type { Expectation } from '../io/table.js';
import { fittedOf } from '../model/model.js';
import type { Content } from '../serve/league.js';
import { CareRankError, describe, listSome } from '../support/errors.js';
import { refuseIf } from './flags.js';
import type { FileJob } from './input.js';

/** The first that the file has is used. */
const CONTENT_COLUMNS = [
  ['label', 'name', 'title'],
  ['text', 'content', 'description'],
  ['picture', 'image', 'photo'],
];

/** Lends a table file of any supported format to `use`. */
export async function withFile<T>(
  path: string,
  expectation: Expectation,
  { encoding, decimal, sheet, inputFormat: format, run }: FileJob,
  use: (opened: OpenTable, task: Task) => Promise<T>,
): Promise<T> {
  const { checkTextOptions, withTable } = await import('../io/formats/open-table.js');
  const options = { encoding, decimal, sheet, format };
  checkTextOptions(options);
  return Task.run(run, (task) =>
    withTable('the file', path, options, expectation, task, (opened) => use(opened, task)),
  );
}

/** Its `ids` are checked, and distinct. */
function openItems(
  path: string,
  sources: string[],
  job: FileJob,
): Promise<ItemsFile & { ids: readonly string[] }> {
  const columns = { id: job.id, label: job.label };
  const expectation = expectItems(columns, sources);
  return withFile(path, expectation, job, async (opened, task) => {
    const file = await readItemsFile(opened, columns);
    const { ids } = await indexItems(file.table.ids, (row) => file.table.place(row), task);
    return { ...file, ids };
  });
}

/** What to show a judge for each item. */
export async function readContents(path: string, job: FileJob): Promise<Map<string, Content>> {
  const { table, ids, labels } = await openItems(path, CONTENT_COLUMNS.flat(), job);
  const [names, texts, pictures] = CONTENT_COLUMNS.map((keys) => {
    const found = keys.flatMap((key) => table.columnNames.filter((name) => keyOf(name) === key));
    const cells = found.length > 0 ? table.column(found[0]) : undefined;
    return ids.map((_, row) => String((cells?.[row] as string | undefined) ?? '') || undefined);
  });
  const folder = dirname(resolve(path));
  const contentOf = (id: string, row: number): Content => ({
    label: labels?.get(id) ?? names[row],
    text: texts[row],
    picture: pictures[row] === undefined ? undefined : { folder, name: pictures[row] },
  });
  return new Map(ids.map((id, row) => [id, contentOf(id, row)]));
}

/** Gives `use` each row's values for the model's covariates. Blank cells are left out. */
export async function readCovariates(
  path: string,
  model: Model,
  job: FileJob,
  use: (name: string, values: CovariateValues, label?: string) => void,
): Promise<void> {
  const { terms } = fittedOf(model, 'model').data;
  refuseIf(terms.length === 0, '--items needs a model that has covariates.');
  const sources = [...new Set(terms.map(({ source }) => source))];
  const { table, ids, idColumn, labels } = await openItems(path, sources, job);
  const found = sources.filter((source) => table.column(source));
  if (found.length === 0) {
    const message = `${table.name} has none of the model's covariates: ${listSome(sources, 20)}.`;
    throw new CareRankError('UNKNOWN_COLUMN', message);
  }
  if (ids.length === 0) throw new CareRankError('EMPTY_FILE', `${table.name} has no rows.`);
  job.terminal.note(`${table.name}: read ${describe(idColumn)} as id, and ${listSome(found, 20)}.`);
  const rows = ids.map((): [string, unknown][] => []);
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
  ids.forEach((name, row) => {
    try {
      use(name, Object.fromEntries(rows[row]) as CovariateValues, labels?.get(name));
    } catch (cause) {
      if (!(cause instanceof CareRankError)) throw cause;
      const message = `${table.place(row)} (${describe(name)}): ${cause.message}`;
      throw new CareRankError(cause.code, message, { cause });
    }
  });
}
