/*
 * Teams in tables. Layouts see a team as one id, which is the cell's own text or else a JSON list.
 * Only on its way to the collector is that taken apart.
 */
import { type Entrant, toEntrant } from '../data/sides/teams.js';
import { type Place, toId } from '../data/values.js';
import { CareRankError } from '../support/errors.js';
import { clean, textOf } from './cells.js';
import type { Teams } from './column-groups.js';
import { namesAt, requireColumns } from './column-names.js';
import type { Header, Table } from './table.js';

export const SIDE_ROLES = ['a', 'b', 'winner', 'loser'] as const;
/** Several columns have commas between their names. */
export type SideNames = Partial<Record<(typeof SIDE_ROLES)[number], string>>;

/** The columns of each team, under the first of them, which stands for the team. */
export type Lineups = Map<number, number[]>;

const QUOTED = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/g;
const WINNING = ['winner', 'winning', 'w'];

export function listText(members: unknown[], place: Place, column: string): string {
  return JSON.stringify(members.map((member) => toId(clean(member), place, column)));
}

/** As JSON or Python writes it. Bare numbers, as in [0.1, 0.5], may well name one item. */
function quotedList(text: string): string[] | undefined {
  if (text[0] !== '[' || !/^\[\s*(\0\s*(,\s*\0\s*)*)?\]$/.test(text.replace(QUOTED, '\0')))
    return undefined;
  return (text.match(QUOTED) ?? []).map((quoted) => {
    try {
      return JSON.parse(quoted) as string;
    } catch {
      return quoted.slice(1, -1).replace(/\\(.)/g, '$1');
    }
  });
}

function membersIn(text: string, separator?: string): string[] | undefined {
  const quoted = quotedList(text)?.map(textOf);
  if (quoted || !separator) return quoted;
  const members = text.replace(/^\[(.*)\]$/s, '$1').split(separator);
  // A space as the separator may come twice.
  return members.map(textOf).filter((member) => member !== '' || separator.trim() !== '');
}

export type TeamReader = (id: Entrant, place: Place) => Entrant;

/** An id that the items table lists is one item, whatever it looks like. */
export function teamReader(separator?: string, isListed?: (id: string) => boolean): TeamReader {
  return (id, place) => {
    const members = typeof id === 'string' ? membersIn(id, separator) : undefined;
    return members && !isListed?.(id as string) ? toEntrant(members, toId, place) : id;
  };
}

interface Team {
  role: string;
  members: number[];
  /** For the column that stands for it. */
  name: string;
}

/** The sides for which the caller gave several columns. */
export function statedTeams(header: Header, names: SideNames): Team[] {
  return SIDE_ROLES.filter((role) => names[role]?.includes(','))
    .map((role) => ({ role, members: requireColumns(header, names[role]), name: `team ${role}` }))
    .filter(({ members }) => members.length > 1);
}

/** A guessed winner gets no role, so that a column of ties beside it is still noticed. */
function guessedTeams({ sides, markers }: Teams): Team[] {
  return sides.map((members, k) =>
    WINNING.includes(markers[0])
      ? { role: '', members, name: ['winner', 'loser'][k] }
      : { role: 'ab'[k], members, name: markers[k].replace(/^\d/, 'team $&') },
  );
}

/** Lets one column stand for each team and hides the others. Returns the sides to read it with. */
export function mergeTeams(
  table: Table,
  given: SideNames,
  guessed?: Teams,
): { lineups: Lineups; names: SideNames } {
  const teams = guessed ? guessedTeams(guessed) : statedTeams(table, given);
  const all = teams.flatMap(({ members }) => members);
  if (new Set(all).size < all.length) {
    const message = `${table.name}: a column is named twice among the teams' players.`;
    throw new CareRankError('INVALID_OPTION', message);
  }
  const names: Record<string, string> = {};
  for (const { role, members, name } of teams) {
    table.notes.add(`"${name}" is the team of ${namesAt(table, members)}`);
    for (const column of members) table.columns[column] = column === members[0] ? name : '';
    if (role) names[role] = `@${members[0] + 1}`;
  }
  return { lineups: new Map(teams.map(({ members }) => [members[0], members])), names };
}
