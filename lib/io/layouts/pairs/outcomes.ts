/* The layout in which a column holds side a's result, in numbers or in words. */
import type { OutcomeCoding } from '../../../data/input.js';
import { isNumeric } from '../../../data/numbers.js';
import { invalidValue } from '../../../data/values.js';
import { CareRankError } from '../../../support/errors.js';
import { keyOf, nameAt, optionsFor } from '../../column-names.js';
import { addNote, type Cells, clean } from '../../table.js';
import { holdsNoResult } from '../cells.js';
import { codingOf, CODINGS, Decoder } from './codings.js';
import { Winners } from './labels.js';
import type { Judge, JudgedLayout, Setting } from '../layout.js';
import type { With } from '../roles.js';
import { Perspective } from './perspective.js';
import { bothScoresReader } from './scores.js';
import { combine } from './search.js';
import { namingOf, scoresBeside, sideChosenIn } from './sides.js';

/** What the column may hold besides numbers, winners and scores, by key. */
export const OUTCOME_WORDS = new Map([
  ...['win', 'won', 'w', 'true', 'yes', '10'].map((word) => [word, 1] as const),
  ...['loss', 'lost', 'lose', 'l', 'false', 'no', '01'].map((word) => [word, 0] as const),
  ...['d', 't', '1/21/2', '1⁄21⁄2'].map((word) => [word, 0.5] as const),
]);

function textIn(row: Cells, column: number): string {
  return String(clean(row[column]));
}

/** Roughly, and never an error: this is only for looking at the first rows. */
export function numberIn(row: Cells, column: number): number {
  const text = textIn(row, column).normalize('NFKC');
  return isNumeric(text) ? Number(text.replace(',', '.').replace('\u2212', '-')) : NaN;
}

function numbersIn(rows: Cells[], column: number): number[] {
  return rows.map((row) => numberIn(row, column)).filter((value) => !Number.isNaN(value));
}

/** Whether a column of winners holds 1 and 2 for the sides, rather than ids. */
export function namesSidesByNumber(
  a: number,
  b: number,
  column: number,
  { sample, choices }: Setting,
): boolean {
  if (choices.outcomeCoding) return true;
  const numbered = sample.filter((row) => !Number.isNaN(numberIn(row, column)));
  const isSide = (row: Cells): boolean =>
    [a, b].some((side) => textIn(row, side) === textIn(row, column));
  const byName = sample.filter(isSide).length - numbered.filter(isSide).length;
  const values = numbersIn(numbered, column);
  const isCoded = values.length > 1 && (codingOf(values) ?? 'side') === 'side';
  return isCoded && byName < values.length && !numbered.every(isSide);
}

/** Refuses 1 and 2 where they could as well be the ids of the winners, and would then mean the others. */
function checkNotIds(
  a: number,
  b: number,
  column: number,
  { table, sample, choices }: Setting,
): void {
  if (choices.outcomeCoding || choices.columns.outcome) return;
  const isId = (row: Cells, side: number): boolean => textIn(row, side) === textIn(row, column);
  const asIds = sample.filter((row) => isId(row, a) || isId(row, b));
  const differs = asIds.some((row) => numberIn(row, column) === (isId(row, a) ? 2 : 1));
  if (!differs || 2 * asIds.length <= sample.length) return;
  throw new CareRankError(
    'AMBIGUOUS_WINNER',
    `${table.name}: 1 and 2 in ${nameAt(table, column)} could be ids or sides. Set ` +
      `${optionsFor('outcome')} for sides, or ${optionsFor('winner')} for ids.`,
  );
}

/** Whether the first rows have numbers and an X that is no id, as in 1/X/2. */
function hasCrosses(a: number, b: number, column: number, sample: Cells[]): boolean {
  const isCross = (row: Cells, at: number): boolean => /^x$/i.test(textIn(row, at));
  const isTie = (row: Cells): boolean =>
    isCross(row, column) && !isCross(row, a) && !isCross(row, b);
  return sample.some(isTie) && numbersIn(sample, column).length > 0;
}

function perspectiveOf(a: number, b: number, column: number, setting: Setting): Perspective {
  const {
    table,
    choices: { columns: stated },
  } = setting;
  const names = table.columns;
  const owner = stated.outcome ? undefined : sideChosenIn(names[column], names[a], names[b]);
  const isStated = owner !== undefined || Boolean(stated.outcome && stated.a);
  const scores = stated.scoreA === '' ? undefined : scoresBeside(names, a, b);
  const isOfB = owner === 'b';
  if (isOfB) addNote(table, `${nameAt(table, column)} is the result of ${nameAt(table, b)}`);
  return new Perspective({ a, b, result: column, scores, isStated, isOfB }, setting);
}

/** `known` is the coding, where the layout has told it already. */
export function outcomeJudge(
  a: number,
  b: number,
  column: number,
  setting: Setting,
  known?: OutcomeCoding,
): Judge {
  const { sample, cells } = setting;
  const { names, place } = cells;
  const hasLosses = sample.some((row) => /^l$/i.test(textIn(row, column)));
  const winners = new Winners(names[a], names[b], hasLosses);

  // With the sides taken the other way round, 1 is still team1, so its meaning cannot stay open.
  const isReversed = namingOf(names[a], names[b])?.isReversed;
  const otherwise = isReversed ? 'share' : undefined;
  const found = known ?? codingOf(numbersIn(sample, column));
  const decoder = new Decoder(
    found ?? (hasCrosses(a, b, column, sample) ? 'side' : otherwise),
    setting,
  );
  if (decoder.coding === 'side') checkNotIds(a, b, column, setting);
  const oriented = (outcome: number): number =>
    isReversed && decoder.coding === 'side' ? 1 - outcome : outcome;

  const perspective = perspectiveOf(a, b, column, setting);
  perspective.settle((row) => {
    const text = textIn(row, column);
    if (!isNumeric(text)) return winners.isLabel(text) ? undefined : OUTCOME_WORDS.get(keyOf(text));
    return oriented(CODINGS[decoder.coding ?? 'share'].outcome(numberIn(row, column)) ?? 0.5);
  });

  const fromNumber = (row: Cells, value: number): number =>
    perspective.outcome(row, oriented(decoder.outcome(value, place, names[column])));
  const fromScores = bothScoresReader([a, b], column, perspective, setting);
  const fromText = (row: Cells, text: string, idA: string, idB: string): number | undefined => {
    if (isNumeric(text)) return fromNumber(row, cells.number(column));
    if (/^x$/i.test(text)) {
      if (decoder.coding === 'side') return 0.5;
      // It will be a tie, if that coding is adopted later.
      cells.isExceptional ||= decoder.coding === undefined;
    }
    if (text === idA || text === idB || winners.isLabel(text))
      return winners.read(text, idA, idB, place, names[column]);
    const byScores = fromScores(row);
    if (byScores !== undefined) return byScores;
    const meaning = OUTCOME_WORDS.get(keyOf(text));
    return meaning === undefined ? undefined : perspective.outcome(row, meaning);
  };
  const read = (row: Cells, idA: string, idB: string): number | undefined => {
    const cell = clean(row[column]);
    if (typeof cell === 'boolean') return perspective.outcome(row, Number(cell));
    if (typeof cell === 'string') return fromText(row, cell, idA, idB);
    return typeof cell === 'object' ? fromScores(row) : fromNumber(row, cells.number(column));
  };
  const refuse = (row: Cells): never => {
    const expected = 'an outcome from 0 to 1, win, loss, draw, or a score such as 4-1';
    throw invalidValue(place(names[column]), expected, clean(row[column]));
  };
  return {
    sides: [a, b],
    columns: [column, ...perspective.scoreColumns],
    isBlank: (row) => holdsNoResult(row, column, a, b),
    outcome: (row, idA, idB) => read(row, idA, idB) ?? refuse(row),
    finish: () => perspective.finish(),
  };
}

export const sidesAndOutcome: JudgedLayout<With<'a' | 'b' | 'outcome'>> = {
  options: optionsFor('a', 'b', 'outcome'),
  find: (search) =>
    search.sides().flatMap((sides) => {
      const { columns, isWide } = search;
      const isOfSide = (name: string): boolean =>
        sideChosenIn(name, columns[sides.a], columns[sides.b]) !== undefined;
      const rarer = isWide ? ['ftr', 'res', ...columns.filter(isOfSide).map(keyOf)] : [];
      return combine([sides], search.single('outcome', ['outcome', 'result'], rarer));
    }),
  judge: ({ a, b, outcome }, setting) => outcomeJudge(a, b, outcome, setting),
};
