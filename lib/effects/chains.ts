/* Parameters that follow each other in time: an item's level, and then one for each later period. */
import type { Keys } from '../fitted/fit-state.js';
import { sliced, type Steps } from '../support/control.js';

type Chained = Keys & { first: number };

/** Of an effect whose keys are periods in increasing order, and whose extras are the levels' periods. */
export class Chains {
  /** Each item's last parameter. */
  readonly last: Uint32Array;
  readonly #previous: Uint32Array;

  private constructor(readonly own: Chained) {
    this.last = new Uint32Array(own.extras.length).map((_, item) => item);
    this.#previous = new Uint32Array(own.item.length);
  }

  static *of(own: Chained): Steps<Chains> {
    const chains = new Chains(own);
    const { item, first } = own;
    yield* sliced(item.length, 10, (begin, end) => {
      for (let k = begin; k < end; k++) {
        chains.#previous[k] = chains.last[item[k]];
        chains.last[item[k]] = first + k;
      }
    });
    return chains;
  }

  /** −1 for a level. */
  before(parameter: number): number {
    return parameter < this.own.first ? -1 : this.#previous[parameter - this.own.first];
  }

  periodOf(parameter: number): number {
    const { first, key, extras } = this.own;
    return parameter < first ? extras[parameter] : key[parameter - first];
  }
}
