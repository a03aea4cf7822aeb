/* What the names of columns say about the side that each belongs to. */
import { findPairs, type Pair, pairsLike, SIDE_MARKERS } from '../../column-groups.js';
import { keyOf } from '../../column-names.js';

/** Too short to tell the sides by, but not their results, as in FTHG and FTAG. */
export const RESULT_MARKERS = [...SIDE_MARKERS, ['h', 'a'] as const];

/** `isReversed` if side a has the second marker, as where it is the away team. */
type Naming = { markers: readonly string[]; isReversed: boolean };

/** Nothing unless the names differ only in a marker. */
export function namingOf(nameA: string, nameB: string, markers = SIDE_MARKERS): Naming | undefined {
  const [pair] = findPairs([nameA, nameB], markers);
  return pair && { markers: pair.markers, isReversed: pair.first === 1 };
}

/** Whether the names say that side b is at home, even if they make no pair. */
export function isHomeSecond(nameA: string, nameB: string): boolean {
  const isHome = (name: string): boolean => /home|host/.test(keyOf(name));
  const isAway = (name: string): boolean => /away|visit|guest/.test(keyOf(name));
  return (isAway(nameA) || isHome(nameB)) && !isHome(nameA) && !isAway(nameB);
}

/**
 * For two columns such as home_score and away_score, whether the first belongs to side a.
 * Nothing where the names do not say.
 */
export function isFirstOfSideA(
  columns: readonly string[],
  sides: Pair,
  pair: Pair,
): boolean | undefined {
  const [nameA, nameB] = sides.map((side) => columns[side]);
  const own = namingOf(columns[pair[0]], columns[pair[1]], RESULT_MARKERS);
  const ofSides = namingOf(nameA, nameB);
  if (!own) return undefined;
  const marker = own.markers[0] === 'h' ? 'home' : own.markers[0];
  if (marker === ofSides?.markers[0]) return own.isReversed === ofSides.isReversed;
  if (marker === 'home' && isHomeSecond(nameA, nameB)) return own.isReversed;
  if (marker === 'home' && isHomeSecond(nameB, nameA)) return !own.isReversed;
  return undefined;
}

/** The side of which a column such as is_A_selected tells. "Won" is left out: 0 might be a tie. */
export function sideChosenIn(name: string, nameA: string, nameB: string): 'a' | 'b' | undefined {
  const side = /^(?:is|was)?(.+?)(?:is|was)?(?:selected|chosen|preferred|better)$/.exec(
    keyOf(name.slice(0, 200)),
  )?.[1];
  if (side === undefined) return undefined;
  const naming = namingOf(nameA, nameB);
  const [markerA, markerB] =
    (naming?.isReversed ? naming.markers.toReversed() : naming?.markers) ?? [];
  if (side === markerA || side === keyOf(nameA)) return 'a';
  return side === markerB || side === keyOf(nameB) ? 'b' : undefined;
}

export const SCORE_STEM = /^(team|player|model)?(scores?|goals|points|pts|runs)$|^ftg$/;

/** A word for a score, with what stands before it, and the number that tools add to a repeat. */
const SCORE_NAME = /^(.*?)(scores?|goals|points|pts|runs|^g)\d*$/;

/** The column named after the side, as v_goals is after visitor, or else the one just after it. */
function scoreOf(keys: string[], side: number, other: number): number | undefined {
  const prefixes = keys.map((key) => SCORE_NAME.exec(key.slice(0, 200))?.[1]);
  const named = prefixes.flatMap((prefix, column) =>
    prefix && keys[side].startsWith(prefix) && !keys[other].startsWith(prefix) ? [column] : [],
  );
  if (named.length === 1) return named[0];
  return prefixes[side + 1] === '' ? side + 1 : undefined;
}

/** The scores of sides a and b, where names or places tie one to each. */
export function scoresBeside(columns: readonly string[], [a, b]: Pair): Pair | undefined {
  const named = pairsLike(columns, RESULT_MARKERS, SCORE_STEM).flatMap((pair): Pair[] => {
    const isFirstOfA = isFirstOfSideA(columns, [a, b], pair);
    if (isFirstOfA === undefined) return [];
    return [isFirstOfA ? pair : [pair[1], pair[0]]];
  });
  if (named.length === 1) return named[0];
  const keys = columns.map(keyOf);
  const scoreA = scoreOf(keys, a, b);
  const scoreB = scoreOf(keys, b, a);
  if (scoreA === undefined || scoreB === undefined) return undefined;
  const [wordA, wordB] = [scoreA, scoreB].map((column) => SCORE_NAME.exec(keys[column])?.[2]);
  const areDistinct = new Set([a, b, scoreA, scoreB]).size === 4;
  return wordA === wordB && areDistinct ? [scoreA, scoreB] : undefined;
}
