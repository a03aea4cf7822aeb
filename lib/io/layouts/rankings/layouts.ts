import { CareRankError } from '../../../support/errors.js';
import { type Cells, isEmpty } from '../../cells.js';
import { nameAt, requireColumn, requireColumns } from '../../column-names.js';
import type { Header } from '../../table.js';
import { type Choices, columnsOf, RANKED_ROLES, type RankedRoles, SEVERAL } from '../roles.js';
import type { Reader, Setting } from '../setting.js';
import { choiceReader, findChoices } from './best-worst.js';
import { type Clues, present } from './clues.js';
import { columnsReader, findColumns } from './columns.js';
import { entrantReader, findEntrants } from './entrants.js';
import { findLists, listsReader } from './lists.js';
import { isWordedPlace } from './places.js';
import { findSlots, slotsReader } from './slots.js';

/** The first that fits is used. */
const FINDERS = [findEntrants, findSlots, findChoices, findLists, findColumns];

/** Gives what puts a row's entrants in the sink's lineup. */
function lineupReader(roles: RankedRoles, setting: Setting): (row: Cells) => void {
  const { item, shown, ranking = [] } = roles;
  if (item) return slotsReader(roles, setting);
  if (shown) return choiceReader(roles, setting);
  return ranking.length > 1 ? columnsReader(ranking, setting) : listsReader(roles, setting);
}

export function rankingReader(roles: RankedRoles, setting: Setting): Reader {
  if (roles.event) return entrantReader(roles, setting);
  const { cells, sink, events, remarks } = setting;
  const lineUp = lineupReader(roles, setting);
  const answers = roles.shown && columnsOf({ ...roles, shown: [] });
  return () => {
    if (answers?.every((k) => isEmpty(cells.row[k])))
      return remarks.skip('with no result', cells.place);
    sink.lineup.clear();
    lineUp(cells.row);
    events.addWhole(sink.lineup, sink.readExtras(), cells);
  };
}

/** A role that is to be ignored has no columns. */
export function statedRoles(header: Header, { columns }: Choices): RankedRoles {
  const stated: RankedRoles = {};
  for (const role of [...RANKED_ROLES, 'winner'] as const) {
    const names = columns[role];
    if (names === undefined) continue;
    const isOne = names && !SEVERAL.includes(role);
    stated[role] = isOne ? [requireColumn(header, String(names))] : requireColumns(header, names);
  }
  const repeated = columnsOf(stated).find((column, k, all) => all.indexOf(column) < k);
  if (repeated === undefined) return stated;
  const message = `${header.name}: the column ${nameAt(header, repeated)} is named twice in columns.`;
  throw new CareRankError('INVALID_OPTION', message);
}

/** The first reading that gives every stated role its columns. */
export function findRanked(clues: Clues, finders = FINDERS): RankedRoles | undefined {
  const stated = Object.keys(present(clues.stated));
  for (const find of finders) {
    const roles = find(clues);
    if (!roles || !stated.every((role) => role in roles)) continue;
    const used = columnsOf(roles);
    if (new Set(used).size === used.length) return roles;
  }
  return undefined;
}

/** A title such as "Ranking" is not enough, and "1st choice, 2nd choice" may be a voter's answer. */
export function namesRankings(columns: string[], above: string[]): boolean {
  const used = columnsOf(findRanked({ columns, stated: {}, sample: [] }));
  return !above.some(isWordedPlace) && used.length > (columns.some(isWordedPlace) ? 2 : 1);
}
