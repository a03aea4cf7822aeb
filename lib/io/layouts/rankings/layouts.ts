import { CareRankError } from '../../../support/errors.js';
import { findColumn, nameAt, requireColumn } from '../../column-names.js';
import type { Header } from '../../table.js';
import type { Choices } from '../layout.js';
import { bestAndWorst } from './best-worst.js';
import { rankingInColumns } from './columns.js';
import { rowPerEntrant } from './entrants.js';
import {
  type Clues,
  RANKED_ROLES,
  type RankedLayout,
  type RankedReading,
  type RankedRoles,
  SEVERAL,
} from './layout.js';
import { rankingInCell } from './lists.js';
import { entrantsInColumns } from './slots.js';

/** The first that fits is used. */
export const RANKED_LAYOUTS: RankedLayout[] = [
  rowPerEntrant,
  entrantsInColumns,
  bestAndWorst,
  rankingInCell,
  rankingInColumns,
];

/** The columns that the caller named for rankings. */
export function rankedNames({ columns }: Choices): string[] {
  return RANKED_ROLES.flatMap((role) => columns[role] || []);
}

/** A role that is to be ignored has no columns. */
export function statedRoles(header: Header, { columns }: Choices): RankedRoles {
  const stated: RankedRoles = {};
  const seen = new Set<number>();
  for (const role of [...RANKED_ROLES, 'winner'] as const) {
    const names = columns[role];
    if (names === undefined) continue;
    // Commas part the names, unless they belong to one.
    const isList =
      typeof names === 'string' &&
      SEVERAL.includes(role) &&
      findColumn(header, names) === undefined;
    stated[role] = [names || []]
      .flat()
      .flatMap((name) => (isList ? name.split(',') : name))
      .map((name) => requireColumn(header, name));
    for (const column of stated[role]) {
      if (seen.has(column)) {
        const message = `${header.name}: the column ${nameAt(header, column)} is named twice in columns.`;
        throw new CareRankError('INVALID_OPTION', message);
      }
      seen.add(column);
    }
  }
  return stated;
}

/** The first reading that gives every stated role its columns. */
export function findRanked(clues: Clues, layouts = RANKED_LAYOUTS): RankedReading | undefined {
  const stated = Object.entries(clues.stated).filter(([, columns]) => columns.length > 0);
  for (const layout of layouts) {
    const roles = layout.find(clues);
    if (!roles || !stated.every(([role]) => role in roles)) continue;
    const used = Object.values(roles).flat();
    if (new Set(used).size === used.length) return { layout, roles };
  }
  return undefined;
}
