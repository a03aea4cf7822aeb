/* The layouts in which a column names the winner. */
import { parseBoolean } from '../../../data/values.js';
import { CareRankError } from '../../../support/errors.js';
import { columnsWithKey, nameAt, optionsFor } from '../../column-names.js';
import { type Cells, clean, type Header } from '../../table.js';
import { holdsNoResult, isEmpty } from '../cells.js';
import { Winners } from './labels.js';
import type { JudgedLayout } from '../layout.js';
import type { With } from '../roles.js';
import { namesSidesByNumber, outcomeJudge } from './outcomes.js';
import { combine, type Search } from './search.js';
import { RARER_TIES_KEYS, TIES_KEYS } from './win-counts.js';

const WINNER_KEYS = ['winner', 'winnerid', 'winnername', 'winningteam', 'preferred', 'preference'];
const RARER_WINNER_KEYS = ['label', 'choice', 'selected', 'vote', 'matchwinner', 'verdict'];

function winnerColumns(search: Search): With<'winner'>[] {
  return search.single('winner', WINNER_KEYS, RARER_WINNER_KEYS);
}

/** Beside a winner, such a column may say that there was none. */
export function resultColumns({ columns }: Header): number[] {
  return columnsWithKey(columns, ['result']);
}

function saysTie(row: Cells, column: number): boolean {
  return /^(tied?|drawn?)$/i.test(String(clean(row[column])));
}

export const sidesAndWinner: JudgedLayout<With<'a' | 'b' | 'winner'>> = {
  options: optionsFor('a', 'b', 'winner'),
  find: (search) => combine(search.sides(), winnerColumns(search)),
  judge({ a, b, winner }, setting) {
    if (namesSidesByNumber(a, b, winner, setting))
      return outcomeJudge(a, b, winner, setting, 'side');
    const { names, place } = setting.cells;
    const winners = new Winners(names[a], names[b]);
    const results = setting.choices.columns.outcome === '' ? [] : resultColumns(setting.table);
    const isTie = (row: Cells): boolean =>
      results.some((column) => saysTie(row, column)) && holdsNoResult(row, winner, a, b);
    return {
      sides: [a, b],
      columns: [winner, ...results],
      isBlank: (row) => holdsNoResult(row, winner, a, b) && !isTie(row),
      outcome: (row, idA, idB) =>
        isTie(row) ? 0.5 : winners.read(row[winner], idA, idB, place, names[winner]),
    };
  },
};

/** Columns beside a winner and a loser that may say that some rows have no winner. */
export function tieFlags({ columns }: Header): number[] {
  return columnsWithKey(columns, [...TIES_KEYS, ...RARER_TIES_KEYS]);
}

/** `remedy` is for where it does. */
function mayBeTie(where: string, column: string, remedy: string): CareRankError {
  return new CareRankError(
    'AMBIGUOUS_COLUMNS',
    `${where} has a winner and a loser, but ${column} may mark ties. If it does, ${remedy}. ` +
      `If not, set ${optionsFor('winner', 'loser')} to ignore it.`,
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
    if (outcome !== undefined)
      throw mayBeTie(table.name, nameAt(table, outcome), `set ${optionsFor('a', 'b', 'outcome')}`);
    const flags = isStated ? [] : tieFlags(table);
    const results = isStated ? [] : resultColumns(table);
    // As an outcome, a flag would give every other game to the loser.
    const remedy = 'write two sides and a winner, which may be "tie"';
    const usual = columnsWithKey(table.columns, TIES_KEYS);
    return {
      sides: [winner, loser],
      columns: [...flags, ...results],
      isBlank: (row) => isEmpty(row[winner]) && isEmpty(row[loser]),
      outcome(row): number {
        for (const flag of flags) {
          // Under a rarer name, what is no boolean is probably something else.
          const isTie =
            parseBoolean(clean(row[flag])) ?? (usual.includes(flag) && !isEmpty(row[flag]));
          if (isTie) throw mayBeTie(cells.place(), nameAt(table, flag), remedy);
        }
        const result = results.find((column) => saysTie(row, column));
        if (result !== undefined) throw mayBeTie(cells.place(), nameAt(table, result), remedy);
        return 1;
      },
    };
  },
};
