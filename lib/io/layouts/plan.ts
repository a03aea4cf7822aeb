/* Decides which column of a table of comparisons has which role. */
import { rankingWithContext } from '../../data/rankings/lists.js';
import { CareRankError, listSome } from '../../support/errors.js';
import { filledCells } from '../cells.js';
import {
  columnsWithKey,
  keyOf,
  onlyColumn,
  optionsFor,
  positionOf,
  requireColumn,
} from '../column-names.js';
import { findTeams } from '../series.js';
import type { Expectation, Header } from '../table.js';
import { statedTeams } from '../teams.js';
import { TIE_SIGNS } from './pairs/judges.js';
import { hasMargins, marginSources } from './pairs/margins.js';
import { narrow, withoutNames } from './pairs/narrow.js';
import { ambiguous } from './pairs/reader.js';
import { possibleReadings } from './pairs/search.js';
import { scoresBeside } from './pairs/sides.js';
import { findEntrants } from './rankings/entrants.js';
import { FILE_COLUMN } from './rankings/events.js';
import { findRanked, namesRankings, statedRoles } from './rankings/layouts.js';
import { findLists } from './rankings/lists.js';
import {
  columnsOf,
  EXTRA_ROLES,
  type Extras,
  isMatrix,
  isOfGames,
  RANKED_ROLES,
  type RankedRoles,
  ROLES,
  type Roles,
  sidesOf,
  USUAL_EXTRAS,
} from './roles.js';
import type { Choices, Evidence } from './setting.js';
import { type Sibling, siblingsOf, splitsTeams } from './siblings.js';
import type { OtherColumns } from './sink.js';

const WAYS_TO_NAME =
  'Name the columns by their header, or by their position such as @1, with ' +
  `${optionsFor('winner', 'loser')}; or with ${optionsFor('a', 'b')} and one of ` +
  `${optionsFor('winner', 'outcome', 'score')}, or ${optionsFor('scoreA', 'scoreB')}, or ` +
  `${optionsFor('winsA', 'winsB', 'ties')}. A square matrix of wins needs only the same names ` +
  `along its top and side. For rankings, use ${optionsFor('event', 'item')} with ` +
  `${optionsFor('place')} if lower is better or ${optionsFor('points')} if higher is; or ` +
  `${optionsFor('shown', 'best', 'worst')}; or ${optionsFor('ranking', 'unplaced')}.`;

export interface Plan extends OtherColumns {
  /** Several only if their results can be checked against each other. */
  pairs: Roles[];
  /** Beside readings of pairs, it is for the rows that hold lists instead. */
  ranked?: RankedRoles;
  siblings: Sibling[];
  /** Columns that are named like results, but that the first rows show to hold something else. */
  setAside: number[];
}

/** The columns that the caller named for these roles. */
function namesFor({ columns }: Choices, roles: (keyof Choices['columns'])[]): string[] {
  return roles.flatMap((role) => columns[role] || []);
}

/** The context and then the extras that the caller named, which can be no results. */
function takenColumns(header: Header, choices: Choices): number[] {
  const names = [...choices.context, ...namesFor(choices, EXTRA_ROLES)];
  return names.map((name) => requireColumn(header, name));
}

/** The columns of ids that were found by their names alone. */
function guessedSides(roles: Roles, { columns }: Choices): number[] {
  const sides = roles.a === undefined ? (['winner', 'loser'] as const) : (['a', 'b'] as const);
  return sides.flatMap((role) => (columns[role] ? [] : (roles[role] ?? [])));
}

function pairReadings(header: Header, choices: Choices, { sample }: Evidence): Roles[] {
  const { columns } = choices;
  const stated: Roles = {};
  for (const role of [...ROLES, 'margin'] as const)
    if (columns[role]) stated[role] = requireColumn(header, columns[role]);
  const taken = takenColumns(header, choices);
  // A side may be the cluster as well.
  const cluster = columns.cluster && requireColumn(header, columns.cluster);
  const free = header.columns.map((name, k) => (taken.includes(k) && k !== cluster ? '' : name));
  const ignored = ROLES.filter((role) => columns[role] === '');
  if (namesFor(choices, RANKED_ROLES).length > 0) return [];
  // Only a matrix is told by its rows, and it has no room for other columns.
  const all = possibleReadings(free, stated, ignored, taken.length > 0 ? [] : sample);
  return all.filter((roles) => !splitsTeams(guessedSides(roles, choices), free));
}

function rankedReading(
  header: Header,
  choices: Choices,
  evidence: Evidence,
): RankedRoles | undefined {
  if (ROLES.some((role) => role !== 'winner' && choices.columns[role])) return undefined;
  const clues = { ...evidence, columns: header.columns, stated: statedRoles(header, choices) };
  const taken = takenColumns(header, choices);
  const free = header.columns.map((name, k) => (taken.includes(k) ? '' : name));
  // An event may be the cluster or the time as well.
  const ranked = findRanked({ ...clues, columns: free }) ?? findRanked(clues, [findEntrants]);
  const isGuessed = namesFor(choices, RANKED_ROLES).length === 0;
  return isGuessed && splitsTeams(columnsOf(ranked), free) ? undefined : ranked;
}

export function hasLayout(header: Header, choices: Choices, evidence: Evidence): boolean {
  return Boolean(
    pairReadings(header, choices, evidence)[0] ?? rankedReading(header, choices, evidence),
  );
}

/** The extras that are looked for under their usual names. */
function unstatedExtras({ columns, homeAdvantage }: Choices): typeof EXTRA_ROLES {
  return EXTRA_ROLES.filter(
    (role) => columns[role] === undefined && (role !== 'neutral' || homeAdvantage),
  );
}

function findExtras(header: Header, choices: Choices, used: number[], isTally = false): Extras {
  if (isTally && choices.columns.count) {
    const message = `Win counts are counts already; leave out ${optionsFor('count')}.`;
    throw new CareRankError('INVALID_OPTION', message);
  }
  const unstated = unstatedExtras(choices).filter((role) => role !== 'count' || !isTally);
  const extras: Extras = {};
  for (const role of EXTRA_ROLES) {
    const stated = choices.columns[role];
    const keys = unstated.includes(role) ? USUAL_EXTRAS[role] : [];
    const usual = columnsWithKey(header.columns, keys).filter((k) => !used.includes(k));
    const index = stated
      ? requireColumn(header, stated)
      : onlyColumn(header, usual, optionsFor(role));
    if (index !== undefined) extras[role] = index;
  }
  return extras;
}

function rankedPlan(header: Header, choices: Choices, evidence: Evidence): Plan | undefined {
  const ranked = rankedReading(header, choices, evidence);
  if (!ranked) return undefined;
  if (choices.homeAdvantage || choices.context.length > 0) throw rankingWithContext(header.name);
  const used = [...takenColumns(header, choices), ...columnsOf(ranked)];
  const siblings = siblingsOf(header, columnsOf(ranked), used);
  const extras = findExtras(header, choices, used);
  return { pairs: [], ranked, extras, context: [], siblings, setAside: [] };
}

function pairPlan(header: Header, choices: Choices, evidence: Evidence): Plan | undefined {
  const { name, columns } = header;
  const all = pairReadings(header, choices, evidence);
  if (all.length === 0) return undefined;
  const usable = all.filter((roles) => 'a' in roles || !choices.homeAdvantage);
  if (usable.length === 0) {
    const message = `${name}: home advantage needs the home and away sides, not a winner and a loser. Set ${optionsFor('a', 'b')}.`;
    throw new CareRankError('UNKNOWN_LAYOUT', message);
  }
  const likely = narrow(usable, columns, evidence);
  const { pairs, labels } = withoutNames(likely, columns);
  if (pairs.length > 1 && !pairs.every(isOfGames)) throw ambiguous(header, pairs);
  const [roles] = pairs;
  // In a matrix, a column called "weight" is an item.
  if (isMatrix(roles)) return { pairs, extras: {}, context: [], siblings: [], setAside: [] };
  const taken = takenColumns(header, choices);
  const extras = findExtras(header, choices, [...taken, ...columnsOf(roles)], 'winsA' in roles);
  const context = taken.slice(0, choices.context.length);
  const read = [...taken, ...columnsOf(...likely)];
  const siblings = siblingsOf(header, columnsOf(roles), read, guessedSides(roles, choices));
  const results = all.flatMap((one) => ('a' in one ? (one.outcome ?? one.winner ?? []) : []));
  const setAside = [...new Set(results)].filter((column) => !read.includes(column));
  const margins =
    extras.margin !== undefined && isOfGames(roles)
      ? { columns: [extras.margin] }
      : marginSources(columns, pairs).find((source) => hasMargins(source, evidence.sample));
  const ranked = findLists({ columns, stated: {}, sample: [] });
  return { pairs, ranked, labels, extras, context, siblings, margins, setAside };
}

export function makePlan(header: Header, choices: Choices, evidence: Evidence): Plan {
  const { name, columns } = header;
  const ofPairs = pairPlan(header, choices, evidence);
  const thirds = ofPairs?.siblings.flatMap(({ column, isEntrant }) => (isEntrant ? column : []));
  const mayRank = !thirds || filledCells(evidence.sample, thirds).length > 0;
  const plan = (mayRank ? rankedPlan(header, choices, evidence) : undefined) ?? ofPairs;
  if (!plan) {
    const message = `${name}: cannot tell who met and who won from the columns ${listSome(columns, 30)}.`;
    throw new CareRankError('UNKNOWN_LAYOUT', `${message} ${WAYS_TO_NAME}`);
  }
  if (choices.margins && !plan.margins) {
    const message =
      `${name}: margins (--margins) need a game in each row, with scores such as 4-1 or 6-4 7-6, or a ` +
      `verdict such as A>>B, and none were found. If a column holds the lead, set ${optionsFor('margin')}.`;
    throw new CareRankError('UNKNOWN_COLUMN', message);
  }
  if (choices.unlisted === 'last' && (plan === ofPairs || plan.ranked?.shown)) {
    const message = `${name}: unlisted (--unlisted) is for rankings, not for pairs or choices from a set.`;
    throw new CareRankError('INVALID_OPTION', message);
  }
  return plan;
}

/** Every column that a plan for this header could use. */
function usableColumns(header: Header, choices: Choices): number[] {
  const { columns } = header;
  const all = [...columns.keys()];
  if (statedTeams(header, choices.columns).length > 0) return all;
  const pairs = pairReadings(header, choices, { sample: [] });
  const ranked =
    pairs.length > 0
      ? findLists({ columns, stated: {}, sample: [] })
      : rankedReading(header, choices, { sample: [] });
  // A matrix, or a column for each item, is told by its rows; and so is which column has the items.
  const needsRows = !ranked || (ranked.item && (!choices.columns.item || ranked.item.length > 1));
  const results = columnsOf(...pairs, ranked);
  if ((pairs.length === 0 && needsRows) || siblingsOf(header, results, results).length > 0)
    return all;
  const checks = pairs.flatMap((roles) => {
    if ('winner' in roles)
      return columnsWithKey(columns, 'loser' in roles ? TIE_SIGNS : ['result']);
    return 'outcome' in roles ? (scoresBeside(columns, sidesOf(roles)) ?? []) : [];
  });
  const extraKeys = unstatedExtras(choices).flatMap((role) => USUAL_EXTRAS[role]);
  const margins = marginSources(columns, pairs).filter(({ isText }) => isText || choices.margins);
  const others = [...columnsWithKey(columns, extraKeys), ...margins.flatMap((one) => one.columns)];
  return [...takenColumns(header, choices), ...results, ...checks, ...others];
}

export function expectComparisons(choices: Choices): Expectation {
  const stated = namesFor(choices, [...ROLES, ...RANKED_ROLES]);
  const filters = choices.where.map(({ column }) => column);
  const names = [...stated, ...choices.context, ...namesFor(choices, EXTRA_ROLES), ...filters];
  const isPosition = (name: string): boolean =>
    name === FILE_COLUMN || positionOf(name) !== undefined;
  const isByPosition = stated.length > 1 && names.join().split(',').every(isPosition);
  return {
    names,
    header: choices.header ?? (isByPosition ? 'perhaps' : true),
    isHeader: (cells, above = []) =>
      cells.length > 1 &&
      (columnsWithKey(cells, stated.map(keyOf)).length > 1 ||
        possibleReadings(cells).length > 0 ||
        findTeams(cells) !== undefined ||
        namesRankings(cells, above)),
    select: (header) => [
      ...usableColumns(header, choices),
      ...filters.map((name) => requireColumn(header, name)),
    ],
  };
}
