/* Lets the first rows choose among the readings that a header allows. */
import { isNumeric } from '../../../data/numbers.js';
import { keyOf } from '../../column-names.js';
import { type Cells, clean, type Header } from '../../table.js';
import { isNoResult } from '../cells.js';
import { Winners } from './labels.js';
import type { Reading } from '../layout.js';
import type { Roles } from '../roles.js';
import { numberIn, OUTCOME_WORDS } from './outcomes.js';
import { scoredIn } from './score-text.js';
import { scoresBeside } from './sides.js';

const ROWS_WEIGHED = 200;

/** What can tell one reading from another. */
export interface Evidence {
  sample: Cells[];
  /** Where there is an items table. */
  isListed?: (id: string) => boolean;
}

function narrowed(all: Reading[], accepts: (roles: Roles) => boolean): Reading[] {
  const some = all.length > 1 ? all.filter(({ roles }) => accepts(roles)) : all;
  return some.length > 0 ? some : all;
}

/** Whether the outcomes are larger than any coding has, or are the gaps between the scores. */
function holdsMargins(
  rows: Cells[],
  { a = 0, b = 0, outcome = 0 }: Roles,
  columns: string[],
): boolean {
  const size = (row: Cells): number => Math.abs(numberIn(row, outcome));
  if (rows.filter((row) => size(row) > 2).length > (rows.length > 1 ? 1 : 0)) return true;
  const scores = scoresBeside(columns, a, b);
  if (!scores || !rows.some((row) => size(row) > 1)) return false;
  return rows.every(
    (row) => size(row) === Math.abs(numberIn(row, scores[0]) - numberIn(row, scores[1])),
  );
}

/** Sets aside the readings that the first rows rule out, as long as one is left. */
export function narrow(
  all: Reading[],
  { columns }: Header,
  { sample, isListed }: Evidence,
): Reading[] {
  const rows = sample.slice(0, ROWS_WEIGHED);
  const text = (row: Cells, column = 0): string => String(clean(row[column]));
  const winnersOf = ({ a = 0, b = 0 }: Roles): Winners => new Winners(columns[a], columns[b]);
  const isSide = (row: Cells, { a, b }: Roles, cell: string): boolean =>
    cell === text(row, a) || cell === text(row, b);

  const joins = ({ a, winner }: Roles): boolean =>
    !isListed || 2 * rows.filter((row) => isListed(text(row, a ?? winner))).length > rows.length;
  const holdsOutcomes = (roles: Roles): boolean => {
    const { outcome } = roles;
    if (outcome === undefined) return true;
    const winners = winnersOf(roles);
    const isOutcome = (row: Cells): boolean => {
      const cell = text(row, outcome);
      const isWord = OUTCOME_WORDS.has(keyOf(cell)) || winners.isLabel(cell);
      return isNumeric(cell) || isWord || isSide(row, roles, cell);
    };
    const filled = rows.filter((row) => !isNoResult(row[outcome]));
    // One odd word may be a slip, which is an error, but more are remarks such as "normal".
    const odd = filled.filter((row) => !isOutcome(row) && scoredIn(row[outcome]) === undefined);
    const isRemarks = odd.length > 1 || 2 * odd.length >= filled.length;
    return (
      rows.some(isOutcome) &&
      !(odd.length > 0 && isRemarks) &&
      !holdsMargins(filled, roles, columns)
    );
  };
  const isNamedByWinners = (roles: Roles): boolean => {
    const winners = winnersOf(roles);
    return rows.some((row) => {
      const cell = text(row, roles.winner);
      return isSide(row, roles, cell) || winners.namesColumn(cell);
    });
  };
  const holdsWinners = (roles: Roles): boolean => {
    if (roles.a === undefined || roles.winner === undefined) return true;
    const winners = winnersOf(roles);
    return rows.some((row) => {
      const cell = text(row, roles.winner);
      return isSide(row, roles, cell) || winners.isLabel(cell) || /^[12]$/.test(cell);
    });
  };
  const left = narrowed(narrowed(narrowed(all, joins), holdsOutcomes), holdsWinners);
  const allHaveWinners = left.every(
    ({ roles }) => roles.a !== undefined && roles.winner !== undefined,
  );
  const sideCount = new Set(left.map(({ roles }) => roles.a)).size;
  return allHaveWinners && sideCount > 1 ? narrowed(left, isNamedByWinners) : left;
}

/** Where ids have names beside them, as winner_id has winner_name, the names are only labels. */
export function withoutNames(
  all: Reading[],
  { columns }: Header,
): { readings: Reading[]; labels?: number[] } {
  const sidesOf = ({ roles }: Reading): number[] => [
    roles.a ?? roles.winner ?? 0,
    roles.b ?? roles.loser ?? 0,
  ];
  const keysOf = (reading: Reading): string[] =>
    sidesOf(reading).map((column) => keyOf(columns[column]));
  const isNameOf = (name: string, id: string): boolean =>
    [...id.matchAll(/id/g)].some(({ index }) =>
      ['name', ''].some((word) => name === id.slice(0, index) + word + id.slice(index + 2)),
    );
  for (const byId of all.length > 1 ? all : []) {
    const ids = keysOf(byId);
    const byName = all.filter((other) => keysOf(other).every((key, k) => isNameOf(key, ids[k])));
    if (byName.length === 0) continue;
    const readings = [byId, ...all.filter((other) => other !== byId && !byName.includes(other))];
    return { readings, labels: sidesOf(byName[0]) };
  }
  return { readings: all };
}
