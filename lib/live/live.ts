import { Dataset, datasetOf, lease, type Lease } from '../data/dataset.js';
import type { Id, ItemRow, RowWithFields, Side } from '../data/input.js';
import { type Place, rowPlace, toId } from '../data/values.js';
import { Task, type Run } from '../engine/task.js';
import { isIterable } from '../inference/options.js';
import { BEST_OPTIONS, type BestOptions, fitBest } from '../model/best.js';
import { fittedOf, Model } from '../model/model.js';
import { NEXT_OPTIONS, type NextPair, type NextPairsOptions } from '../model/pooled/next.js';
import { paced } from '../support/control.js';
import { CareRankError, describe, isError } from '../support/errors.js';
import { checkKeys, invalidOption } from '../support/options.js';
import { covariatesIn, type Newcomer, readItem } from './newcomers.js';
import { livePairs } from './pairs.js';
import { type Rating, Ratings } from './ratings.js';
import { type Form, readResult, type Result, rowOf, toSide } from './results.js';
import { formOfItems, formOfModel, givenIn, type LiveItems } from './start.js';

export interface LiveOptions extends Omit<BestOptions, 'warmStart' | 'signal' | 'onProgress'> {
  /** Told of each refit that fails. Without it, that is a process warning. */
  onError?(error: Error): void;
}

/** A refit starts once the results have grown by this share, so all cost about 11 times the last. */
const GROWTH = 0.1;
/** Fewer results wait for so many times the last refit's length, and at least `least` ms. */
const REST = { times: 10, least: 100 };

const OPTIONS = [
  ...BEST_OPTIONS.filter((name) => !['warmStart', 'signal', 'onProgress'].includes(name)),
  'onError',
];
/** The options that leave the estimate as it is. */
const RUNNING = ['onError', 'threads', 'backend'];
const resultPlace: Place = (field) => `the result${field ? `, field ${describe(field)}` : ''}`;
const argumentPlace: Place = (field) => String(field);

function warn({ message }: Error): void {
  process.emitWarning(`A refit failed, so the last model stays. ${message}`, {
    code: 'REFIT_FAILED',
  });
}

function listOf(option: string, values: unknown = []): unknown[] {
  if (!isIterable(values)) throw invalidOption(option, 'a list', values);
  return [...values];
}

/** Ratings that answer at once after each result, and are refitted in the background. */
export class Live {
  #model: Model | undefined;
  /** On the model's data, so that the caller may dispose of the model. */
  #lease: Lease | undefined;
  #ratings!: Ratings;
  #form: Form;
  #failure: Error | undefined;
  /** The results, and the players, that the model lacks. */
  #pending: Result[] = [];
  readonly #newcomers = new Map<string, Newcomer>();
  /** Whether the model's items are to be in the order given, and not sorted. */
  #isListed = false;
  #refit: Promise<void> | undefined;
  /** How many pending results the last refit failed on. */
  #tried = 0;
  #rest = REST.least;
  #timer: NodeJS.Timeout | undefined;
  readonly #closing = new AbortController();
  readonly #run: Run;
  readonly #options: BestOptions;
  readonly #onError: NonNullable<LiveOptions['onError']>;

  private constructor(form: Form, { onError = warn, ...options }: LiveOptions) {
    if (typeof onError !== 'function') throw invalidOption('onError', 'a function', onError);
    this.#form = form;
    this.#run = {
      signal: this.#closing.signal,
      threads: options.threads,
      backend: options.backend,
    };
    this.#options = { ...options, signal: this.#closing.signal };
    this.#onError = onError;
  }

  /** Refits keep what the model was given, such as a drift, unless `options` say otherwise. */
  static async from(start: Model | LiveItems = {}, options: LiveOptions = {}): Promise<Live> {
    checkKeys(options, OPTIONS, 'Live.from');
    const hasSettings = Object.keys(options).some((name) => !RUNNING.includes(name));
    if (start instanceof Model) {
      const fitted = fittedOf(start, 'the start');
      const live = new Live(formOfModel(fitted), { ...givenIn(fitted), ...options });
      // The paper's fit has no variances to go on from.
      const isUsable = !hasSettings && (fitted.fit.choice ?? fitted.fit.posterior);
      const { dataset } = start;
      await live.#adopt(isUsable ? start : await fitBest(dataset, live.#options), 0);
      return live;
    }
    const live = new Live(formOfItems(start), options);
    await live.#adopt(undefined, 0);
    if (hasSettings) {
      // One made-up game, so that a slip shows now, and not in every refit to come.
      const game = live.#read({ winner: 'a', loser: 'b' }, live.#form, resultPlace);
      (await live.#fitWith([game], [])).dispose();
    }
    const items = listOf('items', start.items).map((id) => (typeof id === 'object' ? id : { id }));
    live.append({ items: items as ItemRow[] });
    live.#isListed = items.length > 0;
    return live;
  }

  /** The last good fit. There is none before the first result. */
  get model(): Model | undefined {
    return this.#model;
  }

  /** How many results the model does not have yet. */
  get pending(): number {
    return this.#pending.length;
  }

  /** Why the last refit failed, if it did. Its results are kept, and are tried again. */
  get failure(): Error | undefined {
    return this.#failure;
  }

  /** The entrants' new ratings. A result that is refused changes nothing. */
  record(result: RowWithFields): Rating[] {
    this.#checkOpen();
    return this.#apply(this.#read(result, this.#form, resultPlace));
  }

  /**
   * Lists items, which a model with covariates needs, and records results: all of them or none.
   * `keep` is called once all are checked, with each result's time. If it throws, none counts.
   */
  append(
    more: { comparisons?: Iterable<RowWithFields>; items?: Iterable<ItemRow> },
    keep?: (times: (Date | number | undefined)[]) => void,
  ): Rating[][] {
    this.#checkOpen();
    checkKeys(more, ['comparisons', 'items'], 'live.append');
    const { fitted } = this.#ratings;
    const listed = new Map<string, Newcomer>();
    const known = (id: string): Float64Array | undefined =>
      (listed.get(id) ?? this.#newcomers.get(id))?.covariates ?? covariatesIn(fitted, id);
    listOf('items', more.items).forEach((item, k) => {
      const newcomer = readItem(item, fitted, known, (field) => rowPlace('items', k, field));
      if (!this.#isKnown(newcomer.row.id, listed)) listed.set(newcomer.row.id, newcomer);
    });
    let form = this.#form;
    const results = listOf('comparisons', more.comparisons).map((row, k) => {
      const result = this.#read(row, form, (field) => rowPlace('comparisons', k, field), listed);
      if (result.context) form = { ...form, contextNames: Object.keys(result.context) };
      return result;
    });
    const isDate = form.time?.kind === 'date';
    keep?.(results.map(({ time }) => (isDate ? new Date(Number(time)) : time)));
    for (const [id, newcomer] of listed) this.#newcomers.set(id, newcomer);
    return results.map((result) => this.#apply(result));
  }

  /** Whether the id was listed, or has a result. */
  has(id: Id): boolean {
    const name = toId(id, argumentPlace, 'id');
    return this.#newcomers.has(name) || this.#ratings.fitted?.data.indexOf.get(name) !== undefined;
  }

  /** For an id never seen, that of a newcomer. */
  rating(id: Id): Rating {
    return this.#ratings.rating(this.#ratings.player(toId(id, argumentPlace, 'id')));
  }

  /** The chance that a beats b, a tie counting half. Each is an id or a team. */
  winProbability(a: Side, b: Side, context: Record<string, number> = {}): number {
    const [first, second] = [toSide(a, argumentPlace, 'a'), toSide(b, argumentPlace, 'b')];
    return this.#ratings.winProbability(first, second, context);
  }

  /** 1 for an even game, and 0 for a foregone one. */
  quality(a: Side, b: Side): number {
    const chance = this.winProbability(a, b);
    return 4 * chance * (1 - chance);
  }

  /** As `model.nextPairs`, by the ratings of this moment, and also before any result. */
  async nextPairs(options: NextPairsOptions): Promise<NextPair[]> {
    checkKeys(options, NEXT_OPTIONS, 'live.nextPairs');
    return Task.run(options, (task) => livePairs(this.#ratings, options, task));
  }

  /** Resolves once the model has every result recorded before this call. Rejects if it cannot. */
  async settle(): Promise<void> {
    const last = this.#pending.at(-1);
    const isWaiting = (): boolean => last !== undefined && this.#pending.includes(last);
    // One that is running began too early, and its failure need not be ours.
    if (isWaiting()) await this.#refit;
    this.#checkOpen();
    if (isWaiting()) await this.#startRefit();
    this.#checkOpen();
    if (isWaiting()) throw this.#failure;
  }

  /** Stops the refits. Ratings can still be read, and the model stays the caller's. */
  dispose(): void {
    this.#closing.abort();
    clearTimeout(this.#timer);
    this.#lease?.release();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #checkOpen(): void {
    if (this.#closing.signal.aborted)
      throw new CareRankError('DISPOSED', 'These live ratings have been disposed.');
  }

  #isKnown(id: string, listed?: Map<string, Newcomer>): boolean {
    if (listed?.has(id) || this.#newcomers.has(id)) return true;
    return covariatesIn(this.#ratings.fitted, id) !== undefined;
  }

  #read(row: unknown, form: Form, place: Place, listed?: Map<string, Newcomer>): Result {
    const result = readResult(row, form, place);
    const { fitted, now } = this.#ratings;
    if (form.time?.kind === 'date') result.time ??= Date.now();
    else if (form.time) result.time ??= Number.isFinite(now) ? now : 0;
    if (this.#options.prior === 'mixture' && result.sides.some(({ length }) => length > 1))
      throw new CareRankError('INVALID_VALUE', `${place()}: the prior 'mixture' takes no teams.`);
    if (!fitted?.data.terms.length) return result;
    const stranger = result.sides.flat().find((id) => !this.#isKnown(id, listed));
    if (stranger === undefined) return result;
    const message = `${place()}: the model has covariates, so list ${describe(stranger)} in items, with its values.`;
    throw new CareRankError('UNKNOWN_ID', message);
  }

  #apply(result: Result): Rating[] {
    if (result.context) this.#form = { ...this.#form, contextNames: Object.keys(result.context) };
    const entrants = this.#ratings.apply(result);
    for (const { id, comparisons } of entrants)
      if (comparisons === result.count && !this.has(id)) this.#newcomers.set(id, { row: { id } });
    this.#pending.push(result);
    this.#plan();
    return entrants.map((player) => this.#ratings.rating(player));
  }

  #plan(): void {
    const fresh = this.#pending.length - this.#tried;
    if (this.#refit || fresh <= 0 || this.#closing.signal.aborted) return;
    const fitted = this.#ratings.fitted?.data.survey.comparisonCount ?? 0;
    if (fresh >= GROWTH * (fitted + this.#tried)) void this.#startRefit();
    else this.#timer ??= setTimeout(() => void this.#startRefit(), this.#rest).unref();
  }

  /** Never rejects. */
  #startRefit(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#refit ??= this.#tryRefit().finally(() => {
      this.#refit = undefined;
      this.#plan();
    });
    return this.#refit;
  }

  async #tryRefit(): Promise<void> {
    // The caller's burst of results ends first, and all go into this refit.
    await Promise.resolve();
    const startedAt = performance.now();
    const results = this.#pending.slice();
    const newcomers = [...this.#newcomers.values()].map(({ row }) => row);
    try {
      await this.#adopt(await this.#fitWith(results, newcomers), results.length);
      for (const { id } of newcomers)
        if (covariatesIn(this.#ratings.fitted, id)) this.#newcomers.delete(id);
    } catch (error) {
      if (this.#closing.signal.aborted) return;
      const failure = isError(error) ? error : new Error(String(error));
      this.#failure = failure;
      this.#tried = results.length;
      queueMicrotask(() => this.#onError(failure));
    } finally {
      this.#rest = Math.max(REST.least, REST.times * (performance.now() - startedAt));
    }
  }

  async #fitWith(results: Result[], items: ItemRow[]): Promise<Model> {
    const form = this.#form;
    function* rows(): Generator<unknown> {
      for (const result of results) yield rowOf(result, form);
    }
    const input = {
      comparisons: rows() as Iterable<RowWithFields>,
      ...(form.time && { time: 'time' }),
      ...(form.time?.kind === 'number' && { timeUnit: 'number' as const }),
      ...(form.category && { category: 'category' }),
      ...(form.rater && { rater: 'rater' }),
      ...(form.margin && { margin: 'margin' }),
      ...this.#run,
    };
    const { fitted } = this.#ratings;
    const isListed = items.length > 0 && (fitted !== undefined || this.#isListed);
    const listed = isListed ? { ...input, items } : input;
    using base = fitted && datasetOf(fitted.data);
    using data = await (base ? base.append(listed) : Dataset.fromRows(listed));
    // No warm start: the same results must give the same model, however they arrived.
    return await fitBest(data, this.#options);
  }

  /** Goes over to a model that has the first `count` pending results, and applies the rest again. */
  #adopt(model: Model | undefined, count: number): Promise<void> {
    return Task.run(this.#run, async (task) => {
      const fitted = model && fittedOf(model, 'model');
      const ratings = await paced(Ratings.of(fitted, this.#newcomers), task);
      // More may arrive at every pause, so the change is made only when none is left.
      for (let next = count; next < this.#pending.length; next++) {
        ratings.apply(this.#pending[next]);
        if (next % 256 === 0) await task.pace();
      }
      task.signal.throwIfAborted();
      this.#pending = this.#pending.slice(count);
      this.#lease?.release();
      this.#lease = fitted && lease(fitted.data);
      this.#ratings = ratings;
      this.#model = model;
      this.#failure = undefined;
      this.#tried = 0;
    });
  }
}
