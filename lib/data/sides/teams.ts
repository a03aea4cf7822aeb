/* Teams and labels as a caller writes them. */
import { CareRankError, describe } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { invalidValue, type Place } from '../values.js';
import { type Labelled, SideTable } from './table.js';

/** Ids, or the indexes of items that are known already. */
export type Team = readonly (string | number)[];
export type Entrant = string | Team;

/** Turns a value into an id, or throws. */
export type IdReader = (value: unknown, place: Place, field?: string) => string;

export function checkTeamSize(size: number, place: Place, field?: string): void {
  if (size === 0) throw invalidValue(place(field), 'a team of at least one', undefined);
  if (size <= LIMITS.teamSize) return;
  const message = `${place(field)}: this team has ${size} players, and the limit is ${LIMITS.teamSize}.`;
  throw new CareRankError('LIMIT_EXCEEDED', message);
}

/** A list is a team, unless it has just one id. */
export function toEntrant(value: unknown, idOf: IdReader, place: Place, field?: string): Entrant {
  if (!Array.isArray(value)) return idOf(value, place, field);
  checkTeamSize(value.length, place, field);
  const ids: string[] = [];
  for (const id of value) ids.push(idOf(id, place, field));
  return ids.length === 1 ? ids[0] : ids;
}

/** Like an item that meets itself, such a row says nothing. */
export function isSameTeam(a: Entrant, b: Entrant): boolean {
  if (typeof a === 'string' || typeof b === 'string') return false;
  return a.every((id) => b.includes(id)) && b.every((id) => a.includes(id));
}

export function repeatedPlayer(where: string, id: string): CareRankError {
  const message = `${where}: ${describe(id)} plays twice in this game. A player can be in one team, once.`;
  return new CareRankError('REPEATED_PLAYER', message);
}

/** A table for rows with these fields, or where earlier ones had sides. Nothing if they need none. */
export function sideTableFor(fields: Labelled, hadSides = false): SideTable | undefined {
  if (fields.category && fields.category === fields.rater) {
    const message = `${describe(fields.rater)} cannot be both the category and the rater: their effects could not be told apart.`;
    throw new CareRankError('INVALID_OPTION', message);
  }
  return fields.category || fields.rater || hadSides ? new SideTable(fields) : undefined;
}
