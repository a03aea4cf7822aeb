/* The layout in which a row holds a set, and the best of it, or the best and the worst. */
import { NO_PLACE } from '../../../data/rankings/lineup.js';
import { invalidValue } from '../../../data/values.js';
import { listSome } from '../../../support/errors.js';
import { keyOf, optionsFor } from '../../column-names.js';
import { findSeries, LETTERS, seriesLike } from '../../series.js';
import { addNote, type Cells, clean } from '../../table.js';
import { type CellReader, isEmpty } from '../cells.js';
import type { Setting } from '../layout.js';
import { columnFor, ENTRANT_STEMS, type RankedLayout } from './layout.js';
import { listIn, listReader } from './lists.js';

const SHOWN_STEM = /^(item|option|alt|alternative|shown|choice|candidate)$/;

/**
 * The column that each answer such as "B", "2" or "option_b" points to; nothing if the answers are ids.
 * A winner of 1 or A may be a team, so there only a column's whole name counts.
 */
function pointers(
  shown: number[],
  answers: number[],
  isWinner: boolean,
  { table, sample }: Setting,
): Map<string, number> | undefined {
  const series = findSeries(table.columns).find(({ columns }) => columns.includes(shown[0]));
  const columnOf = new Map<string, number>();
  shown.forEach((column, k) => {
    const own = series?.marks[series.columns.indexOf(column)] ?? String(k + 1);
    const marks = isWinner ? [] : [own, LETTERS.includes(own) ? String(k + 1) : LETTERS[k]];
    for (const key of [keyOf(table.columns[column]), ...marks]) columnOf.set(key, column);
  });
  const given = sample.flatMap((row) =>
    answers.filter((k) => !isEmpty(row[k])).map((k) => ({ row, cell: clean(row[k]) })),
  );
  const ids = given.filter(({ row, cell }) =>
    shown.some((k) => String(clean(row[k])) === String(cell)),
  );
  const allPoint = given.every(({ cell }) => columnOf.has(keyOf(String(cell))));
  return shown.length > 1 && allPoint && 2 * ids.length < given.length ? columnOf : undefined;
}

export const bestAndWorst: RankedLayout = {
  options: optionsFor('shown', 'best', 'worst'),
  find(clues) {
    const numbered = seriesLike(findSeries(clues.columns), SHOWN_STEM, ...ENTRANT_STEMS)?.columns;
    const listed = columnFor('shown', clues, /^(shown|items|options|alternatives)$/, /^set$/);
    const shown = clues.stated.shown ?? numbered ?? listed;
    const best = columnFor('best', clues, /^(best|most)(item)?$/, /^chosen$/);
    const worst = columnFor('worst', clues, /^(worst|least)(item)?$/);
    const winner = columnFor('winner', clues, /^winner(id|name)?$/);
    const chosen = best ? { best } : winner && { winner };
    return shown && chosen && { shown, ...chosen, ...(worst && { worst }) };
  },
  reader(roles, setting) {
    const { shown = [], worst: [worst] = [] } = roles;
    const [best] = roles.best ?? roles.winner ?? [];
    const columnOf = pointers(shown, [best, ...(roles.worst ?? [])], !roles.best, setting);
    if (columnOf)
      addNote(setting.table, 'a choice is the letter, number or name of a column of the set');
    const { cells, sink, remarks } = setting;
    const { lineup } = sink;
    const lists = listReader(setting);
    const readShown = (row: Cells): void => {
      lineup.clear();
      for (const column of shown.filter((k) => !isEmpty(row[k]))) {
        const ids = shown.length > 1 ? [row[column]] : listIn(row, column, false, setting);
        lists.addUnplaced(ids, cells.names[column]);
      }
    };
    const entryOf = (row: Cells, column: number): number => {
      const ids = lineup.entrants.slice(0, lineup.length);
      const answer = cells.id(column);
      const target = columnOf?.get(keyOf(answer));
      const id = target === undefined ? answer : String(clean(row[target]));
      if (ids.includes(id)) return ids.indexOf(id);
      throw invalidValue(cells.place(cells.names[column]), `one of ${listSome(ids, 10)}`, answer);
    };
    const read = ({ row }: CellReader): void => {
      const hasWorst = worst !== undefined && !isEmpty(row[worst]);
      if (isEmpty(row[best]) && !hasWorst) return remarks.skip('with no result', cells.place);
      readShown(row);
      const first = isEmpty(row[best]) ? undefined : entryOf(row, best);
      const last = hasWorst ? entryOf(row, worst) : undefined;
      if (first === last) {
        throw invalidValue(cells.place(cells.names[worst]), 'another than the best', row[worst]);
      }
      lineup.places.fill(hasWorst ? 1 : NO_PLACE, 0, lineup.length);
      if (first !== undefined) lineup.places[first] = 0;
      if (last !== undefined) lineup.places[last] = 2;
      sink.addRanking();
    };
    return { read };
  },
};
