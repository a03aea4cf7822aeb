/* What the layouts of rankings are found by. */
import { columnsLike } from '../../column-names.js';
import type { RankedRoles } from '../roles.js';
import type { Evidence } from '../setting.js';

export interface Clues extends Pick<Evidence, 'sample' | 'isListed'> {
  /** Those that have another use are blank. */
  columns: readonly string[];
  stated: RankedRoles;
}

/** The roles that have columns. */
export function present(roles: RankedRoles): RankedRoles {
  return Object.fromEntries(Object.entries(roles).filter(([, columns]) => columns?.length));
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
  'item driver player rider runner horse athlete candidate competitor entrant model team';
const idThenName = (word: string): RegExp[] => [RegExp(`^${word}id$`), RegExp(`^${word}(name)?$`)];
/** A driver goes before a team. */
export const ENTRANTS = [
  ...ENTRANT_WORDS.split(' ').flatMap(idThenName),
  /^name$/,
  /^id$/,
  /^(option|alt|alternative)$/,
  /^choice$/,
];
/** Of a series, such as p1, p2 and p3. */
export const ENTRANT_STEMS = [...ENTRANTS, /^p(name)?$/];

/** What election records write where a ballot has no mark, or several. */
export const NO_VOTE = /^\$?(under|over)vote$/i;
