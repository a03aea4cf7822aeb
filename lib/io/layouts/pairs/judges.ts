/* How each layout of pairs tells who won. */
import { outcomeOfMargin } from '../../../data/margins/column.js';
import { parseBoolean, toCount } from '../../../data/values.js';
import { type Cells, clean, isEmpty, textOf } from '../../cells.js';
import type { Pair } from '../../column-groups.js';
import { ambiguousColumns, columnsWithKey, nameAt, optionsFor } from '../../column-names.js';
import { type Roles, sidesOf } from '../roles.js';
import type { Judge, Setting, Verdict } from '../setting.js';
import { holdsNoResult, Winners } from './labels.js';
import { namesSidesByNumber, outcomeJudge, scoreJudge } from './outcomes.js';
import { perspectiveOfPair } from './perspective.js';
import { RARER_TIES_KEYS, TIES_KEYS } from './search.js';

/** Columns beside a winner and a loser that may say that some rows have no winner. */
export const TIE_SIGNS = [...TIES_KEYS, ...RARER_TIES_KEYS, 'result'];
export const LONE_HALF = 'a whole number of wins, or a half for each side of a tie,';

function saysTie(cell: unknown): boolean {
  return /^(tied?|drawn?)$/i.test(textOf(cell));
}

function winnerJudge(sides: Pair, winner: number, setting: Setting): Judge {
  const { table, sample, choices, cells } = setting;
  if (choices.outcomeCoding || namesSidesByNumber(sides, winner, sample))
    return outcomeJudge(sides, winner, setting, true);
  const winners = new Winners(table.columns, sides);
  // Beside a winner, such a column may say that there was none.
  const results = choices.columns.outcome === '' ? [] : columnsWithKey(table.columns, ['result']);
  const isTie = (row: Cells): boolean =>
    results.some((column) => saysTie(row[column])) && holdsNoResult(row, winner, sides);
  return {
    columns: [winner, ...results],
    isBlank: (row) => holdsNoResult(row, winner, sides) && !isTie(row),
    verdict: (row, a, b) => (isTie(row) ? 0.5 : winners.read(cells, winner, a, b)),
  };
}

/** The first side always wins, unless another column casts doubt on that. */
function loserJudge(sides: Pair, { table, choices, cells }: Setting): Judge {
  const names = choices.columns.winner || choices.columns.loser ? [] : table.columns;
  const mayBeTie = (where: string, column: number, remedy: string): Error =>
    ambiguousColumns(
      where,
      `there is a winner and a loser, but ${nameAt(table, column)} may mark ties. If it does, ` +
        `${remedy}. If not, set ${optionsFor('winner', 'loser')} to ignore it.`,
    );
  const [outcome] = columnsWithKey(names, ['outcome']);
  if (outcome !== undefined)
    throw mayBeTie(table.name, outcome, `set ${optionsFor('a', 'b', 'outcome')}`);
  const columns = columnsWithKey(names, TIE_SIGNS);
  const results = columnsWithKey(names, ['result']);
  const usual = columnsWithKey(names, TIES_KEYS);
  const marksTie = (cell: unknown, column: number): boolean => {
    if (results.includes(column)) return saysTie(cell);
    // Under a rarer name, what is no boolean is probably something else.
    return parseBoolean(clean(cell)) ?? (usual.includes(column) && !isEmpty(cell));
  };
  const verdict = (row: Cells): number => {
    const sign = columns.find((column) => marksTie(row[column], column));
    if (sign === undefined) return 1;
    // As an outcome, a flag would give every other game to the loser.
    throw mayBeTie(cells.place(), sign, 'write two sides and a winner, which may be "tie"');
  };
  return { columns, isBlank: (row) => sides.every((side) => isEmpty(row[side])), verdict };
}

function scoresJudge(sides: Pair, columns: Pair, setting: Setting): Judge {
  const { cells } = setting;
  const perspective = perspectiveOfPair(sides, columns, setting);
  const lead = (): number => cells.number(columns[0]) - cells.number(columns[1]);
  return { columns, verdict: (row) => perspective(row, outcomeOfMargin(lead())) };
}

/** A count of wins, which ends in a half where a tie was shared out. */
export function readWins(column: number, { cells, table }: Setting): number {
  const wins = cells.number(column, undefined, true);
  if (wins % 1 !== 0.5) return toCount(wins, cells.place, table.columns[column]);
  table.notes.add('half a win for each side is a tie');
  return wins;
}

/** For a row that sums up all the meetings of two items. */
function tallyJudge(sides: Pair, wins: Pair, { ties }: Roles, setting: Setting): Judge {
  const { cells } = setting;
  const perspective = perspectiveOfPair(sides, wins, setting);
  const verdict = (row: Cells): Verdict => {
    const won = readWins(wins[0], setting);
    const lost = readWins(wins[1], setting);
    if (won % 1 !== lost % 1) throw cells.invalid(wins[won % 1 > 0 ? 0 : 1], LONE_HALF);
    perspective(row, outcomeOfMargin(won - lost));
    const tied = ties === undefined || row[ties] === undefined ? 0 : cells.number(ties, toCount);
    return [Math.floor(won), Math.floor(lost), tied + 2 * (won % 1)];
  };
  return { columns: ties === undefined ? wins : [...wins, ties], verdict };
}

export function judgeOf(roles: Roles, setting: Setting): Judge {
  const { winner, outcome, score, scoreA, scoreB = 0, winsA, winsB = 0, margin = 0 } = roles;
  const sides = sidesOf(roles);
  if ('loser' in roles) return loserJudge(sides, setting);
  if (winner !== undefined) return winnerJudge(sides, winner, setting);
  if (outcome !== undefined) return outcomeJudge(sides, outcome, setting);
  if (score !== undefined) return scoreJudge(sides, score, setting);
  if (scoreA !== undefined) return scoresJudge(sides, [scoreA, scoreB], setting);
  if (winsA !== undefined) return tallyJudge(sides, [winsA, winsB], roles, setting);
  return { columns: [margin], verdict: () => outcomeOfMargin(setting.cells.number(margin)) };
}
