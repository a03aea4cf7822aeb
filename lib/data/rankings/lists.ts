/* A ranking written as lists, as in a row object or a line of JSON. */
import { CareRankError } from '../../support/errors.js';
import { type Entrant, type IdReader, toEntrant } from '../sides/teams.js';
import { invalidValue, isRecord, type Place } from '../values.js';
import { checkLength, type Lineup, NO_PLACE } from './lineup.js';

export function rankingWithContext(where: string): CareRankError {
  const message = `${where}: a ranking cannot have a context or a home side. Only pairs can.`;
  return new CareRankError('RANKING_CONTEXT', message);
}

export class ListReader {
  constructor(
    readonly lineup: Lineup<Entrant>,
    readonly idOf: IdReader,
    readonly place: Place,
  ) {}

  /** Best first; a list inside it is a tie, and `{ team }` is a team. */
  addPlaced(ranking: unknown, field: string): void {
    const list = this.#listOf(ranking, field);
    for (let at = 0; at < list.length; at++) {
      const entry = list[at];
      if (Array.isArray(entry)) for (const value of entry) this.add(value, at, field);
      else this.add(entry, at, field);
    }
  }

  addUnplaced(unplaced: unknown, field: string): void {
    for (const value of this.#listOf(unplaced, field)) this.add(value, NO_PLACE, field);
  }

  add(value: unknown, at: number, field: string): void {
    const { lineup, idOf, place } = this;
    checkLength(lineup.length + 1, place);
    const isTeam = isRecord(value) && value.team !== undefined;
    lineup.add(isTeam ? toEntrant(value.team, idOf, place, field) : idOf(value, place, field), at);
  }

  #listOf(value: unknown, field: string): unknown[] {
    if (Array.isArray(value)) return value;
    throw invalidValue(this.place(field), 'a list of ids', value);
  }
}
