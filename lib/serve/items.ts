/* An items file with no results beside it: the ids, and what to show a judge for each. */
import { realpath, stat } from 'node:fs/promises';
import { dirname, extname, isAbsolute, relative, resolve, sep } from 'node:path';
import type { Columns, TextOptions } from '../data/input.js';
import { indexItems } from '../data/items/ids.js';
import { type Run, Task } from '../engine/task.js';
import { keyOf } from '../io/column-names.js';
import { checkTextOptions, withTable } from '../io/formats/open-table.js';
import { expectItems, readItemsFile } from '../io/items-file.js';
import { CareRankError, describe } from '../support/errors.js';

export interface Content {
  label?: string;
  text?: string;
  picture?: { folder: string; name: string };
}

/** The first that the file has is used. */
const COLUMNS = {
  label: ['label', 'name', 'title'],
  text: ['text', 'content', 'description'],
  picture: ['picture', 'image', 'photo'],
};

const PICTURE_TYPES = new Map([
  ...['png', 'jpeg', 'gif', 'webp', 'avif'].map((type) => [`.${type}`, `image/${type}`] as const),
  ['.jpg', 'image/jpeg'],
  ['.svg', 'image/svg+xml'],
]);

/** Nothing unless it is a picture that, with every link followed, lies within the folder. */
export async function findPicture({
  folder,
  name,
}: NonNullable<Content['picture']>): Promise<{ path: string; type: string } | undefined> {
  const path = await realpath(resolve(folder, name)).catch(() => undefined);
  if (path === undefined) return undefined;
  const within = relative(await realpath(folder), path);
  const type = PICTURE_TYPES.get(extname(path).toLowerCase());
  if (!type || within.split(sep)[0] === '..' || isAbsolute(within)) return undefined;
  return (await stat(path)).isFile() ? { path, type } : undefined;
}

export async function checkPictures(items: ReadonlyMap<string, Content>): Promise<void> {
  for (const [id, { picture }] of items) {
    if (!picture || (await findPicture(picture))) continue;
    const message =
      `The picture of ${describe(id)}, ${describe(picture.name)}, must be a file within ` +
      `${picture.folder} whose name ends in ${[...PICTURE_TYPES.keys()].join(', ')}.`;
    throw new CareRankError('INVALID_VALUE', message);
  }
}

export function readContents(
  path: string,
  columns: Pick<Columns, 'id' | 'label'>,
  options: TextOptions,
  run: Run,
): Promise<Map<string, Content>> {
  checkTextOptions(options);
  const expectation = expectItems(columns, Object.values(COLUMNS).flat());
  const folder = dirname(resolve(path));
  return Task.run(run, async (task) => {
    const { table, labels } = await withTable('items', path, options, expectation, task, (opened) =>
      readItemsFile(opened, columns, expectation, task),
    );
    const { ids } = await indexItems(table.ids, (row) => table.place(row), task);
    const [names, texts, pictures] = Object.values(COLUMNS).map((keys) => {
      const found = keys.flatMap((key) => table.columnNames.filter((name) => keyOf(name) === key));
      const cells = found.length > 0 ? table.column(found[0]) : undefined;
      return ids.map((_, row) => String((cells?.[row] as string | undefined) ?? '') || undefined);
    });
    return new Map(
      ids.map((id, row) => {
        const name = pictures[row];
        const picture = name === undefined ? undefined : { folder, name };
        return [id, { label: labels?.get(id) ?? names[row], text: texts[row], picture }];
      }),
    );
  });
}
