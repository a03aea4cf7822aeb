/* Decides which column of a table of comparisons has which role. */
import { rankingWithContext } from '../../data/rankings/lists.js';
import { CareRankError, listSome } from '../../support/errors.js';
import { filledCells } from '../cells.js';
import { findTeams } from '../column-groups.js';
import {
  columnsWithKey,
  keyOf,
  onlyColumn,
  optionsFor,
  positionOf,
  requireColumn,
} from '../column-names.js';
import type { Expectation, Header } from '../table.js';
import { statedTeams } from '../teams.js';
import { TIE_SIGNS } from './pairs/judges.js';
import { findMargins, marginSources } from './pairs/margins.js';
import { narrow, withoutNames } from './pairs/narrow.js';
import { ambiguous } from './pairs/reader.js';
import { possibleReadings } from './pairs/search.js';
import { scoresBeside } from './pairs/sides.js';
import { findEntrants } from './rankings/entrants.js';
import { FILE_COLUMN } from './rankings/events.js';
import { findRanked, namesRankings, statedRoles } from './rankings/layouts.js';
import { listsAmongPairs } from './rankings/lists.js';
import {
  type Choices,
  columnsOf,
  EXTRA_ROLES,
  type Extras,
  isMatrix,
  isOfGames,
  type Plan,
  RANKED_ROLES,
  type RankedRoles,
  type Roles,
  ROLES,
  sidesOf,
  USUAL_EXTRAS,
} from './roles.js';
import type { Evidence } from './setting.js';
import { siblingsOf, splitsTeams } from './siblings.js';

const WAYS_TO_NAME =
  'Name the columns by their header, or by their position such as @1, with ' +
  `${optionsFor('winner', 'loser')}; or with ${optionsFor('a', 'b')} and one of ` +
  `${optionsFor('winner', 'outcome', 'score')}, or ${optionsFor('scoreA', 'scoreB')}, or ` +
  `${optionsFor('winsA', 'winsB', 'ties')}. A square matrix of wins needs only the same names ` +
  `along its top and side. For rankings, use ${optionsFor('event', 'item')} with ` +
  `${optionsFor('place')} if lower is better or ${optionsFor('points')} if higher is; or ` +
  `${optionsFor('shown', 'best', 'worst')}; or ${optionsFor('ranking', 'unplaced')}.`;

/** The columns that the caller named for these roles. */
function namesFor({ columns }: Choices, roles: readonly (keyof Choices['columns'])[]): string[] {
  return roles.flatMap((role) => columns[role] || []);
}

/** The context and then the extras that the caller named, which can be no results. */
function takenColumns({ table, choices }: Evidence): number[] {
  const names = [...choices.context, ...namesFor(choices, EXTRA_ROLES)];
  return names.map((name) => requireColumn(table, name));
}

/** The columns of ids that were found by their names alone. */
function guessedSides(roles: Roles, { columns }: Choices): number[] {
  const sides = roles.a === undefined ? (['winner', 'loser'] as const) : (['a', 'b'] as const);
  return sides.flatMap((role) => (columns[role] ? [] : (roles[role] ?? [])));
}

function pairReadings(evidence: Evidence): Roles[] {
  const { table, choices, sample } = evidence;
  const { columns } = choices;
  const stated: Roles = {};
  for (const role of [...ROLES, 'margin'] as const)
    if (columns[role]) stated[role] = requireColumn(table, columns[role]);
  const taken = takenColumns(evidence);
  // A side may be the cluster as well.
  const cluster = columns.cluster && requireColumn(table, columns.cluster);
  const free = table.columns.map((name, k) => (taken.includes(k) && k !== cluster ? '' : name));
  const ignored = ROLES.filter((role) => columns[role] === '');
  if (namesFor(choices, RANKED_ROLES).length > 0) return [];
  // Only a matrix is told by its rows, and it has no room for other columns.
  const all = possibleReadings(free, stated, ignored, taken.length > 0 ? [] : sample);
  return all.filter((roles) => !splitsTeams(guessedSides(roles, choices), free));
}

function rankedReading(evidence: Evidence): RankedRoles | undefined {
  const { table, choices } = evidence;
  if (ROLES.some((role) => role !== 'winner' && choices.columns[role])) return undefined;
  const clues = { ...evidence, columns: table.columns, stated: statedRoles(table, choices) };
  const taken = takenColumns(evidence);
  const free = table.columns.map((name, k) => (taken.includes(k) ? '' : name));
  // An event may be the cluster or the time as well.
  const ranked = findRanked({ ...clues, columns: free }) ?? findRanked(clues, [findEntrants]);
  const isGuessed = namesFor(choices, RANKED_ROLES).length === 0;
  return isGuessed && splitsTeams(columnsOf(ranked), free) ? undefined : ranked;
}

export function hasLayout(evidence: Evidence): boolean {
  return Boolean(pairReadings(evidence)[0] ?? rankedReading(evidence));
}

/** The keys of an extra column, if it is to be looked for. */
function usualKeys(role: keyof Extras, { columns, homeAdvantage }: Choices): string[] {
  const isOpen = columns[role] === undefined && (role !== 'neutral' || homeAdvantage);
  return (isOpen && USUAL_EXTRAS[role]) || [];
}

function findExtras({ table, choices }: Evidence, used: number[], isTally = false): Extras {
  if (isTally && choices.columns.count) {
    const message = `Win counts are counts already; leave out ${optionsFor('count')}.`;
    throw new CareRankError('INVALID_OPTION', message);
  }
  const extras: Extras = {};
  for (const role of EXTRA_ROLES.filter((role) => role !== 'count' || !isTally)) {
    const name = choices.columns[role];
    const usual = columnsWithKey(table.columns, usualKeys(role, choices)).filter(
      (k) => !used.includes(k),
    );
    const index = name ? requireColumn(table, name) : onlyColumn(table, usual, optionsFor(role));
    if (index !== undefined) extras[role] = index;
  }
  return extras;
}

function rankedPlan(evidence: Evidence): Plan | undefined {
  const { table, choices } = evidence;
  const ranked = rankedReading(evidence);
  if (!ranked) return undefined;
  if (choices.homeAdvantage || choices.context.length > 0) throw rankingWithContext(table.name);
  const used = [...takenColumns(evidence), ...columnsOf(ranked)];
  const siblings = siblingsOf(table.columns, columnsOf(ranked), used);
  const extras = findExtras(evidence, used);
  return { pairs: [], ranked, extras, context: [], siblings, setAside: [] };
}

function pairPlan(evidence: Evidence): Plan | undefined {
  const { table, choices, sample } = evidence;
  const { name, columns } = table;
  const all = pairReadings(evidence);
  if (all.length === 0) return undefined;
  const usable = all.filter((roles) => 'a' in roles || !choices.homeAdvantage);
  if (usable.length === 0) {
    const message = `${name}: home advantage needs the home and away sides, not a winner and a loser. Set ${optionsFor('a', 'b')}.`;
    throw new CareRankError('UNKNOWN_LAYOUT', message);
  }
  const likely = narrow(usable, evidence);
  const { pairs, labels } = withoutNames(likely, columns);
  if (pairs.length > 1 && !pairs.every(isOfGames)) throw ambiguous(table, pairs);
  const [roles] = pairs;
  // In a matrix, a column called "weight" is an item.
  if (isMatrix(roles)) return { pairs, extras: {}, context: [], siblings: [], setAside: [] };
  const taken = takenColumns(evidence);
  const extras = findExtras(evidence, [...taken, ...columnsOf(roles)], 'winsA' in roles);
  const context = taken.slice(0, choices.context.length);
  const read = [...taken, ...columnsOf(...likely)];
  const siblings = siblingsOf(table.columns, columnsOf(roles), read, guessedSides(roles, choices));
  const results = all.flatMap((one) => ('a' in one ? (one.outcome ?? one.winner ?? []) : []));
  const setAside = [...new Set(results)].filter((column) => !read.includes(column));
  const stated = extras.margin !== undefined && isOfGames(roles) && { columns: [extras.margin] };
  const margins = stated || findMargins(marginSources(columns, pairs), sample);
  const ranked = listsAmongPairs(columns);
  return { pairs, ranked, labels, extras, context, siblings, margins, setAside };
}

export function makePlan(evidence: Evidence): Plan {
  const { table, choices, sample } = evidence;
  const { name, columns } = table;
  const ofPairs = pairPlan(evidence);
  const thirds = ofPairs?.siblings.flatMap(({ column, isEntrant }) => (isEntrant ? column : []));
  const mayRank = !thirds || filledCells(sample, thirds).length > 0;
  const plan = (mayRank ? rankedPlan(evidence) : undefined) ?? ofPairs;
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
function usableColumns(table: Header, choices: Choices): number[] {
  const { columns } = table;
  const all = [...columns.keys()];
  if (statedTeams(table, choices.columns).length > 0) return all;
  const evidence = { table, choices, sample: [] };
  const pairs = pairReadings(evidence);
  const ranked = pairs.length > 0 ? listsAmongPairs(columns) : rankedReading(evidence);
  // A matrix, or a column for each item, is told by its rows; and so is which column has the items.
  const needsRows = !ranked || (ranked.item && (!choices.columns.item || ranked.item.length > 1));
  const results = columnsOf(...pairs, ranked);
  if ((pairs.length === 0 && needsRows) || siblingsOf(table.columns, results, results).length > 0)
    return all;
  const checks = pairs.flatMap((roles) => {
    if ('winner' in roles)
      return columnsWithKey(columns, 'loser' in roles ? TIE_SIGNS : ['result']);
    return 'outcome' in roles ? (scoresBeside(columns, sidesOf(roles)) ?? []) : [];
  });
  const extraKeys = EXTRA_ROLES.flatMap((role) => usualKeys(role, choices));
  const margins = marginSources(columns, pairs).filter(({ isText }) => isText || choices.margins);
  const others = [...columnsWithKey(columns, extraKeys), ...margins.flatMap((one) => one.columns)];
  return [...takenColumns(evidence), ...results, ...checks, ...others];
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
    select: (table) => [
      ...usableColumns(table, choices),
      ...filters.map((name) => requireColumn(table, name)),
    ],
  };
}
