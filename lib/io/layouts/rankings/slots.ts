/* The layout with a row for each event, and two columns for each entrant: its id, and its place or points. */
import { type Cells, clean, filledCells, isEmpty, isNoResult, textOf } from '../../cells.js';
import { findSeries, seriesLike } from '../../column-groups.js';
import { optionsFor } from '../../column-names.js';
import type { RankedRoles } from '../roles.js';
import type { Setting } from '../setting.js';
import { type Clues, columnFor, ENTRANT_STEMS, present } from './clues.js';
import { finishReader, looksLikePlace, placeNumber } from './places.js';

const OWNER = '(player|team|item|option|p)?';
const PLACE_STEM = RegExp(`^${OWNER}(rank|place|position|pos|finish)$`);
const POINTS_STEM = RegExp(`^${OWNER}(scores?|points|pts|goals|vp)$`);

/** Whether the columns hold the ids that `item` has in the same row, and so no places. */
export function repeatsIds(columns: number[], item: number[], sample: Cells[]): boolean {
  const repeats = (row: Cells): boolean => {
    const ids = filledCells([row], item).map(clean);
    return filledCells([row], columns).every((cell) => ids.includes(clean(cell)));
  };
  return sample.length > 0 && sample.every(repeats);
}

export function findSlots(clues: Clues): RankedRoles | undefined {
  const { columns, stated, sample } = clues;
  const all = findSeries(columns);
  const item = stated.item ?? seriesLike(all, ...ENTRANT_STEMS)?.columns ?? [];
  if (item.length < 2) return undefined;
  const winner = columnFor('winner', clues, /^winner(id|name)?$/);
  const given = present({ place: stated.place, points: stated.points });
  const [results] = Object.values(given);
  if (results)
    return results.length === item.length ? present({ item, ...given, winner }) : undefined;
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
    return present({ item, place, winner });
  const points = beside(POINTS_STEM);
  return points && present({ item, points, winner });
}

export function slotsReader(roles: RankedRoles, setting: Setting): (row: Cells) => void {
  const { item = [], place, points, winner: [winner] = [] } = roles;
  const { table, cells, sink, remarks } = setting;
  const { lineup } = sink;
  const results = place ?? points ?? [];
  const readFinish = finishReader(roles, setting);
  const contrary =
    `${table.name}: the winner named does not always have the ${place ? 'best place' : 'most points'}. ` +
    `In ${optionsFor('place')} lower is better, and in ${optionsFor('points')} higher.`;
  return (row) => {
    item.forEach((column, k) => {
      const isVacant = isNoResult(row[results[k]])
        ? isNoResult(row[column])
        : isEmpty(row[column]) && Number(row[results[k]]) === 0;
      const finish = isVacant ? undefined : readFinish(results[k]);
      if (finish !== undefined) lineup.add(cells.id(column), finish);
    });
    lineup.sort();
    const named = lineup.entrants.slice(0, lineup.length).indexOf(textOf(row[winner]));
    if (named > 0 && lineup.places[named] > lineup.places[0]) remarks.doubt(contrary);
  };
}
