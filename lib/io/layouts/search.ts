import {
  type ColumnPair,
  columnsWithKey,
  findPairs,
  type Markers,
  SIDE_MARKERS,
} from '../column-names.js';
import { isFirstOfSideA } from './sides.js';

const SCORES = ['scoreA', 'scoreB'] as const;
const WINS = ['winsA', 'winsB'] as const;

/** The roles that say who met and who won. */
export const RESULT_ROLES = [
  'a',
  'b',
  'winner',
  'loser',
  'outcome',
  'scoreA',
  'scoreB',
  'winsA',
  'winsB',
  'ties',
] as const;

export type ResultRole = (typeof RESULT_ROLES)[number];

/** One way to read the comparisons: a column for each of its roles. */
export type Reading = Partial<Record<ResultRole, number>>;

const WINNER_MARKERS: Markers[] = [
  ['winner', 'loser'],
  ['winning', 'losing'],
  ['chosen', 'rejected'],
];
const ITEM_STEM =
  /^(model|player|team|item|option|side|fighter|candidate|competitor|system|agent)?(id|name)?$/;
const SCORE_STEM = /^(team|player|model)?(scores?|goals|points|pts|runs)$|^ftg$/;
const WINS_STEM = /^(team|player|model)?(wins?|won)(model)?$|^winnermodel$/;
const WINNER_KEYS = ['winner', 'winnerid', 'winnername', 'winningteam', 'preferred', 'preference'];
const OUTCOME_KEYS = ['outcome', 'result'];
const TIES_KEYS = ['ties', 'tie', 'draws', 'draw', 'winnertie'];
/** Beside a winner and a loser these may mean anything, but beside wins they count ties. */
const MORE_TIES_KEYS = ['tied', 'drawn', 'drew', 'nties', 'numties', 'tiecount', 'ndraws', 'equal'];

/** More would only multiply the readings of a header that is ambiguous already. */
const MOST_CHOICES = 12;

/** The stated columns if there are any, or else those with usual names. */
function choices(stated: Reading, roles: ResultRole[], usual: number[][]): Reading[] {
  const found = roles.every((role) => role in stated) ? [[]] : usual.slice(0, MOST_CHOICES);
  return found.map((indexes) =>
    Object.fromEntries(roles.map((role, k) => [role, stated[role] ?? indexes[k]])),
  );
}

function withStem(pairs: ColumnPair[], accepts: (stem: string) => boolean): number[][] {
  return pairs.filter(({ stem }) => accepts(stem)).map(({ first, second }) => [first, second]);
}

function singles(columns: readonly string[], keys: string[]): number[][] {
  return columnsWithKey(columns, keys).map((index) => [index]);
}

function combine(some: Reading[], others: Reading[]): Reading[] {
  return some.flatMap((one) => others.map((other) => ({ ...one, ...other })));
}

/** Columns beside a winner and a loser that suggest that some rows have no winner. */
export function tieColumns(columns: readonly string[]): number[] {
  return columnsWithKey(columns, ['outcome', ...TIES_KEYS]);
}

/** Gives each side its own score or wins, where the caller took the sides the other way round. */
function oriented(columns: readonly string[], reading: Reading, stated: Reading): Reading {
  const [roleA, roleB] = 'scoreA' in reading ? SCORES : WINS;
  const { a = 0, b = 0, [roleA]: first, [roleB]: second } = reading;
  if (first === undefined || second === undefined || roleA in stated || roleB in stated)
    return reading;
  const isCrossed = isFirstOfSideA(columns, [a, b], [first, second]) === false;
  return isCrossed ? { ...reading, [roleA]: second, [roleB]: first } : reading;
}

/** Every way to read a header that gives each stated role its column. */
export function possibleReadings(columns: readonly string[], stated: Reading): Reading[] {
  const pairs = findPairs(columns, SIDE_MARKERS);
  const isItem = (stem: string): boolean => ITEM_STEM.test(stem);
  const isScore = (stem: string): boolean => SCORE_STEM.test(stem);
  const isWins = (stem: string): boolean => WINS_STEM.test(stem);
  const decided = withStem(findPairs(columns, WINNER_MARKERS), isItem);
  const winners = choices(stated, ['winner'], singles(columns, WINNER_KEYS));
  const winnersAndLosers =
    'winner' in stated || 'loser' in stated
      ? combine(winners, choices(stated, ['loser'], singles(columns, ['loser'])))
      : choices(stated, ['winner', 'loser'], decided);

  let sides = withStem(pairs, isItem);
  if (sides.length === 0 && winnersAndLosers.length === 0) {
    sides = withStem(pairs, (stem) => !isScore(stem) && !isWins(stem));
  }
  const tiesKeys = columnsWithKey(columns, TIES_KEYS).length > 0 ? TIES_KEYS : MORE_TIES_KEYS;
  const ties = choices(stated, ['ties'], singles(columns, tiesKeys));
  const wins = choices(stated, ['winsA', 'winsB'], withStem(pairs, isWins));
  const results = [
    ...winners,
    ...choices(stated, ['outcome'], singles(columns, OUTCOME_KEYS)),
    ...choices(stated, ['scoreA', 'scoreB'], withStem(pairs, isScore)),
    ...(ties.length > 0 ? combine(wins, ties) : wins),
  ];
  const bySides = combine(choices(stated, ['a', 'b'], sides), results).map((reading) =>
    oriented(columns, reading, stated),
  );

  const isSound = (reading: Reading): boolean =>
    Object.keys(stated).every((role) => role in reading) &&
    new Set(Object.values(reading)).size === Object.keys(reading).length;
  const sound = bySides.filter(isSound);
  // Two sides and a winner say all that a winner and a loser do, and can say "tie" too.
  if (sound.some((reading) => 'winner' in reading)) return sound;
  return [...winnersAndLosers.filter(isSound), ...sound];
}
