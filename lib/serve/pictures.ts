/* The pictures that judges are shown, which must lie within the items' folder. */
import { realpath, stat } from 'node:fs/promises';
import { extname, isAbsolute, relative, resolve, sep } from 'node:path';
import { describe, CareRankError } from '../support/errors.js';
import type { Content } from './league.js';

const PICTURE_TYPES = new Map([
  ...['png', 'jpeg', 'gif', 'webp', 'avif'].map((type) => [`.${type}`, `image/${type}`] as const),
  ['.jpg', 'image/jpeg'],
  ['.svg', 'image/svg+xml'],
]);

/** Nothing unless it is a picture that, with every link followed, lies within the folder. */
export async function findPicture({ picture }: Content = {}): Promise<
  { path: string; type: string } | undefined
> {
  if (!picture) return undefined;
  const { folder, name } = picture;
  const path = await realpath(resolve(folder, name)).catch(() => undefined);
  if (path === undefined) return undefined;
  const within = relative(await realpath(folder), path);
  const type = PICTURE_TYPES.get(extname(path).toLowerCase());
  if (!type || within.split(sep)[0] === '..' || isAbsolute(within)) return undefined;
  return (await stat(path)).isFile() ? { path, type } : undefined;
}

export async function checkPictures(items: ReadonlyMap<string, Content>): Promise<void> {
  for (const [id, { picture }] of items) {
    if (!picture || (await findPicture({ picture }))) continue;
    const message =
      `The picture of ${describe(id)}, ${describe(picture.name)}, must be a file within ` +
      `${picture.folder} whose name ends in ${[...PICTURE_TYPES.keys()].join(', ')}.`;
    throw new CareRankError('INVALID_VALUE', message);
  }
}
