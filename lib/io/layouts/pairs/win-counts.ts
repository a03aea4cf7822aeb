/* The layout in which a row sums up all the meetings of two items. */
import { invalidValue, toCount } from '../../../data/values.js';
import { CareRankError } from '../../../support/errors.js';
import { columnsWithKey, optionsFor } from '../../column-names.js';
import { remembered } from '../../columns/memory.js';
import { addNote } from '../../table.js';
import { isNoResult } from '../cells.js';
import type { ReadLayout, Setting } from '../layout.js';
import type { With } from '../roles.js';
import { skipBlank } from '../odd-rows.js';
import { Perspective } from './perspective.js';
import { combine, WINS_STEM } from './search.js';

export const TIES_KEYS = ['ties', 'tie', 'draws', 'draw', 'winnertie'];
export const RARER_TIES_KEYS = ['tied', 'drawn', 'drew', 'nties', 'numties', 'tiecount', 'ndraws'];

/** A count of wins, which ends in a half where a tie was shared out. */
export function readWins(column: number, { cells, table }: Setting): number {
  const wins = cells.tally(column);
  if (wins % 1 !== 0.5) return toCount(wins, cells.place, cells.names[column]);
  addNote(table, 'half a win for each side is a tie');
  return wins;
}

export function loneHalf(where: string, wins: number): CareRankError {
  const hint = ' Half a win is a tie, so the other side needs a half too.';
  return invalidValue(where, 'a whole number of wins', wins, hint);
}

export const winCounts: ReadLayout<With<'a' | 'b' | 'winsA' | 'winsB'>> = {
  options: optionsFor('a', 'b', 'winsA', 'winsB', 'ties'),
  find(search) {
    const hasUsualTies = columnsWithKey(search.columns, TIES_KEYS).length > 0;
    const ties = search.single('ties', hasUsualTies ? TIES_KEYS : RARER_TIES_KEYS);
    const wins = search
      .sides()
      .flatMap((sides) =>
        combine([sides], search.pick(['winsA', 'winsB'], search.ofSides(sides, WINS_STEM))),
      );
    return ties.length > 0 ? combine(wins, ties) : wins;
  },
  reader({ a, b, winsA, winsB, ties }, setting) {
    const { cells, sink, choices } = setting;
    const sides = [a, b] as const;
    const perspective = Perspective.ofPair(
      sides,
      [winsA, winsB],
      Boolean(choices.columns.winsA),
      setting,
    );
    const columns = ties === undefined ? [winsA, winsB] : [winsA, winsB, ties];
    const isBlank = remembered(cells, columns, () =>
      columns.every((k) => isNoResult(cells.cell(k))),
    );
    const tiesIn = (): number =>
      ties === undefined || cells.cell(ties) === undefined
        ? 0
        : toCount(cells.tally(ties), cells.place, cells.names[ties]);
    const tally = remembered(cells, columns, () => {
      const won = readWins(winsA, setting);
      const lost = readWins(winsB, setting);
      if (won % 1 > lost % 1) throw loneHalf(cells.place(cells.names[winsA]), won);
      if (won % 1 < lost % 1) throw loneHalf(cells.place(cells.names[winsB]), lost);
      if (won !== lost) perspective.outcome(cells.row, won > lost ? 1 : 0);
      return { won: Math.floor(won), lost: Math.floor(lost), tied: tiesIn() + 2 * (won % 1) };
    });
    const read = (): void => {
      if (isBlank()) return skipBlank(cells.row, sides, winsA, setting);
      sink.readSides(sides);
      sink.readExtras();
      const { won, lost, tied } = tally();
      sink.addTally(won, lost, tied);
    };
    return { sides, read, finish: () => perspective.finish() };
  },
};
