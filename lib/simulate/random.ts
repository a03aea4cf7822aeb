import { hash, hashSeed, PURPOSE, toUnit } from '../support/hash.js';

/** The generator sfc32. */
export class Random {
  readonly #state: Int32Array;

  constructor(seed: number) {
    this.#state = new Int32Array(4).map((_, word) =>
      hash(hashSeed(seed, PURPOSE.simulation), word),
    );
  }

  /** In (0, 1). */
  uniform(): number {
    const state = this.#state;
    const result = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return toUnit(result);
  }

  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}
