/* The layouts with a row for each ranking: a column for each place, or one for each item. */
import { invalidValue } from '../../../data/values.js';
import { CareRankError } from '../../../support/errors.js';
import { optionsFor } from '../../column-names.js';
import { addNote, type Cells, clean } from '../../table.js';
import { isEmpty, isNoResult } from '../cells.js';
import type { Reader, Setting } from '../layout.js';
import { type Clues, columnsLike, numberedColumns, type RankedLayout } from './layout.js';
import { looksLikePlace, readPlace } from './places.js';

const PLACE_STEM = /^(rank|place|position|pos|choice|preference|pref)$/;
const ORDINALS = 'first second third fourth fifth sixth seventh eighth ninth tenth'.split(' ');
const ROW_NAME =
  /^$|id$|^(unnamed:0|#|no|n|row|index|counts?|weights?|cluster|voter|respondent|judge|rater|ballot|race|event|round)$/;

/** Columns such as rank1, "2nd" or "third choice", best first. */
function placeColumns(columns: readonly string[]): number[] {
  const numbered = numberedColumns(columns, PLACE_STEM);
  if (numbered.length > 0) return numbered;
  const found: number[] = [];
  for (let k = 0; k === found.length; k++) {
    const ordinal = `${ORDINALS[k] ?? '$^'}|${k + 1}(st|nd|rd|th)`;
    found.push(...columnsLike(columns, RegExp(`^(${ordinal})(place|choice|preference)?$`)));
  }
  // Two called first and second may as well be the sides of a pair.
  return found.length > 2 ? found : [];
}

function filledCells(rows: Cells[], columns: number[]): unknown[] {
  return rows.flatMap((row) => columns.map((k) => row[k])).filter((cell) => !isNoResult(cell));
}

/** Three or more columns of numbers, if most rows count 1, 2, 3 and so on across them. */
function itemColumns({ columns, sample }: Clues): number[] {
  const rows = sample.slice(0, Math.ceil(20_000 / columns.length));
  const others = new Set(columnsLike(columns, ROW_NAME));
  const items = [...columns.keys()].filter((column) => {
    const cells = filledCells(rows, [column]);
    const places = cells.filter((cell) => looksLikePlace(cell) && !(Number(cell) > columns.length));
    return !others.has(column) && 2 * places.length >= cells.length;
  });
  const countsUp = (row: Cells): boolean => {
    const places = filledCells([row], items).map(Number).filter(Number.isFinite);
    places.sort((one, other) => one - other);
    const isNext = (place: number, k: number): boolean =>
      place === k + 1 || place === places[k - 1] || place === places[k - 1] + 1;
    return new Set(places).size > 1 && places.every(isNext);
  };
  return items.length > 2 && rows.filter(countsUp).length > 0.8 * rows.length ? items : [];
}

function holdsPlaces(columns: number[], { table, sample, choices }: Setting): boolean {
  if (choices.rankingCells) return choices.rankingCells === 'places';
  const named = new Set(placeColumns(table.columns));
  if (columns.every((column) => named.has(column))) return false;
  const cells = filledCells(sample.slice(0, Math.ceil(20_000 / columns.length)), columns);
  if (2 * cells.filter(looksLikePlace).length <= cells.length) return false;
  const hasNames = columns.every((column) => !/^@\d+$/.test(table.columns[column]));
  if (hasNames && !cells.some((cell) => Number(cell) > columns.length)) return true;
  throw new CareRankError(
    'AMBIGUOUS_COLUMNS',
    `${table.name}: the numbers in the columns of the ranking could be ids or places. ` +
      'Set rankingCells (--ranking-cells) to "ids" or "places".',
  );
}

function idsReader(columns: number[], { table, cells, sink }: Setting): Reader {
  addNote(table, 'the columns of the ranking hold ids, best first');
  const read = (row: Cells): void => {
    sink.lineup.clear();
    columns.forEach((column, place) => {
      if (!isEmpty(row[column])) sink.lineup.add(cells.id(row, column), place);
    });
    sink.addRanking(row);
  };
  return { read };
}

function placesReader(columns: number[], setting: Setting): Reader {
  const { table, cells, sink } = setting;
  addNote(table, 'each column of the ranking is an item and holds its place; a blank took no part');
  const ids = columns.map((column) => cells.id(cells.names, column));
  const read = (row: Cells): void => {
    sink.lineup.clear();
    columns.forEach((column, k) => {
      const place = isNoResult(row[column]) ? undefined : readPlace(row, column, setting);
      if (place === 0) {
        const hint = ' Leave it blank for an item that took no part.';
        throw invalidValue(cells.place(ids[k]), 'a place from 1', clean(row[column]), hint);
      }
      if (place !== undefined) sink.lineup.add(ids[k], place);
    });
    sink.addRanking(row);
  };
  return { read };
}

export const rankingInColumns: RankedLayout = {
  options: `${optionsFor('ranking')} for a row per ranking`,
  find(clues) {
    const named = clues.stated.ranking ?? placeColumns(clues.columns);
    const ranking = named.length > 0 ? named : itemColumns(clues);
    return ranking.length > 1 ? { ranking } : undefined;
  },
  reader: ({ ranking = [] }, setting) =>
    holdsPlaces(ranking, setting) ? placesReader(ranking, setting) : idsReader(ranking, setting),
};
