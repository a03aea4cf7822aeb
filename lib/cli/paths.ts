import { accessSync, constants, createWriteStream, type Stats, statSync } from 'node:fs';
import { basename, dirname, resolve, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { isTableName } from '../support/files.js';
import { CareRankError, isError } from '../support/errors.js';
import { usageError } from './flags.js';
import { batches, type Terminal } from './terminal.js';

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined; // Whoever opens the path reports why it cannot be opened.
  }
}

function sameFile(a: string, b: string): boolean {
  const first = statOf(a);
  const second = statOf(b);
  if (!first || !second) return resolve(a) === resolve(b);
  return first.ino !== 0 && first.ino === second.ino && first.dev === second.dev;
}

/** Whether the file is one of the tables in a folder that is being read. */
function isReadFrom(folder: string, path: string): boolean {
  const isInside = resolve(path).startsWith(resolve(folder) + sep);
  return isInside && isTableName(basename(path)) && statOf(path) !== undefined;
}

function obstacle(path: string): string | undefined {
  const existing = statOf(path);
  if (path === '' || path === '-') return 'it needs the name of a file';
  if (existing?.isDirectory() || /[\\/]$/.test(path)) return 'it is a folder';
  if (!statOf(dirname(path))?.isDirectory()) return 'its folder does not exist';
  try {
    accessSync(existing ? path : dirname(path), constants.W_OK);
    return undefined;
  } catch {
    return 'permission is denied';
  }
}

/** Refuses, before any long work, outputs that could not be written or would destroy an input. */
export function checkOutputs(
  outputs: Record<string, string | undefined>,
  inputs: (string | undefined)[],
): void {
  const taken = inputs.filter((path) => path !== undefined);
  for (const [flag, path] of Object.entries(outputs)) {
    if (path === undefined) continue;
    const clash = taken.some((other) => sameFile(path, other) || isReadFrom(other, path));
    const problem = obstacle(path) ?? (clash && 'this command already uses that file');
    if (problem) throw usageError(`${flag} cannot write ${JSON.stringify(path)}: ${problem}.`);
    taken.push(path);
  }
}

export function unwritable(path: string, cause: unknown): CareRankError {
  const reason = isError(cause) ? cause.message : String(cause);
  return new CareRankError('FILE_UNWRITABLE', `Cannot write ${path}: ${reason}`, { cause });
}

/** For the `catch` of a write. */
export const writeFailure =
  (path: string) =>
  (cause: unknown): Promise<never> =>
    Promise.reject(unwritable(path, cause));

export async function writeLines(path: string, lines: Iterable<string>, start = ''): Promise<void> {
  // Not `writeFile`, which takes no iterable under Yarn's Plug'n'Play.
  await pipeline(batches(lines, start), createWriteStream(path)).catch(writeFailure(path));
}

/** The plotting code is loaded only if there is a path. */
export async function writeReport(
  path: string | undefined,
  terminal: Terminal,
  render: (pages: typeof import('../report/report.js')) => string | Promise<string>,
): Promise<void> {
  if (path === undefined) return;
  await writeLines(path, [await render(await import('../report/report.js'))]);
  terminal.note(`Wrote the report to ${path}`);
}
