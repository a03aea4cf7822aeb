/* Turns a file, a folder or a list of them into the files to read. */
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import type { Control } from '../support/control.js';
import { CareRankError, counted, listSome, type Warning } from '../support/errors.js';
import { BOOKKEEPING, isTableName } from '../support/files.js';
import { checkLimit, invalidOption } from '../support/options.js';
import type { Constants } from './formats/added-columns.js';
import { pathOf, readError } from './formats/bytes.js';
import { FILE_LIMITS } from './table.js';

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

interface Identity {
  /** The same for every path to one file. */
  key: string;
  isFolder: boolean;
  isRegular: boolean;
}

async function identify(path: string): Promise<Identity> {
  const stats = await stat(path, { bigint: true }).catch((error: unknown) => {
    throw readError(path, error);
  });
  const key = stats.ino === 0n ? path : `${stats.dev}:${stats.ino}`;
  return { key, isFolder: stats.isDirectory(), isRegular: stats.isFile() };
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
  return paths.filter(
    (path) => PREFLIB_COPY.test(path) && stems.has(path.replace(PREFLIB_COPY, '')),
  );
}

class Listing {
  readonly sources: Source[] = [];
  readonly passedOver: string[] = [];
  readonly #seen = new Set<unknown>();

  /** `itemsKey` identifies the items file, which may lie among the comparisons. */
  constructor(
    readonly itemsKey: string | undefined,
    readonly control: Control,
  ) {}

  async add(file: unknown): Promise<void> {
    const path = pathOf(file);
    if (path !== undefined) return this.#addPath(path, await identify(path), new Map());
    this.#visit(file, file === '-' ? 'standard input' : 'a stream');
    this.sources.push({ file, isRegular: false, constants: new Map() });
  }

  #visit(key: unknown, name: string): void {
    if (this.#seen.has(key)) {
      throw new CareRankError('INVALID_OPTION', `The comparisons include ${name} twice.`);
    }
    this.#seen.add(key);
    checkLimit('files and folders of comparisons', this.#seen.size, FILE_LIMITS.files);
  }

  async #addPath(
    path: string,
    { key, isFolder, isRegular }: Identity,
    constants: Constants,
  ): Promise<void> {
    this.#visit(key, path);
    if (isFolder) await this.#addFolder(path, constants);
    else this.sources.push({ file: path, isRegular, constants });
  }

  async #addFolder(folder: string, constants: Constants): Promise<void> {
    const names = await readdir(folder).catch((error: unknown) => {
      throw readError(folder, error);
    });
    if (names.some((name) => TABLE_LOGS.includes(name)) || (await isIceberg(folder))) {
      const message = `${folder} is a Delta, Hudi or Iceberg table, whose files may be out of date. Export it as plain Parquet.`;
      throw new CareRankError('UNSUPPORTED_FORMAT', message);
    }
    for (const name of names.filter((entry) => !BOOKKEEPING.test(entry)).sort()) {
      await this.control.pace();
      const path = join(folder, name);
      const identity = await identify(path);
      if (identity.key === this.itemsKey) continue;
      if (identity.isFolder) await this.#addPath(path, identity, withPartition(constants, name));
      else if (identity.isRegular && isTableName(name))
        await this.#addPath(path, identity, constants);
      else this.passedOver.push(path);
    }
  }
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
  const listing = new Listing(itemsPath && (await identify(itemsPath)).key, control);
  for (const file of given) await listing.add(file);
  const { passedOver } = listing;
  const copies = new Set<unknown>(
    preflibCopies(listing.sources.flatMap(({ file }) => pathOf(file) ?? [])),
  );
  const sources = listing.sources.filter(({ file }) => !copies.has(file));
  if (sources.length === 0) {
    throw new CareRankError(
      'EMPTY_FILE',
      `There is no file of comparisons in ${listSome(given.map(pathOf))}.`,
    );
  }
  const skipped = (paths: unknown[], reason: string): string[] =>
    paths.length > 0
      ? [`Skipped ${counted(paths.length, 'file')} ${reason}: ${listSome(paths)}.`]
      : [];
  const message = [
    ...skipped(passedOver, 'of a kind that holds no table'),
    ...skipped([...copies], 'with the same voters as another'),
  ].join(' ');
  return { sources, warnings: message ? [{ code: 'SKIPPED_FILES', message }] : [] };
}
