/* The layouts with a row for each ranking: a column for each place, or one for each item. */
import { toId } from '../../../data/values.js';
import { type Cells, filledCells, isEmpty, isNoResult, isTotal, mostly } from '../../cells.js';
import { findSeries, seriesLike } from '../../column-groups.js';
import { ambiguousColumns, columnsLike } from '../../column-names.js';
import { invalidFile } from '../../refusals.js';
import type { RankedRoles } from '../roles.js';
import type { Setting } from '../setting.js';
import { type Clues, ENTRANT_STEMS, NO_VOTE } from './clues.js';
import { isWordedPlace, looksLikePlace, ORDINALS, placeNumber, readPlace } from './places.js';
import { repeatsIds } from './slots.js';

const PLACE_STEM = /^(rank|place|position|pos|choice|preference|pref)$/;
/** A form's grid has a column such as "Rank the snacks [Figs]" for each of its rows. */
const GRID_NAME = /^([^[]*)\[(.+)\]$/s;
const ROW_NAME =
  /^$|id$|^(unnamed:0|#|no|n|row|index|counts?|weights?|cluster|voter|respondent|judge|rater|ballot|race|event|round)$/;

function withoutQuestion(name: string): string {
  return GRID_NAME.exec(name)?.[2].trim() || name;
}

/** Columns such as rank1, "2nd" or "third choice", best first. */
function placeColumns(names: readonly string[]): number[] {
  const columns = names.map(withoutQuestion);
  const numbered = findSeries(columns).filter(({ marks }) => marks[0] !== 'a');
  const series = seriesLike(numbered, PLACE_STEM);
  if (series) return series.columns;
  const found: number[] = [];
  for (let k = 0; k === found.length; k++) {
    const ordinal = `${ORDINALS[k] ?? '$^'}|${k + 1}(st|nd|rd|th)`;
    found.push(...columnsLike(columns, RegExp(`^(${ordinal})(place|choice|preference)?$`)));
  }
  // Two called first and second may as well be the sides of a pair.
  return found.length > 2 ? found : [];
}

/** Columns such as rank1 beside item1 are a ranking only if they name those items. */
function namedColumns({ columns, sample }: Clues): number[] {
  const named = placeColumns(columns);
  const entrants = seriesLike(findSeries(columns), ...ENTRANT_STEMS)?.columns ?? [];
  const isBeside = entrants.length === named.length && entrants[0] !== named[0];
  const arePlaces = isBeside && filledCells(sample, named).every(looksLikePlace);
  return arePlaces && !repeatsIds(named, entrants, sample) ? [] : named;
}

/** The columns of places, if most rows count 1, 2, 3 and so on across them. Two must be in words. */
function itemColumns({ columns, sample }: Clues): number[] {
  const rows = sample.slice(0, Math.ceil(20_000 / columns.length));
  const others = new Set(columnsLike(columns, ROW_NAME));
  const items = [...columns.keys()].filter((column) => {
    const cells = filledCells(rows, [column]);
    const places = cells.filter((cell) => looksLikePlace(cell) && !(Number(cell) > columns.length));
    return !others.has(column) && 2 * places.length >= cells.length;
  });
  const countsUp = (row: Cells, group: number[]): boolean => {
    const places = filledCells([row], group).map(placeNumber).filter(Number.isFinite);
    places.sort((one, other) => one - other);
    const isNext = (place: number, k: number): boolean =>
      place === k + 1 || place === places[k - 1] || place === places[k - 1] + 1;
    return new Set(places).size > 1 && places.every(isNext);
  };
  const isRanking = (group: number[]): boolean => {
    if (group.length > 1 && mostly(filledCells(rows, group), isWordedPlace)) return true;
    const counting = rows.filter((row) => countsUp(row, group));
    return group.length > 2 && counting.length > 0.8 * rows.length;
  };
  // Each grid of a form is a question of its own.
  const questions = items.map((column) => GRID_NAME.exec(columns[column])?.[1]);
  const grids = [...new Set(questions)]
    .map((question) => items.filter((_, k) => question !== undefined && questions[k] === question))
    .filter(isRanking);
  if (grids.length > 0) return grids.length === 1 ? grids[0] : [];
  return isRanking(items) ? items : [];
}

export function findColumns(clues: Clues): RankedRoles | undefined {
  const named = clues.stated.ranking ?? namedColumns(clues);
  const ranking = named.length > 0 ? named : itemColumns(clues);
  return ranking.length > 1 ? { ranking } : undefined;
}

function holdsPlaces(columns: number[], { table, sample, choices }: Setting): boolean {
  if (choices.rankingCells) return choices.rankingCells !== 'ids';
  const named = new Set(placeColumns(table.columns));
  if (columns.every((column) => named.has(column))) return false;
  const cells = filledCells(sample.slice(0, Math.ceil(20_000 / columns.length)), columns);
  if (!mostly(cells, looksLikePlace)) return false;
  const hasNames = columns.every((column) => !/^@\d+$/.test(table.columns[column]));
  if (hasNames && !cells.some((cell) => Number(cell) > columns.length)) return true;
  throw ambiguousColumns(
    table.name,
    'the numbers in the columns of the ranking could be ids, places or points. ' +
      'Set rankingCells (--ranking-cells) to "ids", "places" (lower is better) or "points" (higher is).',
  );
}

function idsReader(columns: number[], setting: Setting): (row: Cells) => void {
  const { table, sample, choices, cells, sink } = setting;
  table.notes.add('the columns of the ranking hold ids, best first');
  // NA is Namibia, unless it is in one ranking twice.
  const fillers = new Set(
    sample.flatMap((row) => {
      const marks = columns.map((column) => row[column]).filter(isNoResult);
      return marks.filter((mark, k) => mark === marks[k - 1]);
    }),
  );
  const isVacant = (cell: unknown): boolean =>
    isEmpty(cell) || fillers.has(cell) || NO_VOTE.test(String(cell));
  const note =
    'an item that a ranking leaves out took no part; for ballots, set unlisted (--unlisted) to "last"';
  if (choices.unlisted !== 'last' && sample.some((row) => columns.some((k) => isVacant(row[k]))))
    table.notes.add(note);
  return (row) => {
    if (isTotal(row[columns[0]]) && isEmpty(row[columns[1]]))
      throw invalidFile(cells.place(), 'there is no ranking.');
    columns.forEach((column, place) => {
      if (!isVacant(row[column])) sink.lineup.add(cells.id(column), place);
    });
  };
}

export function columnsReader(columns: number[], setting: Setting): (row: Cells) => void {
  if (!holdsPlaces(columns, setting)) return idsReader(columns, setting);
  const { table, sample, choices, cells, sink } = setting;
  const isPoints = choices.rankingCells === 'points';
  const blank = choices.unlisted === 'last' ? 'is last' : 'took no part';
  const holds = isPoints ? 'points' : 'place';
  table.notes.add(`each column of the ranking is an item and holds its ${holds}; a blank ${blank}`);
  const names = columns.map((column) => toId(table.columns[column], cells.place, `@${column + 1}`));
  const short = names.map(withoutQuestion);
  // Saved models and items tables know the columns of a grid of plain numbers by their whole names.
  const ids = filledCells(sample, columns).some(isWordedPlace) ? short : names;
  for (const [k, id] of ids.entries()) if (id !== short[k]) sink.label(id, short[k]);
  return (row) => {
    columns.forEach((column, k) => {
      const place = isNoResult(row[column]) ? undefined : readPlace(cells, column, isPoints);
      if (place === 0 && !isPoints)
        throw cells.invalid(column, 'a place from 1, or a blank for an item that took no part,');
      if (place !== undefined) sink.lineup.add(ids[k], place);
    });
  };
}
