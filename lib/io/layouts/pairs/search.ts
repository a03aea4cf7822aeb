/* Finds the ways to read a header as pairs: by the columns stated, or else by the usual names. */
import { type Cells, mostly, textOf } from '../../cells.js';
import {
  type Markers,
  type Pair,
  pairsLike,
  SIDE_MARKERS,
  WINNER_MARKERS,
} from '../../column-groups.js';
import { columnsWithKey, cornerOf, keyOf } from '../../column-names.js';
import { type Role, type Roles, sidesOf } from '../roles.js';
import { isFirstOfSideA, RESULT_MARKERS, SCORE_STEM, scoresBeside, sideChosenIn } from './sides.js';

const USUAL_MARKERS: Markers[] = [...WINNER_MARKERS, ['chosen', 'rejected']];
const RARER_MARKERS: Markers[] = [
  ['chosen', 'notchosen'],
  ['selected', 'notselected'],
  ['preferred', 'notpreferred'],
  ['better', 'worse'],
];
const ITEM_STEM =
  /^(model|player|team|item|option|side|fighter|candidate|competitor|system|agent)?(id|name)?$/;
const WINS_STEM = /^(team|player|model)?(wins?|won)(model)?$|^winnermodel$/;
const NO_RESULT_STEM = RegExp(`^(?!${SCORE_STEM.source}|${WINS_STEM.source})`);
/** HG and AG are the goals in football-data.co.uk's other leagues. */
const WIDER_SCORE_STEM = RegExp(`${SCORE_STEM.source}|^g$`);
const WINNER_KEYS = ['winner', 'winnerid', 'winnername', 'winningteam', 'preferred', 'preference'];
const RARER_WINNER_KEYS = ['label', 'choice', 'selected', 'vote', 'matchwinner', 'verdict'];
const SCORE_KEYS = ['score', 'ft', 'fulltime', 'finalscore', 'scoreft'];
export const TIES_KEYS = ['ties', 'tie', 'draws', 'draw', 'winnertie'];
export const RARER_TIES_KEYS = ['tied', 'drawn', 'drew', 'nties', 'numties', 'tiecount', 'ndraws'];

/** More would only multiply the readings of a header that is ambiguous already. */
const MOST_CHOICES = 12;

function combine(some: Roles[], others: (one: Roles) => Roles[]): Roles[] {
  return some.flatMap((one) => others(one).map((other) => ({ ...one, ...other })));
}

/** Columns such as winner_id and loser_id. */
function winnersAndLosers(columns: readonly string[], isWide: boolean): Pair[] {
  const usual = pairsLike(columns, USUAL_MARKERS, ITEM_STEM);
  // W and L alone head the wins and losses of a league table.
  const short = pairsLike(columns, [['w', 'l']], RegExp(`(?=.)${ITEM_STEM.source}`));
  return isWide ? [...usual, ...short, ...pairsLike(columns, RARER_MARKERS, ITEM_STEM)] : usual;
}

/** Every layout that fits, with the rarer names too if `isWide`. */
function readingsOf(columns: readonly string[], stated: Roles, isWide: boolean): Roles[] {
  /** `usual` lists the alternatives, each with a column for every role. */
  const pick = (roles: Role[], usual: (readonly number[])[]): Roles[] => {
    const found = roles.every((role) => role in stated) ? [[]] : usual.slice(0, MOST_CHOICES);
    return found.map((indexes) =>
      Object.fromEntries(roles.map((role, k) => [role, stated[role] ?? indexes[k]])),
    );
  };
  const single = (role: Role, keys: string[], rarer: string[] = []): Roles[] => {
    const found = columnsWithKey(columns, isWide ? [...keys, ...rarer] : keys).map((k) => [k]);
    return pick([role], found);
  };
  /** Such as home_score and away_score, each with side a's first. */
  const ofSides = (sides: Roles, stem: RegExp): (readonly number[])[] =>
    pairsLike(columns, isWide ? RESULT_MARKERS : SIDE_MARKERS, stem).map((pair) =>
      isFirstOfSideA(columns, sidesOf(sides), pair) === false ? pair.toReversed() : pair,
    );
  const outcomes = ({ a = 0, b = 0 }: Roles): Roles[] => {
    const choices = columns.filter((name) => sideChosenIn(name, columns[a], columns[b]));
    return single('outcome', ['outcome', 'result'], ['ftr', 'res', ...choices.map(keyOf)]);
  };
  const scores = (sides: Roles): Roles[] => {
    const named = ofSides(sides, isWide ? WIDER_SCORE_STEM : SCORE_STEM);
    const beside = isWide && named.length === 0 && scoresBeside(columns, sidesOf(sides));
    return pick(['scoreA', 'scoreB'], beside ? [beside] : named);
  };
  const tallies = (sides: Roles): Roles[] => {
    const wins = pick(['winsA', 'winsB'], ofSides(sides, WINS_STEM));
    const [usual] = columnsWithKey(columns, TIES_KEYS);
    const ties = single('ties', usual === undefined ? RARER_TIES_KEYS : TIES_KEYS);
    return ties.length > 0 ? combine(wins, () => ties) : wins;
  };

  const winners = single('winner', WINNER_KEYS, RARER_WINNER_KEYS);
  const losers = single('loser', ['loser']);
  const isPartlyStated = 'winner' in stated || 'loser' in stated;
  const decided = isPartlyStated
    ? combine(winners, () => losers)
    : pick(['winner', 'loser'], winnersAndLosers(columns, isWide));
  // Sides named for items, such as model_a and model_b; failing those and a loser, any such pair.
  const named = pairsLike(columns, SIDE_MARKERS, ITEM_STEM);
  const isSettled = named.length > 0 || (isPartlyStated ? losers : decided).length > 0;
  const pairs = isSettled ? named : pairsLike(columns, SIDE_MARKERS, NO_RESULT_STEM);
  const sides = pick(['a', 'b'], pairs);
  // Of readings that agree, the first is the one described.
  return [
    ...combine(sides, () => winners),
    ...combine(sides, outcomes),
    ...combine(sides, scores),
    ...combine(sides, () => single('score', [], SCORE_KEYS)),
    ...combine(sides, tallies),
    ...decided,
    ...combine(sides, () => ('margin' in stated ? [{ margin: stated.margin }] : [])),
  ];
}

/** Whether most rows start with a name from along the top. */
function looksLikeMatrix(columns: readonly string[], sample: Cells[]): boolean {
  const corner = cornerOf(columns);
  const items = new Set(columns.slice(corner + 1).map((name) => name.toLowerCase()));
  const isItem = (row: Cells): boolean => items.has(textOf(row[corner]).toLowerCase());
  return columns.length - corner > 2 && mostly(sample, isItem);
}

/** Every way to read a header that gives each stated role its column, and has no `ignored` role. */
export function possibleReadings(
  columns: readonly string[],
  stated: Roles = {},
  ignored: readonly Role[] = [],
  sample: Cells[] = [],
): Roles[] {
  const isSound = (roles: Roles): boolean =>
    Object.keys(stated).every((role) => role in roles || role === 'margin') &&
    !ignored.some((role) => role in roles) &&
    new Set(Object.values(roles)).size === Object.keys(roles).length;
  // Rarer names come second, so that learning a new name never changes how a file was read.
  for (const isWide of [false, true]) {
    const all = readingsOf(columns, stated, isWide);
    if (isWide && looksLikeMatrix(columns, sample)) all.push({});
    // Win counts can do without their ties.
    if (ignored.includes('ties')) for (const roles of all) delete roles.ties;
    const sound = all.filter(isSound);
    // Two sides and a winner say all that a winner and a loser do, and can say "tie" too.
    const hasBoth = sound.some((roles) => 'a' in roles && 'winner' in roles);
    const found = sound.filter((roles) => !('margin' in roles) && !(hasBoth && 'loser' in roles));
    if (found.length > 0) return found;
    // A margin says who won only where nothing else does.
    if (isWide) return sound;
  }
  return [];
}
