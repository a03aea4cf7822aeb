import { type Rankings, UNPLACED } from '../../engine/graph.js';
import { CareRankError, describe } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkChoice, checkLimit } from '../../support/options.js';
import type { RankingOptions, RepeatPolicy } from '../input.js';
import type { Batches, Result } from '../rows/batches.js';
import type { Place } from '../values.js';
import { Growing } from './growing.js';
import { type Lineup, NO_PLACE } from './lineup.js';

export function checkRepeatPolicy({ repeatedEntrants = 'error' }: RankingOptions): RepeatPolicy {
  return checkChoice('repeatedEntrants', repeatedEntrants, ['error', 'best']);
}

function repeatedEntrant(where: string, id: string): CareRankError {
  return new CareRankError(
    'REPEATED_ENTRANT',
    `${where}: ${describe(id)} is in this ranking twice. To keep only the better place, as for ` +
      'a driver who shared cars, set repeatedEntrants (--repeated-entrants) to "best".',
  );
}

/** Takes rankings on item indexes. It keeps those of three or more, and passes on those of two. */
export class RankingStore {
  /** Skipped, since they compare nothing. */
  shortRankings = 0;
  repeatedEntrants = 0;
  readonly #pairs: Batches;
  readonly #policy: RepeatPolicy;
  readonly #idOf: (item: number) => string;
  readonly #offsets = new Growing(Uint32Array);
  readonly #items = new Growing(Uint32Array);
  readonly #places = new Growing(Uint32Array);
  readonly #count = new Growing(Float64Array);
  readonly #weight = new Growing(Float64Array);
  readonly #cluster = new Growing(Uint32Array);
  readonly #time = new Growing(Float64Array);
  #hasWeights = false;
  /** Per item, the number of the last ranking that it was in. */
  readonly #lastSeen = new Growing(Float64Array);
  #rankingsSeen = 0;

  constructor(pairs: Batches, policy: RepeatPolicy, idOf: (item: number) => string) {
    this.#pairs = pairs;
    this.#policy = policy;
    this.#idOf = idOf;
    this.#offsets.push(0);
  }

  /** Sorts the lineup and settles repeats. False, and counted, if what is left compares nothing. */
  check(lineup: Lineup<number>, place: Place): boolean {
    lineup.sort();
    this.#removeRepeats(lineup, place);
    if (lineup.comparesAny()) return true;
    this.shortRankings++;
    return false;
  }

  /** For a lineup that has passed `check`. */
  push({ entrants, places, length }: Lineup<number>, cluster: number, result: Result): void {
    if (length === 2) {
      result.outcome = places[0] === places[1] ? 0.5 : 1;
      this.#pairs.push(entrants[0], entrants[1], cluster, result);
      return;
    }
    checkLimit('entrants in all rankings', this.#items.length + length, LIMITS.rankingEntries);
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

  /** Views of what was kept, for `joinRankings` to finish. */
  rankings(has: { cluster: boolean; time: boolean }): Rankings | undefined {
    if (this.#count.length === 0) return undefined;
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

  #removeRepeats(lineup: Lineup<number>, place: Place): void {
    const { entrants, places, length } = lineup;
    const lastSeen = this.#lastSeen;
    const ranking = ++this.#rankingsSeen;
    lineup.clear();
    for (let k = 0; k < length; k++) {
      const item = entrants[k];
      while (lastSeen.length <= item) lastSeen.push(0);
      if (lastSeen.values[item] !== ranking) lineup.add(item, places[k]);
      else if (this.#policy === 'best') this.repeatedEntrants++;
      else throw repeatedEntrant(place(), this.#idOf(item));
      lastSeen.values[item] = ranking;
    }
  }
}
