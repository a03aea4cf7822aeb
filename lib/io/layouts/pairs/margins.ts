/* Finds by how much each game was won. Who won is the layout's to say, so no sign can be misread. */
import { outcomeOfMargin } from '../../../data/margins/column.js';
import { CareRankError } from '../../../support/errors.js';
import { columnsWithKey, findPairs, type Markers, nameAt, optionsFor } from '../../column-names.js';
import type { Cells, Header } from '../../table.js';
import { isNoResult } from '../cells.js';
import type { JudgedLayout, Reading } from '../layout.js';
import type { With } from '../roles.js';
import { leadIn, type MarginSource } from './leads.js';
import { SCORE_STEM, scoresBeside } from './sides.js';

const SCORE_KEYS = ['score', 'scores', 'sets', 'setscores', 'finalscore', 'ft', 'fulltime'];
const WINNER_MARKERS: Markers[] = [
  ['winner', 'loser'],
  ['winning', 'losing'],
  ['w', 'l'],
];

/** For a file whose only result is a's lead. */
export const sidesAndMargin: JudgedLayout<With<'a' | 'b' | 'outcome'>> = {
  options: optionsFor('a', 'b', 'margin'),
  find: () => [],
  judge: ({ a, b, outcome }, { cells }) => ({
    sides: [a, b],
    columns: [outcome],
    isBlank: (row) => isNoResult(row[outcome]),
    outcome: () => outcomeOfMargin(cells.number(outcome)),
  }),
};

/** Where the header alone says that margins could be, the likeliest first. */
export function marginSources({ columns }: Header, readings: Reading[]): MarginSource[] {
  const judged = readings.filter(({ layout }) => 'judge' in layout).map(({ roles }) => roles);
  if (judged.length === 0) return [];
  const pairs = judged.flatMap(({ a, b, scoreA, scoreB }) => {
    if (scoreA !== undefined && scoreB !== undefined) return [[scoreA, scoreB]];
    if (a !== undefined && b !== undefined) return [scoresBeside(columns, a, b) ?? []];
    const named = findPairs(columns, WINNER_MARKERS).filter(({ stem }) => SCORE_STEM.test(stem));
    return named.map(({ first, second }) => [first, second]);
  });
  const texts = [
    ...judged.flatMap(
      ({ a, score, outcome, winner }) =>
        score ?? outcome ?? (a === undefined ? [] : (winner ?? [])),
    ),
    ...columnsWithKey(columns, SCORE_KEYS),
  ];
  return [
    ...pairs.filter((pair) => pair.length > 0).map((pair) => ({ columns: pair })),
    ...texts.map((column) => ({ columns: [column], isText: true })),
  ];
}

/** The first source that the first rows bear out. A chess result is no score. */
export function findMargins(
  header: Header,
  readings: Reading[],
  sample: Cells[],
): MarginSource | undefined {
  const isWide = (cell: unknown): boolean => (leadIn(cell) ?? 0) > 1;
  return marginSources(header, readings).find(
    ({ columns, isText }) => !isText || sample.some((row) => isWide(row[columns[0]])),
  );
}

export function noMargins({ name }: Header): CareRankError {
  return new CareRankError(
    'UNKNOWN_COLUMN',
    `${name}: margins (--margins) need a game in each row, with scores such as 4-1 or 6-4 7-6, or a ` +
      `verdict such as A>>B, and none were found. If a column holds the lead, set ${optionsFor('margin')}.`,
  );
}

export function describeMargins(
  header: Header,
  { columns }: MarginSource,
  areUsed: boolean,
): string {
  const names = columns.map((column) => nameAt(header, column)).join(' and ');
  if (areUsed) return `margins come from ${names}; a win without one counts as an average win`;
  return `only who won counts; to use the margins in ${names} too, set margins (--margins)`;
}
