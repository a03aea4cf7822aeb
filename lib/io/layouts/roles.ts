/* What a column of comparisons can be for. */
import type { Columns } from '../../data/input.js';

/** The roles that say who met and who won, and how a description words each. */
export const RESULT_ROLES = {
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

export type Role = keyof typeof RESULT_ROLES;

export const ROLES = Object.keys(RESULT_ROLES) as Role[];

/** The column of each role. */
export type Roles = Partial<Record<Role, number>>;

/** The roles that a layout is sure to have. */
export type With<Some extends Role> = Roles & Record<Some, number>;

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

/** What a row holds besides its result. */
export interface OtherColumns {
  /** Names for the ids of the first reading's sides. */
  labels?: number[];
  extras: Partial<Record<ExtraRole, number>>;
  context: number[];
}
