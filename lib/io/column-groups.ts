/* Columns whose names show that they belong together: as a pair, a series or two teams. */
import { keyOf } from './column-names.js';

/** The words that tell the first of two columns from the second. */
export type Markers = readonly [string, string];

export const WINNER_MARKERS: Markers[] = [
  ['winner', 'loser'],
  ['winning', 'losing'],
];

export const SIDE_MARKERS: Markers[] = [
  ['home', 'away'],
  ['home', 'visitor'],
  ['left', 'right'],
  ['first', 'second'],
  ['white', 'black'],
  ['a', 'b'],
  ['1', '2'],
  ['x', 'y'],
];

export type Pair = readonly [number, number];

/** Two columns whose names differ only in a marker, such as home_team and away_team. */
interface ColumnPair {
  first: number;
  second: number;
  markers: Markers;
  /** What the names share, such as "team". */
  stem: string;
}

export function findPairs(columns: readonly string[], allMarkers: Markers[]): ColumnPair[] {
  const keys = columns.map((column) => keyOf(column.slice(0, 200)));
  const indexesOf = new Map<string, number[]>();
  for (const [index, key] of keys.entries())
    indexesOf.set(key, [...(indexesOf.get(key) ?? []).slice(0, 1), index]);
  const pairs: ColumnPair[] = [];
  for (const [first, key] of keys.entries()) {
    for (const markers of allMarkers) {
      const [own, other] = markers;
      for (let at = key.indexOf(own); at >= 0; at = key.indexOf(own, at + 1)) {
        const before = key.slice(0, at);
        const after = key.slice(at + own.length);
        for (const second of indexesOf.get(before + other + after) ?? [])
          pairs.push({ first, second, markers, stem: before + after });
      }
    }
  }
  return pairs;
}

/** Those whose names, without the markers, match `stem`. */
export function pairsLike(columns: readonly string[], markers: Markers[], stem: RegExp): Pair[] {
  const pairs = findPairs(columns, markers).filter((pair) => stem.test(pair.stem));
  return pairs.map(({ first, second }) => [first, second]);
}

/** Columns that count up, such as player1, player2 and player3, or option_a and option_b. */
interface Series {
  /** What the names share, such as "player". */
  stem: string;
  /** In the order of their marks. */
  columns: number[];
  /** The number or letter of each. */
  marks: string[];
}

export const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
const LAST_NUMBER = /^(.*\D)?(\d+)(?:st|nd|rd|th)?(\D*)$/s;

function numbered(names: string[], columnOf: Map<string, number>): Series[] {
  const byStem = new Map<string, { column: number; number: number }[]>();
  names.forEach((name, column) => {
    const [, before = '', digits, after] = LAST_NUMBER.exec(name) ?? [];
    if (digits === undefined) return;
    const stem = keyOf(before + after);
    const members = byStem.get(stem) ?? [];
    members.push({ column, number: Number(digits) });
    byStem.set(stem, members);
  });
  return [...byStem].map(([stem, members]) => {
    members.sort((one, other) => one.number - other.number);
    // The first may have no number, as in winner and winner2.
    const bare = stem === '' ? undefined : columnOf.get(stem);
    if (bare !== undefined && members[0].number === 2) members.unshift({ column: bare, number: 1 });
    const columns = members.map(({ column }) => column);
    return { stem, columns, marks: members.map(({ number }) => String(number)) };
  });
}

function lettered(columnOf: Map<string, number>): Series[] {
  return [...columnOf.keys()].flatMap((key) =>
    [...key.matchAll(/a/g)].map(({ index }) => {
      const [before, after] = [key.slice(0, index), key.slice(index + 1)];
      const columns = LETTERS.map((letter) => columnOf.get(before + letter + after) ?? -1);
      if (columns.includes(-1)) columns.length = columns.indexOf(-1);
      return { stem: before + after, columns, marks: LETTERS.slice(0, columns.length) };
    }),
  );
}

export function findSeries(columns: readonly string[]): Series[] {
  const names = columns.map((name) => name.slice(0, 200).normalize('NFKC').toLowerCase());
  const columnOf = new Map(names.map((name, column) => [keyOf(name), column]));
  const all = [...numbered(names, columnOf), ...lettered(columnOf)];
  return all.filter((series) => series.columns.length > 1);
}

/** The series whose stem fits the first pattern that just one fits. */
export function seriesLike(all: Series[], ...stems: RegExp[]): Series | undefined {
  const fitting = stems.map((stem) => all.filter((series) => stem.test(series.stem)));
  return fitting.find(({ length }) => length === 1)?.[0];
}

export interface Teams {
  /** The columns of each side's members. */
  sides: number[][];
  /** What tells the sides apart, such as "winner" and "loser". */
  markers: Markers;
  /** Every column about one member, such as winner1_age, with the members' own. */
  details: number[];
}

const TEAM_MARKERS: Markers[] = [
  ...SIDE_MARKERS,
  ...WINNER_MARKERS,
  ['w', 'l'],
  ['red', 'blue'],
  ['player', 'opponent'],
  ['player', 'opp'],
  ['p', 'opp'],
  ['team', 'opponent'],
];
const MEMBER_STEM = /^(team|side|t)?(player|member|p)?(team)?(id|name)?$/;

/** Columns such as winner1, winner2, loser1 and loser2. A partner counts as a second member. */
export function findTeams(columns: readonly string[]): Teams | undefined {
  const names = columns.map((name) =>
    name.replace(/^(.*)(?:partner|teammate)$/i, (_, whose: string) => `${whose || 'player'} 2`),
  );
  const all = findSeries(names);
  const stems = all.map(({ stem }) => stem);
  const pair = findPairs(stems, TEAM_MARKERS).find(({ stem }) => MEMBER_STEM.test(stem));
  if (!pair) return undefined;
  const { markers } = pair;
  const sidesOf = ({ first, second }: ColumnPair): number[][] => [
    all[first].columns,
    all[second].columns,
  ];
  return {
    sides: sidesOf(pair),
    markers,
    details: findPairs(stems, [markers]).map(sidesOf).flat(2),
  };
}
