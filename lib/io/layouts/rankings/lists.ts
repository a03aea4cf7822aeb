/* The layout in which one cell holds a whole ranking. */
import { ListReader } from '../../../data/rankings/lists.js';
import { invalidValue, type Place, toId } from '../../../data/values.js';
import { optionsFor } from '../../column-names.js';
import { type Cells, clean } from '../../table.js';
import { type CellReader, isEmpty } from '../cells.js';
import type { Setting } from '../layout.js';
import { columnFor, type RankedLayout, type RankedRoles } from './layout.js';

function parseList(text: string): unknown {
  try {
    // A number is quoted, since JSON.parse would round a 20-digit id.
    return JSON.parse(
      text.replace(/"(?:[^"\\]|\\.)*"|(-?\d[\d.]*)/g, (all, n) => (n ? `"${all}"` : all)),
    );
  } catch {
    return text;
  }
}

/** A list as it is, or from text: JSON, "Ann > Bo = Cy", or for a set "Ann, Bo". */
export function listIn(
  row: Cells,
  column: number,
  isOrdered: boolean,
  { cells }: Setting,
): unknown {
  const cell = clean(row[column]);
  if (typeof cell !== 'string') return cell;
  if (cell.startsWith('[')) return parseList(cell);
  if (!isOrdered) return cell.split(/[,;|]/);
  if (/[>=]/.test(cell) || !/[,;|<]/.test(cell))
    return cell.split('>').map((tie) => tie.split('='));
  const expected = 'a ranking such as Ann > Bo = Cy, or a JSON list,';
  throw invalidValue(cells.place(cells.names[column]), expected, cell);
}

export function listReader({ sink, cells }: Setting): ListReader {
  const idOf = (value: unknown, place: Place, field?: string): string =>
    toId(clean(value), place, field);
  return new ListReader(sink.lineup, idOf, cells.place);
}

/** For a file that has pairs as well. */
export function holdsList(row: Cells, { ranking = [], unplaced = [] }: RankedRoles): boolean {
  return [...ranking, ...unplaced].some((column) => Array.isArray(row[column]));
}

export const rankingInCell: RankedLayout = {
  options: `${optionsFor('ranking', 'unplaced')} for lists`,
  find(clues) {
    const ranking = columnFor('ranking', clues, /^ranking$/);
    const unplaced = columnFor('unplaced', clues, /^unplaced$/);
    const winner = unplaced && columnFor('winner', clues, /^winner$/);
    if (ranking ? ranking.length > 1 : !winner) return undefined;
    return {
      ...(ranking && { ranking }),
      ...(winner && { winner }),
      ...(unplaced && { unplaced }),
    };
  },
  reader({ ranking: [ranking] = [], winner: [winner] = [], unplaced: [unplaced] = [] }, setting) {
    const { cells, sink } = setting;
    const lists = listReader(setting);
    const read = ({ row }: CellReader): void => {
      const has = (column?: number): boolean => column !== undefined && !isEmpty(row[column]);
      sink.lineup.clear();
      if (has(ranking)) lists.addPlaced(listIn(row, ranking, true, setting), cells.names[ranking]);
      else if (has(winner)) lists.add(row[winner], 0, cells.names[winner]);
      else if (row[ranking ?? winner] === undefined) cells.id(ranking ?? winner);
      if (has(unplaced))
        lists.addUnplaced(listIn(row, unplaced, false, setting), cells.names[unplaced]);
      sink.addRanking();
    };
    return { read };
  },
};
