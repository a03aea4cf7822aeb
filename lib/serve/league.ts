/* Live ratings that follow a store: a result is checked, then written, and only then counted. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ItemRow, RowWithFields } from '../data/input.js';
import { isRecord, toId } from '../data/values.js';
import { cannotRead } from '../io/formats/bytes.js';
import { Live, type LiveOptions } from '../live/live.js';
import type { Rating } from '../live/ratings.js';
import { comparesAny } from '../live/results.js';
import type { Model } from '../model/model.js';
import { CareRankError, describe } from '../support/errors.js';
import { invalidOption } from '../support/options.js';
import { type Entry, type Fields, PAGE_LENGTH, Store } from './store.js';

/** What a judge is shown of an item. */
export interface Content {
  label?: string;
  text?: string;
  picture?: { folder: string; name: string };
}

export interface LeagueSetup {
  model?: Model;
  items: ReadonlyMap<string, Content>;
  /** Without a model: whether scores may drift. */
  isDated?: boolean;
  options: LiveOptions & Required<Pick<LiveOptions, 'onError'>>;
}

export interface Batch {
  comparisons: unknown[];
  items?: unknown[];
}

function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64url');
}

/** As `append` has always done, a batch passes over rows that compare nothing, and says so. */
export function batchOf(body: unknown): Batch & { skipped: number } {
  const { comparisons, items } = Object(body) as Fields;
  if (!Array.isArray(comparisons)) throw invalidOption('comparisons', 'a list', comparisons);
  if (items !== undefined && !Array.isArray(items)) throw invalidOption('items', 'a list', items);
  const kept = comparisons.filter(comparesAny);
  return { comparisons: kept, items, skipped: comparisons.length - kept.length };
}

export class League {
  #live!: Live;
  #usesRaters = false;
  #rebuilding: Promise<void> | undefined;
  #isStale = false;
  #rebuildFailure: Error | undefined;
  #isClosed = false;
  readonly #made = new WeakMap<Model, Map<unknown, Promise<unknown>>>();

  private constructor(
    readonly store: Store,
    readonly setup: LeagueSetup,
  ) {}

  static async open(path: string, setup: LeagueSetup): Promise<League> {
    const league = new League(await Store.open(path), setup);
    await league.#rebuild();
    return league;
  }

  /** Do not keep it: a withdrawal replaces it. */
  get live(): Live {
    return this.#live;
  }

  /** How many the model has. */
  get comparisons(): number {
    return this.#live.model?.dataset.comparisonCount ?? 0;
  }

  get failure(): (Error & { code?: string }) | undefined {
    return this.#rebuildFailure ?? this.#live.failure;
  }

  /** Whether the model has yet to catch up, and can. */
  get isRefitting(): boolean {
    return this.#rebuilding !== undefined || (this.#live.pending > 0 && !this.failure);
  }

  labelOf(id: string): string | undefined {
    return this.setup.items.get(id)?.label ?? this.setup.model?.dataset.source.labels?.get(id);
  }

  /** What takes a pass over a model is made once for each, however many ask. */
  once<T>(model: Model, make: (model: Model, league: League) => Promise<T>): Promise<T> {
    const made = this.#made.get(model) ?? new Map<unknown, Promise<unknown>>();
    const promise = (made.get(make) as Promise<T> | undefined) ?? make(model, this);
    this.#made.set(model, made.set(make, promise));
    promise.catch(() => made.delete(make));
    return promise;
  }

  /** With a `key`, the same batch counts once however often it is sent. A retry has no `ratings`. */
  record(
    { comparisons, items = [] }: Batch,
    key?: string,
  ): { ids: number[]; ratings?: Rating[][] } {
    const { store } = this;
    const digest = key === undefined ? '' : digestOf([comparisons, items]);
    const earlier = key === undefined ? undefined : store.receipt(key);
    if (earlier?.digest === digest) return { ids: earlier.ids };
    if (earlier) throw new CareRankError('KEY_REUSED', 'That key was used for another request.');
    // Raters may come to count later, so they are checked even while they do not.
    const rated = comparisons.filter(isRecord).filter(({ rater }) => rater != null);
    for (const { rater } of rated) toId(rater, () => 'rater');

    let ids: number[] = [];
    const more = { comparisons: comparisons as RowWithFields[], items: items as ItemRow[] };
    const ratings = this.#live.append(more, (times) =>
      store.write(() => {
        for (const item of items) store.add('item', item as Fields);
        // With the time as it was understood, or as it was given to a result without one.
        ids = times.map((time, k) =>
          store.add('result', { ...more.comparisons[k], ...(time !== undefined && { time }) }),
        );
        if (key !== undefined) store.addReceipt(key, { digest, ids });
      }),
    );
    if (rated.length > 0 && !this.#usesRaters && !this.setup.model) void this.#startAgain();
    return { ids, ratings };
  }

  /**
   * Takes in the journal that earlier releases' example server kept, a batch to a line: all of it or
   * none. Each line has a key, so it counts once. Returns how many results were new.
   */
  async takeInJournal(path: string): Promise<number> {
    if (!existsSync(path)) return 0;
    const text = await readFile(path, 'utf8').catch((cause: unknown) => cannotRead(path, cause));
    // A crash may have left half a line at the end. Its sender was never told that it was kept.
    const lines = text.split('\n').slice(0, -1);
    const takeIn = (line: string, k: number): number => {
      try {
        const key = `journal ${k} ${digestOf(line)}`;
        return this.record(batchOf(JSON.parse(line)), key).ratings?.length ?? 0;
      } catch (cause) {
        const message = `${path}, line ${k + 1}: ${(cause as Error).message}`;
        throw new CareRankError('INVALID_FILE', message, { cause });
      }
    };
    const counts = this.store.write(() => lines.map(takeIn));
    await this.settle();
    return counts.reduce((sum, count) => sum + count, 0);
  }

  /** Resolves once the ratings are as if that result had never come. False if there is none. */
  async withdraw(id: number): Promise<boolean> {
    if (!this.store.withdraw(id)) return false;
    await this.#startAgain();
    if (this.#rebuildFailure) throw this.#rebuildFailure;
    return true;
  }

  /** Resolves once the model has every result so far, or has failed to, which `failure` then says. */
  async settle(): Promise<void> {
    for (let live; live !== this.#live; await this.#rebuilding) {
      live = this.#live;
      await live.settle().catch(() => {});
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#live.dispose();
    await this.#rebuilding;
    this.#live.dispose();
    this.store.close();
  }

  /** Changes that come during one rebuild all go into the next. Never rejects. */
  #startAgain(): Promise<void> {
    this.#isStale = true;
    this.#rebuilding ??= (async (): Promise<void> => {
      while (this.#isStale && !this.#isClosed) {
        this.#isStale = false;
        await this.#rebuild().catch((error: Error) => {
          this.#rebuildFailure = error;
          this.setup.options.onError(error);
        });
      }
      this.#rebuilding = undefined;
    })();
    return this.#rebuilding;
  }

  /** Reads the whole log into new ratings, while the old ones go on answering and recording. */
  async #rebuild(): Promise<void> {
    const { model, items, isDated, options } = this.setup;
    this.#usesRaters = this.store.hasRaters;
    const fields = {
      time: isDated ? 'time' : undefined,
      rater: this.#usesRaters ? 'rater' : undefined,
    };
    const live = await Live.from(model ?? { items: items.keys(), ...fields }, options);
    try {
      live.append({ items: [...items.keys()].filter((id) => !live.has(id)).map((id) => ({ id })) });
      let last = 0;
      const replayPage = (): boolean => {
        const entries = this.store.entriesAfter(last);
        for (const entry of entries) this.#replay(entry, live);
        last = entries.at(-1)?.id ?? last;
        return entries.length === PAGE_LENGTH;
      };
      while (replayPage()) await nextTurn();
      await live.settle().catch(() => {});
      // Nothing can arrive between finding the log's end and going over to the new ratings.
      while (replayPage()) await nextTurn();
    } catch (error) {
      live.dispose();
      throw error;
    }
    this.#live?.dispose();
    this.#live = live;
    this.#rebuildFailure = undefined;
  }

  #replay({ id, kind, received, body }: Entry, live: Live): void {
    try {
      if (kind === 'item') live.append({ items: [body as ItemRow] });
      else live.record({ time: new Date(received), ...(body as RowWithFields) });
    } catch (cause) {
      if (!(cause instanceof CareRankError)) throw cause;
      const entry = `Entry ${id} of ${describe(this.store.path)}`;
      const message = `${entry} does not suit this model or these flags: ${cause.message}`;
      throw new CareRankError(cause.code, message, { cause });
    }
  }
}
