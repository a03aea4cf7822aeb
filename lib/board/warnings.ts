/* Of a model's warnings, those that bear on an answer. */
import type { Id } from '../data/input.js';
import { someItems, type DatasetWarning } from '../data/warnings.js';
import type { LeaderboardRow } from '../inference/results.js';
import { invalidOption } from '../support/options.js';

type Row = Pick<LeaderboardRow, 'id' | 'comparisons'>;

const ONE_SIDED: Record<string, { never: string; way: string; others: string } | undefined> = {
  UNBEATEN: { never: 'lost', way: 'high', others: 'stronger' },
  WINLESS: { never: 'won', way: 'low', others: 'weaker' },
};

/** Where this share of the items never meet the rest, that bears on every rank. */
const MANY_APART = 0.1;

/** A warning of one-sided results is cut down to `ids`, and says what to do. */
function narrowed(warning: DatasetWarning, ids: string[], alternative = ''): DatasetWarning[] {
  const words = ONE_SIDED[warning.code];
  if (ids.length === 0) return [];
  if (!words) return [warning];
  const message =
    `${someItems(ids)} never ${words.never} or tied, so the results cannot say how ${words.way} ` +
    `such a score should go. Compare them with ${words.others} items${alternative}.`;
  return [{ code: warning.code, message, ids }];
}

/** Leaving the thin items off is advice only where it would keep most of the rows. */
function leavingOff(thin: Row[], rows: readonly Row[]): string {
  const enough = 1 + thin.reduce((most, row) => Math.max(most, row.comparisons), 0);
  const kept = rows.reduce((count, row) => count + Number(row.comparisons >= enough), 0);
  if (2 * kept <= rows.length) return '';
  return `, or leave them off with minComparisons (--min-comparisons ${enough})`;
}

/** For a board's rows. Each warning comes once, however many results repeat it. */
export function warningsOnRows(
  rows: readonly Row[],
  warnings: readonly DatasetWarning[],
): DatasetWarning[] {
  const distinct = new Map(warnings.map((warning) => [warning.message, warning]));
  return [...distinct.values()].flatMap((warning) => {
    const { code, ids = [], groups } = warning;
    const isOfFewItems = groups
      ? ids.length < MANY_APART * (ids.length + groups[0].length)
      : ONE_SIDED[code] || code === 'ONE_WAY_RESULTS';
    if (!isOfFewItems) return [warning];
    const named = new Set(ids);
    const thin = rows.filter((row) => named.has(row.id));
    const shown = thin.map((row) => row.id);
    return narrowed(warning, shown, leavingOff(thin, rows));
  });
}

/** Each list of ids is one question. Counts of rows that were passed over bear on none. */
export function warningsAbout(
  given: readonly (readonly Id[])[],
  warnings: readonly DatasetWarning[],
): DatasetWarning[] {
  if (!Array.isArray(given) || !given.every(Array.isArray))
    throw invalidOption('the questions', 'lists of ids', given);
  const questions = given.map((ids) => ids.map(String));
  const asked = new Set(questions.flat());
  const isAsked = (id: string): boolean => asked.has(id);
  return warnings.flatMap((warning) => {
    const { code, ids, rows, groups } = warning;
    // Values that were filled in shape the coefficients, and so every score.
    if (code === 'IMPUTED') return [warning];
    if (groups) {
      const groupOf = new Map(groups.flatMap((group, k) => group.map((id) => [id, k] as const)));
      const spans = (items: string[]): boolean =>
        new Set(items.map((id) => groupOf.get(id))).size > 1;
      return questions.some(spans) ? [warning] : [];
    }
    if (ids) return narrowed(warning, ids.filter(isAsked));
    return rows === undefined ? [warning] : [];
  });
}
