import type { Rankings } from '../../engine/graph.js';
import { CareRankError, describe } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkChoice, checkLimit } from '../../support/options.js';
import type { RankingOptions, RepeatPolicy } from '../input.js';
import type { Batches } from '../rows/batches.js';
import type { Result } from '../rows/held-rows.js';
import type { Place } from '../values.js';
import { Growing } from './growing.js';
import type { Lineup } from './lineup.js';
import { type Extras, Part } from './part.js';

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
  /** Skipped, since they compare nothing. A count of 60 is 60 voters. */
  shortRankings = 0;
  repeatedEntrants = 0;
  readonly #pairs: Batches;
  readonly #policy: RepeatPolicy;
  readonly #idOf: (item: number) => string;
  readonly #parts: Part[] = [];
  #entries = 0;
  /** Per item, the number of the last ranking that it was in. */
  readonly #lastSeen = new Growing(Float64Array);
  #rankingsSeen = 0;

  constructor(pairs: Batches, policy: RepeatPolicy, idOf: (item: number) => string) {
    this.#pairs = pairs;
    this.#policy = policy;
    this.#idOf = idOf;
  }

  /** Sorts the lineup and settles repeats. False, and counted, if what is left compares nothing. */
  check(lineup: Lineup<number>, place: Place, count: number): boolean {
    lineup.sort();
    this.#removeRepeats(lineup, place);
    if (lineup.comparesAny()) return true;
    this.shortRankings += Math.max(1, count);
    return false;
  }

  /** For a lineup that has passed `check`. */
  push(lineup: Lineup<number>, cluster: number, result: Result): void {
    const { entrants, places, length } = lineup;
    if (length === 2) {
      result.outcome = places[0] === places[1] ? 0.5 : 1;
      this.#pairs.push(entrants[0], entrants[1], cluster, result);
      return;
    }
    this.#entries += length;
    checkLimit('entrants in all rankings', this.#entries, LIMITS.rankingEntries);
    if (this.#parts.at(-1)?.isFull ?? true) this.#parts.push(new Part());
    this.#parts[this.#parts.length - 1].push(lineup, cluster, result);
  }

  /** Views of what was kept, for `withRankings` to join. */
  rankings(has: Extras): Rankings[] {
    return this.#parts.map((part) => part.view(has));
  }

  #removeRepeats(lineup: Lineup<number>, place: Place): void {
    const { entrants, places, length } = lineup;
    const lastSeen = this.#lastSeen;
    this.#rankingsSeen++;
    const ranking = this.#rankingsSeen;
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
