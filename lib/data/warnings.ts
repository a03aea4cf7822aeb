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

/** What was left out or filled in while reading. */
export interface Repairs {
  selfRows?: number;
  emptyRows?: number;
  imputed?: readonly string[];
  dropped?: readonly string[];
  droppedRows?: number;
  /** Places in rankings that dropped items had. */
  droppedEntrants?: number;
  shortRankings?: number;
  repeatedEntrants?: number;
}

export function droppedIds(warnings: readonly Warning[]): string[] {
  return warnings.find(({ code }) => code === 'DROPPED_ITEMS')?.ids ?? [];
}

/** One warning for each kind of repair, which also counts those that `earlier` tells of. */
export function withRepairs(earlier: readonly DatasetWarning[], repairs: Repairs): Warning[] {
  const byCode = new Map(earlier.map((warning) => [warning.code, warning]));
  const tell = (warning: DatasetWarning): unknown => byCode.set(warning.code, warning);
  const allRows = (code: string, more = 0): number => (byCode.get(code)?.rows ?? 0) + more;
  const allIds = (code: string, more: readonly string[] = []): string[] => [
    ...new Set([...(byCode.get(code)?.ids ?? []), ...more]),
  ];

  if (repairs.selfRows) {
    const rows = allRows('SELF_COMPARISONS', repairs.selfRows);
    const message = `Skipped ${counted(rows, 'row')} in which an item meets itself.`;
    tell({ code: 'SELF_COMPARISONS', message, rows });
  }
  if (repairs.emptyRows) {
    const rows = allRows('EMPTY_ROWS', repairs.emptyRows);
    const message = `Skipped ${counted(rows, 'row')} whose counts are 0, or whose weight counts as 0.`;
    tell({ code: 'EMPTY_ROWS', message, rows });
  }
  if (repairs.imputed?.length) {
    const ids = allIds('IMPUTED', repairs.imputed);
    const message = `Used the mean for missing covariates of ${someItems(ids)}.`;
    tell({ code: 'IMPUTED', message, ids });
  }
  if (repairs.dropped?.length || repairs.droppedRows) {
    const ids = allIds('DROPPED_ITEMS', repairs.dropped);
    const rows = allRows('DROPPED_ITEMS', repairs.droppedRows);
    const message =
      `Dropped ${someItems(ids)} for missing covariates, ` +
      `along with ${counted(rows, 'row')} of comparisons.`;
    tell({ code: 'DROPPED_ITEMS', message, ids, rows });
  }
  if (repairs.droppedEntrants) {
    const rows = allRows('DROPPED_ENTRANTS', repairs.droppedEntrants);
    const message = `Removed ${counted(rows, 'entrant')} with missing covariates from rankings. The others keep their order.`;
    tell({ code: 'DROPPED_ENTRANTS', message, rows });
  }
  if (repairs.repeatedEntrants) {
    const rows = allRows('REPEATED_ENTRANTS', repairs.repeatedEntrants);
    const message = `Skipped ${counted(rows, 'repeat')} of an item within a ranking, and kept its best place.`;
    tell({ code: 'REPEATED_ENTRANTS', message, rows });
  }
  if (repairs.shortRankings) {
    const rows = allRows('SHORT_RANKINGS', repairs.shortRankings);
    const message = `Skipped ${counted(rows, 'ranking')} with fewer than two entrants, or with none placed.`;
    tell({ code: 'SHORT_RANKINGS', message, rows });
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
