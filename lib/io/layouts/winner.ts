/* The layouts in which a column names the winner. */
import { parseBoolean } from '../../data/values.js';
import { CareRankError } from '../../support/errors.js';
import { columnsWithKey, nameAt, optionsFor } from '../column-names.js';
import { clean, type Header } from '../table.js';
import { holdsNoResult, isEmpty } from './cells.js';
import { Winners } from './labels.js';
import type { JudgedLayout } from './layout.js';
import type { With } from './roles.js';
import { namesSidesByNumber, outcomeJudge } from './outcomes.js';
import { combine, type Search } from './search.js';
import { RARER_TIES_KEYS, TIES_KEYS } from './win-counts.js';

const WINNER_KEYS = ['winner', 'winnerid', 'winnername', 'winningteam', 'preferred', 'preference'];
const RARER_WINNER_KEYS = ['label', 'choice', 'selected', 'vote', 'matchwinner'];

function winnerColumns(search: Search): With<'winner'>[] {
  return search.single('winner', WINNER_KEYS, RARER_WINNER_KEYS);
}

export const sidesAndWinner: JudgedLayout<With<'a' | 'b' | 'winner'>> = {
  options: optionsFor('a', 'b', 'winner'),
  find: (search) => combine(search.sides(), winnerColumns(search)),
  judge({ a, b, winner }, setting) {
    if (namesSidesByNumber(a, b, winner, setting))
      return outcomeJudge(a, b, winner, setting, 'side');
    const { names, place } = setting.cells;
    const winners = new Winners(names[a], names[b]);
    return {
      sides: [a, b],
      shortcut: { sides: [a, b], column: winner },
      isBlank: (row) => holdsNoResult(row, winner, a, b),
      outcome: (row, idA, idB) => winners.read(row[winner], idA, idB, place, names[winner]),
    };
  },
};

/** Columns beside a winner and a loser that may say that some rows have no winner. */
export function tieFlags({ columns }: Header): number[] {
  return columnsWithKey(columns, [...TIES_KEYS, ...RARER_TIES_KEYS]);
}

function mayBeTie(where: string, column: string): CareRankError {
  return new CareRankError(
    'AMBIGUOUS_COLUMNS',
    `${where} has a winner and a loser, but ${column} may mark ties. To ignore it, ` +
      `set ${optionsFor('winner', 'loser')}; or set ${optionsFor('a', 'b', 'outcome')}.`,
  );
}

export const winnerAndLoser: JudgedLayout<With<'winner' | 'loser'>> = {
  options: optionsFor('winner', 'loser'),
  find(search) {
    const isPartlyStated = 'winner' in search.stated || 'loser' in search.stated;
    if (isPartlyStated) return combine(winnerColumns(search), search.single('loser', ['loser']));
    return search.pick(['winner', 'loser'], search.winnersAndLosers());
  },
  judge({ winner, loser }, { table, choices, cells }) {
    const isStated = Boolean(choices.columns.winner || choices.columns.loser);
    const [outcome] = isStated ? [] : columnsWithKey(table.columns, ['outcome']);
    if (outcome !== undefined) throw mayBeTie(table.name, nameAt(table, outcome));
    const flags = isStated ? [] : tieFlags(table);
    const usual = columnsWithKey(table.columns, TIES_KEYS);
    return {
      sides: [winner, loser],
      shortcut: flags.length === 0 ? { sides: [winner, loser] } : undefined,
      isBlank: (row) => isEmpty(row[winner]) && isEmpty(row[loser]),
      outcome(row): number {
        for (const flag of flags) {
          // Under a rarer name, what is no boolean is probably something else.
          const isTie =
            parseBoolean(clean(row[flag])) ?? (usual.includes(flag) && !isEmpty(row[flag]));
          if (isTie) throw mayBeTie(cells.place(), nameAt(table, flag));
        }
        return 1;
      },
    };
  },
};
