/* Lets the first rows choose among the readings that a header allows. */
import { isNumeric } from '../../../data/numbers.js';
import { type Cells, isNoResult, mostly, numberOf, textOf } from '../../cells.js';
import type { Pair } from '../../column-groups.js';
import { keyOf } from '../../column-names.js';
import { type Roles, sidesOf } from '../roles.js';
import type { Evidence } from '../setting.js';
import { namesSide, Winners } from './labels.js';
import { OUTCOME_WORDS } from './outcomes.js';
import { scoredIn } from './score-text.js';
import { scoresBeside } from './sides.js';

const ROWS_WEIGHED = 200;

function narrowed(all: Roles[], accepts: (roles: Roles) => boolean): Roles[] {
  const some = all.length > 1 ? all.filter(accepts) : all;
  return some.length > 0 ? some : all;
}

/** Whether the outcomes are larger than any coding has, or are the gaps between the scores. */
function holdsMargins(rows: Cells[], column: number, scores?: Pair): boolean {
  const size = (row: Cells): number => Math.abs(numberOf(row[column]));
  if (rows.filter((row) => size(row) > 2).length > (rows.length > 1 ? 1 : 0)) return true;
  if (!scores || !rows.some((row) => size(row) > 1)) return false;
  const [a, b] = scores;
  return rows.every((row) => size(row) === Math.abs(numberOf(row[a]) - numberOf(row[b])));
}

/** Sets aside the readings that the first rows rule out, as long as one is left. */
export function narrow(all: Roles[], { table, sample, isListed }: Evidence): Roles[] {
  const { columns } = table;
  const rows = sample.slice(0, ROWS_WEIGHED);
  const joins = (roles: Roles): boolean =>
    mostly(rows, (row) => isListed?.(textOf(row[sidesOf(roles)[0]])));
  const holdsOutcomes = (roles: Roles): boolean => {
    const { outcome } = roles;
    if (outcome === undefined) return true;
    const sides = sidesOf(roles);
    const winners = new Winners(columns, sides);
    const isOutcome = (row: Cells): boolean => {
      const text = textOf(row[outcome]);
      const isWord = OUTCOME_WORDS.has(keyOf(text)) || winners.isLabel(text);
      return isNumeric(text) || isWord || namesSide(row, outcome, sides);
    };
    const filled = rows.filter((row) => !isNoResult(row[outcome]));
    // One odd word may be a slip, which is an error, but more are remarks such as "normal".
    const odd = filled.filter((row) => !isOutcome(row) && !scoredIn(row[outcome])).length;
    if (odd > 1 || (odd === 1 && filled.length <= 2) || !rows.some(isOutcome)) return false;
    return !holdsMargins(filled, outcome, scoresBeside(columns, sides));
  };
  /** Whether some winner is one of the row's ids, or other text that it `accepts`. */
  const hasWinner = (roles: Roles, accepts: (text: string, of: Winners) => boolean): boolean => {
    const { winner = 0 } = roles;
    const sides = sidesOf(roles);
    const winners = new Winners(columns, sides);
    return rows.some(
      (row) => namesSide(row, winner, sides) || accepts(textOf(row[winner]), winners),
    );
  };
  const needsWinner = (roles: Roles): boolean => 'a' in roles && 'winner' in roles;
  const holdsWinners = (roles: Roles): boolean =>
    !needsWinner(roles) || hasWinner(roles, (text, of) => /^[12]$/.test(text) || of.isLabel(text));

  const left = [joins, holdsOutcomes, holdsWinners].reduce(narrowed, all);
  if (!left.every(needsWinner) || left.every(({ a }) => a === left[0].a)) return left;
  return narrowed(left, (roles) => hasWinner(roles, (text, of) => of.namesColumn(text)));
}

/** Where ids have names beside them, as winner_id has winner_name, the names are only labels. */
export function withoutNames(all: Roles[], columns: string[]): { pairs: Roles[]; labels?: Pair } {
  const keysOf = (roles: Roles): string[] => sidesOf(roles).map((side) => keyOf(columns[side]));
  const isNameOf = (name: string, id: string): boolean =>
    [...id.matchAll(/id/g)].some(({ index }) =>
      ['name', ''].some((word) => name === id.slice(0, index) + word + id.slice(index + 2)),
    );
  for (const byId of all) {
    const ids = keysOf(byId);
    const byName = all.filter((other) => keysOf(other).every((key, k) => isNameOf(key, ids[k])));
    if (byName.length === 0) continue;
    const others = all.filter((other) => other !== byId && !byName.includes(other));
    return { pairs: [byId, ...others], labels: sidesOf(byName[0]) };
  }
  return { pairs: all };
}
