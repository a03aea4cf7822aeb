import type { Columns } from '../../data/input.js';
import { isNumeric } from '../../data/numbers.js';
import { CareRankError, describe, listSome } from '../../support/errors.js';
import { columnsWithKey, keyOf, onlyColumn, optionsFor, requireColumn } from '../column-names.js';
import { possibleReadings, type Reading, RESULT_ROLES, tieColumns } from './readings.js';
import { scoresBeside } from './sides.js';
import { type Cells, clean, type Expectation, type Header } from '../table.js';
import { OUTCOME_WORDS, Winners } from './winners.js';

const USUAL_EXTRAS = {
  count: ['count', 'counts'],
  weight: ['weight', 'weights'],
  cluster: ['cluster'],
  neutral: ['neutral', 'neutralvenue', 'neutralsite'],
};

type ExtraRole = keyof typeof USUAL_EXTRAS;
export const EXTRA_ROLES = Object.keys(USUAL_EXTRAS) as ExtraRole[];

/** What the caller said of the comparisons file. */
export interface Choices {
  columns: Omit<Columns, 'context'>;
  context: string[];
  homeAdvantage: boolean;
}

/** The column of each role. */
export interface Layout {
  reading: Reading;
  extras: Partial<Record<ExtraRole, number>>;
  context: number[];
}

/** What can tell one reading from another. */
export interface Evidence {
  sample: Cells[];
  /** Where there is an items table. */
  isListed?: (id: string) => boolean;
}

const LAYOUTS = [
  optionsFor('winner', 'loser'),
  `${optionsFor('a', 'b')} with ${optionsFor('winner')}, ${optionsFor('outcome')}, ` +
    `${optionsFor('scoreA', 'scoreB')}, or ${optionsFor('winsA', 'winsB', 'ties')}`,
].join('; or ');

/** The readings, with the stated extra columns and context kept out of them. */
function readingsOf(header: Header, choices: Choices): { readings: Reading[]; taken: number[] } {
  const { columns } = choices;
  const stated: Reading = {};
  for (const role of RESULT_ROLES) {
    if (columns[role]) stated[role] = requireColumn(header, columns[role]);
  }
  const others = [...choices.context, ...EXTRA_ROLES.flatMap((role) => columns[role] || [])];
  const taken = others.map((name) => requireColumn(header, name));
  // A side may be the cluster as well.
  const cluster = columns.cluster && requireColumn(header, columns.cluster);
  const free = header.columns.map((name, k) => (taken.includes(k) && k !== cluster ? '' : name));
  const isIgnored = (role: string): boolean => columns[role as keyof Reading] === '';
  const readings = possibleReadings(free, stated)
    .map(({ ties, ...rest }) =>
      ties === undefined || isIgnored('ties') ? rest : { ...rest, ties },
    )
    .filter((reading) => !Object.keys(reading).some(isIgnored));
  return { readings, taken };
}

function narrowed<T>(all: T[], accepts: (one: T) => boolean): T[] {
  const some = all.length > 1 ? all.filter(accepts) : all;
  return some.length > 0 ? some : all;
}

/** Sets aside the readings that the first rows rule out, as long as one is left. */
function narrow(all: Reading[], { columns }: Header, { sample, isListed }: Evidence): Reading[] {
  const rows = sample.slice(0, 200);
  const text = (row: Cells, column = 0): string => String(clean(row[column]));
  const winnersOf = ({ a = 0, b = 0 }: Reading): Winners => new Winners(columns[a], columns[b]);
  const isSide = (row: Cells, { a, b }: Reading, cell: string): boolean =>
    cell === text(row, a) || cell === text(row, b);

  const joins = ({ a, winner }: Reading): boolean =>
    !isListed || 2 * rows.filter((row) => isListed(text(row, a ?? winner))).length > rows.length;
  const holdsOutcomes = (reading: Reading): boolean => {
    if (reading.outcome === undefined) return true;
    const winners = winnersOf(reading);
    return rows.some((row) => {
      const cell = text(row, reading.outcome);
      const isWord = OUTCOME_WORDS.has(keyOf(cell)) || winners.isLabel(cell);
      return isNumeric(cell) || isWord || isSide(row, reading, cell);
    });
  };
  const isNamedByWinners = (reading: Reading): boolean => {
    const winners = winnersOf(reading);
    return rows.some((row) => {
      const cell = text(row, reading.winner);
      return isSide(row, reading, cell) || winners.namesColumn(cell);
    });
  };
  const left = narrowed(narrowed(all, joins), holdsOutcomes);
  const differInSides = left.every(
    ({ a, winner }) => a !== undefined && winner !== undefined && winner === left[0].winner,
  );
  return differInSides ? narrowed(left, isNamedByWinners) : left;
}

function ambiguous({ name, columns }: Header, readings: Reading[]): CareRankError {
  const ways = readings.map((reading) => {
    const own = Object.entries(reading).filter(([role, index]) =>
      readings.some((other) => other[role as keyof Reading] !== index),
    );
    const entries = own.length > 0 ? own : Object.entries(reading);
    const names = entries.map(([, index]) => describe(columns[index])).join(' and ');
    return `${optionsFor(...entries.map(([role]) => role))} to ${names}`;
  });
  return new CareRankError(
    'AMBIGUOUS_COLUMNS',
    `${name} can be read in more than one way. Set ${ways.slice(0, 6).join('; or ')}.`,
  );
}

function chooseReading(readings: Reading[], header: Header, choices: Choices): Reading {
  const { name, columns } = header;
  if (readings.length > 1) throw ambiguous(header, readings);
  if (readings.length === 0) {
    throw new CareRankError(
      'UNKNOWN_LAYOUT',
      `${name}: cannot tell who met and who won from the columns ${listSome(columns, 30)}. ` +
        `The file needs a header, and a different column for each of ${LAYOUTS}.`,
    );
  }
  const [reading] = readings;
  if (reading.loser === undefined) return reading;
  if (choices.homeAdvantage) {
    const message = `${name}: home advantage needs the home and away sides, not a winner and a loser. Set ${optionsFor('a', 'b')}.`;
    throw new CareRankError('UNKNOWN_LAYOUT', message);
  }
  const [tie] = tieColumns(columns);
  if (tie === undefined || choices.columns.winner || choices.columns.loser) return reading;
  throw new CareRankError(
    'AMBIGUOUS_COLUMNS',
    `${name} has a winner and a loser, but ${describe(columns[tie])} may mark ties. To ignore it, ` +
      `set ${optionsFor('winner', 'loser')}; or set ${optionsFor('a', 'b', 'outcome')}.`,
  );
}

export function findLayout(header: Header, choices: Choices, evidence: Evidence): Layout {
  const { readings, taken } = readingsOf(header, choices);
  const reading = chooseReading(narrow(readings, header, evidence), header, choices);
  const used = [...taken, ...Object.values(reading)];
  const isTally = reading.winsA !== undefined;
  if (isTally && choices.columns.count) {
    const message = `Win counts are counts already; leave out ${optionsFor('count')}.`;
    throw new CareRankError('INVALID_OPTION', message);
  }
  const extras: Layout['extras'] = {};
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
  return { reading, extras, context: taken.slice(0, choices.context.length) };
}

export function expectComparisons(choices: Choices): Expectation {
  const { columns } = choices;
  const statedKeys = RESULT_ROLES.flatMap((role) => (columns[role] ? keyOf(columns[role]) : []));
  return {
    isHeader: (cells) =>
      cells.length > 1 &&
      (columnsWithKey(cells, statedKeys).length > 1 || possibleReadings(cells, {}).length > 0),
    select(header): number[] {
      const { readings, taken } = readingsOf(header, choices);
      const extras = columnsWithKey(header.columns, Object.values(USUAL_EXTRAS).flat());
      const scores = readings.flatMap(
        ({ a = 0, b = 0 }) => scoresBeside(header.columns, a, b) ?? [],
      );
      return [
        ...taken,
        ...extras,
        ...scores,
        ...readings.flatMap((reading) => Object.values(reading)),
      ];
    },
  };
}
