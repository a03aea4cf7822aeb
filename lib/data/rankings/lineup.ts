import { CareRankError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkChoice } from '../../support/options.js';
import type { RankingOptions, RepeatPolicy } from '../input.js';
import type { Place } from '../values.js';

/** The place of an unplaced entrant, until its ranking is stored. */
export const NO_PLACE = Infinity;

export function checkRepeatPolicy({ repeatedEntrants = 'error' }: RankingOptions): RepeatPolicy {
  return checkChoice('repeatedEntrants', repeatedEntrants, ['error', 'best']);
}

export function checkLength(entrants: number, place: Place): void {
  if (entrants <= LIMITS.rankingLength) return;
  const most = LIMITS.rankingLength.toLocaleString('en-US');
  const message = `${place()}: the limit on entrants in one ranking is ${most}.`;
  throw new CareRankError('LIMIT_EXCEEDED', message);
}

/** The entrants of one ranking, in any order. Readers fill the same one again and again. */
export class Lineup<Entrant> {
  length = 0;
  readonly entrants: Entrant[] = [];
  /** Lower is better, and only their order matters. */
  readonly places: number[] = [];

  clear(): void {
    this.length = 0;
  }

  add(entrant: Entrant, place: number): void {
    this.entrants[this.length] = entrant;
    this.places[this.length] = place;
    this.length++;
  }

  /** Whether it has two entrants, and one with a place. */
  comparesAny(): boolean {
    for (let k = 0; k < this.length; k++) if (this.places[k] !== NO_PLACE) return this.length > 1;
    return false;
  }

  /** Best first. */
  sort(): void {
    const { entrants, places, length } = this;
    let sorted = 1;
    while (sorted < length && places[sorted - 1] <= places[sorted]) sorted++;
    if (sorted >= length) return;
    const entries = Array.from({ length }, (_, k) => ({ entrant: entrants[k], place: places[k] }));
    entries.sort((one, other) => (one.place === other.place ? 0 : one.place - other.place));
    this.clear();
    for (const { entrant, place } of entries) this.add(entrant, place);
  }
}
