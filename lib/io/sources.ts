/* Turns a file, a folder or a list of them into the files to read. */
import type { BigIntStats } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import type { Control } from '../support/control.js';
import { CareRankError, counted, listSome, type Warning } from '../support/errors.js';
import { BOOKKEEPING, isTableName } from '../support/files.js';
import { checkLimit, invalidOption } from '../support/options.js';
import { cannotRead, pathOf } from './formats/bytes.js';
import { FILE_LIMITS } from './refusals.js';

type Constants = ReadonlyMap<string, string>;

export interface Source {
  /** A path or a stream. */
  file: unknown;
  /** Whether it is a regular file, which can be opened twice. */
  isRegular: boolean;
  constants: Constants;
}

/** These keep superseded parts beside the current ones. */
const TABLE_LOGS = ['_delta_log', '.hoodie'];
const ICEBERG_LOG = /\.metadata\.json(\.gz)?$/;
/** PrefLib gives the same voters again, with the unnamed tied for last or as a graph. */
const PREFLIB_COPY = /\.(toc|pwg|wmd|mjg|tog)(\.gz)?$/i;
const PREFLIB_ORDERS = /\.[st]o[ci](\.gz)?$/i;

/** `key` is the same for every path to one file. */
async function identify(path: string): Promise<{ key: string; stats: BigIntStats }> {
  const stats = await stat(path, { bigint: true }).catch((error) => cannotRead(path, error));
  return { key: stats.ino === 0n ? path : `${stats.dev}:${stats.ino}`, stats };
}

/** Whether it is an Iceberg table, or the folder of data in one. */
async function isIceberg(folder: string): Promise<boolean> {
  const path = resolve(folder);
  const tables = basename(path) === 'data' ? [path, dirname(path)] : [path];
  const logs = tables.map((table) => readdir(join(table, 'metadata')).catch((): string[] => []));
  return (await Promise.all(logs)).flat().some((name) => ICEBERG_LOG.test(name));
}

/** The paths that PrefLib made from another among them. */
function preflibCopies(paths: string[]): string[] {
  const originals = paths.filter((path) => PREFLIB_ORDERS.test(path) && !PREFLIB_COPY.test(path));
  const stems = new Set(originals.map((path) => path.replace(PREFLIB_ORDERS, '')));
  const copies = paths.filter((path) => PREFLIB_COPY.test(path));
  return copies.filter((path) => stems.has(path.replace(PREFLIB_COPY, '')));
}

/** What may hold comparisons in a folder, by name. */
async function entriesOf(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((error) => cannotRead(folder, error));
  if (names.some((name) => TABLE_LOGS.includes(name)) || (await isIceberg(folder))) {
    const message = `${folder} is a Delta, Hudi or Iceberg table, whose files may be out of date. Export it as plain Parquet.`;
    throw new CareRankError('UNSUPPORTED_FORMAT', message);
  }
  return names.filter((name) => !BOOKKEEPING.test(name)).sort();
}

/** Spark and DuckDB move a column that they partition by into the names of folders. */
function withPartition(constants: Constants, folder: string): Constants {
  const [, name, value] = /^([^=]+)=(.*)$/.exec(folder) ?? [];
  if (name === undefined) return constants;
  const isNull = /^(__HIVE_DEFAULT_PARTITION__|NULL)$/.test(value);
  return new Map([...constants, [unescape(name), isNull ? '' : unescape(value)]]);
}

/** In the order given, and by name within a folder. Never none. */
export async function listSources(
  comparisons: unknown,
  items: unknown,
  control: Control,
): Promise<{ sources: Source[]; warnings: Warning[] }> {
  const given: unknown[] = Array.isArray(comparisons) ? comparisons : [comparisons];
  if (given.length === 0) throw invalidOption('comparisons', 'at least one file', comparisons);
  const itemsPath = pathOf(items);
  // The items file may lie among the comparisons.
  const itemsKey = itemsPath && (await identify(itemsPath)).key;
  const found: Source[] = [];
  const passedOver: string[] = [];
  const seen = new Set<unknown>();
  const add = async (file: unknown, constants: Constants): Promise<void> => {
    const path = pathOf(file);
    const { key = file, stats } = path === undefined ? {} : await identify(path);
    const shown = path ?? (file === '-' ? 'standard input' : 'a stream');
    if (seen.has(key))
      throw new CareRankError('INVALID_OPTION', `The comparisons include ${shown} twice.`);
    seen.add(key);
    checkLimit('files and folders of comparisons', seen.size, FILE_LIMITS.files);
    if (path && stats?.isDirectory()) return addFolder(path, constants);
    found.push({ file: path ?? file, isRegular: stats?.isFile() ?? false, constants });
  };
  const addFolder = async (folder: string, constants: Constants): Promise<void> => {
    for (const name of await entriesOf(folder)) {
      await control.pace();
      const path = join(folder, name);
      const { key, stats } = await identify(path);
      if (key === itemsKey) continue;
      if (stats.isDirectory()) await add(path, withPartition(constants, name));
      else if (stats.isFile() && isTableName(name)) await add(path, constants);
      else passedOver.push(path);
    }
  };
  for (const file of given) await add(file, new Map());
  const copies = new Set<unknown>(preflibCopies(found.flatMap(({ file }) => pathOf(file) ?? [])));
  const sources = found.filter(({ file }) => !copies.has(file));
  if (sources.length === 0) {
    const message = `There is no file of comparisons in ${listSome(given.map(pathOf))}.`;
    throw new CareRankError('EMPTY_FILE', message);
  }
  const skipped = (paths: unknown[], reason: string): string[] =>
    paths.length ? [`Skipped ${counted(paths.length, 'file')} ${reason}: ${listSome(paths)}.`] : [];
  const message = [
    ...skipped(passedOver, 'of a kind that holds no table'),
    ...skipped([...copies], 'with the same voters as another'),
  ].join(' ');
  return { sources, warnings: message ? [{ code: 'SKIPPED_FILES', message }] : [] };
}
