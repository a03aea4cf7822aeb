/* Of a model's warnings, those that bear on the rows shown. */
import { someItems, type DatasetWarning } from '../data/warnings.js';
import type { LeaderboardRow } from '../inference/results.js';

type Row = Pick<LeaderboardRow, 'id' | 'comparisons'>;

const ONE_SIDED: Record<string, { never: string; way: string; others: string } | undefined> = {
  UNBEATEN: { never: 'lost', way: 'high', others: 'stronger' },
  WINLESS: { never: 'won', way: 'low', others: 'weaker' },
};

/** Leaving the thin items off is advice only where it would keep most of the board. */
function leavingOff(thin: Row[], rows: readonly Row[]): string {
  const enough = 1 + thin.reduce((most, row) => Math.max(most, row.comparisons), 0);
  const kept = rows.reduce((count, row) => count + Number(row.comparisons >= enough), 0);
  if (2 * kept <= rows.length) return '';
  return `, or leave them off with minComparisons (--min-comparisons ${enough})`;
}

function bearing(warning: DatasetWarning, rows: readonly Row[]): DatasetWarning[] {
  const { code, groups } = warning;
  const words = ONE_SIDED[code];
  if (!words && !groups && code !== 'ONE_WAY_RESULTS') return [warning];
  const named = new Set(warning.ids);
  const shown = rows.filter((row) => named.has(row.id));
  if (shown.length === 0) return [];
  if (!words) return [warning];
  const ids = shown.map((row) => row.id);
  const message =
    `${someItems(ids)} never ${words.never} or tied, so the results cannot say how ${words.way} ` +
    `such a score should go. Compare them with ${words.others} items${leavingOff(shown, rows)}.`;
  return [{ code, message, ids }];
}

/** Each warning once, however many results repeat it. */
export function warningsFor(
  rows: readonly Row[],
  warnings: readonly DatasetWarning[],
): DatasetWarning[] {
  const distinct = new Map(warnings.map((warning) => [warning.message, warning]));
  return [...distinct.values()].flatMap((warning) => bearing(warning, rows));
}
