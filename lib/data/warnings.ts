import { counted, listSome, type Warning } from '../support/errors.js';
import type { DatasetState } from './state.js';

export interface DatasetWarning extends Warning {
  /** Of `DISCONNECTED`: the ids of every group, largest group first. */
  groups?: string[][];
  /** Of a warning that rows, or entrants of rankings, were left out: how many. */
  rows?: number;
}

const ENOUGH_CLUSTERS = 30;
const GROUPS_SHOWN = 3;

/** The warnings of what was left out or filled in while reading, in the order that they are given. */
const REPAIRS = [
  ...(['SELF_COMPARISONS', 'EMPTY_ROWS', 'IMPUTED', 'DROPPED_ITEMS'] as const),
  ...(['DROPPED_ENTRANTS', 'REPEATED_ENTRANTS', 'SHORT_RANKINGS'] as const),
];

const WORDING: Record<keyof Repairs, (rows: number, ids: string[]) => string> = {
  SELF_COMPARISONS: (rows) => `Skipped ${counted(rows, 'row')} in which an item meets itself.`,
  EMPTY_ROWS: (rows) =>
    `Skipped ${counted(rows, 'row')} whose counts are 0, or whose weight counts as 0.`,
  IMPUTED: (_rows, ids) => `Used the mean for missing covariates of ${someItems(ids)}.`,
  DROPPED_ITEMS: (rows, ids) =>
    `Dropped ${someItems(ids)} for missing covariates, ` +
    `along with ${counted(rows, 'row')} of comparisons.`,
  DROPPED_ENTRANTS: (rows) =>
    `Removed ${counted(rows, 'entrant')} with missing covariates from rankings. The others keep their order.`,
  REPEATED_ENTRANTS: (rows) =>
    `Skipped ${counted(rows, 'repeat')} of an item within a ranking, and kept its best place.`,
  SHORT_RANKINGS: (rows) =>
    `Skipped ${counted(rows, 'ranking')} with fewer than two entrants, or with none placed.`,
};

/** How many rows or entrants, or which items, each kind of repair touched. */
export type Repairs<Touched = number> = Partial<Record<(typeof REPAIRS)[number], Touched>>;

/** One warning for each kind of repair, which also counts those that `earlier` tells of. */
export function withRepairs(
  earlier: readonly DatasetWarning[],
  counts: Repairs,
  items: Repairs<readonly string[]> = {},
): Warning[] {
  const byCode = new Map(earlier.map((warning) => [warning.code, warning]));
  for (const code of REPAIRS) {
    if (!counts[code] && !items[code]?.length) continue;
    const before = byCode.get(code);
    const rows = (before?.rows ?? 0) + (counts[code] ?? 0);
    const ids = [...new Set([...(before?.ids ?? []), ...(items[code] ?? [])])];
    const told = { ...(code in items && { ids }), ...(code in counts && { rows }) };
    byCode.set(code, { code, message: WORDING[code](rows, ids), ...told });
  }
  return [...byCode.values()];
}

export function someItems(ids: readonly string[]): string {
  return `${counted(ids.length, 'item')} (${listSome(ids)})`;
}

function disconnected({ ids, survey }: DatasetState): DatasetWarning[] {
  if (survey.componentCount < 2) return [];
  const groups = Array.from({ length: survey.componentCount }, (): string[] => []);
  survey.component.forEach((group, item) => {
    if (group >= 0) groups[group].push(ids[item]);
  });
  groups.sort((one, other) => other.length - one.length);
  const shown = groups.slice(0, GROUPS_SHOWN).map(someItems);
  if (groups.length > GROUPS_SHOWN) shown.push(`and ${groups.length - GROUPS_SHOWN} more`);
  const message =
    `The items fall into ${counted(groups.length, 'group')} that never meet, so the results ` +
    `cannot say how one group ranks against another: ${shown.join('; ')}.`;
  return [{ code: 'DISCONNECTED', message, ids: groups.slice(1).flat(), groups }];
}

function oneSided(state: DatasetState, code: 'UNBEATEN' | 'WINLESS'): Warning[] {
  const { wins, losses } = state.survey;
  const { some, none, never, way } =
    code === 'UNBEATEN'
      ? { some: wins, none: losses, never: 'lost', way: 'high' }
      : { some: losses, none: wins, never: 'won', way: 'low' };
  const ids: string[] = [];
  for (let i = 0; i < some.length; i++) if (none[i] === 0 && some[i] > 0) ids.push(state.ids[i]);
  if (ids.length === 0) return [];
  const message =
    `${someItems(ids)} never ${never} or tied. ` +
    `The prior or penalty, not the data, sets how ${way} such a score goes.`;
  return [{ code, message, ids }];
}

function fewClusters({ clusterLabels: { length } }: DatasetState): Warning[] {
  if (length === 0 || length >= ENOUGH_CLUSTERS) return [];
  const message =
    `There are only ${length} clusters. With fewer than ${ENOUGH_CLUSTERS}, ` +
    'intervals and standard errors tend to be too narrow.';
  return [{ code: 'FEW_CLUSTERS', message }];
}

/** Fresh objects on every call, so that nobody can change the state through them. */
export function datasetWarnings(state: DatasetState): DatasetWarning[] {
  return [
    ...state.inputWarnings.map((warning) =>
      warning.ids ? { ...warning, ids: [...warning.ids] } : { ...warning },
    ),
    ...disconnected(state),
    ...oneSided(state, 'UNBEATEN'),
    ...oneSided(state, 'WINLESS'),
    ...fewClusters(state),
  ];
}
