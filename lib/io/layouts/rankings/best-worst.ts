/* The layout in which a row holds a set, and the best of it, or the best and the worst. */
import { NO_PLACE } from '../../../data/rankings/lineup.js';
import { invalidValue } from '../../../data/values.js';
import { listSome } from '../../../support/errors.js';
import { optionsFor } from '../../column-names.js';
import type { Cells } from '../../table.js';
import { isEmpty } from '../cells.js';
import { columnFor, numberedColumns, type RankedLayout } from './layout.js';
import { listIn, listReader } from './lists.js';

const SHOWN_STEM = /^(item|option|alt|alternative|shown|choice|candidate)$/;

export const bestAndWorst: RankedLayout = {
  options: optionsFor('shown', 'best', 'worst'),
  find(clues) {
    const numbered = numberedColumns(clues.columns, SHOWN_STEM);
    const listed = columnFor('shown', clues, /^(shown|items|options|alternatives)$/, /^set$/);
    const shown = clues.stated.shown ?? (numbered.length > 0 ? numbered : listed);
    const best = columnFor('best', clues, /^(best|most)(item)?$/, /^chosen$/);
    const worst = columnFor('worst', clues, /^(worst|least)(item)?$/);
    return shown && best && { shown, best, ...(worst && { worst }) };
  },
  reader({ shown = [], best: [best] = [], worst: [worst] = [] }, setting) {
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
      const id = cells.id(row, column);
      if (ids.includes(id)) return ids.indexOf(id);
      throw invalidValue(cells.place(cells.names[column]), `one of ${listSome(ids, 10)}`, id);
    };
    const read = (row: Cells): void => {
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
      sink.addRanking(row);
    };
    return { read };
  },
};
