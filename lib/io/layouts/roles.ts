/* What a column of comparisons can be for. */
import type { Columns } from '../../data/input.js';
import type { Pair } from '../column-names.js';

/** The roles that say who met and who won, and how a description words each. */
export const PAIR_WORDS = {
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

export const USUAL_EXTRAS = {
  count: ['count', 'counts'],
  weight: ['weight', 'weights'],
  cluster: ['cluster'],
  neutral: ['neutral', 'neutralvenue', 'neutralsite'],
  // These change the model, so they are used only when asked for.
  time: [] as string[],
  margin: [] as string[],
  category: [] as string[],
  rater: [] as string[],
};

type ExtraRole = keyof typeof USUAL_EXTRAS;
export const EXTRA_ROLES = Object.keys(USUAL_EXTRAS) as ExtraRole[];
export type Extras = Partial<Record<ExtraRole, number>>;
