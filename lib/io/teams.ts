/*
 * Teams in tables. Layouts see a team as one id, which is the cell's own text or else a JSON list.
 * Only on its way to the collector is that taken apart.
 */
import { type Entrant, toEntrant } from '../data/sides/teams.js';
import { type Place, toId } from '../data/values.js';
import { CareRankError } from '../support/errors.js';
import { findColumn, nameAt, requireColumn } from './column-names.js';
import { findTeams } from './series.js';
import { addNote, clean, type Header, type Table } from './table.js';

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

export function membersIn(text: string, separator: string | undefined): string[] | undefined {
  const parts = (): string[] | undefined =>
    separator ? text.replace(/^\[(.*)\]$/s, '$1').split(separator) : undefined;
  const members = quotedList(text) ?? parts();
  // A space as the separator may come twice.
  const isPadding = (member: string): boolean => member === '' && separator?.trim() === '';
  return members?.map((member) => String(clean(member))).filter((member) => !isPadding(member));
}

export type TeamReader = (id: Entrant, place: Place) => Entrant;

/** An id that the items table lists is one item, whatever it looks like. */
export function teamReader(separator?: string, isListed?: (id: string) => boolean): TeamReader {
  return (id, place) => {
    const members = typeof id === 'string' ? membersIn(id, separator) : undefined;
    return members && !isListed?.(id as string) ? toEntrant(members, toId, place) : id;
  };
}

/** Each role's columns, where the caller gave any side several. Commas part names, unless they belong to one. */
export function statedTeams(header: Header, names: SideNames): [string, number[]][] {
  return SIDE_ROLES.flatMap((role): [string, number[]][] => {
    const name = names[role];
    if (!name?.includes(',') || findColumn(header, name) !== undefined) return [];
    return [[role, name.split(',').map((one) => requireColumn(header, one))]];
  });
}

/**
 * Lets one column stand for each team, under a name of its own, and hides the others. Returns the
 * sides' columns to read it with. Teams are found by their names only if `mayGuess`.
 */
export function mergeTeams(
  table: Table,
  names: SideNames,
  mayGuess: () => boolean,
): { lineups: Lineups; names: SideNames } {
  const stated = statedTeams(table, names);
  const isOpen = !names.a && !names.b && !names.loser && stated.length === 0;
  const found = isOpen ? findTeams(table.columns) : undefined;
  const guessed = found && mayGuess() ? found : undefined;
  const isDecided = WINNING.includes(guessed?.markers[0] ?? '');
  const roles = isDecided ? ['winner', 'loser'] : ['a', 'b'];
  const teams = guessed
    ? [guessed.first, guessed.second].map((team, k) => [roles[k], team] as const)
    : stated;
  const members = teams.flatMap(([, team]) => team);
  if (new Set(members).size < members.length) {
    throw new CareRankError(
      'INVALID_OPTION',
      `${table.name}: a column is named twice among the teams' players.`,
    );
  }
  const merged = teams.map(([role, team], k) => {
    const name = isDecided
      ? role
      : (guessed?.markers[k].replace(/^\d/, 'team $&') ?? `team ${role}`);
    addNote(
      table,
      `"${name}" is the team of ${team.map((column) => nameAt(table, column)).join(' and ')}`,
    );
    return { role, team, name };
  });
  for (const column of members) table.columns[column] = '';
  for (const { team, name } of merged) table.columns[team[0]] = name;
  // A guessed winner stays unstated, so that a column of ties beside it is still noticed.
  const positions = merged.map(({ role, team }) => [role, `@${team[0] + 1}`]);
  return {
    lineups: new Map(merged.map(({ team }) => [team[0], team])),
    names: isDecided ? {} : (Object.fromEntries(positions) as SideNames),
  };
}
