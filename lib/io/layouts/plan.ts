/* Decides which column of a table of comparisons has which role. */
import { CareRankError, listSome } from '../../support/errors.js';
import {
  columnsWithKey,
  keyOf,
  onlyColumn,
  optionsFor,
  positionOf,
  requireColumn,
} from '../column-names.js';
import type { Cells, Expectation, Header } from '../table.js';
import { ambiguous } from './judged.js';
import { type Choices, type Reading, RESULT_ROLES, type Role, type Roles } from './layout.js';
import { LAYOUTS, possibleReadings } from './layouts.js';
import { type Evidence, narrow, withoutNames } from './narrow.js';
import { scoresBeside } from './sides.js';
import { tieFlags } from './winner.js';

const USUAL_EXTRAS = {
  count: ['count', 'counts'],
  weight: ['weight', 'weights'],
  cluster: ['cluster'],
  neutral: ['neutral', 'neutralvenue', 'neutralsite'],
  // Times change the model, so they are used only when asked for.
  time: [] as string[],
};

type ExtraRole = keyof typeof USUAL_EXTRAS;
export const EXTRA_ROLES = Object.keys(USUAL_EXTRAS) as ExtraRole[];
export const ROLES = Object.keys(RESULT_ROLES) as Role[];

export interface Plan {
  /** Several only if each has a judge. Their results must then agree. */
  readings: Reading[];
  /** Names for the ids of the first reading's sides. */
  labels?: number[];
  extras: Partial<Record<ExtraRole, number>>;
  context: number[];
}

function otherNames({ context, columns }: Choices): string[] {
  return [...context, ...EXTRA_ROLES.flatMap((role) => columns[role] || [])];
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
  // Only a matrix is told by its rows, and it has no room for other columns.
  return {
    readings: possibleReadings(free, stated, ignored, taken.length > 0 ? [] : sample),
    taken,
  };
}

function unknownLayout({ name, columns }: Header): CareRankError {
  return new CareRankError(
    'UNKNOWN_LAYOUT',
    `${name}: cannot tell who met and who won from the columns ${listSome(columns, 30)}. Name the ` +
      'columns by their header, or by their position such as @1, with ' +
      `${LAYOUTS.map(({ options }) => options).join('; or ')}.`,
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
  roles: Roles,
  used: number[],
): Plan['extras'] {
  const isTally = roles.winsA !== undefined;
  if (isTally && choices.columns.count) {
    const message = `Win counts are counts already; leave out ${optionsFor('count')}.`;
    throw new CareRankError('INVALID_OPTION', message);
  }
  const extras: Plan['extras'] = {};
  // In a matrix, which has no roles, a column called "weight" is an item.
  if (Object.keys(roles).length === 0) return extras;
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

export function makePlan(header: Header, choices: Choices, evidence: Evidence): Plan {
  const { readings: all, taken } = readingsOf(header, choices, evidence.sample);
  if (all.length === 0) throw unknownLayout(header);
  const likely = narrow(choices.homeAdvantage ? withHomeSide(all, header) : all, header, evidence);
  const { readings, labels } = withoutNames(likely, header);
  if (readings.length > 1 && !readings.every(({ layout }) => 'judge' in layout))
    throw ambiguous(header, readings);
  const [{ roles }] = readings;
  const extras = findExtras(header, choices, roles, [...taken, ...Object.values(roles)]);
  return { readings, labels, extras, context: taken.slice(0, choices.context.length) };
}

/** Every column that a plan for this header could use. */
function usableColumns(header: Header, choices: Choices): number[] {
  const { columns, rowCount = 0 } = header;
  const { readings, taken } = readingsOf(header, choices, []);
  const mayBeMatrix = readings.length === 0 && rowCount <= columns.length;
  if (mayBeMatrix) return [...columns.keys()];
  const extras = EXTRA_ROLES.filter(
    (role) => choices.columns[role] === undefined && (role !== 'neutral' || choices.homeAdvantage),
  );
  const checks = readings.flatMap(({ roles: { a, b, outcome, loser } }) => {
    if (loser !== undefined) return tieFlags(header);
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
    ...readings.flatMap(({ roles }) => Object.values(roles)),
    ...checks,
  ];
}

export function expectComparisons(choices: Choices): Expectation {
  const stated = ROLES.flatMap((role) => choices.columns[role] || []);
  const names = [...stated, ...otherNames(choices)];
  const keys = stated.map(keyOf);
  const isByPosition = stated.length > 1 && names.every((name) => positionOf(name) !== undefined);
  return {
    names,
    header: choices.header ?? (isByPosition ? 'perhaps' : true),
    isHeader: (cells) =>
      cells.length > 1 &&
      (columnsWithKey(cells, keys).length > 1 || possibleReadings(cells).length > 0),
    select: (header) => usableColumns(header, choices),
  };
}
