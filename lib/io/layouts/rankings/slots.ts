/* The layout with a row for each event, and two columns for each entrant: its id, and its place or points. */
import { optionsFor } from '../../column-names.js';
import { findSeries, seriesLike } from '../../series.js';
import { type Cells, clean } from '../../table.js';
import { type CellReader, isEmpty, isNoResult } from '../cells.js';
import {
  type Clues,
  columnFor,
  ENTRANT_STEMS,
  filledCells,
  type RankedLayout,
  type RankedRoles,
} from './layout.js';
import { finishReader, looksLikePlace, placeNumber } from './places.js';

const OWNER = '(player|team|item|option|p)?';
const PLACE_STEM = RegExp(`^${OWNER}(rank|place|position|pos|finish)$`);
const POINTS_STEM = RegExp(`^${OWNER}(scores?|points|pts|goals|vp)$`);

/** Whether the columns hold the ids that `item` has in the same row, and so no places. */
export function repeatsIds(columns: number[], item: number[], sample: Cells[]): boolean {
  return (
    sample.length > 0 &&
    sample.every((row) => {
      const ids = filledCells([row], item).map(clean);
      return filledCells([row], columns).every((cell) => ids.includes(clean(cell)));
    })
  );
}

function findSlots({ columns, stated, sample }: Clues): RankedRoles | undefined {
  const all = findSeries(columns);
  const item = stated.item ?? seriesLike(all, ...ENTRANT_STEMS)?.columns ?? [];
  if (item.length < 2) return undefined;
  for (const role of ['place', 'points'] as const) {
    const given = stated[role];
    if (given?.length) return given.length === item.length ? { item, [role]: given } : undefined;
  }
  // Each goes with the entrant of its own number, in whatever order those were given.
  const entrants = all.find((series) => item.every((column) => series.columns.includes(column)));
  const beside = (stem: RegExp): number[] | undefined => {
    const series = seriesLike(all, stem);
    if (!entrants || series?.marks.join() !== entrants.marks.join()) return undefined;
    return item.map((column) => series.columns[entrants.columns.indexOf(column)]);
  };
  // A larger number is a standing in the world, not a place in the row.
  const isPlace = (cell: unknown): boolean =>
    looksLikePlace(cell) && !(placeNumber(cell) > item.length);
  const place = beside(PLACE_STEM);
  if (place && filledCells(sample, place).every(isPlace) && !repeatsIds(place, item, sample))
    return { item, place };
  const points = beside(POINTS_STEM);
  return points && { item, points };
}

export const entrantsInColumns: RankedLayout = {
  options: `several columns each in ${optionsFor('item')} and in one of those two`,
  find(clues) {
    const roles = findSlots(clues);
    const winner = columnFor('winner', clues, /^winner(id|name)?$/);
    return roles && { ...roles, ...(winner && { winner }) };
  },
  reader(roles, setting) {
    const { item = [], place, points, winner: [winner] = [] } = roles;
    const { table, cells, sink, remarks } = setting;
    const { lineup } = sink;
    const results = place ?? points ?? [];
    const readFinish = finishReader(roles, setting);
    const contrary =
      `${table.name}: the winner named does not always have the ${place ? 'best place' : 'most points'}. ` +
      `In ${optionsFor('place')} lower is better, and in ${optionsFor('points')} higher.`;
    const read = ({ row }: CellReader): void => {
      lineup.clear();
      item.forEach((column, k) => {
        const isVacant = isNoResult(row[results[k]])
          ? isNoResult(row[column])
          : isEmpty(row[column]) && Number(row[results[k]]) === 0;
        const finish = isVacant ? undefined : readFinish(row, results[k]);
        if (finish !== undefined) lineup.add(cells.id(column), finish);
      });
      lineup.sort();
      const named = lineup.entrants.slice(0, lineup.length).indexOf(String(clean(row[winner])));
      if (named > 0 && lineup.places[named] > lineup.places[0]) remarks.doubt(contrary);
      sink.addRanking();
    };
    return { read };
  },
};
