/* A bare result, such as 1 or W, does not say whose it is. Read wrongly, it inverts the board. */
import { counted } from '../../../support/errors.js';
import { type Cells, textOf } from '../../cells.js';
import type { Pair } from '../../column-groups.js';
import { ambiguousColumns, keyOf, nameAt, namesAt, optionsFor } from '../../column-names.js';
import type { Setting } from '../setting.js';
import { isFirstOfSideA, scoresBeside } from './sides.js';

/** Gives side a's outcome, from the bare result of a row. */
export type Perspective = (row: Cells, result: number) => number;

export interface Results {
  sides: Pair;
  column: number;
  /** Of sides a and b, to check the results against. */
  scores?: Pair;
  /** Whether the caller or the column's name has said whose they are: a's, unless `isOfB`. */
  isStated: boolean;
  isOfB?: boolean;
  /** For the first rows. It gives 0.5 for a row whose result names its winner. */
  bareResult?: (row: Cells) => number;
}

/** 1 if the scores have the same winner, −1 if the other, and otherwise 0. */
function agreement(row: Cells, scores: Pair, outcome: number): number {
  const [scoreA, scoreB] = scores.map((column) => parseFloat(textOf(row[column])));
  return Math.sign((scoreA - scoreB) * (outcome - 0.5)) || 0;
}

function scoresShowB(results: Results, { table, sample }: Setting): boolean {
  const { sides, column, scores, isStated, bareResult } = results;
  if (!scores || !bareResult || isStated) return false;
  const balance = sample.reduce((sum, row) => sum + agreement(row, scores, bareResult(row)), 0);
  if (balance >= 0) return false;
  if (sides[0] > sides[1]) return true;
  throw ambiguousColumns(
    table.name,
    `${nameAt(table, column)}, as the result of ${nameAt(table, sides[0])}, goes against ` +
      `${namesAt(table, scores)}. Set ${optionsFor('scoreA', 'scoreB')} to follow the scores, or ` +
      `${optionsFor('a', 'b', 'outcome')} to say whose result it is.`,
  );
}

/** Keeps checking the results against any scores, and at the end says what is in doubt. */
export function perspectiveOf(results: Results, setting: Setting): Perspective {
  const { table, cells, remarks, atEnd } = setting;
  const { sides, column, scores, isStated } = results;
  const isOfB = results.isOfB || scoresShowB(results, setting);
  const [a, b] = sides;
  const taken = `${table.name}: ${nameAt(table, column)} was taken to be for ${nameAt(table, isOfB ? b : a)}`;
  if (isOfB) table.notes.add(`${nameAt(table, column)} is the result of ${nameAt(table, b)}`);
  let isPlain = a < b || isStated || keyOf(table.columns[a]) === 'a';
  let hasDecided = false;
  let contraryRows = 0;
  const doubt = (): string | undefined => {
    if (scores && contraryRows > 0)
      return `${taken}, but goes against ${namesAt(table, scores)} in ${counted(contraryRows, 'row')}.`;
    if (isPlain || !hasDecided) return undefined;
    const advice = `set ${optionsFor('a', 'b')} the other way round`;
    return `${taken}, although ${nameAt(table, b)} comes first. If that is wrong, the ranking is upside down: ${advice}.`;
  };
  atEnd.push(() => remarks.doubt(doubt()));
  return (row, result) => {
    const outcome = isOfB ? 1 - result : result;
    const agrees = scores ? agreement(row, scores, outcome) : 0;
    hasDecided ||= outcome !== 0.5;
    isPlain ||= agrees > 0;
    cells.isExceptional ||= agrees < 0;
    if (agrees < 0) contraryRows++;
    return outcome;
  };
}

/** For a column of each side, such as their scores. */
export function perspectiveOfPair(sides: Pair, pair: Pair, setting: Setting): Perspective {
  const { a, scoreA, winsA } = setting.choices.columns;
  const { columns } = setting.table;
  const isStated =
    Boolean(scoreA || winsA) ||
    isFirstOfSideA(columns, sides, pair) === true ||
    scoresBeside(columns, sides)?.[0] === pair[0] ||
    (Boolean(a) && /^a|a$/.test(keyOf(columns[pair[0]])));
  return perspectiveOf({ sides, column: pair[0], isStated }, setting);
}
