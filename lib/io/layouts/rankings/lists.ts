/* The layout in which one cell holds a whole ranking. */
import { ListReader } from '../../../data/rankings/lists.js';
import { toId } from '../../../data/values.js';
import { type Cells, clean, isEmpty } from '../../cells.js';
import type { Cursor } from '../../columns/cursor.js';
import type { RankedRoles } from '../roles.js';
import type { Setting } from '../setting.js';
import { type Clues, columnFor, present } from './clues.js';

const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|(-?\d[\d.]*)/g;

function parseList(text: string): unknown {
  try {
    // A number is quoted, since JSON.parse would round a 20-digit id.
    return JSON.parse(text.replace(STRING_OR_NUMBER, (all, number) => (number ? `"${all}"` : all)));
  } catch {
    return text;
  }
}

/** A list as it is, or from text: JSON, "Ann > Bo = Cy", or for a set "Ann, Bo". */
export function listIn(cells: Cursor, column: number, isOrdered: boolean): unknown {
  const cell = clean(cells.cell(column));
  if (typeof cell !== 'string') return cell;
  if (cell.startsWith('[')) return parseList(cell);
  if (!isOrdered) return cell.split(/[,;|]/);
  if (/[>=]/.test(cell) || !/[,;|<]/.test(cell))
    return cell.split('>').map((tie) => tie.split('='));
  throw cells.invalid(column, 'a ranking such as Ann > Bo = Cy, or a JSON list,');
}

export function listReader({ sink, cells }: Setting): ListReader {
  return new ListReader(
    sink.lineup,
    (id, place, field) => toId(clean(id), place, field),
    cells.place,
  );
}

/** A file of pairs may also have rows that hold lists. */
export function listsAmongPairs(columns: string[]): RankedRoles | undefined {
  return findLists({ columns, stated: {}, sample: [] });
}

export function holdsList(row: Cells, { ranking = [], unplaced = [] }: RankedRoles): boolean {
  return [...ranking, ...unplaced].some((column) => Array.isArray(row[column]));
}

export function findLists(clues: Clues): RankedRoles | undefined {
  const ranking = columnFor('ranking', clues, /^ranking$/);
  const unplaced = columnFor('unplaced', clues, /^unplaced$/);
  const winner = unplaced && columnFor('winner', clues, /^winner$/);
  return (ranking ?? winner)?.length === 1 ? present({ ranking, winner, unplaced }) : undefined;
}

export function listsReader(roles: RankedRoles, setting: Setting): (row: Cells) => void {
  const { ranking: [ranking] = [], winner: [winner] = [], unplaced: [unplaced] = [] } = roles;
  const { table, cells } = setting;
  const lists = listReader(setting);
  return (row) => {
    const has = (column?: number): boolean => column !== undefined && !isEmpty(row[column]);
    if (has(ranking)) lists.addPlaced(listIn(cells, ranking, true), table.columns[ranking]);
    else if (has(winner)) lists.add(row[winner], 0, table.columns[winner]);
    else if (row[ranking ?? winner] === undefined) cells.id(ranking ?? winner);
    if (has(unplaced)) lists.addUnplaced(listIn(cells, unplaced, false), table.columns[unplaced]);
  };
}
