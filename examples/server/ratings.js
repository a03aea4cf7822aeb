import { fit } from 'care-rank';

/** A model that is always there to ask, and catches up with new results in the background. */
export class Ratings {
  #data;
  #appending = Promise.resolve();
  #refitting;
  #isStale = false;
  #closing = new AbortController();

  constructor(model) {
    this.model = model;
  }

  get isRefitting() {
    return this.#refitting !== undefined;
  }

  /** Resolves once the rows are in the data. Bad rows reject, and change nothing. */
  add({ comparisons, items }) {
    // One at a time: two appends to the same Dataset would each miss the other's rows.
    const added = this.#appending.then(async () => {
      const { signal } = this.#closing;
      const old = this.#data;
      this.#data = await (old ?? this.model.dataset).append({ comparisons, items }, { signal });
      old?.dispose(); // A fit that is using it keeps it alive.
      this.#isStale = true;
      this.#refitting ??= this.#refit();
    });
    this.#appending = added.catch(() => {});
    return added;
  }

  async close() {
    this.#closing.abort();
    await this.#appending;
    await this.#refitting;
  }

  /** Rows that arrive during one fit all go into the next. */
  async #refit() {
    const { signal } = this.#closing;
    while (this.#isStale) {
      this.#isStale = false;
      const old = this.model;
      try {
        const { lambda, tau } = old;
        this.model = await fit(this.#data, { lambda, tau, warmStart: old, signal });
        old.dispose();
      } catch (error) {
        if (!signal.aborted) console.error('The refit failed, so the last model stays.', error);
      }
    }
    this.#refitting = undefined;
  }
}
