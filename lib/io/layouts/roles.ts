/* What a column of comparisons can be for. */
import type { Columns, FilesInput } from '../../data/input.js';
import type { Pair } from '../column-groups.js';
import type { SideNames } from '../teams.js';
import type { Condition } from '../where.js';

/** The roles that say who met and who won, and how a description words each. */
const PAIR_WORDS = {
  a: 'side a',
  b: 'side b',
  winner: 'winner',
  loser: 'loser',
  outcome: "a's outcome",
  score: 'score',
  scoreA: "a's score",
  scoreB: "b's score",
  winsA: "a's wins",
  winsB: "b's wins",
  ties: 'ties',
} satisfies Partial<Record<keyof Columns, string>>;

/** The same for rankings. */
const RANKED_WORDS = {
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

export type Role = keyof typeof PAIR_WORDS;
type RankedRole = keyof typeof RANKED_WORDS;

export const ROLES = Object.keys(PAIR_WORDS) as Role[];
export const RANKED_ROLES = Object.keys(RANKED_WORDS) as RankedRole[];
/** The roles that may take several columns. */
export const SEVERAL: string[] = ['event', 'item', 'place', 'points', 'ranking', 'shown'];

/** One way to read pairs: the column of each role. The roles tell the layout; a matrix has none. */
export type Roles = Partial<Record<Role | 'margin', number>>;

/** One way to read rankings. */
export type RankedRoles = Partial<Record<RankedRole | 'winner' | 'label', number[]>>;

export function wordFor(role: string): string {
  return { ...PAIR_WORDS, ...RANKED_WORDS, neutral: 'neutral venue' }[role] ?? role;
}

export function isMatrix(roles: Roles): boolean {
  return Object.keys(roles).length === 0;
}

/** Whether each row is one game, and not a count of several. */
export function isOfGames(roles: Roles): boolean {
  return !isMatrix(roles) && !('winsA' in roles);
}

/** The columns of the two ids. */
export function sidesOf({ a, b, winner = 0, loser = 0 }: Roles): Pair {
  return [a ?? winner, b ?? loser];
}

export function columnsOf(...all: (Roles | RankedRoles | Extras | undefined)[]): number[] {
  return all.flatMap((roles = {}) => Object.values<number | number[]>(roles).flat());
}

/** The usual names of columns that need no asking for. */
export const USUAL_EXTRAS: Partial<Record<keyof Extras, string[]>> = {
  count: ['count', 'counts'],
  weight: ['weight', 'weights'],
  cluster: ['cluster'],
  neutral: ['neutral', 'neutralvenue', 'neutralsite'],
};
/** These change the model, so they are used only when asked for. */
const ON_REQUEST = ['time', 'margin', 'category', 'rater'] as const;
export const EXTRA_ROLES = ['count', 'weight', 'cluster', 'neutral', ...ON_REQUEST] as const;
export type Extras = Partial<Record<(typeof EXTRA_ROLES)[number], number>>;

/** What the caller said, once it is checked. */
export interface Choices extends Omit<FilesInput, 'columns' | 'where'> {
  columns: Omit<Columns, 'context' | keyof SideNames> & SideNames;
  context: string[];
  where: Condition[];
}

export interface Sibling {
  column: number;
  /** The column in use. */
  of: number;
  /** Whether it would be one more entrant, beside two that nobody named. */
  isEntrant: boolean;
}

/** One column of leads, two of scores, or one of text. */
export interface MarginSource {
  columns: readonly number[];
  isText?: boolean;
}

/** How a table is read. */
export interface Plan {
  /** Several only if their results can be checked against each other. */
  pairs: Roles[];
  /** Beside readings of pairs, it is for the rows that hold lists instead. */
  ranked?: RankedRoles;
  /** Names for the ids of the first reading's sides. */
  labels?: Pair;
  extras: Extras;
  context: number[];
  /** Where the margins are, whether or not they are wanted. */
  margins?: MarginSource;
  siblings: Sibling[];
  /** Columns that are named like results, but that the first rows show to hold something else. */
  setAside: number[];
}
