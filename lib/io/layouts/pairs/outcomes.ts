/* The layouts in which one column holds side a's result: a number, a word, or both scores. */
import { isNumeric } from '../../../data/numbers.js';
import { isRecord } from '../../../data/values.js';
import { CareRankError } from '../../../support/errors.js';
import { type Cells, clean, mostly, numberOf, textOf } from '../../cells.js';
import type { Pair } from '../../column-groups.js';
import { keyOf, nameAt, optionsFor } from '../../column-names.js';
import type { Judge, Setting } from '../setting.js';
import { codingOf, CODINGS, Decoder } from './codings.js';
import { holdsNoResult, namesSide, Winners } from './labels.js';
import { type Perspective, perspectiveOf, type Results } from './perspective.js';
import { scoredIn } from './score-text.js';
import { namingOf, scoresBeside, sideChosenIn } from './sides.js';

/** What the column may hold besides numbers, winners and scores, by key. */
export const OUTCOME_WORDS = new Map([
  ...['win', 'won', 'w', 'true', 'yes', '10'].map((word) => [word, 1] as const),
  ...['loss', 'lost', 'lose', 'l', 'false', 'no', '01'].map((word) => [word, 0] as const),
  ...['d', 't', '1/21/2', '1⁄21⁄2'].map((word) => [word, 0.5] as const),
]);

function numbersIn(rows: Cells[], column: number): number[] {
  return rows.map((row) => numberOf(row[column])).filter((value) => !Number.isNaN(value));
}

/** Whether a column of winners holds 1 and 2 for the sides, rather than ids. */
export function namesSidesByNumber(sides: Pair, column: number, sample: Cells[]): boolean {
  const asIds = sample.filter((row) => namesSide(row, column, sides));
  const values = numbersIn(sample, column);
  const numberedIds = numbersIn(asIds, column).length;
  const isCoded = values.length > 1 && (codingOf(values) ?? 'side') === 'side';
  return isCoded && Math.max(numberedIds, asIds.length - numberedIds) < values.length;
}

/** Refuses 1 and 2 where they could as well be the ids of the winners, and would then mean the others. */
function checkNotIds(sides: Pair, column: number, { table, sample, choices }: Setting): void {
  if (choices.outcomeCoding || choices.columns.outcome) return;
  const isId = (row: Cells): boolean => namesSide(row, column, sides);
  const isContrary = (row: Cells): boolean =>
    numberOf(row[column]) === (textOf(row[sides[0]]) === textOf(row[column]) ? 2 : 1);
  if (!mostly(sample, isId) || !sample.filter(isId).some(isContrary)) return;
  const message =
    `${table.name}: 1 and 2 in ${nameAt(table, column)} could be ids or sides. Set ` +
    `${optionsFor('outcome')} for sides, or ${optionsFor('winner')} for ids.`;
  throw new CareRankError('AMBIGUOUS_WINNER', message);
}

/** Whether the first rows have numbers and an X that is no id, as in 1/X/2. */
function hasCrosses(sides: Pair, column: number, sample: Cells[]): boolean {
  const isCross = (cell: unknown): boolean => /^x$/i.test(textOf(cell));
  const isTie = (row: Cells): boolean =>
    isCross(row[column]) && !sides.some((k) => isCross(row[k]));
  return sample.some(isTie) && numbersIn(sample, column).length > 0;
}

/** Gives side a's outcome from a cell with both scores; nothing if the cell holds something else. */
function bothScoresReader(results: Results, perspective: Perspective, { table }: Setting) {
  const { sides, column } = results;
  const [a, b] = sides;
  // The side that is first both in name and in place has the first score, whichever is side a.
  const isFirstOfB = a > b && namingOf(table.columns[a], table.columns[b])?.isReversed;
  return (row: Cells): number | undefined => {
    const cell = row[column];
    if (isRecord(cell))
      table.notes.add(`the score is that at full time, in ${table.columns[column]}.ft`);
    const outcome = scoredIn(isRecord(cell) ? cell.ft : cell)?.outcome;
    if (outcome === undefined) return undefined;
    return isFirstOfB ? 1 - outcome : perspective(row, outcome);
  };
}

export function scoreJudge(sides: Pair, column: number, setting: Setting): Judge {
  const { cells, choices } = setting;
  const isStated = Boolean(choices.columns.a && choices.columns.score);
  const results = { sides, column, isStated };
  const fromScores = bothScoresReader(results, perspectiveOf(results, setting), setting);
  const verdict = (row: Cells): number => {
    const outcome = fromScores(row);
    if (outcome !== undefined) return outcome;
    const hint = isRecord(row[column])
      ? ` Name its fields by their paths, in ${optionsFor('scoreA', 'scoreB')}.`
      : ` If this is side a's result, set ${optionsFor('outcome')}.`;
    throw cells.invalid(column, 'two scores such as 4-1', Array.isArray(row[column]) ? '' : hint);
  };
  return { columns: [column], verdict };
}

/** In a column of winners, numbers name the sides. */
export function outcomeJudge(
  sides: Pair,
  column: number,
  setting: Setting,
  isWinner = false,
): Judge {
  const { table, sample, cells } = setting;
  const stated = setting.choices.columns;
  const [nameA, nameB] = sides.map((side) => table.columns[side]);
  const hasLosses = sample.some((row) => /^l$/i.test(textOf(row[column])));
  const winners = new Winners(table.columns, sides, hasLosses);

  // With the sides taken the other way round, 1 is still team1, so its meaning cannot stay open.
  const isReversed = namingOf(nameA, nameB)?.isReversed;
  let found = isWinner ? 'side' : codingOf(numbersIn(sample, column));
  if (hasCrosses(sides, column, sample)) found ??= 'side';
  if (isReversed) found ??= 'share';
  const decoder = new Decoder(found, setting);
  if (decoder.coding === 'side') checkNotIds(sides, column, setting);
  const oriented = (outcome: number): number =>
    isReversed && decoder.coding === 'side' ? 1 - outcome : outcome;

  const bareResult = (row: Cells): number => {
    const text = textOf(row[column]);
    if (isNumeric(text))
      return oriented(CODINGS[decoder.coding ?? 'share'].outcome(numberOf(text)) ?? 0.5);
    return winners.isLabel(text) ? 0.5 : (OUTCOME_WORDS.get(keyOf(text)) ?? 0.5);
  };
  const owner = stated.outcome ? undefined : sideChosenIn(table.columns[column], nameA, nameB);
  const isStated = owner !== undefined || Boolean(stated.outcome && stated.a);
  const scores = stated.scoreA === '' ? undefined : scoresBeside(table.columns, sides);
  const results = { sides, column, scores, isStated, isOfB: owner === 'b', bareResult };
  const perspective = perspectiveOf(results, setting);
  const fromScores = bothScoresReader(results, perspective, setting);

  const verdict = (row: Cells, a: string, b: string): number => {
    const cell = clean(row[column]);
    if (typeof cell === 'boolean') return perspective(row, Number(cell));
    if (isNumeric(cell)) return perspective(row, oriented(decoder.outcome(column)));
    const text = typeof cell === 'string' ? cell : '';
    if (/^x$/i.test(text)) {
      if (decoder.coding === 'side') return 0.5;
      // It will be a tie, if that coding is adopted later.
      cells.isExceptional ||= decoder.coding === undefined;
    }
    if (text === a || text === b || (text && winners.isLabel(text)))
      return winners.read(cells, column, a, b);
    const byScores = fromScores(row);
    if (byScores !== undefined) return byScores;
    const meaning = OUTCOME_WORDS.get(keyOf(text));
    if (meaning !== undefined) return perspective(row, meaning);
    throw cells.invalid(column, 'an outcome from 0 to 1, win, loss, draw, or a score such as 4-1');
  };
  const isBlank = (row: Cells): boolean => holdsNoResult(row, column, sides);
  return { columns: [column, ...(scores ?? [])], isBlank, verdict };
}
