/* Decides which column of a table of comparisons has which role. */
import { rankingWithContext } from '../../data/rankings/lists.js';
import { CareRankError, listSome } from '../../support/errors.js';
import {
  columnsWithKey,
  keyOf,
  onlyColumn,
  optionsFor,
  positionOf,
  requireColumn,
} from '../column-names.js';
import { findTeams } from '../series.js';
import type { Cells, Expectation, Header } from '../table.js';
import { statedTeams } from '../teams.js';
import { isNoResult } from './cells.js';
import { ambiguous } from './pairs/judged.js';
import type { Choices, Reading } from './layout.js';
import { LAYOUTS, possibleReadings } from './pairs/layouts.js';
import { findMargins, marginSources, noMargins, sidesAndMargin } from './pairs/margins.js';
import type { MarginSource } from './pairs/leads.js';
import { type Evidence, narrow, withoutNames } from './pairs/narrow.js';
import { rowPerEntrant } from './rankings/entrants.js';
import { FILE_COLUMN } from './rankings/events.js';
import type { RankedReading } from './rankings/layout.js';
import { findRanked, RANKED_LAYOUTS, rankedNames, statedRoles } from './rankings/layouts.js';
import { rankingInCell } from './rankings/lists.js';
import { isWordedPlace } from './rankings/places.js';
import { EXTRA_ROLES, type OtherColumns, ROLES, type Roles, USUAL_EXTRAS } from './roles.js';
import { Search } from './pairs/search.js';
import { type Sibling, siblingsOf, splitsTeams } from './siblings.js';
import { scoresBeside } from './pairs/sides.js';
import { resultColumns, tieFlags } from './pairs/winner.js';

export interface Plan extends OtherColumns {
  /** Of pairs. Several only if each has a judge; their results must then agree. */
  readings: Reading[];
  /** Of rankings. Beside readings of pairs, it is for the rows that hold lists instead. */
  ranked?: RankedReading;
  siblings: Sibling[];
  /** Where the margins are, whether or not they are wanted. */
  margins?: MarginSource;
  /** Columns that are named like results, but that the first rows show to hold something else. */
  setAside: number[];
}

function otherNames({ context, columns }: Choices): string[] {
  return [...context, ...EXTRA_ROLES.flatMap((role) => columns[role] || [])];
}

/** The columns of ids that were found by their names alone. */
function guessedSides(roles: Roles, { columns }: Choices): number[] {
  const sides = roles.a === undefined ? (['winner', 'loser'] as const) : (['a', 'b'] as const);
  return sides.flatMap((role) => (columns[role] ? [] : (roles[role] ?? [])));
}

/** The readings, with the stated extra columns and context kept out of them. */
function readingsOf(
  header: Header,
  choices: Choices,
  sample: Cells[],
): { readings: Reading[]; taken: number[] } {
  const { columns } = choices;
  const stated: Roles = {};
  for (const role of ROLES) if (columns[role]) stated[role] = requireColumn(header, columns[role]);
  const taken = otherNames(choices).map((name) => requireColumn(header, name));
  // A side may be the cluster as well.
  const cluster = columns.cluster && requireColumn(header, columns.cluster);
  const free = header.columns.map((name, k) => (taken.includes(k) && k !== cluster ? '' : name));
  const ignored = ROLES.filter((role) => columns[role] === '');
  if (rankedNames(choices).length > 0) return { readings: [], taken };
  // Only a matrix is told by its rows, and it has no room for other columns.
  const all = possibleReadings(free, stated, ignored, taken.length > 0 ? [] : sample);
  if (all.length === 0 && columns.margin) {
    const outcome = requireColumn(header, columns.margin);
    for (const sides of new Search(free, stated, [], true).sides())
      all.push({ layout: sidesAndMargin, roles: { ...sides, outcome } });
  }
  const teams = findTeams(free);
  const readings = all.filter(({ roles }) => !splitsTeams(guessedSides(roles, choices), teams));
  return { readings, taken };
}

/** Where there are pairs, only lists can be mixed in. */
function rankedReading(
  header: Header,
  choices: Choices,
  evidence: Evidence,
  { readings, taken }: ReturnType<typeof readingsOf>,
): RankedReading | undefined {
  if (readings.length > 0) {
    const isMatrix = Object.keys(readings[0].roles).length === 0;
    const clues = { ...evidence, columns: header.columns, stated: {} };
    return isMatrix ? undefined : findRanked(clues, [rankingInCell]);
  }
  if (ROLES.some((role) => role !== 'winner' && choices.columns[role])) return undefined;
  const clues = { ...evidence, columns: header.columns, stated: statedRoles(header, choices) };
  const free = header.columns.map((name, k) => (taken.includes(k) ? '' : name));
  // An event may be the cluster or the time as well.
  const ranked = findRanked({ ...clues, columns: free }) ?? findRanked(clues, [rowPerEntrant]);
  const isGuessed = rankedNames(choices).length === 0;
  return isGuessed && splitsTeams(columnsOf(ranked), findTeams(free)) ? undefined : ranked;
}

function columnsOf(ranked: RankedReading | undefined): number[] {
  return Object.values(ranked?.roles ?? {}).flat();
}

export function hasLayout(header: Header, choices: Choices, evidence: Evidence): boolean {
  const found = readingsOf(header, choices, evidence.sample);
  return found.readings.length > 0 || rankedReading(header, choices, evidence, found) !== undefined;
}

function unknownLayout(header: Header): CareRankError {
  const { name, columns } = header;
  return new CareRankError(
    'UNKNOWN_LAYOUT',
    `${name}: cannot tell who met and who won from the columns ${listSome(columns, 30)}. Name the ` +
      'columns by their header, or by their position such as @1, with ' +
      `${LAYOUTS.map(({ options }) => options).join('; or ')}. For rankings, use ` +
      `${RANKED_LAYOUTS.map(({ options }) => options).join('; or ')}.`,
  );
}

function withHomeSide(readings: Reading[], { name }: Header): Reading[] {
  const withSides = readings.filter(({ roles }) => roles.a !== undefined);
  if (withSides.length > 0) return withSides;
  const message = `${name}: home advantage needs the home and away sides, not a winner and a loser. Set ${optionsFor('a', 'b')}.`;
  throw new CareRankError('UNKNOWN_LAYOUT', message);
}

function findExtras(
  header: Header,
  choices: Choices,
  used: number[],
  isTally = false,
): Plan['extras'] {
  if (isTally && choices.columns.count) {
    const message = `Win counts are counts already; leave out ${optionsFor('count')}.`;
    throw new CareRankError('INVALID_OPTION', message);
  }
  const extras: Plan['extras'] = {};
  for (const role of EXTRA_ROLES) {
    const stated = choices.columns[role];
    const applies = role === 'neutral' ? choices.homeAdvantage : role !== 'count' || !isTally;
    if (stated === '' || !applies) continue;
    const usual = columnsWithKey(header.columns, USUAL_EXTRAS[role]).filter(
      (k) => !used.includes(k),
    );
    const index = stated
      ? requireColumn(header, stated)
      : onlyColumn(header, usual, optionsFor(role));
    if (index !== undefined) extras[role] = index;
  }
  return extras;
}

function rankedPlan(
  header: Header,
  choices: Choices,
  evidence: Evidence,
  taken: number[],
): Plan | undefined {
  const ranked = rankedReading(header, choices, evidence, { readings: [], taken });
  if (!ranked) return undefined;
  if (choices.homeAdvantage || choices.context.length > 0) throw rankingWithContext(header.name);
  const used = [...taken, ...columnsOf(ranked)];
  const siblings = siblingsOf(header, columnsOf(ranked), used);
  const extras = findExtras(header, choices, used);
  return { readings: [], ranked, extras, context: [], siblings, setAside: [] };
}

function pairPlan(
  header: Header,
  choices: Choices,
  evidence: Evidence,
  found: ReturnType<typeof readingsOf>,
): Plan {
  const { readings: all, taken } = found;
  const ranked = rankedReading(header, choices, evidence, found);
  const likely = narrow(choices.homeAdvantage ? withHomeSide(all, header) : all, header, evidence);
  const { readings, labels } = withoutNames(likely, header);
  if (readings.length > 1 && !readings.every(({ layout }) => 'judge' in layout))
    throw ambiguous(header, readings);
  const [{ roles }] = readings;
  const used = [...taken, ...Object.values(roles)];
  // In a matrix, which has no roles, a column called "weight" is an item.
  const isMatrix = Object.keys(roles).length === 0;
  const extras = isMatrix ? {} : findExtras(header, choices, used, roles.winsA !== undefined);
  const context = taken.slice(0, choices.context.length);
  const read = [...taken, ...likely.flatMap((reading) => Object.values(reading.roles))];
  const siblings = siblingsOf(header, Object.values(roles), read, guessedSides(roles, choices));
  const results = all.flatMap(
    (one) => one.roles.outcome ?? (one.roles.a === undefined ? [] : (one.roles.winner ?? [])),
  );
  const setAside = [...new Set(results)].filter((column) => !read.includes(column));
  const isNamed = extras.margin !== undefined && 'judge' in readings[0].layout;
  const margins = isNamed
    ? { columns: [extras.margin as number] }
    : findMargins(header, readings, evidence.sample);
  return { readings, ranked, labels, extras, context, siblings, margins, setAside };
}

export function makePlan(header: Header, choices: Choices, evidence: Evidence): Plan {
  const found = readingsOf(header, choices, evidence.sample);
  const pairs = found.readings.length > 0 ? pairPlan(header, choices, evidence, found) : undefined;
  const isThird = ({ column, isEntrant }: Sibling): boolean =>
    isEntrant && evidence.sample.some((row) => !isNoResult(row[column]));
  const mayRank = !pairs || pairs.siblings.some(isThird);
  const plan = (mayRank ? rankedPlan(header, choices, evidence, found.taken) : undefined) ?? pairs;
  if (!plan) throw unknownLayout(header);
  if (choices.margins && !plan.margins) throw noMargins(header);
  if (choices.unlisted === 'last' && (plan === pairs || plan.ranked?.roles.shown)) {
    const message = `${header.name}: unlisted (--unlisted) is for rankings, not for pairs or choices from a set.`;
    throw new CareRankError('INVALID_OPTION', message);
  }
  return plan;
}

/** Every column that a plan for this header could use. */
function usableColumns(header: Header, choices: Choices): number[] {
  const { columns } = header;
  if (statedTeams(header, choices.columns).length > 0) return [...columns.keys()];
  const { readings, taken } = readingsOf(header, choices, []);
  const ranked = rankedReading(header, choices, { sample: [] }, { readings, taken });
  // A matrix, or a column for each item, is told by its rows; and so is which column has the items.
  const needsRows =
    !ranked || (ranked.roles.item && (!choices.columns.item || ranked.roles.item.length > 1));
  if (readings.length === 0 && needsRows) return [...columns.keys()];
  const results = [...readings.flatMap(({ roles }) => Object.values(roles)), ...columnsOf(ranked)];
  if (siblingsOf(header, results, results).length > 0) return [...columns.keys()];
  const extras = EXTRA_ROLES.filter(
    (role) => choices.columns[role] === undefined && (role !== 'neutral' || choices.homeAdvantage),
  );
  const checks = readings.flatMap(({ roles: { a, b, outcome, winner, loser } }) => {
    if (loser !== undefined) return [...tieFlags(header), ...resultColumns(header)];
    if (winner !== undefined) return resultColumns(header);
    return a === undefined || b === undefined || outcome === undefined
      ? []
      : (scoresBeside(columns, a, b) ?? []);
  });
  return [
    ...taken,
    ...columnsWithKey(
      columns,
      extras.flatMap((role) => USUAL_EXTRAS[role]),
    ),
    ...results,
    ...checks,
    ...marginSources(header, readings).flatMap((source) =>
      choices.margins || source.isText ? source.columns : [],
    ),
  ];
}

/** A title such as "Ranking" is not enough, and "1st choice, 2nd choice" may be a voter's answer. */
function namesRankings(columns: string[], above: string[]): boolean {
  const ranked = findRanked({ columns, stated: {}, sample: [] });
  return (
    !above.some(isWordedPlace) && columnsOf(ranked).length > (columns.some(isWordedPlace) ? 2 : 1)
  );
}

export function expectComparisons(choices: Choices): Expectation {
  const stated = [...ROLES.flatMap((role) => choices.columns[role] || []), ...rankedNames(choices)];
  const filters = choices.where.map(({ column }) => column);
  const names = [...stated, ...otherNames(choices), ...filters];
  const keys = stated.map(keyOf);
  const isByPosition =
    stated.length > 1 &&
    names
      .flatMap((name) => name.split(','))
      .every((name) => name === FILE_COLUMN || positionOf(name) !== undefined);
  return {
    names,
    header: choices.header ?? (isByPosition ? 'perhaps' : true),
    isHeader: (cells, above = []) =>
      cells.length > 1 &&
      (columnsWithKey(cells, keys).length > 1 ||
        possibleReadings(cells).length > 0 ||
        findTeams(cells) !== undefined ||
        namesRankings(cells, above)),
    select: (header) => [
      ...usableColumns(header, choices),
      ...filters.map((name) => requireColumn(header, name)),
    ],
  };
}
