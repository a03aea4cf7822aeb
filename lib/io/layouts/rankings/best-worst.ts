/* The layout in which a row holds a set, and the best of it, or the best and the worst. */
import { NO_PLACE } from '../../../data/rankings/lineup.js';
import { listSome } from '../../../support/errors.js';
import { type Cells, isEmpty, textOf } from '../../cells.js';
import { findSeries, LETTERS, seriesLike } from '../../column-groups.js';
import { keyOf } from '../../column-names.js';
import type { RankedRoles } from '../roles.js';
import type { Setting } from '../setting.js';
import { type Clues, columnFor, ENTRANT_STEMS, present } from './clues.js';
import { listIn, listReader } from './lists.js';

const SHOWN_STEM = /^(item|option|alt|alternative|shown|choice|candidate)$/;

/**
 * The column that each answer such as "B", "2" or "option_b" points to; nothing if the answers are ids.
 * A winner of 1 or A may be a team, so there only a column's whole name counts.
 */
function pointers(roles: RankedRoles, { table, sample }: Setting): Map<string, number> | undefined {
  const { shown = [], best, winner = [], worst = [] } = roles;
  const series = findSeries(table.columns).find(({ columns }) => columns.includes(shown[0]));
  const columnOf = new Map<string, number>();
  shown.forEach((column, k) => {
    const own = series?.marks[series.columns.indexOf(column)] ?? String(k + 1);
    const marks = best ? [own, LETTERS.includes(own) ? String(k + 1) : LETTERS[k]] : [];
    for (const key of [keyOf(table.columns[column]), ...marks]) columnOf.set(key, column);
  });
  const answers = [...(best ?? winner), ...worst];
  const given = sample.flatMap((row) =>
    answers.filter((k) => !isEmpty(row[k])).map((k) => ({ row, text: textOf(row[k]) })),
  );
  const ids = given.filter(({ row, text }) => shown.some((k) => textOf(row[k]) === text));
  const allPoint = given.every(({ text }) => columnOf.has(keyOf(text)));
  return shown.length > 1 && allPoint && 2 * ids.length < given.length ? columnOf : undefined;
}

export function findChoices(clues: Clues): RankedRoles | undefined {
  const numbered = seriesLike(findSeries(clues.columns), SHOWN_STEM, ...ENTRANT_STEMS)?.columns;
  const listed = columnFor('shown', clues, /^(shown|items|options|alternatives)$/, /^set$/);
  const shown = clues.stated.shown ?? numbered ?? listed;
  const best = columnFor('best', clues, /^(best|most)(item)?$/, /^chosen$/);
  const worst = columnFor('worst', clues, /^(worst|least)(item)?$/);
  const winner = best ? undefined : columnFor('winner', clues, /^winner(id|name)?$/);
  return shown?.length && (best || winner) ? present({ shown, best, winner, worst }) : undefined;
}

export function choiceReader(roles: RankedRoles, setting: Setting): (row: Cells) => void {
  const { shown = [], worst: [worst] = [] } = roles;
  const [best] = roles.best ?? roles.winner ?? [];
  const { table, cells, sink } = setting;
  const { lineup } = sink;
  const columnOf = pointers(roles, setting);
  if (columnOf) table.notes.add('a choice is the letter, number or name of a column of the set');
  const lists = listReader(setting);
  const entryOf = (row: Cells, column: number): number => {
    const ids = lineup.entrants.slice(0, lineup.length);
    const answer = cells.id(column);
    const target = columnOf?.get(keyOf(answer));
    const entry = ids.indexOf(target === undefined ? answer : textOf(row[target]));
    if (entry < 0) throw cells.invalid(column, `one of ${listSome(ids, 10)}`);
    return entry;
  };
  return (row) => {
    const hasWorst = worst !== undefined && !isEmpty(row[worst]);
    for (const column of shown.filter((k) => !isEmpty(row[k]))) {
      const ids = shown.length > 1 ? [row[column]] : listIn(cells, column, false);
      lists.addUnplaced(ids, table.columns[column]);
    }
    const first = isEmpty(row[best]) ? undefined : entryOf(row, best);
    const last = hasWorst ? entryOf(row, worst) : undefined;
    if (first === last) throw cells.invalid(worst, 'another than the best');
    lineup.places.fill(hasWorst ? 1 : NO_PLACE, 0, lineup.length);
    if (first !== undefined) lineup.places[first] = 0;
    if (last !== undefined) lineup.places[last] = 2;
  };
}
