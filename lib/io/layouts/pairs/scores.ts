/* The layouts in which the higher score wins. */
import { invalidValue, isRecord } from '../../../data/values.js';
import { optionsFor } from '../../column-names.js';
import { addNote, type Cells } from '../../table.js';
import { isNoResult } from '../cells.js';
import type { JudgedLayout, Setting } from '../layout.js';
import type { With } from '../roles.js';
import { Perspective } from './perspective.js';
import { scoredIn } from './score-text.js';
import { combine } from './search.js';
import { namingOf, SCORE_STEM, scoresBeside } from './sides.js';

/** HG and AG are the goals in football-data.co.uk's other leagues. */
const WIDER_SCORE_STEM = new RegExp(`${SCORE_STEM.source}|^g$`);

function outcomeOf(own: number, other: number): number {
  return (Math.sign(own - other) + 1) / 2;
}

export const sidesAndScores: JudgedLayout<With<'a' | 'b' | 'scoreA' | 'scoreB'>> = {
  options: optionsFor('a', 'b', 'scoreA', 'scoreB'),
  find: (search) =>
    search.sides().flatMap((sides) => {
      const named = search.ofSides(sides, search.isWide ? WIDER_SCORE_STEM : SCORE_STEM);
      const beside =
        search.isWide && named.length === 0 && scoresBeside(search.columns, sides.a, sides.b);
      return combine([sides], search.pick(['scoreA', 'scoreB'], beside ? [beside] : named));
    }),
  judge({ a, b, scoreA, scoreB }, setting) {
    const { cells, choices } = setting;
    const perspective = Perspective.ofPair(
      [a, b],
      [scoreA, scoreB],
      Boolean(choices.columns.scoreA),
      setting,
    );
    return {
      sides: [a, b],
      columns: [scoreA, scoreB],
      isBlank: (row) => isNoResult(row[scoreA]) && isNoResult(row[scoreB]),
      outcome: (row) =>
        perspective.outcome(row, outcomeOf(cells.number(scoreA), cells.number(scoreB))),
      finish: () => perspective.finish(),
    };
  },
};

/** Side a's outcome from a cell with both scores; nothing if the cell holds something else. */
export function bothScoresReader(
  [a, b]: readonly [number, number],
  column: number,
  perspective: Perspective,
  { table }: Setting,
): (row: Cells) => number | undefined {
  // The side that is first both in name and in place has the first score, whichever is side a.
  const isFirstOfB = a > b && namingOf(table.columns[a], table.columns[b])?.isReversed;
  return (row) => {
    let cell = row[column];
    if (isRecord(cell)) {
      addNote(table, `the score is that at full time, in ${table.columns[column]}.ft`);
      cell = cell.ft;
    }
    const outcome = scoredIn(cell)?.outcome;
    if (outcome === undefined) return undefined;
    return isFirstOfB ? 1 - outcome : perspective.outcome(row, outcome);
  };
}

export const sidesAndScore: JudgedLayout<With<'a' | 'b' | 'score'>> = {
  options: optionsFor('a', 'b', 'score'),
  find: (search) =>
    combine(
      search.sides(),
      search.single('score', [], ['score', 'ft', 'fulltime', 'finalscore', 'scoreft']),
    ),
  judge({ a, b, score }, setting) {
    const { cells, choices } = setting;
    const isStated = Boolean(choices.columns.a && choices.columns.score);
    const perspective = new Perspective({ a, b, result: score, isStated }, setting);
    const read = bothScoresReader([a, b], score, perspective, setting);
    const refuse = (whole: unknown): never => {
      const cell = isRecord(whole) ? (whole.ft ?? whole) : whole;
      if (Array.isArray(cell))
        throw invalidValue(cells.place(cells.names[score]), 'two scores', cell.join());
      const hint = isRecord(cell)
        ? ` Name its fields by their paths, in ${optionsFor('scoreA', 'scoreB')}.`
        : ` If this is side a's result, set ${optionsFor('outcome')}.`;
      throw invalidValue(cells.place(cells.names[score]), 'two scores such as 4-1', cell, hint);
    };
    return {
      sides: [a, b],
      columns: [score],
      isBlank: (row) => isNoResult(row[score]),
      outcome: (row) => read(row) ?? refuse(row[score]),
      finish: () => perspective.finish(),
    };
  },
};
