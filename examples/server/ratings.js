import { fit } from 'care-rank';
import { Journal } from './journal.js';

/** A pooled model learns its spread and drift again once the data have grown by this factor. */
const RELEARN_AT = 1.1;

/** With fewer comparisons than this, there is too little to learn them from. */
const LEAST_TO_LEARN = 200;

/** Runs of batches that list no items become one, since each append passes over all the data. */
function merged(batches) {
  const runs = [];
  for (const batch of batches) {
    const last = runs.at(-1);
    if (last && !last.items && !batch.items) {
      for (const row of batch.comparisons) last.comparisons.push(row);
    } else runs.push(batch);
  }
  return runs;
}

/** A model that is always there to ask, and catches up with new results in the background. */
export class Ratings {
  #data;
  #journal;
  /** How many comparisons the spread and drift were learnt from. */
  #learntFrom;
  #appending = Promise.resolve();
  #refitting;
  #fitting;
  #isStale = false;
  #closing = new AbortController();

  constructor(model) {
    this.model = model;
    this.#learntFrom = model.dataset.comparisonCount;
  }

  /** Catches up with the results in the journal at `path`, and keeps all new ones there. */
  static async open(model, path) {
    const { journal, batches } = await Journal.open(path);
    const ratings = new Ratings(model);
    for (const batch of merged(batches)) await ratings.add(batch);
    await ratings.caughtUp();
    ratings.#journal = journal;
    return ratings;
  }

  get isRefitting() {
    return this.#refitting !== undefined;
  }

  /** Resolves once the rows are in the data and the journal. Bad rows reject, and change nothing. */
  add({ comparisons, items }) {
    // One at a time: two appends to the same Dataset would each miss the other's rows.
    const added = this.#appending.then(() => this.#append({ comparisons, items }));
    this.#appending = added.catch(() => {});
    return added;
  }

  /** Resolves once the rows added so far have been fitted, however many more arrive meanwhile. */
  async caughtUp() {
    const isDue = this.#isStale;
    await this.#fitting;
    if (isDue) await this.#fitting;
  }

  async close() {
    this.#closing.abort();
    await this.#appending;
    await this.#refitting;
    await this.#journal?.close();
  }

  async #append(batch) {
    const { signal } = this.#closing;
    const old = this.#data;
    const base = old ?? this.model.dataset;
    const time = base.timeKind && 'time';
    const data = await base.append({ ...batch, time }, { signal });
    try {
      await this.#journal?.write(batch);
    } catch (error) {
      data.dispose();
      throw error;
    }
    this.#data = data;
    old?.dispose(); // A fit that is using it keeps it alive.
    this.#isStale = true;
    this.#refitting ??= this.#refit();
  }

  /** The last model's settings, since finding them is most of a fit's work. */
  #settings() {
    const { lambda, tau, spread, drift, period } = this.model;
    if (spread === undefined) return { pooled: false, lambda, tau };
    const count = this.#data.comparisonCount;
    if (count < Math.max(LEAST_TO_LEARN, RELEARN_AT * this.#learntFrom))
      return { pooled: true, spread, drift, period };
    this.#learntFrom = count;
    // A drift of exactly 0 was asked for, and not learnt.
    return { pooled: true, ...(drift === 0 && { drift }) };
  }

  /** Rows that arrive during one fit all go into the next. */
  async #refit() {
    while (this.#isStale) {
      this.#isStale = false;
      this.#fitting = this.#replaceModel();
      await this.#fitting;
    }
    this.#refitting = undefined;
  }

  async #replaceModel() {
    const { signal } = this.#closing;
    const old = this.model;
    try {
      this.model = await fit(this.#data, { ...this.#settings(), warmStart: old, signal });
      old.dispose();
    } catch (error) {
      if (!signal.aborted) console.error('The refit failed, so the last model stays.', error);
    }
  }
}
