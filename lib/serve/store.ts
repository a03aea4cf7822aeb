/* The log of all that was acknowledged, in SQLite. The ratings are only ever derived from it. */
import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import type Libsql from 'libsql';
import { CareRankError } from '../support/errors.js';

export type Fields = Record<string, unknown>;

export interface Entry {
  id: number;
  kind: 'item' | 'result';
  /** Epoch milliseconds. */
  received: number;
  body: Fields;
}

/** A request that had a key: what it held, and the ids that its results got. */
interface Receipt {
  digest: string;
  ids: number[];
}

/* The lock is held for as long as the process lives, and every commit waits for the disk. */
const SETUP = `
  PRAGMA locking_mode = EXCLUSIVE;
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = FULL;
  BEGIN IMMEDIATE;
  CREATE TABLE IF NOT EXISTS entries (
    id INTEGER PRIMARY KEY, kind TEXT NOT NULL, received INTEGER NOT NULL, body TEXT NOT NULL,
    rater TEXT, withdrawn INTEGER);
  CREATE INDEX IF NOT EXISTS by_rater ON entries (rater) WHERE rater IS NOT NULL;
  CREATE TABLE IF NOT EXISTS receipts (key TEXT PRIMARY KEY, receipt TEXT NOT NULL) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS judges (secret TEXT PRIMARY KEY, name TEXT NOT NULL UNIQUE);
  COMMIT;`;

export const PAGE_LENGTH = 500;

/** For the `catch` of an `import()` of a package that only the server needs. */
export function missingPeer(cause: unknown): never {
  const message =
    `care-rank serve needs two more packages (${String(cause).split('\n')[0]}). ` +
    'Install them beside care-rank: npm install fastify libsql';
  throw new CareRankError('PACKAGE_INCOMPLETE', message, { cause });
}

function storeFailure(path: string, cause: unknown): CareRankError {
  if (cause instanceof CareRankError) return cause;
  const { code, message } = cause as NodeJS.ErrnoException;
  const why = /BUSY/.test(String(code)) ? 'another process is serving it' : message;
  return new CareRankError('FILE_UNWRITABLE', `Cannot write ${path}: ${why}.`, { cause });
}

export class Store {
  readonly #statements = new Map<string, Libsql.Statement>();
  #isWriting = false;

  private constructor(
    readonly path: string,
    readonly database: Libsql.Database,
  ) {}

  static async open(path: string): Promise<Store> {
    const { default: Database } = await import('libsql').catch(missingPeer);
    try {
      // As it stands, the name could be taken for a URL, or for a database in memory.
      const database = new Database(resolve(path));
      database.exec(SETUP);
      return new Store(path, database);
    } catch (error) {
      throw storeFailure(path, error);
    }
  }

  /** All of `work`'s writes are on the disk when this returns, or else none is. */
  write<T>(work: () => T): T {
    if (this.#isWriting) return work();
    this.#isWriting = true;
    try {
      this.database.exec('BEGIN IMMEDIATE');
      const result = work();
      this.database.exec('COMMIT');
      return result;
    } catch (error) {
      // A full disk has rolled it back already.
      if (this.database.inTransaction) this.database.exec('ROLLBACK');
      this.#statements.clear();
      throw storeFailure(this.path, error);
    } finally {
      this.#isWriting = false;
    }
  }

  add(kind: Entry['kind'], body: Fields): number {
    const rater = kind === 'result' && body.rater != null ? JSON.stringify(body.rater) : null;
    const sql = 'INSERT INTO entries (kind, received, body, rater) VALUES (?, ?, ?, ?)';
    return Number(this.#run(sql, kind, Date.now(), JSON.stringify(body), rater).lastInsertRowid);
  }

  /** False if there is no such result. */
  withdraw(id: number): boolean {
    const sql =
      "UPDATE entries SET withdrawn = coalesce(withdrawn, ?) WHERE id = ? AND kind = 'result'";
    return this.#run(sql, Date.now(), id).changes > 0;
  }

  /** The next few that stand, in order. */
  entriesAfter(id: number): Entry[] {
    return this.#entries(`id > ? ORDER BY id LIMIT ${PAGE_LENGTH}`, id);
  }

  resultsOf(rater: string): Entry[] {
    return this.#entries('rater = ?', JSON.stringify(rater));
  }

  get lastId(): number {
    return Number(this.#value('SELECT coalesce(max(id), 0) FROM entries'));
  }

  get hasRaters(): boolean {
    const sql = 'SELECT 1 FROM entries WHERE rater IS NOT NULL AND withdrawn IS NULL LIMIT 1';
    return this.#value(sql) !== undefined;
  }

  receipt(key: string): Receipt | undefined {
    const found = this.#value('SELECT receipt FROM receipts WHERE key = ?', key);
    return found === undefined ? undefined : (JSON.parse(found) as Receipt);
  }

  addReceipt(key: string, receipt: Receipt): void {
    this.#run('INSERT INTO receipts VALUES (?, ?)', key, JSON.stringify(receipt));
  }

  /** The secret in a judge's link, which stays the same for that name. */
  secretOf(name: string): string {
    const fresh = randomBytes(16).toString('base64url');
    this.#run('INSERT OR IGNORE INTO judges VALUES (?, ?)', fresh, name);
    return String(this.#value('SELECT secret FROM judges WHERE name = ?', name));
  }

  judgeWith(secret: string): string | undefined {
    return this.#value('SELECT name FROM judges WHERE secret = ?', secret);
  }

  /** Leaves one whole file, and frees it: the connection itself lasts until it is collected. */
  close(): void {
    try {
      this.database.exec('PRAGMA journal_mode = DELETE; PRAGMA locking_mode = NORMAL');
      this.database.exec('SELECT 1 FROM judges');
    } catch {
      // With a full disk the write-ahead log stays, and the next start reads it.
    }
    this.database.close();
  }

  #entries(where: string, value: string | number): Entry[] {
    const sql = `SELECT id, kind, received, body FROM entries WHERE withdrawn IS NULL AND ${where}`;
    const rows = this.#prepared(sql).all([value]) as (Omit<Entry, 'body'> & { body: string })[];
    return rows.map((row) => ({ ...row, body: JSON.parse(row.body) as Fields }));
  }

  /** The first of the first row. */
  #value(sql: string, ...values: string[]): string | undefined {
    const [row = {}] = this.#prepared(sql).all(values) as Record<string, string>[];
    return Object.values(row)[0];
  }

  #run(sql: string, ...values: unknown[]): Libsql.RunResult {
    return this.write(() => this.#prepared(sql).run(values));
  }

  #prepared(sql: string): Libsql.Statement {
    const statement = this.#statements.get(sql) ?? this.database.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }
}
