import { type Rankings, UNPLACED } from '../../engine/graph.js';
import type { Result } from '../rows/held-rows.js';
import { Growing } from './growing.js';
import { type Lineup, NO_PLACE } from './lineup.js';

/** To grow a longer part would hold the event loop. */
const PART_ENTRIES = 200_000;

/** Which of these the rankings have. */
export interface Extras {
  cluster: boolean;
  time: boolean;
}

/** A run of rankings in the making. */
export class Part {
  readonly #offsets = new Growing(Uint32Array);
  readonly #items = new Growing(Uint32Array);
  readonly #places = new Growing(Uint32Array);
  readonly #count = new Growing(Float64Array);
  readonly #weight = new Growing(Float64Array);
  readonly #cluster = new Growing(Uint32Array);
  readonly #time = new Growing(Float64Array);
  #hasWeights = false;

  constructor() {
    this.#offsets.push(0);
  }

  get isFull(): boolean {
    return this.#items.length >= PART_ENTRIES;
  }

  /** The lineup is sorted. */
  push({ entrants, places, length }: Lineup<number>, cluster: number, result: Result): void {
    let place = 0;
    for (let k = 0; k < length; k++) {
      if (k > 0 && places[k] !== places[k - 1]) place++;
      this.#items.push(entrants[k]);
      this.#places.push(places[k] === NO_PLACE ? UNPLACED : place);
    }
    this.#offsets.push(this.#items.length);
    this.#count.push(result.count);
    this.#weight.push(result.weight);
    this.#cluster.push(cluster);
    this.#time.push(result.time + 0); // Turns −0 into 0.
    if (result.weight !== 1) this.#hasWeights = true;
  }

  view(has: Extras): Rankings {
    return {
      offsets: this.#offsets.view(),
      items: this.#items.view(),
      places: this.#places.view(),
      count: this.#count.view(),
      ...(this.#hasWeights && { weight: this.#weight.view() }),
      ...(has.cluster && { cluster: this.#cluster.view() }),
      ...(has.time && { time: this.#time.view() }),
    };
  }
}
