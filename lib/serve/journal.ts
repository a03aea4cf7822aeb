/* Takes in the journal that earlier releases' example server kept: a batch of results to a line. */
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { CareRankError } from '../support/errors.js';
import { batchOf, digestOf, type League } from './league.js';

/** All of it or none. Each line has a key, so it counts once. Returns how many results were new. */
export async function takeInJournal(path: string, league: League): Promise<number> {
  if (!existsSync(path)) return 0;
  const text = await readFile(path, 'utf8').catch((cause: Error) => {
    throw new CareRankError('FILE_UNREADABLE', `Cannot read ${path}: ${cause.message}`, { cause });
  });
  // A crash may have left half a line at the end. Its sender was never told that it was kept.
  const lines = text.split('\n').slice(0, -1);
  let count = 0;
  league.store.write(() =>
    lines.forEach((line, k) => {
      try {
        const key = `journal ${k} ${digestOf(line)}`;
        count += league.record(batchOf(JSON.parse(line)), key).ratings?.length ?? 0;
      } catch (cause) {
        const message = `${path}, line ${k + 1}: ${(cause as Error).message}`;
        throw new CareRankError('INVALID_FILE', message, { cause });
      }
    }),
  );
  await league.settle();
  return count;
}
