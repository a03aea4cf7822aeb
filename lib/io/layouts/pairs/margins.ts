/* Finds by how much each game was won. Who won is the layout's to say, so no sign can be misread. */
import { isRecord } from '../../../data/values.js';
import { type Cells, clean, isNoResult } from '../../cells.js';
import { type Pair, pairsLike, WINNER_MARKERS } from '../../column-groups.js';
import { columnsWithKey } from '../../column-names.js';
import type { Cursor } from '../../columns/cursor.js';
import { isOfGames, type MarginSource, type Roles, sidesOf } from '../roles.js';
import { gradeIn, scoredIn } from './score-text.js';
import { SCORE_STEM, scoresBeside } from './sides.js';

const SCORE_KEYS = ['score', 'scores', 'sets', 'setscores', 'finalscore', 'ft', 'fulltime'];

function leadInText(whole: unknown): number {
  const cell = isRecord(whole) ? whole.ft : clean(whole);
  return (scoredIn(cell) ?? (typeof cell === 'string' ? gradeIn(cell) : undefined))?.lead ?? NaN;
}

/** The winner's lead in the current row, or NaN where that is not known, as after a retirement. */
export function leadIn({ columns, isText }: MarginSource, cells: Cursor): number {
  if (isText) return leadInText(cells.cell(columns[0]));
  if (columns.some((column) => isNoResult(cells.cell(column)))) return NaN;
  const [own, other = 0] = columns.map((column) => cells.number(column));
  return Math.abs(own - other);
}

/** Where the header alone says that margins could be, the likeliest first. */
export function marginSources(names: string[], readings: Roles[]): MarginSource[] {
  const ofGames = readings.filter(isOfGames);
  if (ofGames.length === 0) return [];
  const pairs = ofGames.flatMap((roles): (Pair | undefined)[] => {
    const { scoreA, scoreB = 0 } = roles;
    if (scoreA !== undefined) return [[scoreA, scoreB]];
    if ('a' in roles) return [scoresBeside(names, sidesOf(roles))];
    return pairsLike(names, [...WINNER_MARKERS, ['w', 'l']], SCORE_STEM);
  });
  const results = ofGames.flatMap(({ a, score, outcome, winner }) =>
    a === undefined ? [] : (score ?? outcome ?? winner ?? []),
  );
  const texts = [...results, ...columnsWithKey(names, SCORE_KEYS)];
  return [
    ...pairs.flatMap((columns) => (columns ? { columns } : [])),
    ...texts.map((column) => ({ columns: [column], isText: true })),
  ];
}

/** The first source that the first rows bear out. A chess result is no score. */
export function findMargins(sources: MarginSource[], sample: Cells[]): MarginSource | undefined {
  const isWide = (column: number): boolean => sample.some((row) => leadInText(row[column]) > 1);
  return sources.find(({ columns, isText }) => !isText || isWide(columns[0]));
}
