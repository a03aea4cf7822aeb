/* What a layout of rankings is. To add one, write a RankedLayout and list it in layouts.ts. */
import type { Columns } from '../../../data/input.js';
import { keyOf } from '../../column-names.js';
import type { Cells } from '../../table.js';
import { isNoResult } from '../cells.js';
import type { Reader, Setting } from '../layout.js';

/** How a description words each role. */
export const RANKED_WORDS = {
  event: 'event',
  item: 'item',
  team: 'team',
  place: 'place',
  points: 'points, of which more is better',
  ranking: 'ranking',
  unplaced: 'unplaced',
  shown: 'the set shown',
  best: 'best',
  worst: 'worst',
} satisfies Partial<Record<keyof Columns, string>>;

export type RankedRole = keyof typeof RANKED_WORDS;

export const RANKED_ROLES = Object.keys(RANKED_WORDS) as RankedRole[];

/** The roles that may take several columns. */
export const SEVERAL: string[] = ['event', 'item', 'place', 'points', 'ranking', 'shown'];

/** The columns of each role. */
export type RankedRoles = Partial<Record<RankedRole | 'winner' | 'label', number[]>>;

/** What a layout is found by. */
export interface Clues {
  /** Those that have another use are blank. */
  columns: readonly string[];
  stated: RankedRoles;
  sample: Cells[];
  /** Where there is an items table. */
  isListed?: (id: string) => boolean;
}

export interface RankedLayout {
  /** How to ask for the layout, in the message that lists them all. */
  options: string;
  find(clues: Clues): RankedRoles | undefined;
  reader(roles: RankedRoles, setting: Setting): Reader;
}

export interface RankedReading {
  layout: RankedLayout;
  roles: RankedRoles;
}

/** The columns whose keys match, those of an earlier pattern first. */
export function columnsLike(columns: readonly string[], ...patterns: RegExp[]): number[] {
  const keys = columns.map((name) => keyOf(name.slice(0, 200)));
  return patterns.flatMap((pattern) => [...keys.keys()].filter((k) => pattern.test(keys[k])));
}

/** The stated columns of a role, or else the first with a usual name. */
export function columnFor(
  role: keyof RankedRoles,
  { columns, stated }: Clues,
  ...patterns: RegExp[]
): number[] | undefined {
  const found = stated[role] ?? columnsLike(columns, ...patterns).slice(0, 1);
  return found.length > 0 ? found : undefined;
}

const ENTRANT_WORDS =
  'item driver player rider runner horse athlete candidate competitor entrant model team'.split(
    ' ',
  );
/** A driver goes before a team, and an id before a name. */
export const ENTRANTS = [
  ...ENTRANT_WORDS.flatMap((word) => [RegExp(`^${word}id$`), RegExp(`^${word}(name)?$`)]),
  /^name$/,
  /^id$/,
  /^(option|alt|alternative)$/,
  /^choice$/,
];
/** Of a series, such as p1, p2 and p3. */
export const ENTRANT_STEMS = [...ENTRANTS, /^p(name)?$/];

/** What election records write where a ballot has no mark, or several. */
export const NO_VOTE = /^\$?(under|over)vote$/i;

export function filledCells(rows: Cells[], columns: number[]): unknown[] {
  return rows.flatMap((row) => columns.map((k) => row[k])).filter((cell) => !isNoResult(cell));
}
